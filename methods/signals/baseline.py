"""Where peaks start and end, and the baseline beneath them.

The baseline is a taut string, pinned to the signal wherever a peak runs out into a straight stretch
and pushed down wherever the signal would cut it. Peaks between two pins are parted by drop lines.
"""

import numpy as np
import scipy

from methods.signals.arrays import Flags, Floats, Ints, Runs, highest, lower_hull, sample, vertex
from methods.signals.candidates import Candidates
from methods.signals.feet import Feet, feet
from methods.signals.peak import Region

# The signal may lie this many standard deviations of the noise below the baseline.
SLACK = 3.0
# Even with no straight stretch, the baseline meets the signal again within this many peak widths.
LONGEST_SPAN = 40.0
# A peak ends this share of the way into its straight stretch.
INTO = 0.3
# The baseline's level is averaged until its noise is about this share of the peak's height...
LEVEL_NOISE = 3e-4
# ...over no more than this many peak widths.
LONGEST_MEAN = 6.0
# The string sags where, for this many peak widths, the signal stays above it by this share of its own range.
CALM_SPAN, CALM = 5, 0.7
# Every round shortens the long spans by a quarter or more, so this covers the longest trace.
MOST_ROUNDS = 60


def draw(peaks: Candidates, to_valley: Flags, tail_end: Floats) -> list[Region]:
    """A region for each peak, which may be empty.

    The baseline touches the valleys beside the peaks in `to_valley`. `tail_end` is where a peak's last
    rider ended, or zero.
    """
    front, back = feet(peaks, -1, np.zeros(peaks.apex.size)), feet(peaks, 1, tail_end - peaks.apex)
    earliest, front_pins = _side(peaks, -1, front, back)
    latest, back_pins = _side(peaks, 1, back, front)
    # The string is tied at both ends, at a valley if the outer peak has no foot.
    tied = [earliest[0] == 0], to_valley[1:] | to_valley[:-1], [latest[-1] == peaks.trace.last]
    valleys = peaks.valley[np.concatenate(tied)]
    pins = np.concatenate([front_pins, back_pins, [valleys, np.full(valleys.size, 2)]], axis=1)
    corners, levels = _string(peaks, pins, _widths_passed(peaks, tail_end))
    start, end = _limits(peaks, earliest, latest, corners)
    first, last = np.interp(start, corners, levels), np.interp(end, corners, levels)

    touching = np.maximum(SLACK * peaks.noise, 1e-3 * np.minimum(peaks.height[:-1], peaks.height[1:]))
    dropped = (end[:-1] == start[1:]) & (sample(peaks.smooth, end[:-1]) - last[:-1] > touching)
    letters = "B" + "".join(np.where(dropped, "V", "B")) + "B"
    columns = (peaks.trace.time(start), first, peaks.trace.time(end), last)
    rows = enumerate(zip(*(column.tolist() for column in columns), strict=True))
    return [Region(((a, b), (c, d)), letters[index : index + 2]) for index, (a, b, c, d) in rows]


def _side(peaks: Candidates, side: int, foot: Feet, facing: Feet) -> tuple[Ints, Floats]:
    """The furthest that each peak reaches on one side, and the positions and widths of its pins."""
    edge = peaks.trace.last if side > 0 else 0
    reach = foot.near + INTO * (foot.far - foot.near)
    # The level is averaged no further than half way to the next peak's foot.
    other = np.roll(peaks.apex - side * facing.near, -side)
    other[-1 if side > 0 else 0] = edge
    clear = np.maximum((side * (other - peaks.apex) - reach) / 2, foot.far - reach)
    wanted = (peaks.noise / (LEVEL_NOISE * peaks.height)) ** 2
    span = np.maximum(np.minimum.reduce([wanted, LONGEST_MEAN * (peaks.front + peaks.back), clear]), 1)
    pins = np.array([(peaks.apex + side * (reach + span / 2)).round(), span])[:, foot.found]
    return np.where(foot.found, (peaks.apex + side * reach).round(), edge).astype(np.intp), pins


def _string(peaks: Candidates, pins: Floats, widths: Floats) -> tuple[Ints, Floats]:
    """The corners of the baseline, and its level at each."""
    smooth, slack = peaks.smooth, SLACK * peaks.noise
    corners, first = np.unique(np.clip(pins[0], 0, smooth.size - 1).astype(np.intp), return_index=True)
    levels = peaks.trace.mean(corners.astype(float), pins[1, first])
    index = np.arange(smooth.size)
    for _ in range(MOST_ROUNDS):
        corners, levels = lower_hull(smooth, corners, levels, slack)
        net = smooth - np.interp(index, corners, levels)
        more = _calm_points(peaks, net, widths)
        if not more.size:
            more = _lows_of_long_spans(net, widths, corners)
        more = np.setdiff1d(more, corners)
        if not more.size:
            return corners, levels
        place = np.searchsorted(corners, more)
        corners, levels = np.insert(corners, place, more), np.insert(levels, place, smooth[more])
    return lower_hull(smooth, corners, levels, slack)


def _calm_points(peaks: Candidates, net: Floats, widths: Floats) -> Ints:
    """Where the string sags under an arch of the baseline: the signal is far above it, yet hardly varies."""
    cells = Runs(np.diff(np.unique(np.append(np.searchsorted(widths, np.arange(widths[-1])), net.size))))
    low = scipy.ndimage.minimum_filter1d(np.minimum.reduceat(net, cells.first), CALM_SPAN, mode="constant")
    high = scipy.ndimage.maximum_filter1d(np.maximum.reduceat(net, cells.first), CALM_SPAN)
    calm = low > np.maximum(CALM * (high - low), SLACK * peaks.noise)
    points = highest(-net, cells.first[calm], (cells.first + cells.lengths - 1)[calm])
    owner = np.clip(np.searchsorted(peaks.valley, points) - 1, 0, peaks.apex.size - 1)
    distance = points - peaks.apex[owner]
    return points[(distance < -3 * peaks.front[owner]) | (distance > 3 * peaks.back[owner])]


def _lows_of_long_spans(net: Floats, widths: Floats, corners: Ints) -> Ints:
    long = np.flatnonzero(np.diff(widths[corners]) > LONGEST_SPAN)
    left, right = widths[corners[long]], widths[corners[long + 1]]
    return highest(-net, *np.searchsorted(widths, [(3 * left + right) / 4, (left + 3 * right) / 4]))


def _widths_passed(peaks: Candidates, tail_end: Floats) -> Floats:
    """At each point, the distance from the start in peak widths."""
    edges = np.concatenate([[0], peaks.valley[1:-1], [peaks.smooth.size]])
    # A tail that carries riders is no baseline, however long and calm it is.
    width = np.maximum.reduce([peaks.usual, peaks.width, (tail_end - peaks.apex) / 3])
    return np.cumsum(np.repeat(1 / width, np.diff(edges)))


def _limits(peaks: Candidates, start: Ints, end: Ints, corners: Ints) -> tuple[Floats, Floats]:
    """Each peak reaches to its foot, a corner of the baseline or a drop line, whichever is nearest."""
    place = np.clip(np.searchsorted(corners, peaks.apex), 1, corners.size - 1)
    first = np.maximum(start, corners[place - 1]).astype(float)
    last = np.minimum(end, corners[place]).astype(float)
    fused = np.flatnonzero(last[:-1] > first[1:])
    valley = peaks.valley[fused + 1]
    offset, _ = vertex(*(sample(peaks.smooth, valley.astype(float) + step) for step in (-1.0, 0.0, 1.0)))
    offset[np.abs(offset) == 0.5] = 0  # beside a shoulder there is no lowest point
    last[fused] = first[fused + 1] = np.clip(valley + offset, first[fused + 1], last[fused])
    return first, last
