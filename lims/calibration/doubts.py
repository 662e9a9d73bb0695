"""The holds that a calibration, its stability checks and the blanks put on one chromatogram."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from django.utils import timezone

from lims.calibration import areas, blanks, validity
from lims.calibration.models import Calibration, Fit, StabilityCheck
from lims.calibration.scoped import ALL, Scoped
from lims.core.holds import Hold
from lims.core.words import clock
from lims.equipment.history import History
from lims.injections.measures import Measure
from lims.injections.models import Chromatogram
from methods.definition import Method
from methods.text import Text
from methods.working import unit_text

State = Measure.State


@dataclass
class Doubts:
    chromatogram: Chromatogram
    channel: str
    history: History
    calibration: Calibration
    fit: Fit
    values: dict[str, Measure]

    def all(self, *, by_hand: bool) -> Iterator[Scoped]:
        at, url, time = (
            self.chromatogram.at,
            self.calibration.get_absolute_url(),
            clock(self.calibration.made_at),
        )
        if by_hand:
            text = Text(
                "The calibration of {time} was chosen by hand; it would not apply by itself.", time=time
            )
            yield Scoped(ALL, Hold("chosen_calibration", text, url))
        its = self.calibration.method.definition
        if (its.calibration, its.stability, its.peaks.events) != (
            self.method.calibration,
            self.method.stability,
            self.method.peaks.events,
        ):
            text = Text(
                "The calibration of {time} follows other rules, those of version {number} of the method.",
                time=time,
                number=self.calibration.method.number,
            )
            yield Scoped(ALL, Hold("calibration_version", text, url))
        standing = validity.standing_at(self.calibration, at)
        for hold in validity.staleness(self.calibration, self.history, at, self.channel, standing):
            yield Scoped(ALL, hold)
        for analyte, hold in self._not_its_own(self.calibration.holds):
            yield Scoped(
                analyte, replace(hold, text=Text("Calibration of {time}: {hold}", time=time, hold=hold.text))
            )
        if self.method.stability and not standing.ended_by:
            yield from self._stability(standing)
        yield from self._range()
        yield from self._carry_over()

    @property
    def method(self) -> Method:
        return self.chromatogram.method.definition

    @cached_property
    def _own_keys(self) -> set[str]:
        return {hold.key for hold in self.history.holds(self.method, self.chromatogram.at, self.channel)}

    def _not_its_own(self, holds: list[Scoped]) -> Iterator[Scoped]:
        """A room or an instrument that was out of order all day is said once, as the sample's own hold."""
        return (each for each in holds if each.analyte or each.hold.key not in self._own_keys)

    def _stability(self, standing: validity.Standing) -> Iterator[Scoped]:
        at, url = self.chromatogram.at, self.calibration.get_absolute_url()
        since, day = validity.working_day_start(self.method, at), timezone.localdate(at)
        fresh = since <= self.calibration.made_at <= at
        for key, check in standing.failing.items():
            yield Scoped(key, validity.failure_hold(check, [key]))
        yield from validity.taken_back(self.calibration, standing, at)
        today = [check for check in standing.checks if check.at >= since]
        if not fresh and not any(check.verdicts for check in today):
            text = Text(
                "No stability check came before this injection on {day}. "
                "Each day, first inject a mix {count} times.",
                day=day,
                count=self.method.stability.injections if self.method.stability else 0,
            )
            yield Scoped(
                ALL, Hold("no_stability_check", text, today[-1].get_absolute_url() if today else url)
            )
            return
        for key, curve in self.fit.curves.items():
            passed = standing.passes.get(key)
            if key in standing.failing or (fresh and curve.passed):
                continue
            if passed and passed.at >= since:
                yield from self._of_check(passed, key)
            else:
                text = Text("No stability check on {day} has passed for {analyte}.", day=day, analyte=key)
                yield Scoped(
                    key, Hold("no_stability_check", text, today[-1].get_absolute_url() if today else url)
                )

    def _of_check(self, check: StabilityCheck, key: str) -> Iterator[Scoped]:
        told = {hold.key for _, hold in self.calibration.holds}
        for analyte, hold in self._not_its_own(check.holds):
            if analyte in (ALL, key) and hold.key not in told:
                text = Text("Stability check of {time}: {hold}", time=clock(check.at), hold=hold.text)
                yield Scoped(analyte, replace(hold, text=text))

    def _range(self) -> Iterator[Scoped]:
        url = self.calibration.get_absolute_url()
        for key, measure in self.values.items():
            if measure.state is State.ABSENT and key not in self.fit.curves:
                yield Scoped(key, Hold("no_line", areas.no_line(key), url))
            elif measure.value is not None and (text := self._extrapolation(key, measure.value)):
                yield Scoped(key, Hold("extrapolation", text, url))

    def _extrapolation(self, key: str, value: Decimal) -> Text | None:
        """A line through the origin reaches down to zero. Beyond the method's range, no value is reported."""
        curve, (low, high) = self.fit.curves[key], self.method.range(key)
        lowest, unit = min(point.concentration for point in curve.points), unit_text(self.method.unit)
        if value > curve.highest and not (high is not None and high <= curve.highest):
            return Text(
                "{analyte} is above the strongest mix of the calibration, {level} {unit}. "
                "Dilute and inject again.",
                analyte=key,
                level=curve.highest,
                unit=unit,
            )
        if value < lowest and self.calibration.rule.intercept and not (low is not None and low >= lowest):
            return Text(
                "{analyte} is below the weakest mix of the calibration, {level} {unit}. "
                "Calibrate with a weaker one.",
                analyte=key,
                level=lowest,
                unit=unit,
            )
        return None

    def _carry_over(self) -> Iterator[Scoped]:
        standing = blanks.blank_before(self.chromatogram)
        for blank in filter(None, (standing, blanks.taken_back(self.chromatogram, standing))):
            for key, level in blanks.levels(blank, self.fit, self.method).items():
                found = key in self.values and self.values[key].value is not None
                counts = blank is standing or level.passed is False
                if found and counts and (hold := blanks.hold_for(blank, key, level, self.method.unit)):
                    yield Scoped(key, hold)
