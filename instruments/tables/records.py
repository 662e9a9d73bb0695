"""Any list that a person pastes or uploads: samples, an index library, another lab's results."""

import codecs
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from instruments import limits
from instruments.errors import Ambiguous, Choices, Option, Question, ReadError, Text
from instruments.source import Source
from instruments.tables import values
from instruments.tables.asking import assign, settle_header
from instruments.tables.columns import Column, is_unit
from instruments.tables.grid import Row, text_of
from instruments.tables.layout import Layout, is_rule, is_total
from instruments.tables.locating import layouts


@dataclass(frozen=True)
class Record:
    line: int
    # By every column's key: str, Decimal, date or Measured by its kind; None if blank or absent.
    values: dict[str, Any]


class Records(list[Record]):
    """The records, and an account of what else their table holds."""

    def __init__(self, records: Iterable[Record] = ()) -> None:
        super().__init__(records)
        # The heading and the stated unit of each key that was found.
        self.headings: dict[str, str] = {}
        self.units: dict[str, str] = {}
        # Columns with values that were not read: their headings, or their numbers where they have none.
        self.unused_columns: list[str] = []
        # Titles, totals and repeated headers.
        self.skipped_lines: list[int] = []


def read_records(data: bytes | str, columns: Sequence[Column], choices: Choices | None = None) -> Records:
    """The rows of a table in text or a workbook. Raises ReadError, or Ambiguous with what to ask."""
    limits.check_size(len(data), limits.MAX_REPORT_BYTES)
    if isinstance(data, str):
        data = codecs.BOM_UTF8 + data.encode(errors="replace")
    source = Source(data, choices=choices or {})
    layout = _sheet(layouts(source, columns), source.choices)
    if source.encoding_question:
        raise layout.ask(source.encoding_question)
    layout, open_questions = settle_header(layout, source.choices)
    places = assign(layout, columns, source.choices, open_questions)
    rows, skipped = _data_rows(layout)
    records = Records(_records(layout, rows, columns, places, source.choices))
    records.headings = {key: layout.heading(at) for key, at in places.items()}
    records.units = _units(layout, columns, places)
    spare = [at for at in range(layout.width) if at not in places.values()]
    records.unused_columns = [
        layout.heading(at) or str(at + 1) for at in spare if any(row.at(at) != "" for row in rows)
    ]
    records.skipped_lines = [row.line for row in layout.titles] + skipped
    return records


def _units(layout: Layout, columns: Sequence[Column], places: dict[str, int]) -> dict[str, str]:
    """A unit over the names, as in `Component, %`, is that of the figures beside them."""
    kinds = {column.key: column.kind for column in columns}
    stated = {key: layout.unit(at) for key, at in places.items()}
    common = next((unit for key, unit in stated.items() if kinds[key] == "text" and is_unit(unit)), "")
    units = stated | {key: stated[key] or common for key in stated if kinds[key] in ("number", "measured")}
    return {key: unit for key, unit in units.items() if unit}


def _sheet(sheets: list[Layout], choices: Choices) -> Layout:
    most = max(len(each.found) for each in sheets)
    rivals = {each.grid.sheet: each for each in sheets if len(each.found) == most}
    if len(rivals) == 1:
        return rivals.popitem()[1]
    question = Question(
        "sheet:" + "".join(each.key[:4] for each in sheets[:10]) + f":{len(sheets)}",
        Text("The workbook has several sheets. Which one should be read?"),
        tuple(Option(name, Text("Sheet {name}", name=name)) for name in rivals),
    )
    if (answer := question.answer(choices)) is None:
        raise Ambiguous([question], sheets[0].grid.preview())
    return rivals[answer]


def _data_rows(layout: Layout) -> tuple[list[Row], list[int]]:
    rows = layout.rows()
    header = layout.header if layout.header and layout.header.line < layout.first_line else None
    skipped = {row.line for row in rows if is_rule(row) or (header and row.cells == header.cells)}
    rows = [row for row in rows if row.line not in skipped]
    if len(rows) > 1 and is_total(rows[-1]):
        skipped.add(rows.pop().line)
    if not rows:
        raise ReadError("The table has a header but no rows.")
    return rows, sorted(skipped)


def _records(
    layout: Layout, rows: list[Row], columns: Sequence[Column], places: dict[str, int], choices: Choices
) -> Iterable[Record]:
    def of_kind(*kinds: str) -> list[int]:
        return [places[each.key] for each in columns if each.kind in kinds and each.key in places]

    numeric, dated = of_kind("number", "measured"), of_kind("date")
    mark = values.decimal_mark(rows, numeric, layout.key, choices, layout.likely_mark(numeric))
    stamps = {
        row.line: [values.stamp(row.at(at), row.line) for at in dated if _said(row, at)] for row in rows
    }
    order = values.date_order(stamps, layout.key, choices)
    if isinstance(mark, Question) or isinstance(order, Question):
        raise layout.ask(*(each for each in (mark, order) if isinstance(each, Question)))
    for row in rows:
        yield Record(
            row.line, {each.key: _value(row, each, places.get(each.key), mark, order) for each in columns}
        )


def _said(row: Row, at: int | None) -> bool:
    return row.at(at) not in ("", "-", "–", "—")


def _value(row: Row, column: Column, at: int | None, mark: str | None, order: str) -> Any:
    cell = row.at(at)
    if column.kind == "measured":
        return None if cell == "" else values.measured(cell, mark, row.line)
    if cell == "" or (column.kind != "text" and not _said(row, at)):
        if column.required:
            raise ReadError("Line {line}: “{column}” is blank.", line=row.line, column=column.title)
        return None
    if column.kind == "number":
        return values.number(cell, mark, row.line)
    if column.kind == "date":
        return values.moment(values.stamp(cell, row.line), order).date()
    return text_of(cell)
