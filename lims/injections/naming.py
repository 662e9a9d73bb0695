"""Which retention times apply to a chromatogram, and the names that follow for its peaks."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.db.models import QuerySet

from lims.core.prepared import first, prepared
from lims.core.words import fold
from lims.equipment.history import History
from lims.injections.models import Chromatogram, Injection, PeakList, RetentionTable
from methods.definition import Method
from methods.elution import propose_retention
from methods.identification import Match, Naming, State, name_peaks
from methods.quantitation import names_from_table

SAME_APEX_MIN = 0.005

Times = dict[str, list[float]]


def retention_table(
    chromatogram: Chromatogram, channel: str, history: History | None = None
) -> RetentionTable | None:
    """The latest for this column or, for an injection older than them all, the first day's last."""
    instrument = chromatogram.injection.instrument
    column = (history or History(instrument)).column_at(chromatogram.at, channel)
    where = instrument.pk, chromatogram.method.key, column.pk if column else None
    return first(_table(*where, chromatogram.at) or _table(*where, None))


@prepared
def _table(
    instrument_id: int, method_key: str, column_id: int | None, at: datetime | None
) -> QuerySet[RetentionTable]:
    tables = RetentionTable.objects.filter(instrument=instrument_id, method_key=method_key, column=column_id)
    tables = tables.select_related("column", "read_from__injection")
    return (tables.filter(since__lte=at) if at else tables.order_by("since", "-pk"))[:1]


def name(peak_list: PeakList) -> None:
    """Fill in the names of a peak list that is not stored yet."""
    method, channel = peak_list.chromatogram.method.definition, peak_list.channel
    peak_list.retention, retention = _times_for(peak_list.chromatogram, channel.name)
    chosen = indices_of(peak_list.chosen, peak_list.peaks)
    peak_list.chosen = times_of(chosen, peak_list.peaks)
    if not retention and peak_list.origin == PeakList.Origin.FILE:
        named = _as_the_file_has_it(method, peak_list.rows, chosen)
    else:
        run = {"run_start_min": channel.start_min, "run_end_min": channel.end_min}
        named = name_peaks(method, retention, peak_list.rows, chosen=chosen, **run)
    peak_list.names = named.to_json()
    vars(peak_list).pop("naming", None)


def _times_for(
    chromatogram: Chromatogram, channel: str
) -> tuple[RetentionTable | None, Mapping[str, Sequence[float]]]:
    """A ladder takes no names from other runs: its dodecane elutes where an oil has limonene."""
    table, method = retention_table(chromatogram, channel), chromatogram.method.definition
    own = table and table.read_from_id == chromatogram.pk
    if chromatogram.injection.purpose == Injection.Purpose.LADDER and not own:
        return None, {}
    return table, table.times if table else method.retention


def _as_the_file_has_it(method: Method, peaks: list[Any], chosen: dict[str, list[int]]) -> Naming:
    """With no retention times, the vendor's names stand wherever a person has not given others."""
    listed, taken = names_from_table(method, peaks), {index for own in chosen.values() for index in own}
    named = _matrix_in(method, peaks) | listed.matches
    kept = {key: m for key, m in named.items() if key not in chosen and taken.isdisjoint(m.peaks)}
    matches = name_peaks(method, {}, peaks, chosen={key: m.peaks for key, m in kept.items()} | chosen).matches
    return Naming(matches | kept, {}, listed.doubt)


def _matrix_in(method: Method, peaks: list[Any]) -> dict[str, Match]:
    """The largest peak to which the file gives each matrix peak's name."""
    matrix = {peak.key for peak in method.matrix_peaks}
    by_area = sorted(enumerate(peaks), key=lambda row: row[1].area) if matrix else []
    keys = ((key_of(method, peak.name), index) for index, peak in by_area if peak.name)
    return {key: Match(State.FOUND, (index,), (index,)) for key, index in keys if key and key in matrix}


def indices_of(chosen: Times, peaks: list[dict[str, Any]]) -> dict[str, list[int]]:
    """Choices are kept as times, to outlast an edit of other peaks. One whose peak has gone lapses."""
    found: dict[str, list[int]] = {}
    taken: set[int | None] = {None}
    for key, times in chosen.items():
        indices = list(dict.fromkeys(_peak_at(time, peaks) for time in times))
        if taken.isdisjoint(indices):
            found[key] = [index for index in indices if index is not None]
            taken.update(indices)
    return found


def times_of(chosen: Mapping[str, Sequence[int]], peaks: list[dict[str, Any]]) -> Times:
    return {key: [peaks[index]["rt_min"] for index in indices] for key, indices in chosen.items()}


def _peak_at(time: float, peaks: list[dict[str, Any]]) -> int | None:
    nearest = min(range(len(peaks)), key=lambda index: abs(peaks[index]["rt_min"] - time), default=None)
    if nearest is None:
        return None
    reach = max(SAME_APEX_MIN, (peaks[nearest].get("width_half_min") or 0) / 2)
    return nearest if abs(peaks[nearest]["rt_min"] - time) <= reach else None


def key_of(method: Method, name: str) -> str | None:
    """The analyte or matrix peak that a name means."""
    matrix = (peak.key for peak in method.matrix_peaks if fold(name) in map(fold, peak.spellings))
    return next(matrix, None) or method.match_analyte(name)


def summed(method: Method) -> set[str]:
    return {analyte.key for analyte in method.analytes if analyte.sum_of_peaks}


def vendor_names(method: Method, table: list[dict[str, Any]]) -> Times:
    """The names that the vendor's software gave. One given to two peaks names neither, unless it is a sum."""
    times: Times = defaultdict(list)
    for peak in table:
        if peak.get("name") and peak["rt_min"] > 0 and (key := key_of(method, peak["name"])):
            times[key].append(peak["rt_min"])
    return {key: own for key, own in times.items() if len(own) == 1 or key in summed(method)}


def proposal(peak_list: PeakList) -> dict[str, list[int]]:
    """Names to offer the analyst: those that stand, else the vendor's, else a guess by order of elution."""
    method = peak_list.chromatogram.method.definition
    if standing := {key: list(match.peaks) for key, match in peak_list.naming.matches.items() if match.peaks}:
        return standing
    if from_file := indices_of(vendor_names(method, peak_list.channel.table or []), peak_list.peaks):
        return from_file
    guessed = propose_retention(method, peak_list.rows) if method.elution_order else {}
    return indices_of({key: list(times) for key, times in guessed.items()}, peak_list.peaks)
