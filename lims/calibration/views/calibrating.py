"""Pages of calibrations, stability checks and blanks."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from django.db.models import F, Max, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.safestring import mark_safe
from django.utils.translation import gettext_lazy as _

from lims.calibration import areas, blanks, forms, presenting, scoped, services, todo, validity
from lims.calibration.models import Calibration, Fit, MixInjection, StabilityCheck
from lims.calibration.models.calibrations import MixInjections
from lims.calibration.plot import calibration_svg
from lims.calibration.views.shared import PAGE_SIZE, calibrated_methods
from lims.core import live
from lims.core.holds import Hold, distinct
from lims.core.views import ActionView, page_of
from lims.core.words import say
from lims.equipment.history import History
from lims.injections.jobs import process
from lims.jobs.models import Job
from methods.identification import State
from methods.working import unit_text

RECENT = 8
OFFERED = 100


def _checks() -> QuerySet[StabilityCheck]:
    standing = StabilityCheck.objects.filter(superseded=False)
    return standing.select_related("mix", "calibration__instrument").defer("steps")


def overview(request: HttpRequest) -> HttpResponse:
    context = {
        "latest": [(each, presenting.state_now(each)) for each in todo.latest_calibrations()],
        "page_obj": page_of(
            request, Calibration.objects.select_related("instrument", "method", "made_by"), PAGE_SIZE
        ),
        "checks": _checks()[:RECENT],
        "blanks": blanks.all_blanks()[:RECENT],
    }
    return render(request, "calibration/list.html", context)


def check_list(request: HttpRequest) -> HttpResponse:
    return render(request, "calibration/checks.html", {"page_obj": page_of(request, _checks(), PAGE_SIZE)})


def blank_list(request: HttpRequest) -> HttpResponse:
    return render(
        request, "calibration/blanks.html", {"page_obj": page_of(request, blanks.all_blanks(), PAGE_SIZE)}
    )


def detail(request: HttpRequest, pk: int, revision: int | None = None) -> HttpResponse:
    related = Calibration.objects.select_related("instrument", "method", "current", "made_by")
    jobs = presenting.waiting_jobs(pk)  # read first, so that a page that is not busy shows the jobs' outcome
    calibration = get_object_or_404(related, pk=pk)
    fit = calibration.current if revision is None else get_object_or_404(calibration.fits, number=revision)
    now, checks = presenting.state_now(calibration), list(_checks().filter(calibration=calibration))
    busy = any(status != Job.Status.FAILED for status in jobs)
    state = live.fingerprint(calibration.snapshot(), now, [check.pk for check in checks], busy, bool(jobs))
    if answer := live.unchanged(request, state):
        return answer
    holds = _holds_shown(calibration) if fit == calibration.current else {}
    injections = list(calibration.injections.all().with_peaks())
    context = {
        "calibration": calibration,
        "column": History(calibration.instrument).column_at(calibration.made_at, calibration.channel),
        "now": now,
        "fit": fit,
        "scale": areas.scale_text(*fit.scale) if fit and fit.origin else None,
        "holds": [*now.holds, *holds.get(scoped.ALL, [])],
        "lines": _lines(calibration, fit, holds) if fit and not fit.problem else [],
        "injections": [(each, _naming(each)) for each in injections],
        "unnamed": next((each for each in injections if each.in_use and _naming(each)["unnamed"]), None),
        "checks": checks,
        "revisions": calibration.fits.defer("lines"),
        "failed": bool(jobs) and not busy,
        "busy": busy,
        "state": state,
    }
    return render(request, "calibration/calibration.html", context)


def _holds_shown(calibration: Calibration) -> dict[str, list[Hold]]:
    """Without the links that lead to this very page."""
    here = calibration.get_absolute_url()
    return {
        key: [replace(hold, url="") if hold.url == here else hold for hold in holds]
        for key, holds in scoped.by_analyte(calibration.holds).items()
    }


def _lines(calibration: Calibration, fit: Fit, holds: dict[str, list[Hold]]) -> list[dict[str, Any]]:
    method = calibration.method.definition
    names, unit, lines = presenting.analyte_names(method), say(unit_text(method.unit)), []
    for key in dict.fromkeys([*names, *fit.curves]):
        line: dict[str, Any] = {"name": names.get(key, key), "holds": holds.get(key, [])}
        if curve := fit.curves.get(key):
            line["curve"] = curve
            line["worst"] = max(curve.points, key=lambda point: abs(point.error_pct) / point.limit_pct)
            line["plot"] = mark_safe(calibration_svg(curve, line["name"], unit, fit.area_unit))
        lines.append(line)
    return lines


def _naming(injection: MixInjection) -> dict[str, Any]:
    """How many of the mix's substances have a peak."""
    peak_list, keys = injection.chromatogram.current, injection.mix.concentrations
    states = (
        [match.state for key, match in peak_list.naming.matches.items() if key in keys] if peak_list else []
    )
    return {
        "found": states.count(State.FOUND),
        "of": len(keys),
        "unnamed": bool(peak_list) and (State.NO_RETENTION_TIME in states or len(states) < len(keys)),
    }


def check(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(StabilityCheck.objects.select_related("calibration__method", "mix"), pk=pk)
    names, working = presenting.analyte_names(record.calibration.method.definition), record.working
    standing = validity.standing_at(record.calibration, record.at)
    context = {
        "check": record,
        "successor": record.superseded
        and _checks().filter(mix=record.mix, at__date=timezone.localdate(record.at)).first(),
        "rows": [(names.get(key, key), result, working[key]) for key, result in record.results.items()],
        "ended": standing.ended_by == record,
        "too_late": standing.ended_by is not None,
        "uncleared": [
            names.get(key, key)
            for key in standing.failing
            if key in record.results and key not in record.failed
        ],
        "gaps": distinct(hold for _key, hold in record.unjudged),
        "holds": distinct(hold for _key, hold in record.holds),
        "injections": MixInjection.objects.filter(pk__in=record.injection_ids).with_peaks(),
    }
    return render(request, "calibration/check.html", context)


def blank(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(blanks.all_blanks(), pk=pk)
    calibration, levels = blanks.judge(record, History(record.injection.instrument))
    names = presenting.analyte_names(record.method.definition)
    rows = [(names.get(key, key), level) for key, level in levels.items()]
    return render(
        request, "calibration/blank.html", {"blank": record, "calibration": calibration, "rows": rows}
    )


class Calibrate(ActionView):
    template_name = "calibration/calibrate.html"
    form_class = forms.CalibrationForm
    title = _("Calibrate")
    button = _("Make the calibration")

    @cached_property
    def state(self) -> str:
        naming = Job.objects.filter(kind=process.name, target__in=self.spare.values("chromatogram"))
        return "naming" if naming.exclude(status=Job.Status.FAILED).exists() else "named"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return live.unchanged(request, self.state) or super().get(request, *args, **kwargs)

    @cached_property
    def spare(self) -> MixInjections:
        return MixInjection.objects.spare().filter(mix__withdrawn="")

    @cached_property
    def groups(self) -> list[dict[str, Any]]:
        """Each instrument and method that has injections to offer, the most recently used first."""
        rows = self.spare.values(
            instrument=F("chromatogram__injection__instrument"),
            code=F("chromatogram__injection__instrument__code"),
            key=F("mix__method__key"),
        )
        groups = rows.annotate(last=Max("chromatogram__injection__injected_at")).order_by("-last")
        versions = {version.key: version for version in calibrated_methods()}
        return [{**group, "version": versions[group["key"]]} for group in groups if group["key"] in versions]

    @cached_property
    def group(self) -> dict[str, Any] | None:
        asked = self.request.GET
        for group in self.groups:
            if asked.get("instrument") in (None, str(group["instrument"])) and asked.get("method") in (
                None,
                group["key"],
            ):
                return group
        return None

    def rows(self) -> list[tuple[MixInjection, dict[str, Any], bool]]:
        if self.group is None:
            return []
        own = self.spare.on(self.group["instrument"]).filter(mix__method__key=self.group["key"])
        offered = list(own.with_peaks().reverse()[:OFFERED])
        levels = self.group["version"].definition.calibration.levels
        ticked = [str(each.pk) for each in presenting.obvious(offered[::-1], levels)]
        if self.request.method == "POST":
            ticked = self.request.POST.getlist("injections")
        return [(each, _naming(each), str(each.pk) in ticked) for each in offered]

    def act(self, form: Any) -> Any:
        return services.calibrate(self.user, form.cleaned_data["injections"])
