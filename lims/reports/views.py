from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from lims.calibration.models import Calibration
from lims.comparisons.models import Comparison, SampleComparison
from lims.core import live
from lims.core.errors import Refused
from lims.core.views import RecordAction, page_of
from lims.core.words import fold, printable, say
from lims.qualification.models import Run
from lims.reports import downloads, services
from lims.reports.forms import ReportForm
from lims.reports.models import LANGUAGES, Letterhead, Report, listed
from lims.reports.papers import calibration, comparison, labels, qualification, report, sample_comparison
from lims.samples.models import Sample

View = Callable[..., HttpResponseBase]
PAGE = 50


def or_back_to(route: str) -> Callable[[View], View]:
    """A download has no form on which to show a refusal."""

    def decorate(view: View) -> View:
        @wraps(view)
        def answer(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
            try:
                return view(request, **kwargs)
            except Refused as refusal:
                messages.error(request, say(refusal.text))
                return redirect(route, *([kwargs["pk"]] if "pk" in kwargs else []))

        return answer

    return decorate


def report_list(request: HttpRequest) -> HttpResponse:
    reports = listed()
    if typed := printable(request.GET.get("q", ""), 200):
        reports = reports.filter(
            Q(number__icontains=typed)
            | Q(sample__searched__contains=fold(typed))
            | Q(approval__sha256=fold(typed))
        )
    return render(request, "reports/list.html", {"page_obj": page_of(request, reports, PAGE)})


def report_page(request: HttpRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(listed(), pk=pk)
    state = live.fingerprint(shown.standing)
    context = {"report": shown, "state": state, "busy": shown.status == Report.Status.QUEUED}
    return live.unchanged(request, state) or render(request, "reports/report.html", context)


@or_back_to("reports:report")
def report_pdf(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.issued(get_object_or_404(listed(), pk=pk))


class Issue(RecordAction):
    model = Sample
    form_class = ReportForm
    title = _("Another report")
    button = _("Issue the report")
    intro = _("The same signed results in another language, or with the working. It gets its own number.")

    def get_initial(self) -> dict[str, Any]:
        return {"language": Letterhead.current().language, **self.request.GET.dict()}

    def act(self, form: ReportForm) -> Report:
        return services.issue(self.user, self.record, **form.cleaned_data)


def _language(request: HttpRequest) -> str:
    asked = request.GET.get("language", "")
    return asked if asked in dict(LANGUAGES) else Letterhead.current().language


@or_back_to("samples:sample")
def draft(request: HttpRequest, pk: int) -> HttpResponseBase:
    sample = get_object_or_404(Sample, pk=pk)
    annex = "annex" in request.GET or Letterhead.current().annex
    return downloads.pdf(report.draft(sample, _language(request), annex), f"draft {sample.code}")


def _paper(model: Any, name: str, make: Callable[[Any], bytes], route: str) -> View:
    @or_back_to(route)
    def view(request: HttpRequest, pk: int) -> HttpResponseBase:
        record = get_object_or_404(model, pk=pk)
        with translation.override(_language(request)):
            return downloads.pdf(make(record), f"{name} {pk}")

    return view


calibration_pdf = _paper(Calibration, "calibration", calibration.paper, "calibration:detail")
comparison_pdf = _paper(Comparison, "comparison", comparison.paper, "comparisons:pair")
sample_comparison_pdf = _paper(SampleComparison, "comparison", sample_comparison.paper, "comparisons:sample")
qualification_pdf = _paper(Run, "qualification", qualification.paper, "qualification:run")


@or_back_to("samples:list")
def label_sheet(request: HttpRequest) -> HttpResponseBase:
    samples = list(downloads.filtered(request.GET).order_by("pk")[: labels.MOST + 1])
    return downloads.pdf(labels.paper(samples, roll="roll" in request.GET), "labels")


@or_back_to("samples:list")
def spreadsheet(request: HttpRequest, kind: str) -> HttpResponseBase:
    return downloads.spreadsheet(downloads.filtered(request.GET), kind)
