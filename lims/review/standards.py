"""What a reviewer must see of the calibrations and factors behind a sample."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from lims.calibration.models import Fit, MixInjection, StabilityCheck
from lims.core.days import day_around
from lims.injections.models import PeakList
from lims.review.dossier import Point
from lims.samples.presenting import Sheet
from methods.text import Text


def points(sheet: Sheet) -> Iterator[Point]:
    made_at = {each.number: each.made_at for each in sheet.outcome.determinations}
    for fit, numbers in sheet.fits:
        fitted = PeakList.objects.filter(pk__in=fit.peak_list_ids)
        yield from _by_hand(fitted.filter(manual=True))
        for each in _left_out(fit, min(made_at[number] for number in numbers)):
            text = Text("{injection} was left out of the calibration.", injection=str(each))
            yield Point("standard_left_out", text, each.get_absolute_url())
    if factors := sheet.analysis.factors:
        runs = factors.runs.values("chromatogram__current")
        yield from _by_hand(PeakList.objects.filter(pk__in=runs, manual=True))


def _by_hand(peak_lists: Iterable[PeakList]) -> Iterator[Point]:
    for each in sorted(peak_lists, key=lambda each: (each.chromatogram.at, each.pk)):
        text = Text("The standard {injection} was integrated by hand.", injection=str(each.chromatogram))
        yield Point("manual_standard", text, each.get_absolute_url())


def _left_out(fit: Fit, first_use: datetime) -> list[MixInjection]:
    """Injections of mixes that were taken out of it, or made on its days and put to no other use.

    One made after the sample is not among them: it may be the first half of a stability check.
    """
    calibration = fit.calibration
    start, end = day_around(calibration.started_at)[0], day_around(calibration.made_at)[1]
    near = MixInjection.objects.on(calibration.instrument_id).filter(mix__method__key=calibration.method.key)
    near = near.between(start, max(calibration.made_at, min(end, first_use)))
    checks = StabilityCheck.objects.filter(
        calibration__instrument=calibration.instrument_id, superseded=False, at__range=(start, end)
    )
    checks = checks.exclude(status=StabilityCheck.Status.INCOMPLETE)
    # A pair from among its own injections may pass for a check of the calibration before.
    checks = checks.exclude(at__range=(calibration.started_at, calibration.made_at))
    checked = [pk for ids in checks.values_list("injection_ids", flat=True) for pk in ids]
    unused = near.exclude(pk__in=checked).exclude(calibrations__withdrawn="")
    fitted = PeakList.objects.filter(pk__in=fit.peak_list_ids).values("chromatogram__injection")
    candidates = unused | MixInjection.objects.filter(pk__in=calibration.points.values("injection"))
    return list(
        candidates.exclude(chromatogram__injection__in=fitted).select_related(
            "mix", "chromatogram__injection"
        )
    )
