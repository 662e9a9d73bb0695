"""What needs doing now, as the home page lists it."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from django.core.paginator import Page, Paginator

from lims.calibration.presenting import state_now
from lims.calibration.todo import latest_calibrations, running_out
from lims.equipment import rooms
from lims.injections.models import Injection
from lims.intake import first_steps
from lims.intake.models import Upload
from lims.jobs.models import Job
from lims.samples.models import Analysis, Sample
from lims.samples.presenting import Sheet

Standing = Analysis.Standing
SHOWN = 6
AT_THE_BENCH = (Standing.UNDECIDED, Standing.REJECTED, Standing.NEEDS_MORE)


class Live(NamedTuple):
    pk: int
    standing: str
    is_open: bool


def lists(user: Any) -> dict[str, Any]:
    live = _live()
    failed = Upload.objects.filter(status=Upload.Status.FAILED, set_aside="")
    doubted = Analysis.objects.filter(newer__isnull=False)
    return {
        "steps": first_steps.remaining(user),
        "unread_rooms": rooms.unread_today(),
        "counts": Counter(each.standing for each in live),
        "to_do": _sheets([each.pk for each in live if each.is_open and each.standing in AT_THE_BENCH]),
        "held": _sheets([each.pk for each in live if each.standing == Standing.HELD]),
        "complete": _oldest([each.pk for each in live if each.is_open and each.standing == Standing.READY]),
        "in_doubt": _first(doubted.select_related("sample", "method")),
        "inbox": Injection.objects.filter(purpose=Injection.Purpose.WAITING).count(),
        "failed_uploads": _first(failed.select_related("raw")),
        "failed_jobs": _first(Job.objects.filter(status=Job.Status.FAILED).order_by("pk")),
        "calibrations": [(each, state_now(each)) for each in latest_calibrations()],
        "running_out": running_out(),
    }


def _live() -> list[Live]:
    """Unsorted: asked for the first few, either database would go through years of signed ones in order."""
    unsigned = Analysis.objects.filter(withdrawn="", sample__state__in=Sample.LIVE).order_by()
    rows = unsigned.values_list("pk", "standing", "sample__state")
    return [Live(pk, standing, state in Sample.OPEN) for pk, standing, state in rows]


def _first(records: Any) -> Page[Any]:
    return Paginator(records, SHOWN).page(1)


def _oldest(ids: list[int]) -> Page[Any]:
    page = _first(sorted(ids))
    page.object_list = Analysis.objects.filter(pk__in=page.object_list).select_related("sample")
    return page


def _sheets(ids: list[int]) -> Page[Any]:
    """The newest first."""
    page = _first(sorted(ids, reverse=True))
    shown = Analysis.objects.filter(pk__in=page.object_list).select_related("sample", "method", "current")
    analyses = shown.prefetch_related("sample__deviations").order_by("-pk")
    page.object_list = [Sheet(analysis, analysis.sample.deviations.all()) for analysis in analyses]
    return page
