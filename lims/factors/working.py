"""A set's factors, worked out from its runs as they stand now. A sample's evaluation stores those it used."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from lims.core.errors import Refused
from lims.core.holds import Hold, distinct
from lims.core.words import clock
from lims.equipment.history import History
from lims.factors.models import FactorRun, FactorSet
from lims.injections.measures import MeasureState, area_of, chromatogram_holds
from lims.injections.models import Chromatogram
from lims.qualification.status import column_holds
from methods import quantitation
from methods.fats.factors import Factors, correction_factors
from methods.figures import rounded
from methods.text import MethodError, Text
from methods.working import Step

SHOWN_DECIMALS = 4


def numbers(pairs: list[list[str]]) -> dict[str, Decimal]:
    return {key: Decimal(value) for key, value in pairs}


class Factor(NamedTuple):
    analyte: str
    value: Decimal | None
    working: tuple[Step, ...]
    why: Text | None = None  # there is no value

    @property
    def shown(self) -> Decimal | None:
        """The working has all the digits."""
        return None if self.value is None else rounded(self.value, SHOWN_DECIMALS)


class Worked:
    """`response` and `correction` raise MethodError with what a person must do first."""

    def __init__(self, factor_set: FactorSet) -> None:
        self.factor_set, self.method = factor_set, factor_set.method.definition
        related = (
            "chromatogram__injection__instrument",
            "chromatogram__method",
            "chromatogram__current__channel",
        )
        self.runs = sorted(factor_set.runs.select_related(*related), key=lambda run: (run.at, run.pk))

    @cached_property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for run in self.runs for key, _mass in run.masses))

    @cached_property
    def areas(self) -> list[dict[str, Decimal]]:
        return [dict(self._areas(run)) if run.chromatogram else numbers(run.areas) for run in self.runs]

    def _areas(self, run: FactorRun) -> Iterator[tuple[str, Decimal]]:
        chromatogram: Chromatogram = run.chromatogram  # type: ignore[assignment]
        if not chromatogram.in_use:
            raise self._problem(
                run, Text("It has been moved elsewhere. Withdraw this set and make a new one.")
            )
        if chromatogram.current is None:
            raise self._problem(run, chromatogram.problem or Text("Its peaks are not worked out yet."))
        for key, _mass in run.masses:
            measure = area_of(chromatogram.current, key)
            if measure.state is not MeasureState.FOUND or measure.value is None:
                why = measure.why or Text("No peak was found.")
                raise self._problem(run, Text("{analyte}: {problem}", analyte=key, problem=why))
            yield key, measure.value

    @property
    def to_name(self) -> Chromatogram | None:
        """The first injection in which a substance of the mix has no peak."""
        for chromatogram in (run.chromatogram for run in self.runs):
            peaks = chromatogram.current if chromatogram and chromatogram.in_use else None
            if peaks and any(area_of(peaks, key).state is not MeasureState.FOUND for key in self.keys):
                return chromatogram
        return None

    def _problem(self, run: FactorRun, why: Text) -> Refused:
        return Refused(
            "The mix {mix}, injected {time}: {why}", mix=self.factor_set.name, time=clock(run.at), why=why
        )

    @cached_property
    def response(self) -> dict[str, quantitation.ResponseFactor]:
        standard = self.factor_set.standard
        runs = [(numbers(run.masses), areas) for run, areas in zip(self.runs, self.areas, strict=True)]

        def factor(key: str) -> quantitation.ResponseFactor:
            own = [quantitation.FactorRun(a[standard], a[key], m[key], m[standard]) for m, a in runs]
            return quantitation.response_factor(self.method, own)

        return {key: factor(key) for key in self.keys if key != standard}

    @cached_property
    def correction(self) -> Factors:
        if not self.runs:
            raise Refused("The mix {mix} has no injection yet.", mix=self.factor_set.name)
        return correction_factors(self.method, numbers(self.runs[0].masses), self.areas)

    @property
    def problem(self) -> Text | None:
        try:
            _ = self.response if self.factor_set.standard else self.correction
        except MethodError as error:
            return error.text
        return None

    @property
    def factors(self) -> list[Factor]:
        if self.problem:
            return []
        if self.factor_set.standard:
            return [
                Factor(key, k.value, k.working, k.text if k.value is None else None)
                for key, k in self.response.items()
            ]
        return [Factor(each.key, each.relative, each.working) for each in self.correction.factors]

    @property
    def notes(self) -> list[Text]:
        if self.problem:
            return []
        own = self.response.values() if self.factor_set.standard else [self.correction]
        return list(dict.fromkeys(note for each in own for note in each.notes))

    @cached_property
    def _chromatograms(self) -> list[tuple[Chromatogram, History]]:
        own = [run.chromatogram for run in self.runs if run.chromatogram and run.chromatogram.current]
        histories = {each.injection.instrument_id: History(each.injection.instrument) for each in own}
        return [(each, histories[each.injection.instrument_id]) for each in own]

    @cached_property
    def holds(self) -> list[Hold]:
        holds = []
        if self.factor_set.withdrawn:
            text = Text(
                "The factors of {mix} are withdrawn: {reason}",
                mix=self.factor_set.name,
                reason=self.factor_set.withdrawn,
            )
            holds.append(Hold("withdrawn_factors", text, self.factor_set.get_absolute_url()))
        for chromatogram, history in self._chromatograms:
            holds += [*chromatogram_holds(chromatogram, history), *column_holds(chromatogram, history)]
            holds += [hold for key in self.keys for hold in area_of(chromatogram.current, key).holds]  # type: ignore[arg-type]
        return list(distinct(holds))

    def holds_for(self, sample: Chromatogram | None, history: History | None) -> list[Hold]:
        """Factors belong to one detector and column, and to one way of measuring areas."""
        own = {_system(*each) for each in self._chromatograms}
        if sample is None or history is None or own <= {_system(sample, history)}:
            return self.holds
        text = Text(
            "The factors of {mix} come from another instrument, column or integration than the sample. "
            "Measure them again.",
            mix=self.factor_set.name,
        )
        return [*self.holds, Hold("foreign_factors", text, self.factor_set.get_absolute_url())]


def _system(chromatogram: Chromatogram, history: History) -> tuple[object, ...]:
    peak_list = chromatogram.current
    assert peak_list is not None
    return history.instrument.pk, history.column_at(chromatogram.at, peak_list.channel.name), peak_list.origin
