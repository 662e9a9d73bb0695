"""The calibrations and factors behind signed results, with their checks and blanks."""

from datetime import datetime

from django.db.models import Q

from lims.calibration import validity
from lims.calibration.models import Fit, StabilityCheck
from lims.core.words import clock
from lims.factors.models import FactorRun, FactorSet
from lims.factors.working import Worked, numbers
from lims.injections.models import Chromatogram, Injection, PeakList
from lims.packs import layout, stating
from lims.packs.gathering.shelf import Shelf


def calibration(shelf: Shelf, fit: Fit, peak_list: PeakList, at: datetime) -> str:
    """With the checks and the blank that cover this injection."""
    key = shelf.key("C", fit)
    if key not in shelf.pack.calibrations:
        shelf.pack.calibrations[key] = _calibration(shelf, fit)
    entry = shelf.pack.calibrations[key]
    since = validity.working_day_start(peak_list.chromatogram.method.definition, at)
    for check in (_check(shelf, each) for each in _checks(shelf, fit, since, at)):
        if check not in entry.stability_checks:
            entry.stability_checks.append(check)
    if (blank := _blank(shelf, peak_list.chromatogram, since, at)) and blank not in entry.blanks:
        entry.blanks.append(blank)
    return key


def _peak_lists(pks: list[int]) -> list[PeakList]:
    found = PeakList.objects.select_related("chromatogram__injection", "channel").in_bulk(pks)
    return [found[pk] for pk in pks]


def _calibration(shelf: Shelf, fit: Fit) -> layout.Calibration:
    then = shelf.past.of(fit.calibration)
    shelf.cite(then)
    return layout.Calibration(
        title=f"{then}, revision {fit.number}",
        method=shelf.method(then.method),
        injections=[
            layout.MixInjection(
                chromatogram=shelf.chromatogram(each),
                mix=shelf.mix(shelf.past.of(each.chromatogram.mix_injection).mix),
            )
            for each in _peak_lists(fit.peak_list_ids)
        ],
        stated={key: stating.line(curve) for key, curve in fit.curves.items()},
        stability_checks=[],
        blanks=[],
    )


def _checks(shelf: Shelf, fit: Fit, since: datetime, until: datetime) -> list[StabilityCheck]:
    """The working day's and, since a failure lasts until it is cleared, all from the first that failed."""
    made = StabilityCheck.objects.filter(fit=fit, at__lte=until).order_by("at", "pk")
    standing = [each for each in made if shelf.past.had(each) and not shelf.past.of(each).superseded]
    start = min([since, *(each.at for each in standing if each.failed)])
    return [each for each in standing if each.at >= start]


def _check(shelf: Shelf, check: StabilityCheck) -> layout.Check:
    steps = check.working
    return layout.Check(
        title=f"of {clock(check.at)}",
        mix=shelf.mix(check.mix),
        chromatograms=[shelf.chromatogram(each) for each in _peak_lists(check.peak_list_ids)],
        stated={
            key: stating.stability(result.calculated, result, steps[key])
            for key, result in check.results.items()
        },
    )


def _blank(shelf: Shelf, sample: Chromatogram, since: datetime, until: datetime) -> str | None:
    near = Chromatogram.objects.filter(
        Q(injection__purpose=Injection.Purpose.BLANK) | Q(in_use=False),  # it may have been moved since
        injection__instrument=sample.injection.instrument_id,
        injection__injected_at__range=(since, until),
        method__key=sample.method.key,
    )
    for then in map(shelf.past.of, filter(shelf.past.had, near.reverse())):
        if then.in_use and shelf.past.of(then.injection).purpose == Injection.Purpose.BLANK:
            return shelf.chromatogram(then.current) if then.current else None
    return None


def factor_set(shelf: Shelf, factors: FactorSet) -> str:
    key, worked = shelf.key("F", factors), Worked(factors)
    runs = [_run_then(shelf, run) for run in factors.runs.all() if shelf.past.had(run)]
    worked.runs = sorted(runs, key=lambda run: (run.at, run.pk))
    shelf.cite(factors)
    if worked.problem:  # then no value was made with them
        stated = {}
    elif factors.standard:
        stated = stating.response_factors(worked.response)
    else:
        stated = stating.correction_factors(worked.correction)
    shelf.pack.factor_sets[key] = layout.FactorSet(
        title=factors.name,
        method=shelf.method(factors.method),
        standard=factors.standard,
        runs=[_run(shelf, run) for run in worked.runs],
        stated=stated,
    )
    return key


def _run_then(shelf: Shelf, run: FactorRun) -> FactorRun:
    if run.chromatogram:
        run.chromatogram = then = shelf.past.of(run.chromatogram)
        then.injection = shelf.past.of(then.injection)
    return run


def _run(shelf: Shelf, run: FactorRun) -> layout.FactorRun:
    peak_list = run.chromatogram.current if run.chromatogram else None
    return layout.FactorRun(
        chromatogram=shelf.chromatogram(peak_list) if peak_list else None,
        entered_areas=numbers(run.areas),
        masses=numbers(run.masses),
    )
