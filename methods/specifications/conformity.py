"""Results against limits. Each is taken as the interval that it may lie in, so doubt never conforms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import inf
from typing import Literal, NamedTuple

from methods.definition import Method
from methods.fats.sums import GROUPS, isomers, members
from methods.figures import exact, plain, significant
from methods.reported import Result
from methods.specifications.limits import OTHER, Limit, Specification, load_specification
from methods.text import MethodError, Text
from methods.working import Step, Stored

Status = Literal["conforms", "fails", "undecided", "missing"]
RULES = {
    "rounded": Text("The reported, rounded value is compared with the limits, without regard to its error."),
    "guarded": Text("A result conforms only if it is within the limits together with its error."),
}
_HAIR = Fraction(1, 10**40)  # "more than 60" is not 60, and so fails a limit of 60


@dataclass(frozen=True)
class Bar:
    """Places along a bar, in percent of its length: the allowed stretch, and the value if there is one."""

    low: float
    high: float
    value: float | None


@dataclass(frozen=True)
class Outcome:
    """One limit. `found` is the value in words, or why there is none."""

    label: str
    limits: Text
    status: Status
    value: Decimal | None
    found: Text
    bar: Bar
    working: tuple[Step, ...] = ()


@dataclass(frozen=True)
class Conformity(Stored):
    """`status` is the worst of the outcomes: fails, then missing, then undecided."""

    status: Status
    text: Text
    rule: Text
    outcomes: tuple[Outcome, ...]


class _Amount(NamedTuple):
    """`value` is None where only bounds are known."""

    low: Fraction
    high: Fraction | float
    value: Decimal | None
    numbers: Text


def check_conformity(
    method: Method, specification: Specification, results: Mapping[str, Result], *, whole: bool = True
) -> Conformity:
    """A component that was sought and not found needs its not_detected result, or it is missing.

    Unless the results are of the `whole` sample, they say nothing of a group or of all other components.
    """
    specification = load_specification(method, specification)
    sample = _Sample(method, specification, results, whole)
    outcomes = tuple(_outcome(sample, limit) for limit in specification.limits)
    named = {
        status: [outcome.label for outcome in outcomes if outcome.status == status]
        for status in ("fails", "missing", "undecided")
    }
    texts: dict[Status, Text] = {
        "fails": Text("Does not conform: {names}.", names=named["fails"]),
        "missing": Text("Conformity cannot be stated without a result for {names}.", names=named["missing"]),
        "undecided": Text("Conformity cannot be decided for {names}.", names=named["undecided"]),
    }
    worst = next((status for status in texts if named[status]), None)
    text = texts[worst] if worst else Text("Conforms.")
    return Conformity(worst or "conforms", text, RULES[specification.rule], outcomes)


class _Sample:
    def __init__(
        self, method: Method, specification: Specification, results: Mapping[str, Result], whole: bool
    ) -> None:
        self.method, self.specification, self.results, self.whole = method, specification, results, whole

    def total(self, terms: Sequence[str]) -> _Amount:
        """Errors are added as they stand, which is the widest that a sum can be off."""
        keys = dict.fromkeys(key for term in terms for key in self._keys(term))
        parts = [self._amount(key) for key in keys]
        if len(parts) == 1:
            return parts[0]
        values = [part.value for part in parts if part.value is not None]
        return _Amount(
            sum((part.low for part in parts), Fraction(0)),
            sum((part.high for part in parts), Fraction(0)),
            sum(values, Decimal(0)) if len(values) == len(parts) else None,
            Text("Σ({values})", values=[part.numbers for part in parts] or [0]),
        )

    def _keys(self, term: str) -> list[str]:
        if not self.whole and (term == OTHER or (self.method.fatty_acids and term in GROUPS)):
            raise MethodError(
                "Only some components were determined, so {analyte} is not known.", analyte=term
            )
        if term == OTHER and self.results:
            named = {key for other in self.specification.keys for key in self._own(other)}
            return [key for key in self.results if key not in named]
        keys = (
            members(term, self.results)
            if self.method.fatty_acids and term in GROUPS
            else self._own(term) or None
        )
        if keys is None:
            raise MethodError("There is no accepted result yet for {names}.", names=[term])
        return keys

    def _own(self, key: str) -> list[str]:
        return isomers(key, self.results) if self.method.fatty_acids else [key] * (key in self.results)

    def _amount(self, key: str) -> _Amount:
        result, zero = self.results[key], Fraction(0)
        if result.status == "accepted" and result.value is not None:
            return self._accepted(key, result.value, result.error)
        # With no lower end to the range, "less than" only says that the value rounds to nothing.
        if result.status == "not_detected" or (
            result.status == "below_range" and not self.method.range(key)[0]
        ):
            return _Amount(zero, zero, Decimal(0), Text("{value}", value=0))
        if result.status == "below_range" and result.bound is not None:
            return _Amount(zero, exact(result.bound) - _HAIR, None, Text("< {bound}", bound=result.bound))
        if result.status == "above_range" and result.bound is not None:
            return _Amount(exact(result.bound) + _HAIR, inf, None, Text("> {bound}", bound=result.bound))
        raise MethodError("There is no accepted result yet for {names}.", names=[key])

    def _accepted(self, key: str, value: Decimal, error: Decimal | None) -> _Amount:
        if self.specification.rule == "rounded":
            return _Amount(exact(value), exact(value), value, Text("{value}", value=value))
        if error is None:
            raise MethodError("The result for {analyte} has no error to guard it by.", analyte=key)
        low, numbers = (
            max(exact(value - error), Fraction(0)),
            Text("({value} ± {error})", value=value, error=error),
        )
        return _Amount(low, exact(value + error), value, numbers)


def _ratio(top: _Amount, bottom: _Amount) -> _Amount:
    numbers = Text("{a}/{b}", a=top.numbers, b=bottom.numbers)
    if not bottom.high:
        return _Amount(Fraction(0), inf, None, numbers)
    low = top.low / bottom.high if isinstance(bottom.high, Fraction) else Fraction(0)
    value = None if top.value is None or not bottom.value else plain(exact(top.value) / exact(bottom.value))
    return _Amount(low, top.high / bottom.low if bottom.low else inf, value, numbers)


def _outcome(sample: _Sample, limit: Limit) -> Outcome:
    try:
        amount = sample.total(limit.terms)
        amount = _ratio(amount, sample.total(limit.over)) if limit.over else amount
    except MethodError as error:
        return Outcome(limit.label, limit.text, "missing", None, error.text, _bar(limit, None))
    low, high = exact(limit.min or 0), inf if limit.max is None else exact(limit.max)
    status: Status = "undecided"
    if low <= amount.low and amount.high <= high:
        status = "conforms"
    elif amount.high < low or amount.low > high:
        status = "fails"
    value = _shown(amount.value, limit) if limit.over and amount.value else amount.value
    found = _in_words(amount, value)
    calculation = (
        found
        if found == amount.numbers
        else Text("{numbers} = {result}", numbers=amount.numbers, result=found)
    )
    passed = None if status == "undecided" else status == "conforms"
    title = Text("{analyte}", analyte=limit.expression)
    if limit.name:
        title = Text("{a} = {b}", a=limit.name, b=title)
    step = Step("", title, "", calculation, limit.text, passed)
    return Outcome(limit.label, limit.text, status, value, found, _bar(limit, value), (step,))


def _shown(ratio: Decimal, limit: Limit) -> Decimal:
    """Three digits, or as many as it takes to show on which side of a limit it is."""
    shown = (significant(ratio, digits) for digits in range(3, 11))
    return next(value for value in shown if limit.holds(value) == limit.holds(ratio))


def _in_words(amount: _Amount, value: Decimal | None) -> Text:
    if amount.low == amount.high:
        return Text("{value}", value=value)
    if amount.high == inf:
        return Text("> {bound}", bound=plain(amount.low, 6)) if amount.low else Text("not defined")
    if value is None and not amount.low:
        return Text("< {bound}", bound=plain(amount.high, 6))
    return Text("{low} to {high}", low=plain(amount.low, 6), high=plain(amount.high, 6))


def _bar(limit: Limit, value: Decimal | None) -> Bar:
    end = 1.25 * float(max(limit.max or 2 * (limit.min or 0), value or 0)) or 1.0

    def place(figure: Decimal) -> float:
        return round(100 * float(figure) / end, 1)

    high = 100.0 if limit.max is None else place(limit.max)
    return Bar(place(limit.min or Decimal(0)), high, None if value is None else place(value))
