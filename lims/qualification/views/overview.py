"""The section's first page, the choice of what an injection is for, and two columns side by side."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from lims.core.views import page_of, show_refusal
from lims.equipment.history import History, installed_now
from lims.injections.models import Injection
from lims.qualification import overview
from lims.qualification.forms.runs import CompareForm
from lims.qualification.models import EsterMix, Ladder, Run
from methods.text import MethodError

ROWS = 15


def home(request: HttpRequest) -> HttpResponse:
    columns = [entry.column for entry in installed_now() if entry.column]
    standing_runs = list(Run.with_trials().filter(column__in=columns, withdrawn=""))
    context = {
        "columns": columns,
        "standings": [each for each in overview.standings(columns, standing_runs) if each.in_use],
        "page_obj": page_of(request, Run.with_trials(), ROWS),
        "ladders": Ladder.objects.select_related("column", "chromatogram")[:ROWS],
        "mixes": EsterMix.objects.select_related("column", "chromatogram")[:ROWS],
    }
    return render(request, "qualification/home.html", context)


def use(request: HttpRequest, pk: int) -> HttpResponse:
    injection = get_object_or_404(Injection, pk=pk)
    history = History(injection.instrument)
    channels = [channel.name for channel in injection.channels.all()]
    columns = [
        c for c in dict.fromkeys(history.column_at(injection.injected_at, name) for name in channels) if c
    ]
    runs = Run.objects.filter(column__in=columns, instrument=injection.instrument, withdrawn="")
    context = {
        "injection": injection,
        "columns": columns,
        "open_runs": runs.filter(status=Run.Status.INCOMPLETE).select_related("column", "method"),
        "standings": sorted(overview.standings(columns, []), key=lambda each: not each.in_use),
    }
    return render(request, "qualification/use.html", context)


def compare(request: HttpRequest) -> HttpResponse:
    form = CompareForm(request.GET if "second" in request.GET else None, initial=request.GET.dict())
    comparison = None
    if form.is_valid():
        try:
            comparison = overview.compare(**form.cleaned_data)
        except MethodError as error:
            show_refusal(form, error)
    return render(request, "qualification/compare.html", {"form": form, "comparison": comparison})
