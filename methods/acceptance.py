"""From the determinations of one analyte to its result, or to what must be done next."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from statistics import median

from methods.definition import Method
from methods.figures import as_given, exact, mean, not_negative, plain, positive, rounded
from methods.precision import Statement, state, state_outside
from methods.spread import Spread, check_growing_set, check_range, mean_step
from methods.text import MethodError, Text
from methods.working import Step, Stored

MAX_DETERMINATIONS = 200


class Status(StrEnum):
    ACCEPTED = "accepted"
    NEEDS_MORE = "needs_more"
    REJECTED = "rejected"
    NOT_DETECTED = "not_detected"
    BELOW_RANGE = "below_range"
    ABOVE_RANGE = "above_range"


@dataclass(frozen=True)
class Verdict(Stored):
    """`mean` is the unrounded mean or median (see `statistic`), scaled by the dilution.

    `spread` and `limit` are those of the last check, in `spread_unit`. `bound` is the figure in
    "less than" or "more than".
    """

    status: Status
    n: int
    text: Text
    more: int = 0
    value: Decimal | None = None
    error: Decimal | None = None
    mean: Decimal | None = None
    statistic: str = ""
    bound: Decimal | None = None
    spread: Decimal | None = None
    limit: Decimal | None = None
    spread_unit: str = ""
    advice: Text | None = None
    notes: tuple[Text, ...] = ()
    working: tuple[Step, ...] = ()


def judge(
    method: Method,
    analyte_key: str,
    values: Sequence[Decimal | None],
    dilution: Decimal = Decimal(1),
    *,
    unit: str | None = None,
    checked: bool = True,
    numbers: Sequence[int] = (),
) -> Verdict:
    """Judge values as injected, in the order made; None is a determination with no peak.

    `unit` replaces the method's in the wording (see `Method.unit_for`). `checked=False` is for a
    trace peak that nobody is determining: under the replicates rule its spread is not judged.
    `numbers` are what the lab calls the determinations, if not 1, 2, 3.
    """
    method.analyte(analyte_key)
    positive(dilution, Text("Dilution factor"))
    if len(values) > MAX_DETERMINATIONS:
        raise MethodError("A series can have at most {limit} determinations.", limit=MAX_DETERMINATIONS)
    series = _Series(method, analyte_key, values, dilution, unit or method.unit)
    series.numbers = list(numbers) or series.numbers
    if len(values) < method.acceptance.least:
        return series.needs(method.acceptance.least)
    return _judge_pair(series) if method.acceptance.kind == "pair" else _judge_replicates(series, checked)


class _Series:
    """The determinations being judged, and the working that has gathered so far."""

    def __init__(
        self, method: Method, key: str, values: Sequence[Decimal | None], dilution: Decimal, unit: str
    ) -> None:
        self.method, self.key, self.dilution, self.unit = method, key, dilution, unit
        self.given = list(values)
        self.numbers = list(range(1, len(values) + 1))
        self.values = [self._judged(value) for value in values]
        self.steps: list[Step] = []
        self.last: Spread | None = None

    def _judged(self, value: Decimal | None) -> Fraction:
        number, rule = (
            not_negative(0 if value is None else value, Text("Determination")),
            self.method.rounding,
        )
        if rule.determination_decimals is None:
            return number
        return exact(rounded(number, rule.determination_decimals, rule.mode))

    def absent(self, count: int) -> bool:
        return all(value is None for value in self.given[:count])

    def passes(self, check: Spread) -> bool:
        self.steps.append(check.step)
        self.last = check
        return check.passed

    def range_passes(self, count: int) -> bool:
        return self.passes(check_range(self.method, self.key, self.values[:count], self.unit))

    def needs(self, count: int) -> Verdict:
        more = count - len(self.values)
        wording = {1: Text("Make one more determination."), 2: Text("Make two more determinations.")}
        advice = wording.get(more) or Text("Make {count} more determinations.", count=more)
        text = Text("The first two determinations disagree. {advice}", advice=advice) if self.last else advice
        return self._verdict(Verdict(Status.NEEDS_MORE, len(self.values), text, more=more, advice=advice))

    def rejected(self, count: int) -> Verdict:
        advice = Text("Find and record the cause, then start a new series.")
        text = Text("The determinations disagree, so there is no result. {advice}", advice=advice)
        later = (Text("Determinations added after a rejection do not cure it."),) * (len(self.values) > count)
        return self._verdict(Verdict(Status.REJECTED, count, text, advice=advice, notes=later))

    def not_detected(self, count: int) -> Verdict:
        calculation = Text("No peak was found in determinations {numbers}.", numbers=self.numbers[:count])
        self.steps.append(Step(self.method.clauses.absence, Text("Absence"), "", calculation))
        return self._verdict(Verdict(Status.NOT_DETECTED, count, Text("not detected")))

    def by_mean(self, count: int) -> Verdict:
        self.steps.append(mean_step(self.method.clauses.result, self.values[:count]))
        return self._by(mean(self.values[:count]), "mean", count)

    def by_median(self, count: int) -> Verdict:
        ordered = sorted(self.values[:count])
        calculation = Text(
            "{values} → {result}", values=[plain(v, 30) for v in ordered], result=plain(median(ordered), 30)
        )
        self.steps.append(Step(self.method.clauses.critical_range, Text("Median"), "", calculation))
        note = Text("The determinations exceed the critical range, so their median is reported.")
        return replace(self._by(median(ordered), "median", count), notes=(note,))

    def _by(self, centre: Fraction, statistic: str, count: int) -> Verdict:
        verdict = self.stated(state(self.method, self.key, centre, self.dilution, self.unit), count)
        return replace(verdict, mean=plain(centre * exact(self.dilution), 28), statistic=statistic)

    def stated(self, result: Statement, count: int) -> Verdict:
        self.steps += result.working
        status = {"below": Status.BELOW_RANGE, "above": Status.ABOVE_RANGE}.get(
            result.side or "", Status.ACCEPTED
        )
        advice = (
            Text("If a figure is needed, dilute the sample and repeat.") if result.side == "above" else None
        )
        return self._verdict(
            Verdict(
                status,
                count,
                result.text,
                value=result.value,
                error=result.error,
                bound=result.bound,
                advice=advice,
            )
        )

    def _verdict(self, verdict: Verdict) -> Verdict:
        verdict = replace(verdict, working=(*self._inputs(verdict.n), *self.steps))
        if self.last is None:
            return verdict
        return replace(verdict, spread=self.last.spread, limit=self.last.limit, spread_unit=self.last.unit)

    def _inputs(self, count: int) -> list[Step]:
        """Steps for the determinations that are judged as something other than they were given."""
        steps = []
        for number, given, judged in zip(self.numbers, self.given[:count], self.values, strict=False):
            title = Text("Determination {number}", number=number)
            if given is None and not self.absent(count):
                steps.append(
                    Step(self.method.clauses.absence, title, "", Text("No peak, which counts as 0."))
                )
            elif given is not None and exact(given) != judged:
                shown = rounded(judged, self.method.rounding.determination_decimals or 0)
                calculation = Text("{unrounded} → {result}", unrounded=as_given(given), result=shown)
                steps.append(Step(self.method.clauses.result, title, "", calculation))
        return steps


def _judge_pair(series: _Series) -> Verdict:
    verdict = _settle_pair(series)
    if verdict.status in (Status.NEEDS_MORE, Status.REJECTED):
        return verdict
    notes = [
        Text(
            "Determination {number} came after the result was settled and contradicts it.",
            number=series.numbers[index],
        )
        for index in range(verdict.n, len(series.values))
        if _contradicts(series, verdict, index)
    ]
    return replace(verdict, notes=(*verdict.notes, *notes))


def _settle_pair(series: _Series) -> Verdict:
    method, key, pair = series.method, series.key, series.values[:2]
    if series.absent(2):
        return series.not_detected(2)
    side = method.side(key, pair[0])
    if side and side == method.side(key, pair[1]):
        return series.stated(state_outside(method, key, side, pair, series.dilution, series.unit), 2)
    if series.range_passes(2):
        return series.by_mean(2)
    count = 2 + method.acceptance.follow_up
    if len(series.values) < count:
        return series.needs(count)
    if series.range_passes(count):
        return series.by_mean(count)
    return series.by_median(count) if method.acceptance.then == "median" else series.rejected(count)


def _contradicts(series: _Series, verdict: Verdict, index: int) -> bool:
    """Whether the result would have failed the critical range had this later value been part of it."""
    if verdict.status is Status.NOT_DETECTED:
        return series.given[index] is not None
    method, key, later = series.method, series.key, series.values[index]
    if (side := method.side(key, later)) and verdict.status == f"{side}_range":
        return False
    used = series.values[: verdict.n]
    settled = [median(used)] if verdict.statistic == "median" else used
    return not check_range(method, key, [*settled, later], series.unit).passed


def _judge_replicates(series: _Series, checked: bool) -> Verdict:
    method, key, count = series.method, series.key, len(series.values)
    if series.absent(count):
        return series.not_detected(count)
    sides = {method.side(key, value) for value in series.values}
    if len(sides) == 1 and (side := sides.pop()):
        return series.stated(
            state_outside(method, key, side, series.values, series.dilution, series.unit), count
        )
    if not checked:
        note = Text("This component is not being determined, so the spread of its values was not judged.")
        return replace(series.by_mean(count), notes=(note,))
    first = max(method.acceptance.count, 2)
    for used, check in enumerate(check_growing_set(method, series.values), first):
        if not series.passes(check):
            return series.rejected(used)
    return series.by_mean(count)
