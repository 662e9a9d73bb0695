"""From regions of a trace to measured peaks."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from methods.signals.arrays import Flags, Floats, Runs, vertex
from methods.signals.peak import Peak, Region
from methods.signals.profile import figures_of, parents_of
from methods.signals.trace import Trace

# Signal to noise is 2H/h, and the noise's peak-to-peak range h is taken as six standard deviations.
NOISE_RANGE = 6

# Chooses among peaks by their retention times, areas and heights.
Filter = Callable[[Floats, Floats, Floats], Flags]


class Valleys(NamedTuple):
    """Between each peak and the next: the valley's position, and three signal levels there."""

    at: Floats
    baseline: Floats
    signal: Floats
    apex_line: Floats


def measure(
    trace: Trace, regions: Sequence[Region], noise: float, wanted: Filter | None = None
) -> list[Peak]:
    """One peak for each region, in order of retention, or only those that are `wanted`."""
    if not regions:
        return []
    found = figures_of(trace, regions, noise)
    order = np.argsort(found.apex, kind="stable")
    area = found.area * trace.step_min * 60
    if wanted:
        order = order[wanted(trace.time(found.apex), area, found.height)[order]]
    if not order.size:
        return []
    regions = [regions[index] for index in order]
    apex, height = found.apex[order], found.height[order]
    base = (found.foot_back - found.foot_front)[order]
    front = found.apex - found.low_front
    tailing = (found.low_back - found.low_front) / (2 * np.where(front > 0, front, np.nan))
    columns = zip(
        regions,
        trace.time(apex).tolist(),
        area[order].tolist(),
        height.tolist(),
        _optional((found.half_back - found.half_front)[order] * trace.step_min),
        _optional(base * trace.step_min),
        _optional(tailing[order]),
        _optional(2 * height / (NOISE_RANGE * noise)),
        (found.saturated[order] > 0).tolist(),
        [None, *_optional(2 * np.diff(apex) / (base[1:] + base[:-1]))],
        [None, *_optional(_separation(trace, regions, apex, height))],
        strict=True,
    )
    peaks = []
    for region, *figures in columns:
        (start, first), (end, last) = region.baseline[0], region.baseline[-1]
        values = (*figures[:3], start, end, first, last, region.code, *figures[3:], region.baseline)
        peaks.append(Peak(*values))
    return peaks


def valleys(trace: Trace, regions: Sequence[Region], apex: Floats, height: Floats) -> Valleys:
    """The lowest point over the baseline between each apex and the next."""
    parents = parents_of(regions)
    ground = sorted(
        {corner for r, parent in zip(regions, parents, strict=True) if parent < 0 for corner in r.baseline}
    )
    corners, levels = trace.position([time for time, _ in ground]), [level for _, level in ground]
    own = np.array(
        [region.level_at(time) for region, time in zip(regions, trace.time(apex).tolist(), strict=True)]
    )
    tops, distance = own + height, np.diff(apex)

    # Averages over a small share of the distance keep one low point of noise from passing for the valley.
    step = np.maximum(distance // 32, 1)
    runs = Runs((distance // step).astype(np.intp) + 3)
    at = runs.spread(apex[:-1].round()) + (runs.count_from(np.full(distance.size, -1))) * runs.spread(step)
    net = trace.mean(at, runs.spread(step)) - np.interp(at, corners, levels)
    search = -net
    search[runs.first] = search[runs.first + runs.lengths - 1] = -np.inf
    low = runs.argmax(search)
    offset, depth = vertex(net[low - 1], net[low], net[low + 1])
    position = np.clip(at[low] + offset * step, apex[:-1], apex[1:])
    baseline = np.interp(position, corners, levels)
    line = tops[:-1] + np.diff(tops) * (position - apex[:-1]) / np.maximum(distance, 1e-9)
    return Valleys(position, baseline, np.clip(baseline + depth, baseline, np.maximum(line, baseline)), line)


def _separation(trace: Trace, regions: Sequence[Region], apex: Floats, height: Floats) -> Floats:
    """p = 100 (h - v) / h of ISO 7609, 8.3."""
    if len(regions) < 2:
        return np.empty(0)
    found = valleys(trace, regions, apex, height)
    h, v = found.apex_line - found.baseline, found.signal - found.baseline
    upright = np.array(["N" not in region.code for region in regions])
    return 100 * (1 - v / np.where((h > 0) & upright[1:] & upright[:-1], h, np.nan))


def _optional(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
