"""Reagent lots and solvents, and the withdrawal of anything made at the bench."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from lims.accounts.models import User
from lims.audit import trail
from lims.calibration import jobs
from lims.calibration.models import Mix, MixInjection, ReagentLot, Solvent
from lims.calibration.services.inputs import analyte_key, day_made, method_in_force, require_standing
from lims.core.errors import Refused, about
from lims.core.numbers import plain
from lims.core.roles import STAFF
from methods import mixes
from methods.definition import Method
from methods.definition.procedure import Mixes

Made = TypeVar("Made", ReagentLot, Solvent, Mix)


@dataclass(frozen=True)
class Impurity:
    analyte: str
    value: Decimal
    unit: Any  # a mixes.ImpurityUnit; there is no default


@trail.service(STAFF)
def add_lot(user: User, lot: ReagentLot) -> ReagentLot:
    if lot.pk:
        raise Refused("This cannot be changed. Withdraw it and record it again.")
    return lot.checked_save()


@trail.service(STAFF)
def make_solvents(
    user: User,
    method_key: str,
    *,
    ethanol_pct: Decimal,
    volume_cm3: Decimal,
    strengths_pct: Sequence[Decimal] = (),
    impurities: Sequence[Impurity] = (),
    basis: str = "",
    lot: ReagentLot | None = None,
    made_on: date | None = None,
    temperature_c: Decimal | None = None,
) -> list[Solvent]:
    """One solvent of each strength, from one ethanol. By default they are the method's two."""
    version, made_on = method_in_force(method_key), day_made(made_on)
    rules = version.definition.mixes or Mixes()
    strengths = strengths_pct or [pct for pct in (rules.stock_solvent_pct, rules.dilution_solvent_pct) if pct]
    if not 0 < len(strengths) <= 10:
        raise Refused("Give the strengths to make, 10 at most.").on("strengths_pct")
    if impurities and basis not in Solvent.Basis:
        raise Refused("Say on which basis the impurities are given.").on("basis")
    if lot:
        require_standing(lot, "lot")
    solvents = []
    for strength in strengths:
        solvent = Solvent(
            code=f"S{Solvent.objects.count() + 1}",
            method=version,
            made_by=user,
            made_on=made_on,
            expires_on=mixes.keeps_until(made_on, rules.keeps_months),
            temperature_c=temperature_c,
            lot=lot,
            ethanol_pct=ethanol_pct,
            strength_pct=strength,
            volume_cm3=volume_cm3,
            basis=basis if impurities else "",
        )
        solvent.ethanol_cm3, step = mixes.ethanol_volume(
            version.definition, target_pct=strength, ethanol_pct=ethanol_pct, volume_cm3=volume_cm3
        )
        solvent.ethanol_step = step.to_json()
        with about("impurities"):
            _add_impurities(solvent, version.definition, impurities, basis)
        solvents.append(solvent.checked_save())
    return solvents


def _add_impurities(solvent: Solvent, method: Method, impurities: Sequence[Impurity], basis: Any) -> None:
    values, steps, solvent.impurities = {}, {}, []
    for impurity in impurities:
        key = analyte_key(method, impurity.analyte)
        if key in values:
            raise Refused("“{name}” is given twice.", name=key)
        values[key], steps[key] = mixes.ethanol_blank(
            method,
            key,
            impurity.value,
            unit=impurity.unit,
            basis=basis,
            target_pct=solvent.strength_pct,
            ethanol_pct=solvent.ethanol_pct,
        )
        solvent.impurities.append({"analyte": key, "value": plain(impurity.value), "unit": impurity.unit})
    solvent.fill(values, steps)


@trail.service(STAFF)
def withdraw(user: User, made: Made, *, reason: str) -> Made:
    """A mix takes its dilutions with it. Whatever rests on it gets a hold."""
    made.withdraw(reason)
    affected = _with_dilutions([made] if isinstance(made, Mix) else list(made.mixes.all()))
    if isinstance(made, Mix):
        for dilution in affected[1:]:
            if not dilution.withdrawn:
                dilution.withdraw(reason)
    jobs.reconsider(MixInjection.objects.filter(mix__in=affected))
    return made


def _with_dilutions(found: list[Mix]) -> list[Mix]:
    return found and found + _with_dilutions(list(Mix.objects.filter(parent__in=found)))
