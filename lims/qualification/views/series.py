"""The pages of an alkane ladder and of a FAME standard mix."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.core.views import ActionView, show_refusal
from lims.equipment.models import RunConditions
from lims.injections.models import PeakList
from lims.jobs.models import Job
from lims.qualification import acids, drawing, overview, services, suggestions
from lims.qualification.forms import series as forms
from lims.qualification.indices import carbons_in, index_at
from lims.qualification.models import EsterMix, Ladder, Series
from lims.qualification.services.names import key_for
from lims.qualification.views.shared import integrating, poll
from methods.indices import LadderProposal
from methods.text import MethodError

MOST_UNNAMED = 60
NOTABLE = 0.02  # of the largest ester's area


class Add(ActionView):
    form_class = forms.SeriesForm
    button = _("Next")
    setting = ""
    service: Any = None

    def get_initial(self) -> dict[str, Any]:
        keys = [version.key for version in overview.methods_with(self.setting)]
        in_use = RunConditions.objects.filter(method_key__in=keys, withdrawn="").first()
        asked = self.request.GET
        return {
            "injection": asked.get("injection"),
            "method_key": asked.get("method") or (in_use and in_use.method_key),
        }

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "versions": overview.methods_with(self.setting)}

    def act(self, form: Any) -> Any:
        typed = form.cleaned_data
        source = typed["injection"] or typed["instrument"]
        return self.service(self.user, source, typed["method_key"], at=typed["at"], oven=typed["oven"])


class AddLadder(Add):
    title = _("Add an alkane ladder")
    intro = _("A run of n-alkanes on the samples' column, with their oven programme.")
    setting, service = "indices", staticmethod(services.add_ladder)


class AddMix(Add):
    title = _("Add a FAME standard mix")
    intro = _("A run of known esters on the samples' column, with their oven programme.")
    setting, service = "fatty_acids", staticmethod(services.add_mix)


def _done(form: Form, act: Callable[[dict[str, Any]], Any]) -> Any:
    """What the service returned, or None with the refusal on the form."""
    try:
        return act(form.cleaned_data) if form.is_valid() else None
    except (MethodError, ValidationError) as error:
        show_refusal(form, error)
        return None


def _sent(request: HttpRequest, button: str) -> Any:
    return request.POST if button in request.POST else None


def _peak_list(series: Series) -> PeakList | None:
    return series.chromatogram.current if series.chromatogram else None


def _confirmed(request: HttpRequest, series: Any, form: forms.TimesForm, service: Any) -> bool:
    def act(typed: dict[str, Any]) -> Any:
        return service(
            request.user, series, form.times, hold_up_min=typed["hold_up_min"], reason=typed.get("reason", "")
        )

    if done := bool(_done(form, act)):
        messages.success(request, gettext("Confirmed."))
    series.refresh_from_db()
    return done


def ladder(request: HttpRequest, pk: int) -> HttpResponse:
    finding = Job.objects.filter(kind="find_ladder", target=pk).exclude(status=Job.Status.FAILED).exists()
    series = get_object_or_404(Ladder, pk=pk)
    busy = finding or integrating(series.chromatogram)
    if answer := poll(request, busy):
        return answer
    proposal = LadderProposal.from_json(series.proposal) if series.proposal else None
    times = [(rung.carbons, rung.rt_min) for rung in proposal.rungs] if proposal else series.times
    rows = [(f"C{carbons}", time) for carbons, time in times]
    form = forms.TimesForm(_sent(request, "confirm"), series=series, rows=rows, read_key=carbons_in)
    anchor = None
    if peak_list := _peak_list(series):
        known = {"carbons": series.anchor_carbons, "rt_min": series.anchor_min, "step": series.step}
        anchor = forms.AnchorForm(_sent(request, "find"), peak_list=peak_list, initial=known)
    user: Any = request.user
    if (anchor and _done(anchor, lambda typed: services.find_alkanes(user, series, **typed))) or _confirmed(
        request, series, form, services.confirm_ladder
    ):
        return redirect(series)
    time = forms.TimeForm(request.GET if "time" in request.GET else None)
    index = _done(time, lambda typed: index_at(series, typed["time"]))
    context = {"series": series, "busy": busy, "form": form, "anchor": anchor, "proposal": proposal}
    return render(request, "qualification/ladder.html", {**context, "time": time, "index": index})


def mix(request: HttpRequest, pk: int) -> HttpResponse:
    series = get_object_or_404(EsterMix, pk=pk)
    busy = integrating(series.chromatogram)
    if answer := poll(request, busy):
        return answer
    read_key, rows = partial(key_for, series.method.definition), series.times
    order = None
    if peak_list := _peak_list(series):
        order = forms.OrderForm(_sent(request, "order"))
        listed = _done(order, lambda typed: suggestions.for_mix(peak_list, [*map(read_key, typed["esters"])]))
        if listed or not rows:
            rows = _rows(peak_list, listed or suggestions.for_mix(peak_list))
    form = forms.TimesForm(_sent(request, "confirm"), series=series, rows=rows, read_key=read_key)
    if _confirmed(request, series, form, services.confirm_mix):
        return redirect(series)
    context = {"series": series, "busy": busy, "form": form, "order": order, **_lines(series)}
    return render(request, "qualification/mix.html", context)


def _rows(peak_list: PeakList, names: dict[int, str]) -> list[tuple[str, float]]:
    """The named peaks, and the other large ones to name."""
    peaks, large = peak_list.peaks, suggestions.largest(peak_list, MOST_UNNAMED)
    least = NOTABLE * max((peaks[place]["area"] for place in large), default=0)
    places = {*names, *(place for place in large if peaks[place]["area"] >= least)}
    return [(names.get(place, ""), peaks[place]["rt_min"]) for place in sorted(places)]


def _lines(series: EsterMix) -> dict[str, Any]:
    try:
        lines = acids.lines_of(series)
    except MethodError as error:
        return {"no_lines": error.text}
    if lines is None:
        return {}
    return {"lines": lines, "svg": drawing.lines(lines), "expected": acids.expected_beside(lines)}
