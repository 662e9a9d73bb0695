"""Making mixes: weighed, diluted and certified."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import count

from django.core.exceptions import ValidationError

from lims.accounts.models import User
from lims.audit import trail
from lims.calibration.models import Mix, MixInjection, ReagentLot, Solvent, Weighing
from lims.calibration.services.injections import link_to_mix
from lims.calibration.services.inputs import analyte_key, day_made, method_in_force, require_standing
from lims.core.days import start_of
from lims.core.errors import Refused, about
from lims.core.roles import STAFF
from lims.core.signals import codes_registered
from lims.core.words import fold, say
from lims.equipment.models import Balance
from lims.injections.services import release
from methods import mixes
from methods.definition import Method
from methods.definition.base import folded
from methods.definition.method import MIX_UNITS
from methods.definition.procedure import Mixes
from methods.figures import positive
from methods.text import Text

MAX_SUBSTANCES = 1000
MAX_DILUTIONS = 20


@dataclass(frozen=True)
class Reading:
    """The balance after a substance was added. The purity is the lot's unless it is given."""

    analyte: str
    reading_mg: Decimal
    lot: ReagentLot | None = None
    purity_pct: Decimal | None = None


@trail.service(STAFF)
def weigh_mixes(
    user: User,
    method_key: str,
    *,
    balance: Balance,
    tare_mg: Decimal,
    readings: Sequence[Reading],
    stock_solvent: Solvent | None = None,
    dilution_solvent: Solvent | None = None,
    code: str = "",
    made_on: date | None = None,
    flask_cm3: Decimal | None = None,
    aliquot_cm3: Decimal | None = None,
    temperature_c: Decimal | None = None,
    confirmed: bool = False,
) -> list[Mix]:
    """The weighed mix and its dilutions, strongest first, coded CODE-1, CODE-2 and so on.

    A mass far from the method's is refused unless `confirmed`: no later check could show such a slip.
    """
    version, made_on = method_in_force(method_key), day_made(made_on)
    method, rules = version.definition, version.definition.mixes or Mixes()
    if folded(method.unit) not in map(folded, MIX_UNITS):
        raise Refused("Weighed mixes are in mg/dm³, but this method's unit is {unit}.", unit=method.unit).on(
            "method"
        )
    _check_solvent(stock_solvent, method, rules.stock_solvent_pct, made_on, "stock_solvent")
    if rules.count > 1:
        _check_solvent(dilution_solvent, method, rules.dilution_solvent_pct, made_on, "dilution_solvent")
    series = code.strip() or next_code(rules.count)
    stock = Mix(
        kind=Mix.Kind.WEIGHED,
        code=f"{series}-1",
        series=series,
        method=version,
        made_by=user,
        made_on=made_on,
        expires_on=mixes.keeps_until(made_on, rules.keeps_months),
        temperature_c=temperature_c,
        solvent=stock_solvent,
        balance=balance,
        tare_mg=tare_mg,
        flask_cm3=rules.flask_cm3 if flask_cm3 is None else flask_cm3,
    )
    _weigh(stock, readings, confirmed)
    made = [stock]
    for number in range(2, rules.count + 1):
        dilution = Mix(code=f"{series}-{number}", series=series, made_by=user, made_on=made_on)
        dilution.solvent, dilution.temperature_c = dilution_solvent, temperature_c
        made.append(_dilute(made[-1], dilution, aliquot_cm3, flask_cm3))
    return _registered(made)


@trail.service(STAFF)
def dilute_mix(
    user: User,
    parent: Mix,
    *,
    solvent: Solvent | None = None,
    code: str = "",
    made_on: date | None = None,
    aliquot_cm3: Decimal | None = None,
    flask_cm3: Decimal | None = None,
    temperature_c: Decimal | None = None,
) -> Mix:
    require_standing(parent, "parent")
    made_on, method = day_made(made_on), parent.method.definition
    if not parent.made_on <= made_on <= parent.expires_on:
        raise Refused(
            "{mix} can be diluted from {first} to {last}.",
            mix=parent.code,
            first=parent.made_on,
            last=parent.expires_on,
        ).on("made_on")
    if len(parent.lineage) > MAX_DILUTIONS:
        raise Refused("A mix can be diluted {limit} times over at most.", limit=MAX_DILUTIONS)
    _check_solvent(solvent, method, (method.mixes or Mixes()).dilution_solvent_pct, made_on, "solvent")
    code = code.strip() or next_code(0)
    dilution = Mix(
        code=code, series=code, made_by=user, made_on=made_on, solvent=solvent, temperature_c=temperature_c
    )
    return _registered([_dilute(parent, dilution, aliquot_cm3, flask_cm3)])[0]


@trail.service(STAFF)
def add_certified_mix(
    user: User,
    method_key: str,
    *,
    concentrations: Mapping[str, Decimal],
    expires_on: date,
    certificate: str = "",
    code: str = "",
    made_on: date | None = None,
) -> Mix:
    """Concentrations are in the method's unit. `made_on` is the day on which it was opened."""
    version = method_in_force(method_key)
    values: dict[str, Decimal] = {}
    with about("concentrations"):
        _require_some(len(concentrations))
        for name, value in concentrations.items():
            if (key := analyte_key(version.definition, name)) in values:
                raise Refused("“{name}” is given twice.", name=key)
            positive(value, Text("Concentration of {analyte}", analyte=key))
            values[key] = value
    code = code.strip() or next_code(0)
    mix = Mix(
        kind=Mix.Kind.CERTIFIED, code=code, series=code, method=version, made_by=user, certificate=certificate
    )
    mix.made_on, mix.expires_on = day_made(made_on), expires_on
    mix.fill(values, {})
    return _registered([_save(mix)])[0]


def _require_some(substances: int) -> None:
    if not 0 < substances <= MAX_SUBSTANCES:
        raise Refused("A mix has 1 to {limit} substances.", limit=MAX_SUBSTANCES)


def _check_solvent(
    solvent: Solvent | None, method: Method, strength: Decimal | None, day: date, field: str
) -> None:
    if strength and (solvent is None or solvent.strength_pct != strength):
        raise Refused("The method asks for a solvent of {strength} % here.", strength=strength).on(field)
    if solvent is None:
        return
    require_standing(solvent, field)
    if solvent.method.key != method.key:
        raise Refused("{solvent} was made for another method.", solvent=solvent.code).on(field)
    if solvent.concentrations and folded(method.unit) not in map(folded, MIX_UNITS):
        raise Refused("Its impurities are in mg/dm³, but the mix is in {unit}.", unit=method.unit).on(field)
    if solvent.made_on > day:
        raise Refused("{solvent} was made later, on {day}.", solvent=solvent.code, day=solvent.made_on).on(
            field
        )


def _weigh(stock: Mix, readings: Sequence[Reading], confirmed: bool) -> None:
    method = stock.method.definition
    with about("readings"):
        _require_some(len(readings))
        weighings = [_weighing(method, reading) for reading in readings]
        weighed = mixes.weighed_mix(
            method,
            stock.tare_mg,
            [mixes.Weighing(each.analyte, each.reading_mg, each.purity_pct) for each in weighings],
            blanks=stock.solvent.concentrations if stock.solvent else None,
            flask_cm3=stock.flask_cm3,
        )
    if not confirmed and (odd := [finding.text for finding in weighed.findings if finding.code == "mass"]):
        # Each is told, since confirming accepts them all.
        last = Text("{finding} If they are right, confirm them.", finding=odd.pop())
        raise ValidationError({"confirmed": [say(text) for text in (*odd, last)]})
    stock.fill(weighed.concentrations, weighed.steps)
    stock.remarks = [finding.to_json() for finding in weighed.findings]
    _save(stock)
    for weighing in weighings:
        weighing.mix = stock
        weighing.checked_save()


def _weighing(method: Method, reading: Reading) -> Weighing:
    key, lot, purity = analyte_key(method, reading.analyte), reading.lot, reading.purity_pct
    if lot:
        require_standing(lot, "readings")
        listed = {analyte.key for analyte in method.analytes}
        if method.match_analyte(lot.substance) in listed - {key}:
            raise Refused("The lot {lot} is not of {analyte}.", lot=str(lot), analyte=key)
        purity = lot.purity_pct if purity is None else purity
    return Weighing(analyte=key, reading_mg=reading.reading_mg, lot=lot, purity_pct=purity)


def _dilute(parent: Mix, mix: Mix, aliquot_cm3: Decimal | None, flask_cm3: Decimal | None) -> Mix:
    method, rules = parent.method.definition, parent.method.definition.mixes or Mixes()
    mix.kind, mix.parent, mix.method = Mix.Kind.DILUTED, parent, parent.method
    mix.aliquot_cm3 = rules.aliquot_cm3 if aliquot_cm3 is None else aliquot_cm3
    mix.flask_cm3 = rules.flask_cm3 if flask_cm3 is None else flask_cm3
    mix.expires_on = min(mixes.keeps_until(mix.made_on, rules.keeps_months), parent.expires_on)
    blanks = mix.solvent.concentrations if mix.solvent else {}
    values, steps = {}, {}
    for key, value in parent.concentrations.items():
        values[key], steps[key] = mixes.dilute(
            method,
            value,
            blank=blanks.get(key, Decimal(0)),
            aliquot_cm3=mix.aliquot_cm3,
            flask_cm3=mix.flask_cm3,
        )
    mix.fill(values, steps)
    return _save(mix)


def next_code(members: int) -> str:
    """A code that is free, as are those of so many members of a set."""

    def free(code: str) -> bool:
        codes = [code, *(f"{code}-{number}" for number in range(1, members + 1))]
        return not Mix.objects.filter(folded_code__in=map(fold, codes)).exists()

    first = Mix.objects.values("series").distinct().count() + 1
    return next(filter(free, (f"MIX{number}" for number in count(first))))


def _save(mix: Mix) -> Mix:
    if Mix.objects.filter(folded_code=fold(mix.code)).exists():
        raise Refused("There is a mix {code} already.", code=mix.code).on("code")
    if mix.method.definition.blank.matches(mix.code):
        raise Refused("An injection called {code} would be taken for a blank.", code=mix.code).on("code")
    return mix.checked_save()


def _registered(made: list[Mix]) -> list[Mix]:
    for mix in made:
        _take_over(mix)
    codes_registered.send(Mix, codes=[mix.code for mix in made])
    return made


def _take_over(mix: Mix) -> None:
    """A mix entered again, under the code of a withdrawn one, is its correction and gets its injections."""
    orphans = MixInjection.objects.in_use().filter(mix__folded_code=None, mix__method__key=mix.method.key)
    for orphan in orphans.between(start_of(mix.made_on), None).select_related(
        "mix", "chromatogram__injection"
    ):
        if fold(orphan.mix.code) == mix.folded_code:
            release(orphan.chromatogram.injection)
            link_to_mix(orphan.chromatogram.injection, mix)
