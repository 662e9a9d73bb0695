"""A trace or peak table from any program, in delimited text or a workbook. Agilent's signal CSV is one."""

import re
from dataclasses import replace

from instruments import merging, units
from instruments.errors import Choices, ReadError, Unrecognised
from instruments.model import Injection
from instruments.source import Source
from instruments.tables import headings, plain_peaks, plain_trace, workbooks
from instruments.tables.about import about
from instruments.tables.asking import assign
from instruments.tables.columns import plain
from instruments.tables.grid import is_number
from instruments.tables.layout import Layout
from instruments.tables.locating import layouts

NAME = "table"

_COUNTERS = ("point", "index", "no", "n", "#", "scan", "step", "steps", "номер", "序号")


def recognises(source: Source) -> bool:
    if workbooks.is_workbook(source.data):
        return True
    return source.is_text and not source.head.lstrip().startswith(("<", "%PDF", "{"))


def read(source: Source) -> list[Injection]:
    sheets = [headings.without_shares(each) for each in layouts(source, headings.COLUMNS)]
    tables = [each for each in sheets if "rt" in each.found and {"area", "signal"} & each.found.keys()]
    tables = tables or [each for each in sheets if _has_figures(each)]
    if not tables:
        raise Unrecognised("This is not a chromatogram or peak table in a format that gclims reads.")
    found = [injection for layout in tables for injection in _in_sheet(layout, source)]
    return merging.pair_up(found)


def _has_figures(layout: Layout) -> bool:
    rows = [row for row in layout.sample if sum(map(is_number, row.cells)) > 1]
    return len(layout.found) > 1 or 2 * len(rows) > len(layout.sample)


def _in_sheet(layout: Layout, source: Source) -> list[Injection]:
    with layout.naming_the_sheet():
        return _injections(layout, source.name, source.choices)


def _injections(layout: Layout, file_name: str, choices: Choices) -> list[Injection]:
    facts = about(layout, choices)
    time, signals = _trace_columns(layout)
    if not signals:
        places = _places(layout, choices)
        if "area" in places:
            return plain_peaks.injections(layout, places, facts, choices, NAME)
        if "signal" not in places:
            raise ReadError("The table has no column for “{column}”.", column=headings.AREA.title)
        time, signals = places["rt"], [places["signal"]]
    if not layout.sample:
        raise ReadError("The table has a header but no rows.")
    channels = plain_trace.channels(layout, time, signals, facts.channel or _channel_of(file_name), choices)
    return [Injection(NAME, tuple(channels), facts.sample_name, facts.injected_at, facts.questions)]


def _trace_columns(layout: Layout) -> tuple[int, list[int]]:
    """The time and signal columns, where there can be no doubt that the table is a trace."""
    numeric = plain_trace.numeric_columns(layout)
    if layout.header is None:
        pair = numeric == [0, 1] and layout.width == 2 and plain_trace.is_time_axis(layout, 0)
        return 0, [1] if pair else []
    if len(layout.found.get("rt", ())) != 1 or layout.found.keys() & {"area", "height", "compound"}:
        return 0, []
    time = layout.found["rt"][0]
    named = layout.found.get("signal", [])
    if not plain_trace.is_time_axis(layout, time):
        # Response is also what some programs call a peak's area.
        return time, [at for at in named if not re.match("response|отклик|响应", layout.heading(at).lower())]
    others = [at for at in numeric if at != time and plain(layout.heading(at)) not in _COUNTERS]
    return time, named or others


def _places(layout: Layout, choices: Choices) -> dict[str, int]:
    if "area" in layout.found:
        wanted = [each for each in headings.COLUMNS if each in headings.ESSENTIAL or each.key in layout.found]
        return assign(layout, [each for each in wanted if each is not headings.SIGNAL], choices)
    # Without an area there is nothing to read unless a person names a column, so one of the two is asked for.
    found = {key: places for key, places in layout.found.items() if key not in ("signal", "rt")}
    unsure = replace(layout, found=found)
    if len(layout.found.get("rt", ())) == 1 and len(plain_trace.numeric_columns(layout)) < 2:
        raise ReadError("The table has no column for “{column}”.", column=headings.AREA.title)
    places = assign(unsure, headings.ESSENTIAL, choices)
    if ("area" in places) == ("signal" in places):
        return assign(unsure, headings.ESSENTIAL, {})  # neither or both: ask again
    return places


def _channel_of(file_name: str) -> str:
    """OpenLab names a signal's export for its channel, as in `run.dx_FID2B.CSV`."""
    match = re.search(r"(?:^|[_\W])([A-Z]{3}[0-9][A-Z])\.[A-Za-z]{3}$", file_name)
    return units.agilent_channel(match[1]) or "" if match else ""
