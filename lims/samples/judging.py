"""From measured determinations to each analyte's result. Nothing here reads the database."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from lims.core.holds import Hold, distinct
from lims.injections.areas import Measure, MeasureState
from lims.samples.outcome import Measured, Result
from methods.acceptance import Status, Verdict, judge
from methods.definition import Method
from methods.definition.substances import UNIDENTIFIED
from methods.text import Text

MAIN_COMPONENT_PCT = 1
EXCLUDED = "excluded"  # the one hold that a reviewer may accept; the others are for QA


@dataclass(frozen=True)
class Restart:
    """A new series for some analytes, after the determinations numbered in `closed`.

    Without analytes, it only says at which dilution the later ones are. Those `passed_over` were excluded
    by then, so their times say nothing of when it began.
    """

    analytes: Sequence[str]
    closed: Sequence[int]
    dilution: Decimal
    passed_over: Sequence[int] = ()

    @cached_property
    def bounds(self) -> set[int]:
        return set(self.closed) - set(self.passed_over)


def in_order_made(restarts: Sequence[Restart], determinations: Sequence[Measured]) -> list[Restart]:
    """By where each begins. Of two that begin at one place, the one stated later comes last."""
    places = {measured.number: place for place, measured in enumerate(determinations)}
    return sorted(restarts, key=lambda restart: max((places.get(n, -1) for n in restart.bounds), default=-1))


@dataclass(frozen=True)
class Judge:
    """`determinations` are in the order made. `wanted` has the analytes to report, or none for all.

    `specified` has those that the product's specification names.
    """

    method: Method
    unit: str
    dilution: Decimal
    determinations: Sequence[Measured]
    restarts: Sequence[Restart] = ()
    wanted: Sequence[str] = ()
    specified: Sequence[str] = ()

    def results(self) -> Iterator[Result]:
        for key in self._keys():
            start = next((restart for restart in reversed(self.restarts) if key in restart.analytes), None)
            result = self._result(key, start, None)
            if key != UNIDENTIFIED or result.verdict.status is not Status.NOT_DETECTED:
                yield result

    def closed(self) -> Iterator[Result]:
        """The verdicts that made each new series necessary."""
        starts: dict[str, Restart] = {}
        for restart in self.restarts:
            for key in restart.analytes:
                yield self._result(key, starts.get(key), restart)
                starts[key] = restart

    def _keys(self) -> list[str]:
        """An analyte that nobody has measured or asked for has no result, not even "needs more"."""
        met = [key for measured in self.determinations if not measured.excluded for key in measured.values]
        keys = dict.fromkeys(self.wanted or [*met, *(key for r in self.restarts for key in r.analytes)])
        order = {analyte.key: place for place, analyte in enumerate(self.method.analytes)}
        return sorted(keys, key=lambda key: order.get(key, len(order)))

    def _before(self, measured: Measured, restart: Restart) -> bool:
        """An injection made among those of the old series belongs to it, however late its file comes."""
        if measured.number in restart.closed or measured.entered:
            return measured.number in restart.closed
        injected = (each for each in self.determinations if not each.entered)
        return any(each.number in restart.bounds and measured.made_at < each.made_at for each in injected)

    @cached_property
    def _stretches(self) -> list[Restart]:
        return in_order_made(self.restarts, self.determinations)

    def dilution_of(self, measured: Measured) -> Decimal:
        begun = (restart for restart in reversed(self._stretches) if not self._before(measured, restart))
        return next((restart.dilution for restart in begun), self.dilution)

    def _result(self, key: str, start: Restart | None, end: Restart | None) -> Result:
        dilution = start.dilution if start else self.dilution
        assumed = self._stretches[-1].dilution if self.restarts else dilution
        series = [
            measured
            for measured in self.determinations
            if not measured.excluded
            and not (start and self._before(measured, start))
            and not (end and not self._before(measured, end))
            and self.dilution_of(measured) == dilution
        ]
        known, blocker = _until_undecided(key, series)
        verdict = self._verdict(key, known, dilution)
        used = known[: verdict.n]
        # A pair that is settled stays so whatever comes later. Replicates all count.
        settled = verdict.status is Status.REJECTED or (
            self.method.acceptance.kind == "pair" and verdict.status is not Status.NEEDS_MORE
        )
        if blocker and not settled:
            verdict = Verdict(Status.NEEDS_MORE, len(known), blocker, more=verdict.more, advice=blocker)
        elif verdict.status is Status.NEEDS_MORE and assumed != dilution:
            verdict = replace(verdict, advice=_at_own_dilution(verdict, dilution, assumed))
        verdict = replace(verdict, notes=(*verdict.notes, *_not_measured(key, series)))
        own = (hold for each in used for hold in (*each.holds, *each.values[key].holds))
        holds = distinct([*own, *self._exclusions(key)])
        numbers = tuple(measured.number for measured in used)
        return Result(key, verdict, numbers, dilution, holds, undecided=bool(blocker and not settled))

    def _exclusions(self, key: str) -> Iterator[Hold]:
        for measured in self.determinations:
            if measured.excluded and (key in measured.values or self._concerns_all(measured)):
                text = Text(
                    "Determination {number} ({method}) is excluded: “{reason}”. A reviewer must accept that.",
                    number=measured.number,
                    method=self.method.designation or self.method.key,
                    reason=measured.excluded,
                )
                yield Hold(EXCLUDED, text)

    def _concerns_all(self, excluded: Measured) -> bool:
        """If it leaves an analyte without any result, the others must carry its hold."""
        return excluded.computed or not excluded.values.keys() <= self._reported

    @cached_property
    def _reported(self) -> set[str]:
        return set(self._keys())

    def _verdict(self, key: str, known: list[Measured], dilution: Decimal) -> Verdict:
        values = [measured.values[key].value for measured in known]
        numbers = [measured.number for measured in known]
        return judge(
            self.method,
            key,
            values,
            dilution,
            unit=self.unit,
            numbers=numbers,
            checked=self._determined(key, known),
        )

    def _determined(self, key: str, known: list[Measured]) -> bool:
        """Whether the rule for replicates applies. It is not meant for every trace peak of a profile."""
        named = {*self.wanted, *self.specified, *(analyte.key for analyte in self.method.analytes)}
        if key in named or not all(
            measured.computed and UNIDENTIFIED in measured.values for measured in known
        ):
            return True
        # With nothing named, no spread at all would be judged.
        main = any((measured.values[key].value or 0) >= MAIN_COMPONENT_PCT for measured in known)
        return main and not named and key != UNIDENTIFIED


def _at_own_dilution(verdict: Verdict, own: Decimal, assumed: Decimal) -> Text:
    return Text(
        "{advice} These need a dilution factor of {own}, but new determinations are taken to have {assumed}. "
        "Say otherwise under “Change the dilution”.",
        advice=verdict.advice or verdict.text,
        own=own,
        assumed=assumed,
    )


def _until_undecided(key: str, series: list[Measured]) -> tuple[list[Measured], Text | None]:
    """Passing over an undecided value would let a later injection take its place unseen."""
    known: list[Measured] = []
    for measured in series:
        measure = measured.values.get(key, Measure(MeasureState.MISSING))
        if measured.problem or measure.state is MeasureState.UNDECIDED:
            why = measured.problem or measure.why
            return known, Text("Determination {number}: {step}", number=measured.number, step=why)
        if measure.state is not MeasureState.MISSING:
            known.append(measured)
    return known, None


def _not_measured(key: str, series: list[Measured]) -> Iterator[Text]:
    for measured in series:
        measure = measured.values.get(key)
        if measure and measure.state is MeasureState.MISSING and measure.why:
            yield Text("Determination {number}: {step}", number=measured.number, step=measure.why)
