"""Static SVGs for pages and reports: what a test measured, a column's trend, and the log-retention lines."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import cycle

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext

from lims.core.words import dated, say, substance_title
from lims.injections import plotting
from lims.injections.drawing import BASELINE, INK, SOFT, TRACE, Frame, axes, lettering, picture, polyline
from lims.qualification.figures import substances
from lims.qualification.models import Trial
from lims.qualification.results import Construction, Result
from methods.fats.lines import Line, Lines
from methods.figures import plain
from methods.signals import Valley
from methods.signals.peak import Point

MEASURE = "#1c5596"
SERIES = (TRACE, BASELINE, MEASURE, "#7d4d00", "#6b3fa0", "#14663a", INK)
DAY = 86_400


def construction(trial: Trial, result: Result, width: float = 420, height: float = 230) -> str:
    """The trace with its tangents, widths or valley. Empty where there is no trace."""
    if trial.peak_list is None or not (result.constructions or result.valley):
        return ""
    channel = trial.peak_list.channel
    times, levels = np.array(list(_corners(result))).T
    margin = float(np.ptp(times)) * (0.6 if result.valley else 0.3)
    span = float(times.min()) - margin, float(times.max()) + margin
    time_min, signal = channel.trace()
    inside = slice(*np.searchsorted(time_min, span))
    frame = Frame(width, height, span, _padded(levels, 0.14))
    shown = plotting.envelope((time_min[inside], signal[inside]), int(width) * 4)
    parts = [polyline(frame.points(*shown), TRACE, 1), *axes(frame, channel.signal_unit or gettext("Signal"))]
    for drawn in result.constructions:
        parts += _tangents(frame, drawn, with_half=result.kind == "plates")
    if result.valley:
        rts = result.figures["rt_1"], result.figures["rt_2"]
        names = [name for _rt, name in sorted(zip(rts, substances(trial.run, result.kind), strict=True))]
        parts += _valley(frame, result.valley, names)
    return picture(frame, parts)


def _corners(result: Result) -> Iterator[Point]:
    for drawn in result.constructions:
        yield from (drawn.tangents.front_foot, drawn.tangents.meeting, drawn.tangents.back_foot)
    if valley := result.valley:
        yield from (valley.first_apex, valley.second_apex, (valley.time_min, valley.baseline))


def _padded(values: Iterable[float], share: float) -> tuple[float, float]:
    listed = list(values)
    low, high = float(min(listed)), float(max(listed))
    margin = share * ((high - low) or abs(high) or 1)
    return low - margin, high + margin


def _path(frame: Frame, points: Sequence[Point], colour: str, width: float = 0.7) -> str:
    return polyline(frame.points(*zip(*points, strict=True)), colour, width)


def _label(
    frame: Frame, at: Point, words: str, shift: Point, anchor: str = "middle", colour: str = INK
) -> str:
    return lettering(
        float(frame.x(at[0])) + shift[0], float(frame.y(at[1])) + shift[1], words, anchor, colour
    )


def _dot(frame: Frame, at: Point, colour: str, *, hollow: bool = False) -> str:
    place = f'cx="{float(frame.x(at[0])):.2f}" cy="{float(frame.y(at[1])):.2f}"'
    return f'<circle {place} r="2.4" stroke="{colour}" fill="{"#fff" if hollow else colour}"/>'


def _reads(symbol: str, value: float) -> str:
    return f"{symbol} = {say(plain(value, 4))}"


def _tangents(frame: Frame, drawn: Construction, *, with_half: bool) -> Iterator[str]:
    lines = drawn.tangents
    front, back = lines.front_foot, lines.back_foot
    yield _path(frame, (front, lines.meeting, back), BASELINE)
    yield _path(frame, (front, back), MEASURE, 1.4)
    middle = (front[0] + back[0]) / 2, min(front[1], back[1])
    yield _label(frame, middle, _reads("w", back[0] - front[0]), (0, 11), colour=MEASURE)
    yield _label(frame, lines.meeting, substance_title(drawn.substance), (0, -4))
    if with_half and lines.half_front and lines.half_back:
        yield _path(frame, (lines.half_front, lines.half_back), MEASURE, 1.4)
        half = _reads("b", lines.half_back[0] - lines.half_front[0])
        yield _label(frame, lines.half_back, half, (6, 3), "start", MEASURE)


def _valley(frame: Frame, valley: Valley, names: Sequence[str]) -> Iterator[str]:
    at, floor, apexes = valley.time_min, valley.baseline, (valley.first_apex, valley.second_apex)
    yield _path(frame, [(time, floor) for time in frame.times], SOFT, 0.4)
    yield _path(frame, apexes, BASELINE)
    yield _path(frame, ((at, floor), (at, floor + valley.h)), MEASURE)
    yield _path(frame, ((at, floor), (at, floor + valley.v)), BASELINE, 2.4)
    yield _label(frame, (at, floor + 0.85 * valley.h), _reads("h", valley.h), (3, 3), "start", MEASURE)
    yield _label(frame, (at, floor), _reads("v", max(valley.v, 0)), (0, 11), colour=BASELINE)
    for apex, name in zip(apexes, names, strict=True):
        yield _label(frame, apex, substance_title(name), (0, -5))


def trend(
    points: Sequence[tuple[datetime, Decimal]],
    limit: Decimal | None,
    title: str,
    width: float = 340,
    height: float = 150,
) -> str:
    """A test's values in order of time, against their lower limit. One that fails is hollow."""
    places = [(at.timestamp() / DAY, float(value)) for at, value in points]
    first, last = places[0][0], places[-1][0]
    margin = max(1.0, (last - first) * 0.12)
    levels = [value for _day, value in places] + ([] if limit is None else [float(limit)])
    frame = Frame(width, height, (first - margin, last + margin), _padded(levels, 0.2))
    days: dict[date, float] = {timezone.localdate(points[i][0]): places[i][0] for i in (-1, 0)}
    marks = [(place, dated(day)) for day, place in days.items()]
    parts = [*axes(frame, title, gettext("Date"), marks), _path(frame, places, TRACE)]
    if limit is not None:
        parts.append(_path(frame, [(day, float(limit)) for day in frame.times], BASELINE))
        parts.append(
            _label(frame, (frame.times[1], float(limit)), f"≥ {say(limit)}", (0, 10), "end", BASELINE)
        )
    for place, (_at, value) in zip(places, points, strict=True):
        fails = limit is not None and value < limit
        parts.append(_dot(frame, place, BASELINE if fails else TRACE, hollow=fails))
    return picture(frame, parts)


def lines(fitted: Lines, width: float = 420, height: float = 260) -> str:
    points = [point for line in fitted.lines for point in line.points]
    low, high = min(p.carbons for p in points) - 1, max(p.carbons for p in points) + 1
    ends = (line.log_time(carbons) for line in fitted.lines for carbons in (low, high))
    frame = Frame(width, height, (low, high), _padded([*ends, *(p.log_time for p in points)], 0.04))
    marks = [(float(carbons), str(carbons)) for carbons in range(low, high + 1)]
    parts = [
        *axes(frame, "log t" if fitted.hold_up_min is None else "log t′", gettext("Carbon number"), marks)
    ]
    for rank, (line, colour) in enumerate(zip(fitted.lines, cycle(SERIES))):
        parts += _line(frame, line, colour, rank)
    return picture(frame, parts)


def _line(frame: Frame, line: Line, colour: str, rank: int) -> Iterator[str]:
    yield _path(frame, [(carbons, line.log_time(carbons)) for carbons in frame.times], colour, 0.6)
    legend = gettext("Double bonds: {count}").format(count=line.double_bonds)
    yield _label(frame, (frame.times[0], frame.levels[1]), legend, (10, 10 + 11 * rank), "start", colour)
    for point in line.points:
        at = point.carbons, point.log_time
        yield _dot(frame, at, colour)
        shift, anchor = ((-5, -2), "end") if rank else ((5, 9), "start")
        yield _label(frame, at, point.key, shift, anchor, colour)
