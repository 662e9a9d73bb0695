"""The retention indices of a chromatogram's peaks, and the ladder that they come from."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from django.db.models import QuerySet

from lims.core.errors import Refused
from lims.core.prepared import first, prepared
from lims.core.words import clock
from lims.equipment.history import History
from lims.injections.models import Chromatogram, PeakList
from lims.qualification.models import Ladder
from lims.qualification.setups import Setup, mismatch, series_for, setup_of
from methods import indices
from methods.indices.ladder import MAX_CARBONS
from methods.text import MethodError, Text


@dataclass(frozen=True)
class Indexed:
    """`indices` has one for each peak. Without a ladder none has a value, and `problem` says why."""

    ladder: Ladder | None
    indices: list[indices.Index]
    problem: Text | None = None

    @property
    def values(self) -> list[Decimal | None]:
        return [index.value for index in self.indices]

    @property
    def remarks(self) -> list[Text]:
        """Why some are outside the standard."""
        return list(dict.fromkeys(i.remark for i in self.indices if i.outside_standard and i.remark))


def indexed(
    chromatogram: Chromatogram, history: History | None = None, ladder: Ladder | None = None
) -> Indexed:
    """By the ladder that applies, unless another is given."""
    try:
        return _indexed(chromatogram, history, ladder)
    except MethodError as error:
        count = len(chromatogram.current.peaks) if chromatogram.current else 0
        return Indexed(None, [indices.Index(None)] * count, error.text)


def _indexed(chromatogram: Chromatogram, history: History | None, ladder: Ladder | None) -> Indexed:
    method, times = chromatogram.method.definition, [row["rt_min"] for row in peaks_of(chromatogram).peaks]
    if method.indices is None:
        raise Refused("The method {method} uses no retention indices.", method=method.key)
    own = ladder_in(chromatogram)
    if own and ladder in (None, own):
        ladder = own
    elif ladder is None:
        ladder = ladder_for(setup_of(chromatogram, history))
    elif why := mismatch(ladder, setup_of(chromatogram, history)):
        raise Refused("{problem}", problem=why)
    rungs = rungs_of(ladder)
    found = indices.retention_indices(method, rungs, times, column=rungs.column, oven=rungs.oven)
    return Indexed(ladder, [_marked(ladder, index) for index in found])


def carbons_in(typed: str) -> int:
    if not (found := re.fullmatch(r"(?:n-?)?[cс]?\s*(\d{1,3})", typed, re.IGNORECASE)):
        raise Refused("Give the carbon number of one alkane, from 1 to {most}.", most=MAX_CARBONS)
    return int(found[1])


def index_at(ladder: Ladder, rt_min: Decimal) -> indices.Index:
    """For a time read off a recorder's chart."""
    if not (ladder.counts and ladder.times):
        raise Refused("The standard of {time} is withdrawn or not confirmed yet.", time=clock(ladder.at))
    return _marked(ladder, indices.retention_index(ladder.method.definition, rungs_of(ladder), rt_min))


def _marked(ladder: Ladder, index: indices.Index) -> indices.Index:
    """Further ramps are recorded in words, which the science does not see."""
    remark = Text("Outside the standard: the programme is not one ramp from the injection on.")
    return (
        replace(index, outside_standard=True, remark=remark)
        if index.value and ladder.further_ramps
        else index
    )


def peaks_of(chromatogram: Chromatogram) -> PeakList:
    if chromatogram.current is None:
        raise Refused("{problem}", problem=chromatogram.problem or Text("Its peaks are not worked out yet."))
    return chromatogram.current


def ladder_in(chromatogram: Chromatogram | None) -> Ladder | None:
    """Alkanes that were mixed into this very injection."""
    return first(_ladders_in(chromatogram.pk)) if chromatogram else None


@prepared
def _ladders_in(chromatogram_id: int) -> QuerySet[Ladder]:
    confirmed = Ladder.objects.counting().exclude(confirmed_by=None).select_related("column")
    return confirmed.filter(chromatogram=chromatogram_id)[:1]


def ladder_for(setup: Setup) -> Ladder:
    none = Text("No alkane ladder is confirmed on column {column}. Add one.", column=setup.column.code)
    return series_for(Ladder, setup, none)


def rungs_of(ladder: Ladder) -> indices.Ladder:
    """As the science takes it, which refuses an impossible one."""
    if ladder.oven is None:
        raise Refused("The oven programme of the test was not recorded.")
    rungs = tuple(indices.Rung(carbons, time) for carbons, time in ladder.times)
    hold_up = None if ladder.hold_up_min is None else float(ladder.hold_up_min)
    return indices.Ladder(rungs, ladder.oven, ladder.column.code, hold_up)
