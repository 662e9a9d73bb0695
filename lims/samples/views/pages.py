"""Pages that show samples."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from lims.catalogue.models import method_choices
from lims.core import live
from lims.core.views import page_of
from lims.core.words import fold
from lims.jobs.models import Job
from lims.samples import deviations, jobs
from lims.samples.filters import SampleFilter, listed
from lims.samples.models import Determination, Evaluation, Sample
from lims.samples.presenting import Sheet, sheets

PAGE = 50


def sample_list(request: HttpRequest) -> HttpResponse:
    # A label's code, scanned into the search box, opens its sample.
    scanned = fold(request.GET.get("q", "")) if len(request.GET) == 1 else ""
    if scanned.isprintable() and (sample := Sample.objects.filter(folded_code=scanned).first()):
        return redirect(sample)
    filters = SampleFilter(request.GET, listed())
    page = page_of(request, filters.qs, PAGE)
    context = {"filters": filters.form, "page_obj": page, "methods": method_choices()}
    return render(request, "samples/list.html", context)


def sample_page(request: HttpRequest, pk: int) -> HttpResponse:
    sample = get_object_or_404(Sample.objects.select_related("registered_by"), pk=pk)
    work = set(jobs.unfinished(sample).values_list("status", flat=True))
    state = live.fingerprint(
        sample.state,
        sorted(work),
        list(sample.analyses.values_list("pk", "current", "newer", "standing", "withdrawn")),
        Determination.objects.filter(analysis__sample=sample).count(),
    )
    if answer := live.unchanged(request, state):
        return answer
    shown = list(sheets(sample))
    user: Any = request.user
    context = {
        "sample": sample,
        "sheets": shown,
        "dropped": sample.analyses.exclude(withdrawn="").select_related("method"),
        "may_accept": sample.state in Sample.LIVE
        and any(deviations.may_accept(user, hold) for sheet in shown for hold in sheet.holds),
        "state": state,
        "busy": bool(work - {Job.Status.FAILED}),
        "failed": Job.Status.FAILED in work,
    }
    return render(request, "samples/sample.html", context)


def evaluation_page(request: HttpRequest, pk: int) -> HttpResponse:
    evaluation = get_object_or_404(
        Evaluation.objects.select_related("analysis__sample", "analysis__method"), pk=pk
    )
    analysis = evaluation.analysis
    context = {
        "sheet": Sheet(analysis, list(analysis.sample.deviations.all()), evaluation),
        "revisions": analysis.evaluations.defer("content"),
    }
    return render(request, "samples/evaluation.html", context)
