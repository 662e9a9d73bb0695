"""From a run's areas to its values, for the quantitations that work by ratios. It needs no Django."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from lims.core.errors import Refused
from lims.core.holds import Hold
from lims.injections.areas import Measure, MeasureState
from lims.samples.areas import PeakAreas, TypedAreas
from methods import quantitation as science
from methods.definition.substances import UNIDENTIFIED
from methods.fats.composition import acids_by_standard, normalise_acids
from methods.text import Text
from methods.working import Finding, Step

Run = TypedAreas | PeakAreas
ALONE, ADDED = "alone", "added"  # a determination's roles


@dataclass
class Found:
    """One determination. `working` has the steps that all its values share."""

    values: dict[str, Measure] = field(default_factory=dict)
    holds: list[Hold] = field(default_factory=list)
    working: tuple[Step, ...] = ()
    notes: list[Text] = field(default_factory=list)
    fit: int | None = None


class Arithmetic:
    """`runs` are those that count, in the order made. What cannot be worked out raises MethodError.

    `analysis` and `factors` have the fields of an `Analysis` and a `factors.working.Worked`.
    """

    def __init__(self, analysis: Any, runs: Sequence[Run], factors: Any) -> None:
        self.factors = factors
        self.analysis, self.method, self.runs = analysis, analysis.definition, runs
        self.alone = [run for run in runs if run.determination.role == ALONE]

    def quantify(self, run: Run) -> Found:
        if self.analysis.quantitation == "normalisation":
            return self._composition(run)
        if run.determination.role == ALONE:
            return Found()
        if self.analysis.quantitation == "standard_addition":
            return self._addition(run)
        return self._composition(run) if self.method.fatty_acids else self._internal_standard(run)

    def _masses(self, run: Run) -> tuple[Decimal, Decimal]:
        sample = run.determination.mass_sample or self.analysis.mass_sample
        added = run.determination.mass_added or self.analysis.mass_added
        if not (sample and added):
            raise Refused("Enter the masses of the sample and of what was added, under Quantitation.")
        return sample, added

    def _needed(self, run: Run, key: str) -> Decimal:
        measure = run.area(key)
        if not measure.value:
            raise Refused("{analyte}: {problem}", analyte=key, problem=measure.why or self._no_peak(run))
        return measure.value

    def _no_peak(self, run: Run) -> Text:
        if self.analysis.quantitation == "internal_standard" and not run.determination.role:
            return Text(
                "No peak was found. If this is the sample alone, say so under Quantitation. "
                "Otherwise check that it was added, and name it."
            )
        return Text("No peak was found. Check that it was added, and name it.")

    def _composition(self, run: Run) -> Found:
        # A peak named in one run alone must be looked for in the others.
        keys = [key for each in (run, *self.runs) for key in each.keys]
        if not any(run.area(key).value for key in run.keys if key != UNIDENTIFIED):
            raise Refused("No peak has a name yet. Open the chromatogram and name the peaks.")
        whole = run.whole(self.analysis.solvent_until_min)
        composition = self._compose(run, whole.areas)
        shares = {share.key: share for share in composition.shares}
        values = {}
        for key in dict.fromkeys([*keys, UNIDENTIFIED]):
            measure = Measure(MeasureState.ABSENT) if key == UNIDENTIFIED else run.area(key)
            if share := shares.get(key):
                measure = Measure(MeasureState.FOUND, share.value, working=(*measure.working, *share.working))
            values[key] = measure
        values.pop(self.analysis.standard, None)
        holds = [*whole.holds, *self._holds(composition.findings), *self._factor_holds(run)]
        notes = [*whole.notes, *composition.notes, *(self.factors.notes if self.factors else ())]
        return Found(values, holds, composition.working, notes)

    def _compose(self, run: Run, areas: dict[str, Decimal]) -> science.Composition:
        standard = self.analysis.standard or None
        if standard:  # unnamed, it would count in the sum
            self._needed(run, standard)
        if not self.method.fatty_acids:
            return science.normalise(self.method, areas, standard=standard)
        factors = self.factors.correction if self.factors else None
        if self.analysis.quantitation == "normalisation":
            return normalise_acids(self.method, areas, factors=factors, standard=standard)
        if standard is None:
            raise Refused("Name the internal standard, under Quantitation.")
        sample, added = self._masses(run)
        return acids_by_standard(
            self.method, areas, standard=standard, mass_standard=added, mass_sample=sample, factors=factors
        )

    def _internal_standard(self, run: Run) -> Found:
        if self.factors is None:
            raise Refused("Choose the response factors, under Quantitation.")
        standard = self.factors.factor_set.standard
        (sample, added), reference = self._masses(run), self._needed(run, standard)
        found = self._interference(run, standard, reference)
        found.holds += [*self._factor_holds(run), *run.area(standard).holds, *self._separation(run, standard)]
        for key in self.analysis.analytes or self.factors.response:
            factor, measure = self.factors.response.get(key), run.area(key)
            if measure.value and not (factor and factor.value):
                why = factor.text if factor else Text("The chosen mix gives no response factor for it.")
                measure = Measure(MeasureState.UNDECIDED, why=why)
            elif measure.value and factor:
                worked = science.internal_standard(
                    self.method,
                    factor=factor.value,
                    area=measure.value,
                    area_standard=reference,
                    mass_standard=added,
                    mass_sample=sample,
                )
                holds = (*measure.holds, *self._holds(worked.findings), *self._separation(run, key))
                working = (*factor.working, *measure.working, *worked.working)
                measure = replace(measure, value=worked.value, holds=holds, working=working)
                found.notes += [*factor.notes, *worked.notes]
            found.values[key] = measure
        return found

    def _addition(self, run: Run) -> Found:
        key, neighbour = self.analysis.standard, self.analysis.neighbour
        if not (key and neighbour):
            raise Refused("Name the added substance and its neighbouring peak, under Quantitation.")
        if not run.determination.role:
            raise Refused("Say, under Quantitation, whether this is the sample alone or with the addition.")
        alone, notes = self._partner(run)
        sample, added = self._masses(run)
        before, after = ((self._needed(each, key), self._needed(each, neighbour)) for each in (alone, run))
        worked = science.standard_addition(
            self.method, mass_oil=sample, mass_added=added, before=before, after=after
        )
        peaks = [(each, name) for each in (alone, run) for name in (key, neighbour)]
        holds = [
            hold for each, name in peaks for hold in (*each.area(name).holds, *self._separation(each, name))
        ]
        value = Measure(MeasureState.FOUND, worked.value, working=worked.working)
        return Found(
            {key: value},
            [*holds, *self._run_holds(alone), *self._holds(worked.findings)],
            (),
            [*notes, *worked.notes],
        )

    def _partner(self, run: Run) -> tuple[Run, list[Text]]:
        """The first run with the addition goes with the first without, and so on."""
        if not self.alone:
            raise Refused("Inject the sample alone too, and mark it so under Quantitation.")
        added = [each.determination for each in self.runs if each.determination.role == ADDED]
        place = added.index(run.determination) if run.determination in added else 0
        if place < len(self.alone):
            return self.alone[place], []
        return self.alone[-1], [Text("One injection of the sample alone serves several determinations.")]

    # What may be doubted needs the lab's records, so `quantitation.Ratios` answers these.

    def _holds(self, findings: Iterable[Finding]) -> list[Hold]:
        return []

    def _run_holds(self, run: Any) -> list[Hold]:
        return []

    def _factor_holds(self, run: Any) -> list[Hold]:
        return []

    def _separation(self, run: Any, key: str) -> list[Hold]:
        return []

    def _interference(self, run: Any, standard: str, area: Decimal) -> Found:
        return Found()
