"""Which maxima and shoulders of a trace are peaks."""

import numpy as np
import scipy

from methods.signals.arrays import Flags, Floats, sample
from methods.signals.candidates import Candidates, valleys
from methods.signals.shoulders import with_shoulders
from methods.signals.survey import CLEAR_RISE, Maxima, Survey, maxima
from methods.signals.trace import Trace

# A peak rises this many standard deviations of the noise: a signal to noise of about 2.
LEAST_RISE = 7.0
# A ripple rises less than this share of the signal that it sits on, and has this share of the usual width.
RIPPLE_RISE, RIPPLE_WIDTH = 0.1, 0.2
# A swell of the baseline has no flank shorter than this many usual widths.
SWELL_WIDTH = 10.0
# Beside a peak that stands free, the signal is straight to this share of its rise.
FREE = 0.1


def detect(survey: Survey) -> Candidates | None:
    trace, smooth, noise = survey.work, survey.work.smooth, survey.work_noise
    found = maxima(smooth, LEAST_RISE * noise)
    if not found.apex.size:
        return None
    usual = _usual_width(found, noise, smooth.size)
    slope = _slope(trace, usual)
    keep = found.rise >= LEAST_RISE * survey.local_noise[found.apex]
    swell = _swells(found, smooth, slope, usual[found.apex], noise)
    keep &= ~swell & ~_ripples(found, usual[found.apex], swell)
    apex, width = found.apex[keep], found.width[keep]
    if not apex.size:
        return None
    apex, valley = with_shoulders(
        smooth, slope, usual, survey.local_noise, apex, valleys(smooth, apex), width
    )
    return Candidates.at(trace, slope, noise, apex, valley, usual[apex])


def _usual_width(found: Maxima, noise: float, size: int) -> Floats:
    """At each point, the width at half height of the narrower clear peaks around it."""
    clear = found.clear(noise)
    widths = scipy.ndimage.percentile_filter(found.width[clear], 30, size=5, mode="mirror")
    return np.interp(np.arange(size), found.apex[clear], np.minimum(widths, size / 50))


def _slope(trace: Trace, usual: Floats) -> Floats:
    at, span = np.arange(usual.size, dtype=float), np.maximum(usual / 5, 2)
    return np.gradient(trace.mean(at, span))


def _swells(found: Maxima, smooth: Floats, slope: Floats, usual: Floats, noise: float) -> Flags:
    """Rises of the baseline: round on top, and with no steep flank such as a wide solvent peak has."""
    near, far = (
        smooth[found.apex] - (sample(smooth, found.apex - reach) + sample(smooth, found.apex + reach)) / 2
        for reach in (1.5 * usual, 4.5 * usual)
    )
    round_top = (near < far / 4) | (near < LEAST_RISE * noise)
    # Peaks on both sides hide most of a swell's width.
    hidden = found.rise < RIPPLE_RISE * scipy.ndimage.maximum_filter1d(found.rise, 3)
    wide = found.width > np.where(hidden, 0.15, 0.5) * SWELL_WIDTH * usual
    swell = (round_top | (hidden & (near < found.level / 10))) & wide & ~_stands_free(found, smooth)
    gentle = np.where(hidden, found.level, found.rise) / (SWELL_WIDTH * usual)
    for index in np.flatnonzero(swell & (found.rise > CLEAR_RISE * noise)):
        margin = found.width[index] / 8
        flanks = slope[int(max(found.left[index] - margin, 0)) : int(found.right[index] + margin) + 1]
        # Small peaks on a swell make a few points of it steep.
        swell[index] = np.mean(np.abs(flanks) > gentle[index]) < 0.03
    return swell


def _stands_free(found: Maxima, smooth: Floats) -> Flags:
    """Maxima with straight signal on both sides, which are peaks however wide they are."""
    reach = np.array([-2.2, -1.4, 1.4, 2.2])
    at = (found.left + found.right)[:, None] / 2 + found.width[:, None] * reach
    level = sample(smooth, at)
    line = level[:, :1] + (level[:, -1:] - level[:, :1]) * (reach - reach[0]) / np.ptp(reach)
    inside = (at[:, 1] >= 0) & (at[:, 2] < smooth.size)
    whole = smooth[found.apex] - line.mean(axis=1) < (1 + 3 * FREE) * found.rise
    return inside & whole & (np.abs(level - line).max(axis=1) < FREE * found.rise)


def _ripples(found: Maxima, usual: Floats, swell: Flags) -> Flags:
    """Small maxima that are too narrow to have come through the column, or lie on a broad peak's top."""
    small = found.rise < RIPPLE_RISE * found.level
    ripple = small & (found.width < RIPPLE_WIDTH * usual)
    tops = np.flatnonzero(~small & ~swell)
    first, last = (np.searchsorted(found.apex, edge[tops]) for edge in (found.left, found.right))
    crowded = last - first > 1
    for top, span in zip(tops[crowded], map(slice, first[crowded], last[crowded]), strict=True):
        narrow = found.width[span] < RIPPLE_WIDTH / 3 * found.width[top]
        ripple[span] |= narrow & (found.rise[span] < RIPPLE_RISE * found.rise[top])
    return ripple
