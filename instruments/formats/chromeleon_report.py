"""Chromeleon's report, as a workbook or its text: details of the injection above a table of peaks."""

from dataclasses import replace
from datetime import datetime

from instruments import merging, numerals, reports
from instruments.errors import Choices, ReadError
from instruments.model import Injection
from instruments.source import Source
from instruments.tables import headings, plain_peaks, values, workbooks
from instruments.tables.about import about
from instruments.tables.asking import assign
from instruments.tables.grid import is_number, text_of
from instruments.tables.layout import Layout, is_total
from instruments.tables.locating import layouts

NAME = "chromeleon-report"

_MARK = "Injection Details"


def recognises(source: Source) -> bool:
    if workbooks.is_workbook(source.data):
        return any(row.at(0) == _MARK for grid in workbooks.sheets(source) for row in grid.head[:20])
    return source.is_text and _MARK in source.head[:1000] and "Injection Name:" in source.head


def read(source: Source) -> list[Injection]:
    sheets = [headings.without_shares(each) for each in layouts(source, headings.COLUMNS)]
    # A summary sheet follows one peak through the sequence, and has a column of injections.
    tables = [each for each in sheets if {"rt", "area"} <= each.found.keys() and "sample" not in each.found]
    if not tables:
        raise ReadError("The Chromeleon report has no table of retention times and areas.")
    runs: dict[tuple[str, datetime | None], list[Injection]] = {}
    for layout in tables:
        with layout.naming_the_sheet():
            for injection in _injections(layout, source.choices):
                runs.setdefault((injection.sample_name, injection.injected_at), []).append(injection)
    return [merging.merge(parts, NAME) for parts in runs.values()]


def _injections(layout: Layout, choices: Choices) -> list[Injection]:
    facts = about(layout, choices)
    places = assign(layout, [each for each in headings.COLUMNS if each.key in layout.found], choices)
    # Under the units, a row names the channel of each column.
    channel = layout.sample[0].at(places["area"]) if layout.sample else ""
    if channel != "" and not is_number(channel) and not values.is_word(text_of(channel)):
        facts = replace(facts, channel=text_of(channel))
        layout = replace(layout, first_line=layout.sample[0].line + 1)
    total = next((row for row in layout.rows() if is_total(row)), None)
    if total is None and layout.grid.text:
        raise ReadError("The report ends before its total, so it is cut short.")
    found = plain_peaks.injections(layout, places, facts, choices, NAME)
    if total:
        printed = text_of(total.at(places["area"]))
        peaks = [peak for each in found for one in each.channels for peak in one.peaks or ()]
        if mark := numerals.mark_shown(printed):
            reports.check_total(peaks, printed, mark, total.line)
    return found
