"""Naming peaks by retention windows that follow the drift of reference peaks."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import inf, isfinite
from types import MappingProxyType
from typing import Any, Self

from methods.definition import Analyte, Method
from methods.drift import (
    Anchor,
    Anchors,
    PeakLike,
    Pool,
    Target,
    disagreement,
    find_anchors,
    is_pinned,
    shift_at,
    shift_of,
    widened,
)
from methods.figures import rounded
from methods.text import MethodError, Text, own_json_schema

MATRIX_DOMINANCE = 10  # a peak so many times larger than any other is the matrix beyond doubt


class State(StrEnum):
    FOUND = "found"
    ABSENT = "absent"
    AMBIGUOUS = "ambiguous"
    NOT_COVERED = "not_covered"
    NO_RETENTION_TIME = "no_retention_time"


@dataclass(frozen=True)
class Match:
    """`peaks` and `candidates` index the run's peaks. Times are corrected for drift; `window` is from, to."""

    state: State
    peaks: tuple[int, ...] = ()
    candidates: tuple[int, ...] = ()
    expected_min: float | None = None
    window: tuple[float, float] | None = None
    chosen: bool = False


@dataclass(frozen=True)
class Naming:
    """`matches` is in elution order. `drift` is the shift in minutes at each reference that was used."""

    matches: dict[str, Match]
    drift: dict[str, float]
    doubt: Text | None

    def __getitem__(self, key: str) -> Match:
        return self.matches[key]

    @property
    def peaks(self) -> dict[str, tuple[int, ...]]:
        """The peaks of each name that was found."""
        return {key: match.peaks for key, match in self.matches.items() if match.peaks}

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> Any:
        return own_json_schema(cls)

    def to_json(self) -> dict[str, Any]:
        # Lists, as a database may reorder the keys of an object.
        return {
            "matches": [
                {
                    **vars(m),
                    "key": key,
                    "state": m.state.value,
                    "peaks": list(m.peaks),
                    "candidates": list(m.candidates),
                    "window": m.window and list(m.window),
                }
                for key, m in self.matches.items()
            ],
            "drift": [[key, shift] for key, shift in self.drift.items()],
            "doubt": self.doubt.to_json() if self.doubt else None,
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        matches = {
            m["key"]: Match(
                State(m["state"]),
                tuple(m["peaks"]),
                tuple(m["candidates"]),
                m["expected_min"],
                m["window"] and tuple(m["window"]),
                m["chosen"],
            )
            for m in data["matches"]
        }
        return cls(matches, dict(data["drift"]), Text.from_json(data["doubt"]) if data["doubt"] else None)


def name_peaks(
    method: Method,
    retention: Mapping[str, Sequence[float]],
    peaks: Sequence[PeakLike],
    *,
    run_start_min: float | None = None,
    run_end_min: float | None = None,
    chosen: Mapping[str, Sequence[int]] = MappingProxyType({}),
) -> Naming:
    """Match every analyte and matrix peak. `chosen` holds the analyst's decisions; empty means absent.

    A method with an open list of analytes also looks for every other key of `retention` and `chosen`.
    """
    entries = {entry.key: entry for entry in method.elution_order}
    if method.open_analytes:
        entries |= {key: method.analyte(key) for key in (*retention, *chosen) if key not in entries}
    analytes = {key: entry for key, entry in entries.items() if isinstance(entry, Analyte)}
    targets, pool = _targets(method, entries, retention), Pool(peaks)
    if not all(map(isfinite, (*pool.times, *pool.areas))):
        raise MethodError("Every peak needs a retention time and an area that are numbers.")
    _check_choices(chosen, entries, len(peaks))
    pool.taken.update(index for indices in chosen.values() for index in indices)
    # The matrix goes first, so that no analyte or reference can take it.
    matrix = {
        key: _take_matrix(t, pool) for key, t in targets.items() if key not in analytes and key not in chosen
    }
    references = [t for key, t in targets.items() if key in analytes and analytes[key].reference]
    negligible = float(method.peaks.negligible_pct) / 100
    anchors = _anchors(method, references, pool, chosen, negligible)
    matches = {key: _match(t, pool, anchors, negligible) for key, t in targets.items() if key in analytes}
    matches = _share_out(matches, chosen) | matrix
    for key in matrix:
        matches |= _doubt_matrix(key, matches, targets, pool, anchors)
    matches = {key: _covered(matches.get(key), run_start_min, run_end_min) for key in entries}
    matches |= {key: _as_chosen(matches[key], indices) for key, indices in chosen.items()}
    drift = {key: round(anchors[key].shift, 6) for key in entries if key in anchors}
    sought = [target for target in references if chosen.get(target.key, True)]
    return Naming(matches, drift, _doubt(sought, anchors))


def _targets(
    method: Method, entries: Mapping[str, Any], retention: Mapping[str, Sequence[float]]
) -> dict[str, Target]:
    times = {key: tuple(sorted(map(float, retention[key]))) for key in entries if retention.get(key)}
    targets = {}
    for key, own in times.items():
        several = getattr(entries[key], "sum_of_peaks", False)
        if not all(0 < time < inf for time in own):
            raise MethodError("The retention time of {analyte} must be more than zero.", analyte=key)
        if len(own) > 1 and not several:
            raise MethodError("{analyte} is one peak, so it can have only one retention time.", analyte=key)
        gap = min(
            (abs(a - b) for other, theirs in times.items() if other != key for a in own for b in theirs),
            default=inf,
        )
        ordinary = (
            method.peaks.window_min
            if isinstance(entries[key], Analyte)
            else method.peaks.reference_window_min
        )
        targets[key] = Target(key, own, entries[key].window_min or ordinary, gap, several)
    return targets


def _check_choices(chosen: Mapping[str, Sequence[int]], entries: Mapping[str, Any], count: int) -> None:
    uses = Counter(index for indices in chosen.values() for index in indices)
    for key, indices in chosen.items():
        if key not in entries:
            raise MethodError("The method has no peak called “{key}”.", key=key)
        if not all(0 <= index < count for index in indices):
            raise MethodError("The peak chosen for {analyte} is not in this run.", analyte=key)
        if any(uses[index] > 1 for index in indices):
            raise MethodError("The peak chosen for {analyte} is chosen twice.", analyte=key)
        if len(indices) > 1 and not getattr(entries[key], "sum_of_peaks", False):
            raise MethodError("{analyte} is one peak, so choose only one.", analyte=key)


def _window(target: Target, shift: float, reach: float) -> Match:
    window = (round(target.times[0] + shift - reach, 6), round(target.times[-1] + shift + reach, 6))
    return Match(State.ABSENT, expected_min=round(target.centre + shift, 6), window=window)


def _take_matrix(target: Target, pool: Pool) -> Match:
    match, around = _window(target, 0, target.window), pool.near(target.times, target.window)
    if not around:
        return match
    largest = max(around, key=pool.areas.__getitem__)
    pool.taken.add(largest)
    return replace(match, state=State.FOUND, peaks=(largest,), candidates=(largest,))


def _anchors(
    method: Method,
    references: Sequence[Target],
    pool: Pool,
    chosen: Mapping[str, Sequence[int]],
    negligible: float,
) -> Anchors:
    fixed = {
        t.key: Anchor(t, shift_of(t, chosen[t.key], pool), tuple(chosen[t.key]), fixed=True)
        for t in references
        if chosen.get(t.key)
    }
    sought = [target for target in references if target.key not in chosen]
    return find_anchors(sought, pool, fixed, method.peaks.reference_window_min, negligible)


def _match(target: Target, pool: Pool, anchors: Anchors, negligible: float) -> Match:
    anchor, shift = anchors.get(target.key), shift_at(target.centre, anchors)
    # A reference has measured its own shift, so its window needs no widening, unless it has more peaks.
    reach = target.window if anchor and not target.several else widened(target.window, shift)
    others = {index for key, other in anchors.items() if key != target.key for index in other.peaks}
    inside = pool.near(target.at(shift), reach)
    # Another's reference peak counts against this analyte only if it has nothing else.
    candidates = [index for index in inside if index not in others] or inside
    match = replace(_window(target, shift, reach), candidates=tuple(candidates))
    if not candidates:
        return match
    own = candidates if target.several else pool.notable(candidates, negligible)
    if anchor and not target.several and anchor.peaks[0] in own:
        rivals = [index for index in own if index != anchor.peaks[0]]
        own = list(anchor.peaks) if is_pinned(target, pool, anchor.peaks[0], rivals, anchors) else own
    return replace(
        match, state=State.FOUND if target.several or len(own) == 1 else State.AMBIGUOUS, peaks=tuple(own)
    )


def _share_out(matches: Mapping[str, Match], chosen: Mapping[str, Sequence[int]]) -> dict[str, Match]:
    """A peak that two analytes claim goes to neither."""
    claims = Counter(index for key, match in matches.items() if key not in chosen for index in match.peaks)
    return {
        key: replace(match, state=State.AMBIGUOUS, peaks=())
        if match.state is State.AMBIGUOUS or any(claims[i] > 1 for i in match.peaks)
        else match
        for key, match in matches.items()
    }


def _doubt_matrix(
    key: str, matches: Mapping[str, Match], targets: Mapping[str, Target], pool: Pool, anchors: Anchors
) -> dict[str, Match]:
    """Without the matrix, the largest peak near its place is an analyte, which must not pass as absent."""
    if not matches[key].peaks:
        return {}
    (peak,) = matches[key].peaks
    rest = max((area for index, area in enumerate(pool.areas) if index != peak), default=0.0)
    if rest and pool.areas[peak] >= MATRIX_DOMINANCE * rest:
        return {}
    time, place = pool.times[peak], targets[key].centre + shift_at(targets[key].centre, anchors)
    for other, match in matches.items():
        if (
            match.state is State.ABSENT
            and match.window
            and match.expected_min
            and match.window[0] <= time <= match.window[1]
            and abs(time - match.expected_min) < abs(time - place)
        ):
            return {other: replace(match, state=State.AMBIGUOUS, candidates=(peak,))}
    return {}


def _covered(match: Match | None, start: float | None, end: float | None) -> Match:
    if match is None or match.window is None:
        return Match(State.NO_RETENTION_TIME)
    # A trace's first point comes a moment after zero, and nothing elutes before that.
    late_start = start is not None and start > max(match.window[0], 0.02)
    if late_start or (end is not None and end < match.window[1]):
        return replace(match, state=State.NOT_COVERED, peaks=())
    return match


def _as_chosen(match: Match, indices: Sequence[int]) -> Match:
    own, candidates = tuple(sorted(indices)), tuple(sorted({*match.candidates, *indices}))
    state = State.FOUND if own else State.ABSENT
    return replace(match, state=state, peaks=own, candidates=candidates, chosen=True)


def _doubt(references: Sequence[Target], anchors: Anchors) -> Text | None:
    if references and not anchors:
        return Text("No reference peak was found, so the retention times could not be checked for drift.")
    if all(anchor.fixed for anchor in anchors.values()):
        return None
    if disagreement(anchors):
        return Text("The reference peaks disagree about the drift: {references}.", references=list(anchors))
    (key, anchor), *others = anchors.items()
    if not others and abs(anchor.shift) > anchor.target.window:
        return Text(
            "A drift of {shift} min rests on one reference peak alone, {reference}.",
            shift=rounded(anchor.shift, 3),
            reference=key,
        )
    return None
