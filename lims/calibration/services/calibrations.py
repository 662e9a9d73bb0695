"""Making and withdrawing calibrations."""

from collections.abc import Iterable

from lims.accounts.models import User
from lims.audit import trail
from lims.calibration import changes, jobs
from lims.calibration.models import Calibration, MixInjection, Point
from lims.calibration.services.inputs import method_in_force
from lims.catalogue.models import MethodVersion
from lims.core.days import day_around
from lims.core.errors import Refused, about
from lims.core.roles import STAFF
from methods.definition.base import folded
from methods.regression import MAX_POINTS


@trail.service(STAFF)
def calibrate(user: User, injections: Iterable[MixInjection]) -> Calibration:
    """The worker fits the lines. Too few levels or injections give a hold, not a refusal."""
    with about("injections"):
        chosen = _current({injection.pk for injection in injections})
        version = _common_method(chosen)
    calibration = Calibration(
        instrument_id=chosen[0].chromatogram.injection.instrument_id,
        method=version,
        made_by=user,
        started_at=chosen[0].at,
        made_at=chosen[-1].at,
    ).checked_save()
    for injection in chosen:
        Point(calibration=calibration, injection=injection).save()
    jobs.fit.enqueue(calibration.pk)
    changes.announce(Calibration, calibration.instrument_id, calibration.made_at)
    jobs.recheck(calibration.instrument_id, day_around(calibration.started_at)[0])
    return calibration


def _current(ids: set[int]) -> list[MixInjection]:
    if not 0 < len(ids) <= MAX_POINTS:
        raise Refused("Choose 1 to {limit} injections of mixes.", limit=MAX_POINTS)
    chosen = list(MixInjection.objects.filter(pk__in=ids).with_peaks())
    spare = set(MixInjection.objects.spare().filter(pk__in=ids).values_list("pk", flat=True))
    for each in chosen:
        if not each.in_use:
            raise Refused("{injection} has been moved elsewhere.", injection=str(each))
        if each.pk not in spare:
            raise Refused(
                "{injection} is in a calibration already. Withdraw that one first.", injection=str(each)
            )
        if each.mix.withdrawn:
            raise Refused("{record} is withdrawn.", record=each.mix.code)
    return chosen


def _common_method(chosen: list[MixInjection]) -> MethodVersion:
    if len({(each.chromatogram.injection.instrument_id, each.mix.method.key) for each in chosen}) > 1:
        raise Refused("A calibration's injections must all be of one instrument and one method.")
    version = method_in_force(chosen[0].mix.method.key)
    method = version.definition
    if method.calibration is None:
        raise Refused("The method {method} uses no calibration line.", method=method.key)
    for mix in {each.mix for each in chosen}:
        if folded(mix.unit) != folded(method.unit):
            raise Refused(
                "{mix} is in {its}, but the method is now in {unit}.",
                mix=mix.code,
                its=mix.unit,
                unit=method.unit,
            )
    return version


@trail.service(STAFF)
def withdraw_calibration(user: User, calibration: Calibration, *, reason: str) -> Calibration:
    """Results that used it fall back on the one before."""
    calibration.withdraw(reason)
    changes.announce_revised(calibration, calibration.made_at)
    later = Calibration.objects.filter(instrument=calibration.instrument_id, made_at__gte=calibration.made_at)
    jobs.fit.enqueue(*later.filter(withdrawn="").values_list("pk", flat=True))  # they follow another one now
    return calibration
