"""A peak as drawn (`Region`) and as measured (`Peak`)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Point = tuple[float, float]


@dataclass(frozen=True)
class Peak:
    """Areas are in signal x seconds. None is a figure that cannot be measured.

    `baseline` holds the [time, value] corners of the line that was integrated above, from `start_min`
    to `end_min`. A rider (T in its code) lies within its parent's limits, and its area is not in the
    parent's. `resolution` and `separation_pct` are to the peak before.
    """

    rt_min: float
    area: float
    height: float
    start_min: float
    end_min: float
    baseline_start: float
    baseline_end: float
    code: str = "BB"
    width_half_min: float | None = None
    width_base_min: float | None = None
    tailing: float | None = None
    signal_to_noise: float | None = None
    saturated: bool = False
    resolution: float | None = None
    separation_pct: float | None = None
    baseline: tuple[Point, ...] = ()

    def __post_init__(self) -> None:
        # JSON gives lists back; a restored peak must equal the one that was stored.
        corners = self.baseline or ((self.start_min, self.baseline_start), (self.end_min, self.baseline_end))
        object.__setattr__(self, "baseline", tuple(map(tuple, corners)))


class Region(NamedTuple):
    """What is to be integrated: the signal above a baseline, from its first corner to its last."""

    baseline: tuple[Point, ...]
    code: str

    @classmethod
    def of(cls, peak: Peak) -> "Region":
        return cls(peak.baseline, peak.code)

    def levels(self, times: ArrayLike) -> NDArray[np.float64]:
        """The baseline at times within the limits."""
        corners = np.array(self.baseline)
        return np.asarray(np.interp(np.asarray(times, dtype=float), corners[:, 0], corners[:, 1]))

    def level_at(self, time: float) -> float:
        """A straight baseline is carried on beyond the limits."""
        if len(self.baseline) > 2:
            return float(self.levels(time))
        (start, first), (end, last) = self.baseline
        return first + (last - first) * (time - start) / (end - start)

    def corners_between(self, start: float, end: float) -> tuple[Point, ...]:
        inner = (corner for corner in self.baseline if start < corner[0] < end)
        return (start, self.level_at(start)), *inner, (end, self.level_at(end))

    @property
    def start(self) -> float:
        return self.baseline[0][0]

    @property
    def end(self) -> float:
        return self.baseline[-1][0]
