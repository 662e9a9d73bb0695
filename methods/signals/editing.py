"""An analyst's changes to an integration. Each returns a new list of peaks, in order of retention.

Limits may touch but never overlap, except that a rider lies wholly within its parent, which then
goes without the rider's area. So no area is counted twice.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from methods.signals.measure import measure
from methods.signals.peak import Peak, Point, Region
from methods.signals.profile import parents_of
from methods.signals.survey import survey
from methods.signals.trace import Trace, minutes, prepare
from methods.text import MethodError

# Limits are shown to three decimals, so one typed this close to a neighbour's means that limit.
SAME_TIME_MIN = 0.00051


def move(
    time_min: ArrayLike,
    signal: ArrayLike,
    peaks: Sequence[Peak],
    index: int,
    start_min: float,
    end_min: float,
    baseline_start: float | None = None,
    baseline_end: float | None = None,
) -> list[Peak]:
    """Give a peak new limits and a straight baseline.

    Without a value, the baseline stays as it was at a limit that has not moved or is a drop line, and
    meets the signal at any other. A drop line shared with a neighbour moves for both.
    """
    trace, old = prepare(time_min, signal), Region.of(_pick(peaks, index))
    start, end = _limits(trace, peaks, start_min, end_min)
    regions = [Region.of(peak) for peak in peaks]
    corners = []
    for side, time, level in ((0, start, baseline_start), (-1, end, baseline_end)):
        letter = old.code[:2][side]
        if level is None:
            stays = time == old.baseline[side][0] or letter == "V"
            level = old.level_at(time) if stays else _signal_at(trace, time, end - start)
        elif not abs(level) < 1e100:
            raise MethodError("The baseline must be a finite number.")
        if letter == "V":
            _move_drop_line(regions, index, side, time)
        corners.append((time, float(level)))
    unchanged = corners == [old.baseline[0], old.baseline[-1]]
    regions[index] = _manual(old.baseline if unchanged else corners, old.code)
    return _remeasured(trace, peaks, regions)


def split(
    time_min: ArrayLike, signal: ArrayLike, peaks: Sequence[Peak], index: int, at_min: float
) -> list[Peak]:
    """Divide a peak by a drop line."""
    trace, old = prepare(time_min, signal), Region.of(_pick(peaks, index))
    if not old.start < at_min < old.end:
        raise MethodError(
            "The peak can be split only between its limits, {start} and {end} min.",
            start=minutes(old.start),
            end=minutes(old.end),
        )
    front, back = old.corners_between(old.start, float(at_min)), old.corners_between(float(at_min), old.end)
    parts = [_manual(front, old.code[0] + "V" + old.code[2:]), _manual(back, "V" + old.code[1:])]
    return _remeasured(trace, peaks, [*_without(peaks, index), *parts])


def merge(
    time_min: ArrayLike, signal: ArrayLike, peaks: Sequence[Peak], first_index: int, second_index: int
) -> list[Peak]:
    """Make one peak of two neighbours, over the baselines that they had, or give a rider to its parent."""
    trace = prepare(time_min, signal)
    pair = [Region.of(_pick(peaks, index)) for index in (first_index, second_index)]
    if first_index == second_index:
        raise MethodError("Choose two different peaks to merge.")
    first, second = sorted(pair, key=lambda region: (region.start, -region.end))
    if ("N" in first.code) != ("N" in second.code):
        raise MethodError("A negative peak cannot be merged with a positive one.")
    others = _without(peaks, first_index, second_index)
    if second.end <= first.end:
        return _remeasured(trace, peaks, [*others, _manual(first.baseline, first.code)])
    parents = parents_of([Region.of(peak) for peak in peaks])
    between = any(first.end <= other.start and other.end <= second.start for other in others)
    if between or parents[first_index] != parents[second_index]:
        raise MethodError("Only neighbouring peaks can be merged.")
    corners = first.baseline + second.baseline[first.baseline[-1] == second.baseline[0] :]
    code = first.code[0] + second.code[1] + first.code[2:] + second.code[2:]
    return _remeasured(trace, peaks, [*others, _manual(corners, code)])


def add(
    time_min: ArrayLike, signal: ArrayLike, peaks: Sequence[Peak], start_min: float, end_min: float
) -> list[Peak]:
    """Integrate above a straight line from signal to signal. Within another peak, that makes a rider."""
    trace = prepare(time_min, signal)
    start, end = _limits(trace, peaks, start_min, end_min)
    for peak in peaks:
        if start <= peak.rt_min <= end:
            raise _overlap(peak.start_min, peak.end_min)
    corners = [(time, _signal_at(trace, time, end - start)) for time in (start, end)]
    return _remeasured(trace, peaks, [*_without(peaks), _manual(corners, "BB")])


def remove(time_min: ArrayLike, signal: ArrayLike, peaks: Sequence[Peak], index: int) -> list[Peak]:
    """Take a peak out of the table. No other area changes: to give a rider to its parent, merge them."""
    trace, gone = prepare(time_min, signal), Region.of(_pick(peaks, index))
    regions = [Region.of(peak) for peak in peaks]
    parent = parents_of(regions)[index]
    if parent >= 0:
        regions[parent] = _around(trace, regions[parent], gone)
    del regions[index]
    return _remeasured(trace, peaks, regions)


def _around(trace: Trace, parent: Region, rider: Region) -> Region:
    """The parent with its baseline lifted by the rider's outline, so that the rider stays out of it."""
    first, last = trace.position([rider.start, rider.end])
    times = np.unique([*trace.time(np.arange(math.ceil(first), last)), *(time for time, _ in rider.baseline)])
    outline = trace.mean(trace.position(times), 1) - rider.levels(times)
    lifted = parent.levels(times) + outline
    corners = zip(times.tolist(), lifted.tolist(), strict=True)
    return _manual(
        [
            *parent.corners_between(parent.start, rider.start),
            *corners,
            *parent.corners_between(rider.end, parent.end),
        ],
        parent.code,
    )


def _pick(peaks: Sequence[Peak], index: int) -> Peak:
    if not 0 <= index < len(peaks):
        raise MethodError("There is no peak {number} in this integration.", number=index + 1)
    return peaks[index]


def _without(peaks: Sequence[Peak], *indices: int) -> list[Region]:
    return [Region.of(peak) for index, peak in enumerate(peaks) if index not in indices]


def _limits(trace: Trace, peaks: Sequence[Peak], start_min: float, end_min: float) -> tuple[float, float]:
    first, last = trace.start_min, float(trace.time(trace.last))
    known = [first, last, *(time for peak in peaks for time in (peak.start_min, peak.end_min))]

    def snapped(time: float) -> float:
        nearest = min(known, key=lambda limit: abs(limit - time))
        return nearest if abs(nearest - time) <= SAME_TIME_MIN else float(time)

    start, end = snapped(start_min), snapped(end_min)
    if not (first <= start <= last and first <= end <= last):
        raise MethodError(
            "The limits must lie within the run, {start} to {end} min.",
            start=minutes(first),
            end=minutes(last),
        )
    if start >= end:
        raise MethodError("A peak must end after it starts.")
    return start, end


def _signal_at(trace: Trace, time: float, span_min: float) -> float:
    """A short mean, so that the baseline does not hang on one point of noise."""
    return float(trace.mean(trace.position([time]), span_min / trace.step_min / 25)[0])


def _move_drop_line(regions: list[Region], index: int, side: int, time: float) -> None:
    was = regions[index].baseline[side][0]
    for place, other in enumerate(regions):
        if place == index or other.baseline[-1 - side][0] != was or time == was:
            continue
        start, end = (other.start, time) if side == 0 else (time, other.end)
        if start >= end:
            raise _overlap(other.start, other.end)
        regions[place] = _manual(other.corners_between(start, end), other.code)


def _manual(corners: Sequence[Point], code: str) -> Region:
    return Region(tuple(corners), _marked(code, code[2:] + "M"))


def _marked(code: str, marks: str) -> str:
    letters = "".join(mark for mark in "STNM" if mark in marks)
    return f"{code[:2]} {letters}".strip()


def _overlap(start: float, end: float) -> MethodError:
    return MethodError(
        "That would count area twice: there is already a peak from {start} to {end} min. "
        "Move or remove that peak first.",
        start=minutes(start),
        end=minutes(end),
    )


def _check_apart(regions: Sequence[Region], parents: Sequence[int], old: set[Region]) -> None:
    """No two regions under one parent (or under none) overlap, and no peak is swallowed as a rider."""
    latest: dict[int, Region] = {}
    for region, parent in sorted(zip(regions, parents, strict=True)):
        before = latest.get(parent)
        if before and region.start < before.end:
            standing = before if before in old else region
            raise _overlap(standing.start, standing.end)
        if parent >= 0 and "T" not in region.code and region in old:
            raise _overlap(region.start, region.end)
        latest[parent] = region


def _remeasured(trace: Trace, peaks: Sequence[Peak], regions: list[Region]) -> list[Peak]:
    old = {Region.of(peak): peak for peak in peaks}
    parents = parents_of(regions).tolist()
    _check_apart(regions, parents, set(old))
    new = [region for region in regions if region not in old]
    for region in new:
        if region.end - region.start < 2 * trace.step_min:
            raise MethodError("A peak must span at least three points of the trace.")
    for index, parent in enumerate(parents):
        if parent >= 0 and regions[index] in new:
            code = regions[index].code
            regions[index] = regions[index]._replace(code=_marked(code, code[2:] + "T"))
    return [_settled(peak, old.get(Region.of(peak))) for peak in measure(trace, regions, survey(trace).noise)]


def _settled(peak: Peak, before: Peak | None) -> Peak:
    """An untouched peak keeps its figures; a parent whose rider changed counts as edited."""
    if before and math.isclose(peak.area, before.area, rel_tol=1e-9):
        return replace(before, resolution=peak.resolution, separation_pct=peak.separation_pct)
    if peak.area <= 0 or peak.height <= 0:
        raise MethodError(
            "From {start} to {end} min there would be no area above the baseline.",
            start=minutes(peak.start_min),
            end=minutes(peak.end_min),
        )
    return replace(peak, code=_marked(peak.code, peak.code[2:] + "M"))
