"""Simulated chromatograms whose areas and retention times are known exactly."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy
from numpy.typing import NDArray


@dataclass(frozen=True)
class SimulatedPeak:
    """An exponentially modified Gaussian with its apex at `rt_min`. The area is in signal x seconds."""

    rt_min: float
    area: float
    sigma_s: float
    tau_s: float = 0.0


def simulate(
    peaks: Iterable[SimulatedPeak],
    *,
    end_min: float,
    rate_hz: float = 20.0,
    noise: float = 0.0,
    drift: float = 0.0,
    offset: float = 0.0,
    seed: int = 0,
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Time in minutes, and signal.

    `noise` is the standard deviation of white noise. The baseline starts at `offset` and rises in a
    straight line by `drift` over the whole run.
    """
    seconds = np.arange(round(end_min * 60 * rate_hz) + 1) / rate_hz
    signal = np.linspace(offset, offset + drift, seconds.size)
    signal += noise * np.random.default_rng(seed).standard_normal(seconds.size)
    for peak in peaks:
        ratio = peak.tau_s / peak.sigma_s
        centre = peak.rt_min * 60 - peak.sigma_s * _mode(ratio)
        reach = (centre - 9 * peak.sigma_s, centre + 9 * peak.sigma_s + 36 * peak.tau_s)
        span = slice(*np.searchsorted(seconds, reach))
        signal[span] += peak.area / peak.sigma_s * _density((seconds[span] - centre) / peak.sigma_s, ratio)
    return seconds / 60, signal


# Below this ratio of tau to sigma, the tail is lost in rounding and the peak is a Gaussian.
_NO_TAIL = 1e-4


def _density(z: NDArray[np.float64], ratio: float) -> NDArray[np.float64]:
    if ratio < _NO_TAIL:
        return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    return np.exp(0.5 / ratio**2 - z / ratio + scipy.special.log_ndtr(z - 1 / ratio)) / ratio


@lru_cache(maxsize=1024)
def _mode(ratio: float) -> float:
    """The apex in sigmas after the Gaussian's centre: it lies where the two curves cross."""
    if ratio < _NO_TAIL:
        return 0.0
    return scipy.optimize.brentq(
        lambda z: scipy.special.erfcx((1 / ratio - z) / np.sqrt(2)) - ratio * np.sqrt(2 / np.pi), -1, 10
    )
