"""A determination's areas, whether from a chromatogram or typed from a recorder's chart."""

from dataclasses import dataclass
from functools import cached_property

from lims.core.holds import Hold
from lims.equipment.history import History
from lims.injections import measures
from lims.injections.measures import Measure
from lims.injections.models import PeakList
from lims.qualification import self_naming
from lims.qualification.conditions import other_conditions
from lims.qualification.indices import indexed
from lims.qualification.status import column_holds, unqualified
from lims.samples.areas import PeakAreas, TypedAreas
from lims.samples.models import Determination
from lims.samples.outcome import Place
from methods.figures import rounded
from methods.identification import State
from methods.text import Text


@dataclass
class TypedRun(TypedAreas):
    determination: Determination

    @property
    def holds(self) -> list[Hold]:
        column = self.determination.column
        return (
            unqualified(column, self.method, self.determination.made_at)
            if column and self.method.qualification
            else []
        )


@dataclass
class TracedRun(PeakAreas):
    determination: Determination
    peak_list: PeakList
    history: History

    @property
    def named_by_file(self) -> bool:
        return self.peak_list.origin == PeakList.Origin.FILE and not self.peak_list.retention_id

    def _named(self, key: str) -> Measure:
        return measures.area_of(self.peak_list, key)

    def index(self, key: str) -> int:
        return self.peak_list.naming[key].peaks[0]

    def places(self) -> tuple[dict[str, Place], list[Text]]:
        """Where each named peak lies, and what there is to say of the indices."""
        if not self.method.indices:
            return {}, []
        found = indexed(self.peak_list.chromatogram, self.history)
        named = {key: self.index(key) for key in self.keys if self.peak_list.naming[key].peaks}
        places = {
            key: Place(rounded(self.peaks[at].rt_min, 3), found.values[at]) for key, at in named.items()
        }
        return places, list(found.remarks)

    @property
    def notes(self) -> list[Text]:
        note = other_conditions(self.peak_list.chromatogram, self.history)
        return [note] if note else []

    def _sum_holds(self, left_out: set[int]) -> list[Hold]:
        """A fault in any one peak is a fault in every share."""
        chromatogram = self.peak_list.chromatogram
        holds = [
            measures.saturation_hold(chromatogram, str(rounded(peak["rt_min"], 3)))
            for index, peak in enumerate(self.peak_list.peaks)
            if peak.get("saturated") and index not in left_out
        ]
        matches = self.peak_list.naming.matches
        if cut_off := [key for key in self.keys if matches[key].state is State.NOT_COVERED]:
            text = Text(
                "The run of determination {number} does not cover {names}, so the sum may lack them.",
                number=self.determination.number,
                names=cut_off,
            )
            holds.append(Hold("truncated", text, chromatogram.get_absolute_url()))
        return holds + self._unnamed_holds(left_out)

    def _unnamed_holds(self, left_out: set[int]) -> list[Hold]:
        """It may be the solvent, or a main component that would pass for not detected."""
        areas = {index: peak.area for index, peak in enumerate(self.peaks) if index not in left_out}
        main = max(areas, key=areas.__getitem__, default=None)
        if main is None or any(main in indices for indices in self.peak_list.naming.peaks.values()):
            return []
        if not self.method.fatty_acids and 2 * areas[main] <= sum(areas.values()):
            return []  # an oil may well be tested for a few of its components
        text = Text(
            "The main peak of determination {number}, at {time} min, has no name. "
            "Name it, or say where the solvent ends.",
            number=self.determination.number,
            time=rounded(self.peaks[main].rt_min, 3),
        )
        return [Hold("unnamed_peak", text, self.peak_list.chromatogram.get_absolute_url())]

    @cached_property
    def holds(self) -> list[Hold]:
        chromatogram = self.peak_list.chromatogram
        return [
            *measures.chromatogram_holds(chromatogram, self.history),
            *column_holds(chromatogram, self.history),
            *self_naming.holds(self.peak_list),
        ]


Run = TypedRun | TracedRun
