"""A detector's record made fit to work on: checked, evenly spaced and free of spikes."""

from decimal import Decimal
from functools import cached_property

import numpy as np
import scipy
from numpy.typing import ArrayLike

from methods.signals.arrays import Floats, sample
from methods.text import MethodError

LEAST_POINTS = 8
MOST_POINTS = 10_000_000
# Squares of the signal must stay finite.
LARGEST_VALUE = 1e100


class Trace:
    """An evenly spaced signal. A position is a fractional index into it."""

    def __init__(self, signal: Floats, start_min: float, step_min: float, least_noise: float) -> None:
        self.signal = signal
        self.start_min = start_min
        self.step_min = step_min
        self.least_noise = least_noise
        self.last = signal.size - 1

    def time(self, position: ArrayLike) -> Floats:
        return self.start_min + np.asarray(position, dtype=float) * self.step_min

    def position(self, time_min: ArrayLike) -> Floats:
        return (np.asarray(time_min, dtype=float) - self.start_min) / self.step_min

    @cached_property
    def smooth(self) -> Floats:
        return scipy.ndimage.correlate1d(self.signal, np.array([0.25, 0.5, 0.25]), mode="nearest")

    @cached_property
    def trend(self) -> Floats:
        """The running median over a fifth of the run."""
        index = np.linspace(0, self.last, 200).round().astype(np.intp)
        medians = scipy.ndimage.median_filter(self.smooth[index], 41, mode="nearest")
        return np.interp(np.arange(self.signal.size), index, medians)

    @cached_property
    def _sums(self) -> Floats:
        # Summing from the first value keeps a large offset from swamping small peaks.
        return np.concatenate([[0.0], np.cumsum(self.signal - self.signal[0])])

    def mean(self, centre: Floats, width: Floats | float) -> Floats:
        """The mean signal over `width` points (at least one) about each position."""
        half = np.maximum(width, 1) / 2
        centre = np.clip(centre, 0, self.last) + 0.5
        low, high = np.maximum(centre - half, 0), np.minimum(centre + half, self.last + 1)
        return (sample(self._sums, high) - sample(self._sums, low)) / (high - low) + self.signal[0]

    def integral(self, start: Floats, end: Floats) -> Floats:
        """The area by trapezoids, in signal x points."""
        return self._area_to(end) - self._area_to(start) + self.signal[0] * (end - start)

    def _area_to(self, position: Floats) -> Floats:
        index = np.clip(position.astype(np.intp), 0, self.last)
        left, right = self.signal[index] - self.signal[0], sample(self.signal, position) - self.signal[0]
        return self._sums[index] + left / 2 + (position - index) * (left + right) / 2

    def with_signal(self, signal: Floats) -> "Trace":
        return Trace(signal, self.start_min, self.step_min, self.least_noise)

    def bunched(self, size: int) -> "Trace":
        """The means of each `size` points."""
        if size == 1:
            return self
        means = np.diff(self._sums[::size]) / size + self.signal[0]
        return Trace(means, float(self.time((size - 1) / 2)), self.step_min * size, self.least_noise)


def prepare(time_min: ArrayLike, signal: ArrayLike) -> Trace:
    time, values = _checked(time_min, signal)
    least_noise = _least_noise(values)
    if not _is_even(time):
        time, values = _resampled(time, _without_spikes(values, least_noise))
    step = (time[-1] - time[0]) / (time.size - 1)
    return Trace(_without_spikes(values, least_noise), float(time[0]), float(step), least_noise)


def minutes(time_min: float) -> Decimal:
    """A time as messages show it."""
    return Decimal(f"{time_min:.3f}")


def _checked(time_min: ArrayLike, signal: ArrayLike) -> tuple[Floats, Floats]:
    try:
        time, values = np.asarray(time_min, dtype=float), np.asarray(signal, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise MethodError("The trace holds something other than numbers.") from None
    if time.ndim != 1 or time.shape != values.shape:
        raise MethodError("The trace must have one signal value for each time.")
    if not LEAST_POINTS <= time.size <= MOST_POINTS:
        raise MethodError(
            "The trace has {count} points; it can be integrated with {least} to {most}.",
            count=time.size,
            least=LEAST_POINTS,
            most=MOST_POINTS,
        )
    usable = (np.abs(time) < LARGEST_VALUE) & (np.abs(values) < LARGEST_VALUE)
    if not usable.all():
        raise MethodError(
            "Point {point} of the trace is not a finite number.", point=int(usable.argmin()) + 1
        )
    steps = np.diff(time)
    if steps.min() < 0 or (steps.min() == 0 and not _is_even(time)):
        point = int(steps.argmin()) + 2
        raise MethodError("The time does not increase at point {point} of the trace.", point=point)
    return time, values


def _is_even(time: Floats) -> bool:
    """Whether the times are evenly spaced, but for the decimals lost when they were printed."""
    step = (time[-1] - time[0]) / (time.size - 1)
    if step == 0:
        return False
    error = np.abs(time - np.linspace(time[0], time[-1], time.size)).max()
    if error <= 0.02 * step:
        return True
    scaled = time / 10 ** np.ceil(np.log10(error) - 1e-6)
    return bool(error < 10 * step and np.abs(scaled - scaled.round()).max() < 1e-4)


def _resampled(time: Floats, values: Floats) -> tuple[Floats, Floats]:
    count = min((time[-1] - time[0]) / np.quantile(np.diff(time), 0.25), 4 * time.size)
    even = np.linspace(time[0], time[-1], max(round(count) + 1, time.size))
    return even, np.interp(even, time, values)


def _least_noise(values: Floats) -> float:
    """A quantised signal may lie dead flat, yet a flicker of one count is no peak."""
    steps = np.abs(np.diff(values))
    count = steps.min(where=steps > 0, initial=np.ptp(values))
    return float(max(count / 2.5, 1e-10 * np.ptp(values), 1e-13 * np.abs(values).max(), 1e-150))


def _without_spikes(values: Floats, least_noise: float) -> Floats:
    """Bridge jumps of up to three points that leave and rejoin the signal with no flank at all."""
    steps = np.diff(values)
    bends = np.abs(np.diff(steps))
    least = 8 * max(float(np.median(bends[:: 1 + bends.size // 2000])), least_noise)
    jumps = np.flatnonzero(bends > least) + 1
    clean = values
    for length in (3, 2, 1):
        up = jumps[jumps + length + 1 < steps.size]
        before, after = steps[up - 1], steps[up + length + 1]
        trend = (before + after) / 2
        out, back = steps[up] - trend, steps[up + length] - trend
        size = np.minimum(np.abs(out), np.abs(back))
        up = up[(out * back < 0) & (size > least) & (size > 12 * np.abs(before - after))]
        if up.size:
            clean = clean.copy()
            for point in range(1, length + 1):
                clean[up + point] = clean[up] + (clean[up + length + 1] - clean[up]) * point / (length + 1)
    return clean
