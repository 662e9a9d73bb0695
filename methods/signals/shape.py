"""The constructions behind a column test, as (time in minutes, signal) points to draw on the trace."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from methods.signals.measure import valleys
from methods.signals.peak import Peak, Point, Region
from methods.signals.profile import figures_of
from methods.signals.survey import survey
from methods.signals.trace import minutes, prepare
from methods.text import MethodError


@dataclass(frozen=True)
class Tangents:
    """The inflection tangents run from `front_foot` and `back_foot` to `meeting`.

    The chord at half height runs from `half_front` to `half_back`, which are None where a
    neighbour keeps the flank from falling that far.
    """

    front_foot: Point
    back_foot: Point
    meeting: Point
    half_front: Point | None
    half_back: Point | None


@dataclass(frozen=True)
class Valley:
    """At `time_min`, `h` is the height of the line between the apexes and `v` that of the signal.

    Both are measured from `baseline`, the baseline's signal value there.
    """

    first_apex: Point
    second_apex: Point
    time_min: float
    baseline: float
    h: float
    v: float
    separation_pct: float


def tangents(time_min: ArrayLike, signal: ArrayLike, peak: Peak) -> Tangents:
    trace, region = prepare(time_min, signal), Region.of(peak)
    found = figures_of(trace, [region], survey(trace).noise)
    front, back = float(found.foot_front[0]), float(found.foot_back[0])
    if not np.isfinite(back - front):
        raise MethodError(
            "The peak at {time} min has no inflection on one side, so its tangents cannot be drawn.",
            time=minutes(peak.rt_min),
        )

    def point(position: float, height: float) -> Point:
        time = float(trace.time(position))
        return time, region.level_at(time) + float(-height if "N" in peak.code else height)

    rise, fall = found.slope_front[0], found.slope_back[0]
    meeting = (rise * front - fall * back) / (rise - fall)
    chord = [
        point(at, found.height[0] / 2) if np.isfinite(at) else None
        for at in (found.half_front[0], found.half_back[0])
    ]
    return Tangents(point(front, 0), point(back, 0), point(meeting, rise * (meeting - front)), *chord)


def valley(time_min: ArrayLike, signal: ArrayLike, first: Peak, second: Peak) -> Valley:
    trace = prepare(time_min, signal)
    pair = sorted((first, second), key=lambda peak: peak.rt_min)
    regions = [Region.of(peak) for peak in pair]
    apexes = [(p.rt_min, Region.of(p).level_at(p.rt_min) + p.height) for p in pair]
    found = valleys(
        trace, regions, trace.position([p.rt_min for p in pair]), np.array([p.height for p in pair])
    )
    baseline = float(found.baseline[0])
    h, v = float(found.apex_line[0]) - baseline, float(found.signal[0]) - baseline
    if first.rt_min == second.rt_min or h <= 0 or "N" in first.code + second.code:
        raise MethodError("A separation needs two different peaks that stand above the baseline.")
    return Valley(apexes[0], apexes[1], float(trace.time(found.at[0])), baseline, h, v, 100 * (1 - v / h))
