"""The values of an analysis's determinations, by its quantitation."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import UTC
from decimal import Decimal

from django.db.models import QuerySet
from django.utils import timezone

from lims.audit import trail
from lims.calibration.quantify import quantify
from lims.core.errors import Refused
from lims.core.holds import Hold, distinct
from lims.core.prepared import prepared
from lims.equipment.history import History
from lims.injections.measures import Measure, MeasureState
from lims.injections.models import PeakList
from lims.qualification import self_naming
from lims.samples.models import Analysis, Determination
from lims.samples.outcome import Measured
from lims.samples.quantitation import Found, Ratios
from lims.samples.runs import Run, TracedRun, TypedRun
from methods.text import MethodError, Text

RELATED = (
    "column",
    *(f"chromatogram__{name}" for name in ("injection__instrument", "method", "current__channel")),
)

HoldSource = Callable[[Determination], Iterable[tuple[str, Hold]]]
_hold_sources: list[HoldSource] = []


def hold_source(source: HoldSource) -> HoldSource:
    """Let a higher app hold a run's values, by analyte. It announces changes by `circumstances_changed`."""
    _hold_sources.append(source)
    return source


@prepared
def _determinations(analysis_id: int) -> QuerySet[Determination]:
    return Determination.objects.filter(analysis=analysis_id).select_related(*RELATED)


class Measurer:
    """Measures one analysis's determinations, and gathers the records that their values rest on."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.rests_on = {trail.address(analysis.factors)} if analysis.factors else set()
        self._histories: dict[int, History] = {}
        stored = _determinations(analysis.pk)
        for determination in stored:
            determination.analysis = analysis
            if (chromatogram := determination.chromatogram) and chromatogram.current:
                chromatogram.current.chromatogram = chromatogram  # or it would be read again
        self._made = [(each, self._run(each)) for each in sorted(stored, key=lambda d: (d.made_at, d.number))]
        self._counted = [run for each, run in self._made if run and not each.excluded]
        self._ratios = Ratios(analysis, self._counted)

    def measure_all(self) -> list[Measured]:
        return [self._measure(determination, run) for determination, run in self._made]

    def _run(self, determination: Determination) -> Run | None:
        method, chromatogram = self.analysis.definition, determination.chromatogram
        if chromatogram is None or chromatogram.current is None:
            return TypedRun(determination, method) if determination.areas else None
        instrument = chromatogram.injection.instrument
        history = self._histories.setdefault(instrument.pk, History(instrument))
        return TracedRun(determination, method, chromatogram.current, history)

    def _measure(self, determination: Determination, run: Run | None) -> Measured:
        measured = Measured(
            determination.number,
            determination.made_at.astimezone(UTC),
            {key: _entered(value) for key, value in determination.entered},
            chromatogram=determination.chromatogram_id,
            excluded=determination.excluded,
            computed=not determination.entered,
        )
        if run is None:
            if chromatogram := determination.chromatogram:
                return replace(
                    measured, problem=chromatogram.problem or Text("Its peaks are not worked out yet.")
                )
            return measured
        if isinstance(run, TracedRun):
            measured = _with_peaks(measured, run.peak_list)
        try:
            found = self._quantify(run)
        except MethodError as error:
            return replace(measured, problem=error.text)
        values = _with_outside_holds(determination, found.values)
        holds = distinct([*run.holds, *found.holds, *self._mismatches(run)])
        places, remarks = run.places() if isinstance(run, TracedRun) else ({}, [])
        remarks += run.notes if isinstance(run, TracedRun) else []
        notes = tuple(dict.fromkeys([*found.notes, *remarks]))
        measured = replace(measured, fit=found.fit)
        return replace(
            measured, values=values, holds=holds, working=found.working, notes=notes, places=places
        )

    def _quantify(self, run: Run) -> Found:
        if not self.analysis.calibrated:
            return self._ratios.quantify(run)
        if isinstance(run, TypedRun):
            raise Refused("A calibration cannot be applied to entered areas. Enter the values instead.")
        quantified = quantify(run.peak_list.chromatogram, run.history, self.analysis.calibration)
        if not run.determination.excluded:
            self.rests_on.update(map(trail.address, quantified.rests_on))
        return Found(quantified.values, quantified.holds, fit=quantified.fit)

    def _mismatches(self, run: Run) -> list[Hold]:
        """Signs that a run does not belong with the sample, or with the other runs."""
        holds, sample = [], self.analysis.sample
        if sample.sampled_on and timezone.localdate(run.determination.made_at) < sample.sampled_on:
            text = Text(
                "Determination {number} was made before the sample was taken. Check that it belongs to it.",
                number=run.determination.number,
            )
            holds.append(Hold("before_sampling", text, sample.get_absolute_url()))
        if len({each.peak_list.origin for each in self._counted if isinstance(each, TracedRun)}) > 1:
            text = Text(
                "Some areas come from gclims and some from the files' own tables. Upload the missing traces."
            )
            holds.append(Hold("mixed_areas", text))
        return holds


def _with_peaks(measured: Measured, peaks: PeakList) -> Measured:
    by_index = self_naming.given_by_the_method(peaks)
    renamed = bool(peaks.chosen.keys() - by_index)
    return replace(
        measured, peak_list=peaks.pk, manual=peaks.manual, renamed=renamed, by_index=bool(by_index)
    )


def _with_outside_holds(determination: Determination, values: dict[str, Measure]) -> dict[str, Measure]:
    held = dict(values)
    for source in _hold_sources:
        for key, hold in source(determination):
            if key in held:
                held[key] = replace(held[key], holds=(*held[key].holds, hold))
    return held


def _entered(value: str | None) -> Measure:
    return Measure(MeasureState.ABSENT) if value is None else Measure(MeasureState.FOUND, Decimal(value))
