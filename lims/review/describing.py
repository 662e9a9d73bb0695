"""A dossier's facts as labels and words, the same on the review page and in the report."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import formats, timezone
from django.utils.text import capfirst
from django.utils.translation import gettext

from lims.catalogue.models import MethodVersion
from lims.core.fields import ExactDecimalField
from lims.core.words import gas, say
from lims.equipment.models import Column, RunConditions
from lims.review.dossier import Dossier, Fields, Setup, Testing
from lims.samples.models import Analysis, Evaluation, Sample
from lims.samples.presenting import Sheet, analyte_name
from lims.samples.registration import DETAILS
from methods.definition import Method

Fact = tuple[str, str]

PACKING = ("support", "loading_pct", "particle_size")
OVEN = ("oven_start_c", "oven_start_hold_min", "ramp_c_per_min", "oven_end_c", "oven_end_hold_min")
# Clause 12 of the standards for essential oils asks for these, so a gap in them is shown as one.
ASKED = (
    "material",
    *PACKING,
    "injector",
    "injector_c",
    "detector",
    "detector_c",
    "carrier_gas",
    "carrier_flow",
    "data_system",
)
GASES = ("carrier_gas", "carrier_flow", "hydrogen_flow", "air_flow")
INLET_AND_DETECTOR = ("injector", "injector_c", "split_ratio", "volume_ul", "detector", "detector_c")


def when(moment: date) -> str:
    if isinstance(moment, datetime):
        return formats.date_format(timezone.localtime(moment), "SHORT_DATETIME_FORMAT")
    return formats.date_format(moment, "SHORT_DATE_FORMAT")


def _facts(
    model: type[models.Model], fields: Fields, names: Iterable[str], asked: Sequence[str] = ()
) -> Iterator[Fact]:
    for name in names:
        field: Any = model._meta.get_field(name)
        label = str(capfirst(field.verbose_name))
        if value := fields.get(name):
            yield label, _words(field, value)
        elif name in asked:
            yield label, gettext("not recorded")


def _words(field: Any, value: str) -> str:
    if isinstance(field, ExactDecimalField):
        return say(Decimal(value))
    if isinstance(field, models.DateField):
        return when(date.fromisoformat(value))
    if field.name == "carrier_gas":
        return gas(value)
    return str(dict(field.flatchoices).get(value, value))


def details(dossier: Dossier, without: Sequence[str] = ()) -> list[Fact]:
    """The sample's notes are the lab's own, and are not among these."""
    if Decimal(dossier.details["dilution"] or 1) == 1:
        without = (*without, "dilution")
    return list(
        _facts(Sample, dossier.details, (name for name in DETAILS if name not in (*without, "notes")))
    )


def column(fields: Fields) -> list[Fact]:
    packed = fields.get("kind") == Column.Kind.PACKED
    build = ("kind", "material", "length_m", "bore_mm", "phase", *(PACKING if packed else ("film_um",)))
    return [(gettext("Column"), _identity(fields)), *_facts(Column, fields, build if fields else (), ASKED)]


def apparatus(setup: Setup) -> list[Fact]:
    return [
        (gettext("Instrument"), _identity(setup.instrument)),
        *column(setup.column),
        (gettext("Oven"), _oven(setup.conditions)),
        *_facts(RunConditions, setup.conditions, (*INLET_AND_DETECTOR, *GASES, "data_system"), ASKED),
    ]


def _identity(fields: Fields) -> str:
    serial = fields.get("serial") and gettext("serial no. {serial}").format(serial=fields["serial"])
    return ", ".join(filter(None, (fields.get("code"), fields.get("name"), serial))) or gettext(
        "not recorded"
    )


def _oven(conditions: Fields) -> str:
    start, first_hold, ramp, end, last_hold = (
        say(Decimal(v)) if (v := conditions.get(n)) else "" for n in OVEN
    )
    if not start:
        return gettext("not recorded")
    if not ramp and not conditions.get("further_ramps"):
        return gettext("{start} °C, isothermal").format(start=start)
    parts = (
        gettext("{start} °C").format(start=start),
        first_hold and gettext("held {minutes} min").format(minutes=first_hold),
        ramp and gettext("{ramp} °C/min to {end} °C").format(ramp=ramp, end=end),
        last_hold and gettext("held {minutes} min").format(minutes=last_hold),
        conditions.get("further_ramps"),
    )
    return "; ".join(filter(None, parts))


def quantitation(testing: Testing, sheet: Sheet) -> str:
    """How the areas became values: the same areas give other results with another standard or factors."""
    analysis = sheet.analysis
    words = gettext("Quantitation: {kind}.").format(kind=analysis.get_quantitation_display())
    return " ".join([words, *(() if analysis.calibrated else _ratios(testing, analysis.definition))])


def _ratios(testing: Testing, method: Method) -> Iterator[str]:
    standards = {
        "internal_standard": gettext("Internal standard: {name}."),
        "standard_addition": gettext("Added substance: {name}."),
        "normalisation": gettext("The added standard, {name}, is left out of the sum."),
    }
    if testing.standard:
        yield standards[testing.quantitation].format(name=analyte_name(method, testing.standard))
    if testing.neighbour and testing.quantitation == "standard_addition":
        yield gettext("Neighbouring peak: {name}.").format(name=analyte_name(method, testing.neighbour))
    if testing.factors and method.fatty_acids:
        yield gettext("Correction factors from the mix “{mix}”.").format(mix=testing.factors)
    elif testing.factors:
        yield gettext("Response factors from the mix “{mix}”.").format(mix=testing.factors)


def sheet_of(testing: Testing) -> Sheet:
    """The results that a dossier names, whatever has become of the analysis since."""
    analysis = Analysis.objects.get(pk=testing.analysis)
    analysis.method, analysis.quantitation = (
        MethodVersion.objects.get(pk=testing.method),
        testing.quantitation,
    )
    analysis.current = Evaluation.objects.get(pk=testing.evaluation) if testing.evaluation else None
    return Sheet(analysis, ())
