"""How an analysis turns areas into values: its quantitation, standards, factors and weighings."""

from collections.abc import Mapping
from typing import Any

from lims.accounts.models import User
from lims.audit import trail
from lims.core.errors import Refused
from lims.core.roles import STAFF
from lims.samples import jobs
from lims.samples.models import Analysis, Determination
from lims.samples.registration import analyte_key, open_analysis
from methods.acceptance import Status

SETTINGS = (
    "quantitation",
    "standard",
    "neighbour",
    "factors",
    "solvent_until_min",
    "mass_sample",
    "mass_added",
    "second_phase",
)
WEIGHING = ("role", "mass_sample", "mass_added")

Changes = Mapping[str, Any]


@trail.service(STAFF)
def set_up(
    user: User,
    analysis: Analysis,
    settings: Changes,
    weighings: Mapping[int, Changes] | None = None,
    *,
    reason: str = "",
) -> Analysis:
    """`weighings` are by determination number. Once there is a verdict, a change needs a reason."""
    open_analysis(analysis)
    if has_verdict(analysis):
        trail.require_reason(reason)
    unit = analysis.unit
    added = analysis.standard if analysis.quantitation == "standard_addition" else ""
    for name in settings.keys() & SETTINGS:
        setattr(analysis, name, settings[name])
    _check(analysis)
    if added and analysis.standard == added and analysis.quantitation == "normalisation":
        raise Refused(
            "A normalisation would take {name} for an internal standard, and leave it out of the sum. "
            "Empty this field.",
            name=added,
        ).on("standard")
    if analysis.unit != unit and analysis.determinations.filter(excluded="").exclude(entered=[]).exists():
        raise Refused("Values have been entered in {unit}, so the unit cannot change.", unit=unit).on(
            "quantitation"
        )
    analysis.checked_save()
    made = {determination.number: determination for determination in analysis.determinations.all()}
    for number, changes in (weighings or {}).items():
        if number not in made:
            raise Refused("There is no determination {number}.", number=number)
        _weigh(made[number], changes)
    jobs.evaluate.enqueue(analysis.pk)
    return analysis


def has_verdict(analysis: Analysis) -> bool:
    results = analysis.current.outcome.results if analysis.current else ()
    # A pair that disagrees needs more, but has been judged.
    return any(r.verdict.status is not Status.NEEDS_MORE or r.verdict.spread is not None for r in results)


def _check(analysis: Analysis) -> None:
    method, factors = analysis.definition, analysis.factors
    if analysis.quantitation not in method.quantitations:
        raise Refused("The method does not allow this quantitation.").on("quantitation")
    if not analysis.calibrated and analysis.series.exclude(dilution=None).exists():
        raise Refused("A series has a dilution of its own, which this quantitation cannot take.").on(
            "quantitation"
        )
    for name in ("standard", "neighbour"):
        typed = getattr(analysis, name)
        setattr(analysis, name, analyte_key(analysis, typed, name) if typed else "")
    if analysis.neighbour and analysis.neighbour == analysis.standard:
        raise Refused("The neighbouring peak must be another than the added substance.").on("neighbour")
    if factors is None:
        return
    if factors.method.key != method.key:
        raise Refused("These factors were measured by another method.").on("factors")
    if factors.standard and analysis.quantitation != "internal_standard":
        raise Refused("Response factors go only with an internal standard.").on("factors")
    if factors.standard and analysis.standard not in ("", factors.standard):
        raise Refused("These factors are for the internal standard {name}.", name=factors.standard).on(
            "standard"
        )
    analysis.standard = factors.standard or analysis.standard


def _weigh(determination: Determination, changes: Changes) -> None:
    for name in changes.keys() & WEIGHING:
        setattr(determination, name, changes[name])
    determination.checked_save()
