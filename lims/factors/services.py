"""Making a set of factors, and telling the samples when one changes."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.dispatch import Signal, receiver

from lims.accounts.models import User
from lims.audit import trail
from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused
from lims.core.numbers import plain
from lims.core.roles import STAFF
from lims.core.signals import circumstances_changed, peaks_changed
from lims.factors.models import FactorRun, FactorSet
from lims.factors.working import numbers
from lims.injections import services as injections
from lims.injections.models import Chromatogram, Injection
from methods.definition import Method

MAX_RUNS = 50
MAX_SUBSTANCES = 200

# A set is new or withdrawn, or its runs have changed. factor_set.
factors_changed = Signal()

Figures = Mapping[str, Decimal]


@trail.service(STAFF)
def make_set(user: User, method_key: str, name: str, standard: str = "") -> FactorSet:
    """Name the internal standard for response factors; leave it out for the correction factors of esters."""
    version = MethodVersion.in_force(method_key)
    method = version.definition
    if method.fatty_acids and standard:
        raise Refused("Correction factors need no internal standard. Name it on the sample.").on("standard")
    if not method.fatty_acids and "internal_standard" not in method.quantitations:
        raise Refused("This method uses neither response nor correction factors.").on("method")
    if not method.fatty_acids and not standard:
        raise Refused("Name the internal standard.").on("standard")
    key = _key(method, standard, "standard") if standard else ""
    return FactorSet(name=name, method=version, standard=key, made_by=user).checked_save()


@trail.service(STAFF)
def add_runs(
    user: User,
    factor_set: FactorSet,
    masses: Figures,
    made: Sequence[Injection] = (),
    areas: Figures | None = None,
) -> FactorSet:
    """Injections of one weighing of the mix, or the areas of one. Masses are in any one unit, or percent."""
    factor_set.refresh_from_db()
    if factor_set.withdrawn:
        raise Refused("This is withdrawn already.")
    weighed = _pairs(factor_set.method.definition, masses, "masses")
    _check_mix(factor_set, numbers(weighed))
    if bool(made) == bool(areas):
        raise Refused("Choose injections or enter the areas of one, but not both.")
    if factor_set.runs.count() + (len(made) or 1) > MAX_RUNS:
        raise Refused("A set can have at most {limit} injections.", limit=MAX_RUNS)
    if areas:
        typed = _pairs(factor_set.method.definition, areas, "areas")
        if numbers(typed).keys() != numbers(weighed).keys():
            raise Refused("Give an area for each substance of the mix.").on("areas")
        FactorRun(factor_set=factor_set, masses=weighed, areas=typed).save()
    for injection in made:
        FactorRun(factor_set=factor_set, masses=weighed, chromatogram=_take(injection, factor_set)).save()
    factors_changed.send(FactorSet, factor_set=factor_set)
    return factor_set


def _key(method: Method, name: str, field: str) -> str:
    if key := method.match_analyte(name):
        return key
    raise Refused("“{name}” cannot be the name of an analyte of this method.", name=name[:100]).on(field)


def _pairs(method: Method, figures: Figures, field: str) -> list[list[str]]:
    if len(figures) > MAX_SUBSTANCES:
        raise Refused("A mix can have at most {limit} substances.", limit=MAX_SUBSTANCES).on(field)
    pairs: dict[str, str] = {}
    for name, figure in figures.items():
        key = _key(method, name, field)
        if key in pairs:
            raise Refused("{analyte} is given twice.", analyte=key).on(field)
        if figure <= 0:
            raise Refused("{analyte}: this must be more than zero.", analyte=key).on(field)
        pairs[key] = plain(figure)
    return [[key, figure] for key, figure in pairs.items()]


def _check_mix(factor_set: FactorSet, masses: dict[str, Decimal]) -> None:
    rules, needed = factor_set.method.definition.fatty_acids, factor_set.reference
    if needed not in masses or len(masses) < 2:
        raise Refused("The mix needs {name} and at least one other substance.", name=needed).on("masses")
    # K may be weighed afresh for each injection; K′ is the mean over one mix.
    if (first := factor_set.runs.first()) and (
        masses != numbers(first.masses) if rules else masses.keys() != numbers(first.masses).keys()
    ):
        raise Refused("This is another mix than the set's first. Make a new set for it.").on("masses")


def _take(injection: Injection, factor_set: FactorSet) -> Chromatogram:
    """A mix that has already served to name peaks can serve here too."""
    standards = injection.chromatograms.exclude(injection__purpose=Injection.Purpose.SAMPLE)
    known = standards.filter(in_use=True, method__key=factor_set.method.key).first()
    if known and factor_set.runs.filter(chromatogram=known).exists():
        raise Refused("The injection {injection} is in this set already.", injection=injection)
    return known or injections.use(injection, factor_set.method, Injection.Purpose.MIX)


@trail.service(STAFF)
def withdraw(user: User, factor_set: FactorSet, *, reason: str) -> FactorSet:
    factor_set.withdraw(reason)
    factors_changed.send(FactorSet, factor_set=factor_set)
    return factor_set


def _announce(chromatograms: Any) -> None:
    for factor_set in FactorSet.objects.filter(runs__chromatogram__in=chromatograms).distinct():
        factors_changed.send(FactorSet, factor_set=factor_set)


@receiver(peaks_changed)
def _peaks_changed(chromatogram: Chromatogram, **_: Any) -> None:
    if chromatogram.injection.purpose != Injection.Purpose.SAMPLE:
        _announce([chromatogram])


@receiver(circumstances_changed)
def _circumstances_changed(
    instrument_ids: list[int], since: datetime | None, until: datetime | None, **_: Any
) -> None:
    _announce(Chromatogram.between(instrument_ids, since, until))
