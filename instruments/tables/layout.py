"""A table with its header found: its titles, headings, units and rows."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from instruments import numerals, traces
from instruments.errors import Ambiguous, Question, ReadError
from instruments.tables.columns import plain, split_unit
from instruments.tables.grid import SPACES, Cell, Grid, Row, is_number, text_of

_TOTALS = {
    "total",
    "totals",
    "sum",
    "grandtotal",
    "summe",
    "итого",
    "всего",
    "сумма",
    "合计",
    "总计",
    "总和",
    "总量",
}


@dataclass(frozen=True)
class Layout:
    grid: Grid
    # None for a table that starts with its data.
    header: Row | None
    first_line: int
    width: int
    # The places that each key's heading was found in; more than one is a tie.
    found: dict[str, list[int]] = field(default_factory=dict)
    unit_row: Row | None = None

    @property
    def titles(self) -> list[Row]:
        return [
            row for row in self.grid.head if row.line < (self.header.line if self.header else self.first_line)
        ]

    @property
    def sample(self) -> list[Row]:
        return [row for row in self.grid.head if row.line >= self.first_line]

    @property
    def key(self) -> str:
        """Names this layout in the keys of questions: by its headings, or else by the form of its columns."""
        if self.header:
            parts = [*map(plain, self.header.texts), *(self.unit_row.texts if self.unit_row else ())]
        else:
            parts = [_form([row.at(column) for row in self.sample]) for column in range(self.width)]
        return hashlib.sha256(repr((self.grid.delimiter, parts)).encode(errors="replace")).hexdigest()[:12]

    def heading(self, column: int) -> str:
        return text_of(self.header.at(column)) if self.header else ""

    def unit(self, column: int) -> str:
        below = text_of(self.unit_row.at(column)).strip("[]()（）-# ") if self.unit_row else ""
        return below or split_unit(self.heading(column))[1]

    def likely_mark(self, columns: Sequence[int]) -> str | None:
        """A program that puts commas between cells writes decimal points, unless it quotes its numbers."""
        quoted = any("," in text_of(row.at(at)) for row in self.sample for at in columns)
        return "." if self.grid.delimiter == "," and not quoted else None

    def ask(self, *questions: Question) -> Ambiguous:
        return Ambiguous(questions, self.grid.preview(self.header.line if self.header else self.first_line))

    @contextmanager
    def naming_the_sheet(self) -> Iterator[None]:
        try:
            yield
        except ReadError as error:
            if isinstance(error, Ambiguous) or not self.grid.sheet:
                raise
            raise ReadError("Sheet {name}: {reason}", name=self.grid.sheet, reason=error.text) from None

    def rows(self) -> list[Row]:
        """Every row below the header, each checked to have no cell outside the columns."""
        rows = self.grid.rows(self.first_line)
        for row in rows:
            # With a comma between cells, one more than the header has may be half of a number.
            if row.width > self.width:
                raise traces.wrong_width(row.line, row.width, self.width)
            if self.grid.delimiter == SPACES and row.width != self.width and not is_total(row):
                raise traces.wrong_width(row.line, row.width, self.width)
        return rows


def is_total(row: Row) -> bool:
    """Whether the first of its cells that is no number calls it a total."""
    return plain(next((text for text in row.texts if text and not is_number(text)), "")) in _TOTALS


def is_rule(row: Row) -> bool:
    text = "".join(row.texts)
    ruled = not text.strip("-=_+|: ") and any(run in text for run in ("---", "===", "___"))
    return ruled or text.startswith("```")


def _form(cells: list[Cell]) -> str:
    numbers = [numerals.to_float(text_of(cell).replace(",", "."), ".") for cell in cells]
    known = [number for number in numbers if number is not None]
    if 2 * len(known) <= len(cells):
        return "text"
    whole = all(number == int(number) for number in known)
    return ("whole" if whole else "decimal") + (" rising" if known == sorted(known) else "")
