"""What a trace tells of itself before it is integrated: its noise, its maxima and how wide its peaks are."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from methods.signals.arrays import Flags, Floats, Ints, zigzag
from methods.signals.trace import Trace

# Points are bunched until the narrow peaks are this many wide at half height (up to twice as many).
POINTS_ACROSS = 6
# The points in a block over which the fast noise, and the noise at the pace of a peak, are measured.
FAST_BLOCK, SLOW_BLOCK = 10, 24
# Slow scatter beyond this many times the fast is taken for peaks, in a trace with no empty baseline.
MOST_SLOW_NOISE = 4.0
# A peak can be trusted for its width if it stands this many standard deviations above its valleys.
CLEAR_RISE = 25.0
# Noise is filtered if its slow scatter is FILTERED times its fast. It is then WANDER times the slow.
FILTERED, WANDER = 1.4, 1.7
# Swings beyond this many times the slow scatter are peaks on a quiet baseline.
NOISE_SWING = 6.0


@dataclass(frozen=True)
class Survey:
    """`work` is the bunched trace. Noises are standard deviations: of the trace, and of `work`."""

    work: Trace
    noise: float
    work_noise: float
    local_noise: Floats


@dataclass(frozen=True)
class Maxima:
    """`rise` is over the higher of the two cols, and `level` over the floor of the trace.

    `left` and `right` are where the signal is down by half the rise.
    """

    apex: Ints
    rise: Floats
    level: Floats
    left: Floats
    right: Floats

    @property
    def width(self) -> Floats:
        return self.right - self.left

    def clear(self, noise: float) -> Flags:
        """Those that stand free and well above the noise, or failing that the most prominent."""
        clear = (self.rise > CLEAR_RISE * noise) & (self.rise > self.level / 2)
        return clear if clear.any() else self.rise >= self.rise.max() / 2


def survey(trace: Trace) -> Survey:
    scatter = _scatter(trace.signal, FAST_BLOCK, 3)
    fast = max(_quiet(scatter, FAST_BLOCK - 4), trace.least_noise)
    size = _bunch_size(trace, fast)
    work = trace.bunched(size)
    work_noise = max(_slow_noise(work.signal, fast), trace.least_noise)
    noise = float(np.sqrt(work_noise**2 + fast**2 * (1 - 1 / size)))

    # Noise grows with the signal: under column bleed, and on top of a solvent.
    nearby = scipy.ndimage.percentile_filter(scatter, 30, size=25, mode="reflect") / np.sqrt(size)
    blocks = np.minimum(np.arange(work.signal.size) * size // FAST_BLOCK, nearby.size - 1)
    return Survey(work, noise, work_noise, np.maximum(nearby[blocks], work_noise))


def maxima(signal: Floats, least: float) -> Maxima:
    """The maxima that rise at least `least` on both sides."""
    turns = zigzag(signal, least)
    apex = turns[1::2]
    if not apex.size:
        return Maxima(apex, *np.empty((4, 0)))
    # Of equal maxima, as on a clipped top, only the first may count as the parent of the others.
    levels = signal[turns]
    levels[1::2] -= np.linspace(0, least / 1000, apex.size)
    rise, left, right = scipy.signal.peak_prominences(levels, np.arange(1, turns.size, 2), wlen=4001)
    *_, front, back = scipy.signal.peak_widths(signal, apex, 0.5, (rise, turns[left], turns[right]))
    stride = 1 + signal.size // 2000
    lows = np.minimum.reduceat(signal, np.arange(0, signal.size, stride))
    floor = scipy.ndimage.grey_opening(lows, size=lows.size // 4 + 1, mode="reflect")
    return Maxima(apex, rise, np.maximum(signal[apex] - floor[apex // stride], rise), front, back)


def _slow_noise(signal: Floats, fast: float) -> float:
    """The noise at the pace of a peak, from the scatter in the quietest blocks of the bunched signal.

    Those blocks may all hold peaks, or only a filtered noise whose swells look like peaks. Peaks rise
    from one baseline to any height, whereas the lows of noise scatter just as its highs do.
    """
    scatter = _scatter(signal, SLOW_BLOCK, 2)
    quick, slow = _quiet(_scatter(signal, FAST_BLOCK, 3), FAST_BLOCK - 4), _quiet(scatter, SLOW_BLOCK - 3)
    noise = min(slow, MOST_SLOW_NOISE * quick)
    if slow < FILTERED * fast:
        return noise
    least = min(noise, MOST_SLOW_NOISE * fast)
    turns = signal[zigzag(signal, 3 * max(least, fast))]
    if turns.size < 9:
        return noise
    lows, highs, swing = (np.median(np.abs(np.diff(values))) for values in (turns[::2], turns[1::2], turns))
    if swing > NOISE_SWING * slow:
        return noise
    never_quiet = np.quantile(scatter, 0.01) > slow / 4
    return WANDER * slow if never_quiet and lows > max(highs / 2, swing / 10) else least


def _bunch_size(trace: Trace, noise: float) -> int:
    found = maxima(trace.signal, 8 * noise)
    if not found.apex.size:
        return 1
    clear = found.clear(noise)
    strongest = np.argsort(-found.rise[clear], kind="stable")[:20]
    widths = np.sort(found.width[clear][strongest])
    return int(max(1, min(widths[widths.size // 8] // POINTS_ACROSS, trace.signal.size // 500)))


def _scatter(values: Floats, size: int, degree: int) -> Floats:
    """The standard deviation about a polynomial in each block of `size` points."""
    size = min(size, values.size)
    blocks = values[: values.size // size * size].reshape(-1, size)
    rest = np.einsum("bn,kn->bk", blocks - blocks[:, :1], _residual_basis(size, degree))
    return np.sqrt(np.einsum("bk,bk->b", rest, rest) / rest.shape[1])


@cache
def _residual_basis(size: int, degree: int) -> Floats:
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, size), degree + 1), mode="complete")[0]
    return basis[:, degree + 1 :].T.copy()


def _quiet(scatter: Floats, freedom: int) -> float:
    """The noise, from the quietest fifth of the blocks so that peaks do not count."""
    # Where that quantile lies for pure noise, by Wilson and Hilferty's approximation of chi-squared.
    spread = 2 / (9 * freedom)
    rank = scatter.size // 5
    return float(np.partition(scatter, rank)[rank] / (1 - spread - 0.8416 * spread**0.5) ** 1.5)
