"""Each component's share of the whole area."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from methods.definition import Method
from methods.figures import Number, exact, not_negative, plain
from methods.text import MethodError, Text
from methods.working import Finding, Step, Stored, unit_text

MAX_COMPONENTS = 2000


@dataclass(frozen=True)
class Share:
    key: str
    value: Decimal
    working: tuple[Step, ...]


@dataclass(frozen=True)
class Composition(Stored):
    """One determination of every component. `working` has the steps that they all share."""

    shares: tuple[Share, ...]
    unit: str
    working: tuple[Step, ...] = ()
    findings: tuple[Finding, ...] = ()
    notes: tuple[Text, ...] = ()

    @property
    def values(self) -> dict[str, Decimal]:
        return {share.key: share.value for share in self.shares}


def normalise(method: Method, areas: Mapping[str, Number], *, standard: str | None = None) -> Composition:
    """`areas` has every peak but the solvent's. An added internal `standard` is left out of the sum."""
    shown = printed_areas({key: area for key, area in areas.items() if key != standard})
    total = plain(sum(map(exact, shown.values())), 30)
    clause, unit = method.clauses.normalisation, method.unit_for("normalisation")
    shares = []
    for key, area in shown.items():
        value = plain(100 * exact(area) / exact(total))
        calculation = Text(
            "100·{a}/{b} = {result} {unit}", a=area, b=total, result=value, unit=unit_text(unit)
        )
        shares.append(Share(key, value, (Step(clause, Text("Normalisation"), "100·A/ΣA", calculation),)))
    calculation = Text("Σ({values}) = {result}", values=list(shown.values()), result=total)
    summed = Step(clause, Text("Sum of the areas, without the solvent"), "ΣA", calculation)
    estimate = Text("Area percent is an estimate for an oil that leaves no residue, not a mass fraction.")
    return Composition(tuple(shares), unit, (summed,), notes=(estimate,) * (unit != method.unit))


def printed_areas(areas: Mapping[str, Number]) -> dict[str, Decimal]:
    """Results are worked from the printed areas, so that a calculator gives the same number."""
    if len(areas) > MAX_COMPONENTS:
        raise MethodError("A composition can have at most {limit} components.", limit=MAX_COMPONENTS)
    shown = {key: plain(not_negative(a, Text("Area of {name}", name=key))) for key, a in areas.items()}
    if not any(shown.values()):
        raise MethodError("The run has no peak apart from the solvent and any internal standard.")
    return shown
