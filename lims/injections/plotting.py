"""What a plot of a chromatogram shows, whether a browser draws it or a report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # it loads scipy.signal only when that is used
from numpy.typing import NDArray

from lims.injections import labels
from lims.injections.models import Channel, PeakList
from lims.injections.storage import Trace

TOWERING = 8  # a peak so many times higher than the next would flatten the rest
TOWERING_IF_NAMED = 40
MOST_TOWERING = 3  # a solvent and its impurities
ABOVE_NOISE = 20  # in typical steps from point to point
HEADROOM = 1.4  # for the labels

Span = tuple[float, float]


@dataclass(frozen=True)
class Mark:
    """A peak as it is drawn. Only our own integration has a baseline."""

    rt_min: float
    area: float
    name: str = ""
    doubtful: bool = False
    solvent: bool = False
    manual: bool = False
    baseline: Sequence[Sequence[float]] = ()


def marks(peak_list: PeakList) -> list[Mark]:
    keys, names = labels.keys_by_peak(peak_list), labels.names_by_peak(peak_list)
    doubts = labels.doubts_by_peak(peak_list)
    matrix = {peak.key for peak in peak_list.chromatogram.method.definition.matrix_peaks}
    return [
        Mark(
            peak["rt_min"],
            peak["area"],
            names.get(index) or " ".join(f"{name}?" for name in doubts.get(index, ())),
            doubtful=index in doubts and index not in names,
            solvent=keys.get(index) in matrix or ("S" in peak.get("code", "")[2:] and index not in keys),
            manual="M" in peak.get("code", "")[2:],
            baseline=peak.get("baseline", ()),
        )
        for index, peak in enumerate(peak_list.peaks)
    ]


def vendor_marks(channel: Channel) -> list[Mark]:
    table = sorted(channel.table or [], key=lambda peak: peak["rt_min"])
    return [Mark(peak["rt_min"], peak["area"], peak.get("name", "")) for peak in table if peak["area"]]


def windows(peak_list: PeakList) -> list[dict[str, Any]]:
    names = labels.names_in(peak_list)
    return [
        {"name": names[key], "span": match.window, "state": match.state.value}
        for key, match in peak_list.naming.matches.items()
        if match.window
    ]


def envelope(trace: Trace, most: int) -> Trace:
    """At most so many of the trace's points: the lowest and highest of each stretch, so no peak is lost."""
    time_min, signal = trace
    if signal.size <= most:
        return trace
    length = -(-signal.size // ((most - 2) // 2))
    stretches = np.pad(signal, (0, -signal.size % length), mode="edge").reshape(-1, length)
    starts = np.arange(0, signal.size, length)
    extremes = (starts + stretches.argmin(axis=1), starts + stretches.argmax(axis=1), [0, signal.size - 1])
    kept = np.unique(np.concatenate(extremes))
    return time_min[kept], signal[kept]


def first_view(channel: Channel, trace: Trace | None, peaks: Sequence[Mark]) -> tuple[Span, Span]:
    """The whole run, at a height that shows the analytes. A solvent goes off the top."""
    shown = [peak for peak in peaks if not peak.solvent] or peaks
    if trace is None:
        last = max((peak.rt_min for peak in peaks), default=1.0)
        top = _tallest_shown(np.array([peak.area for peak in shown]), shown)
        return (0.0, max(channel.end_min or 0, last * 1.05) or 1.0), (0.0, (top or 1) * HEADROOM)
    time_min, signal = trace
    low, level, most = np.percentile(signal, [0.5, 25, 90])
    apices = np.interp([peak.rt_min for peak in shown], time_min, signal) if shown else _apices(trace)
    high = max(level + _tallest_shown(apices - level, shown), most)
    height = float(high - low) or float(np.ptp(signal)) or 1.0
    run = float(time_min[0]), float(time_min[-1] if time_min[-1] > time_min[0] else time_min[0] + 1)
    return run, (float(low) - height * 0.05, float(low) + height * HEADROOM)


def _apices(trace: Trace) -> NDArray[np.float64]:
    """For a trace that is not integrated. Neither noise nor a ripple on top of a solvent is a peak."""
    steps = np.abs(np.diff(trace[1]))
    noise = np.median(steps[steps > 0]) if steps.any() else 0
    signal = envelope(trace, 4000)[1]
    places, found = scipy.signal.find_peaks(signal, prominence=ABOVE_NOISE * noise)
    return signal[places[found["prominences"] > (signal[places] - np.median(signal)) / 2]]


def _tallest_shown(heights: NDArray[np.float64], peaks: Sequence[Mark]) -> float:
    """The height below the last big step down, unless that would show a single speck and nothing else."""
    tallest = np.sort(heights[heights > 0])[::-1][: MOST_TOWERING + 2]
    if not tallest.size:
        return 0.0
    steps = np.flatnonzero((tallest[:-1] > TOWERING * tallest[1:])[:MOST_TOWERING])
    usable = [step + 1 for step in steps if step == steps[0] or step + 2 < tallest.size]
    top = float(tallest[max(usable, default=0)])
    named = (height for height, peak in zip(heights, peaks, strict=False) if peak.name)
    return max([top, *(float(height) for height in named if height <= TOWERING_IF_NAMED * top)])
