"""Names to put before the analyst for a chromatogram's peaks. None counts until it is confirmed."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from lims.core.errors import Refused
from lims.injections.models import Chromatogram, PeakList
from lims.qualification import acids, library
from lims.qualification.indices import indexed, peaks_of
from lims.qualification.models import EsterMix, Ladder, Run
from lims.qualification.retention import standing_names
from methods.drift import is_dip
from methods.identification import State
from methods.indices import Suggestion, suggest_names
from methods.quantitation import find_solvent, names_from_table
from methods.text import MethodError, Text


@dataclass(frozen=True)
class Rival:
    key: str
    difference: Decimal | None = None  # the peak's index less the library's


@dataclass
class Offer:
    """For one peak. `sure` means that `key` has no rival, for this peak or on another."""

    rt_min: float
    area: float
    standing: str = ""
    key: str = ""
    sure: bool = False
    rivals: list[Rival] = field(default_factory=list)
    index: Decimal | None = None
    remark: Text | None = None


@dataclass(frozen=True)
class Offers:
    peaks: list[Offer]
    source: Ladder | EsterMix | None = None
    problem: Text | None = None  # why no ladder or mix applies
    notes: Sequence[Text] = ()


def offers_for(chromatogram: Chromatogram) -> Offers:
    peak_list, method = peaks_of(chromatogram), chromatogram.method.definition
    standing = {place: key for key, places in standing_names(peak_list).items() for place in places}
    offers = [Offer(peak["rt_min"], peak["area"]) for peak in peak_list.peaks]
    for place, key in standing.items():
        offers[place].standing, offers[place].key, offers[place].sure = key, key, True
    if method.fatty_acids:
        return _by_mix(chromatogram, offers)
    if method.indices:
        return _by_index(chromatogram, peak_list, offers)
    raise Refused("This method names peaks by retention time alone. Name them in the chromatogram.")


def by_library(peak_list: PeakList, ladder: Ladder, values: list[Decimal | None]) -> list[Suggestion]:
    method = peak_list.chromatogram.method.definition
    # A sum of peaks stands on its first; its other peaks, and alkanes in the oil itself, are left alone.
    standing = standing_names(peak_list)
    chosen = {place: "" for places in standing.values() for place in places}
    if ladder.chromatogram_id == peak_list.chromatogram_id:
        chosen |= {place: "" for place, index in enumerate(values) if index and _is_rung(ladder, index)}
    chosen |= {place: "" for place, peak in enumerate(peak_list.rows) if is_dip(peak)}
    matrix = {peak.key for peak in method.matrix_peaks}
    chosen |= {places[0]: key for key, places in standing.items() if key not in matrix}
    areas = [peak["area"] for peak in peak_list.peaks]
    phase = ladder.column.phase
    return suggest_names(method, library.entries(phase), phase, values, areas=areas, chosen=chosen)


def _is_rung(ladder: Ladder, index: Decimal) -> bool:
    return any(abs(index - 100 * carbons) < 1 for carbons in ladder.retention)


def _by_index(chromatogram: Chromatogram, peak_list: PeakList, offers: list[Offer]) -> Offers:
    found = indexed(chromatogram)
    if found.ladder is None:
        return Offers(offers, problem=found.problem)
    suggestions = by_library(peak_list, found.ladder, found.values)
    for offer, index, suggestion in zip(offers, found.indices, suggestions, strict=True):
        offer.index, offer.remark = index.value, index.remark if index.value is None else None
        offer.rivals = [Rival(candidate.key, candidate.difference) for candidate in suggestion.candidates]
        if not offer.standing:
            offer.key, offer.sure = suggestion.likeliest, suggestion.state in ("suggested", "confirmed")
    return Offers(offers, found.ladder, notes=found.remarks)


def _by_mix(chromatogram: Chromatogram, offers: list[Offer]) -> Offers:
    try:
        named = acids.by_mix(chromatogram)
    except MethodError as error:
        return Offers(offers, problem=error.text)
    rivals = defaultdict(list)
    for key, match in named.found.naming.matches.items():
        places = match.peaks or (match.candidates if match.state is State.AMBIGUOUS else ())
        for place in places:
            rivals[place].append(key)
            if not offers[place].key and len(places) == 1:
                offers[place].key, offers[place].sure = key, bool(match.peaks)
    for hidden in named.found.hidden:
        offer, rivals[hidden.peak] = offers[hidden.peak], list(hidden.keys)
        offer.sure, offer.remark = bool(offer.standing), hidden.finding.text
    for place, keys in rivals.items():
        offers[place].rivals = [Rival(key) for key in keys]
    doubts = [named.found.naming.doubt] if named.found.naming.doubt else []
    off_line = [finding.text for finding in named.lines.findings] if named.lines else []
    return Offers(offers, named.mix, notes=[*doubts, *off_line, *named.found.notes])


def largest(peak_list: PeakList, count: int) -> list[int]:
    """The places of so many of the largest peaks but the solvent, in order of elution."""
    rows = peak_list.rows
    solvent = find_solvent(peak_list.chromatogram.method.definition, rows).peaks
    others = [place for place in range(len(rows)) if place not in solvent and not is_dip(rows[place])]
    return sorted(sorted(others, key=lambda place: -rows[place].area)[:count])


def for_mix(peak_list: PeakList, in_order: Sequence[str] = ()) -> dict[int, str]:
    """The esters of a certificate on the largest peaks, or else the names that the run has."""
    if in_order:
        places = largest(peak_list, len(in_order))
        if len(places) < len(in_order):
            raise Refused(
                "The list has {esters} esters, but the run only {peaks} peaks beside the solvent.",
                esters=len(in_order),
                peaks=len(places),
            )
        return dict(zip(places, in_order, strict=True))
    from_file = names_from_table(peak_list.chromatogram.method.definition, peak_list.rows).peaks
    standing = standing_names(peak_list) if peak_list.retention_id else {}
    return {place: key for key, places in (standing or from_file).items() for place in places}


def for_test(run: Run, peak_list: PeakList, keys: list[str]) -> dict[str, float]:
    """Times by the names that the peaks have, or else the largest peaks in the library's order of elution."""
    peaks = peak_list.peaks
    named = names_from_table(run.method.definition, peak_list.rows).peaks | peak_list.naming.peaks
    if all(key in named for key in keys):
        return {key: peaks[named[key][0]]["rt_min"] for key in keys}
    order = {entry.key: entry.index for entry in library.entries(run.phase)}
    keys = sorted(keys, key=order.__getitem__) if order.keys() >= set(keys) else keys
    return dict(zip(keys, (peaks[place]["rt_min"] for place in largest(peak_list, len(keys))), strict=False))


def solvent_before(run: Run, peak_list: PeakList, times: dict[str, float]) -> float | None:
    rows = peak_list.rows
    found = [rows[place] for place in find_solvent(run.method.definition, rows).peaks]
    earlier = [row for row in found if row.rt_min < min(times.values(), default=0)]
    return max(earlier, key=lambda row: row.area).rt_min if earlier else None
