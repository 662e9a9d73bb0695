"""Finding a table's delimiter, its header and its row of units."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from instruments import limits
from instruments.errors import ReadError
from instruments.source import Source
from instruments.tables import grid as grids
from instruments.tables import values, workbooks
from instruments.tables.columns import Column, is_bracketed_or_placeholder, is_unit
from instruments.tables.grid import SPACES, UNDIVIDED, Grid, Row, is_number
from instruments.tables.layout import Layout, is_rule


def layouts(source: Source, columns: Sequence[Column]) -> list[Layout]:
    """One for a text, and one for each sheet of a workbook."""
    if workbooks.is_workbook(source.data):
        return [_headed(grid, columns) or _unheaded(grid, columns) for grid in workbooks.sheets(source)]
    if not source.is_text:
        raise ReadError("This is not a table in text or in an Excel workbook.")
    candidates = [grid for grid in grids.candidates(source.text) if grid.head]
    if not candidates:
        raise ReadError("The file is empty.")
    found = [layout for grid in candidates if (layout := _headed(grid, columns))]
    # Cut up at its spaces, a heading can match by chance. So spaces divide only where nothing else does.
    delimited = [layout for layout in found if layout.grid.delimiter != SPACES]
    if not any(len(layout.found) > 1 for layout in delimited):
        delimited += [each for each in found if each.grid.delimiter == SPACES and len(each.found) > 1]
    found = delimited
    if found:
        return [max(found, key=lambda layout: (len(layout.found), _divides(layout)))]
    return [_unheaded(_by_regularity(candidates), columns)]


def _divides(layout: Layout) -> int:
    """How well the delimiter suits the header. The comma of `Concentration, mg/l` divides nothing."""
    headings = layout.header.texts if layout.header else []
    if layout.grid.delimiter == UNDIVIDED:
        return 1
    if layout.grid.delimiter == "," and len(headings) == 2 and is_unit(headings[1]):
        return 0
    return 2 if len(headings) > 1 else 0


def _by_regularity(candidates: list[Grid]) -> Grid:
    def divided(grid: Grid) -> bool:
        rows = [row for row in grid.head[-20:] if len(row.cells) > 1]
        if grid.delimiter == SPACES:
            rows = [row for row in rows if all(map(is_number, row.cells))]
        return 2 * len(rows) > len(grid.head[-20:])

    order = ["\t", ";", "|", SPACES, ",", "，", UNDIVIDED]
    ranked = sorted(candidates, key=lambda grid: order.index(grid.delimiter))
    return next(filter(divided, ranked), ranked[-1])


def _headed(grid: Grid, columns: Sequence[Column]) -> Layout | None:
    """The layout under the row that names the most columns, if any row names one."""
    best: tuple[Row, dict[str, list[int]]] | None = None
    for at, row in enumerate(grid.head):
        found = _matches(row, columns)
        if len(found) > (len(best[1]) if best else 0) and (len(found) > 1 or _heads(grid.head, at)):
            best = row, found
    if best is None:
        return None
    header, found = best
    limits.check_columns(header.width)
    width = len(header.cells)
    if grid.delimiter == "," and any(len(row.cells) > width for row in grid.head if row.line > header.line):
        width = header.width
    return _with_units(Layout(grid, header, header.line + 1, width, found), columns)


def _heads(rows: list[Row], at: int) -> bool:
    """Whether a row with one known word is the header, and not `Sample: B-17` or a row of data."""
    row = rows[at]
    above, below = rows[:at], rows[at + 1 : at + 6]
    if any(map(is_number, row.cells)) or any(text.endswith((":", "：")) for text in row.texts):
        return False
    wider_below = len(below) > 1 and all(each.width > len(row.cells) for each in below)
    return not wider_below and not any(each.width >= row.width > 1 for each in above[-2:])


def _matches(row: Row, columns: Sequence[Column]) -> dict[str, list[int]]:
    headings = [(at, cell) for at, cell in enumerate(row.cells) if isinstance(cell, str) and cell[:1].strip()]
    headings = [(at, cell) for at, cell in headings if not is_number(cell)]
    ranked = [
        (match.rank, column.key, at)
        for at, cell in headings
        for column in columns
        if (match := column.match(cell))
    ]
    found: dict[str, list[int]] = {}
    best: dict[str, int] = {}
    taken: set[int] = set()
    for rank, key, at in sorted(ranked, key=lambda each: -each[0]):
        if at not in taken and best.setdefault(key, rank) == rank:
            found.setdefault(key, []).append(at)
            taken.add(at)
    return found


def _with_units(layout: Layout, columns: Sequence[Column]) -> Layout:
    row = next((row for row in layout.sample if not is_rule(row)), None)
    if row is None:
        return layout
    named = {at for each in columns if each.kind == "text" for at in layout.found.get(each.key, ())}
    texts = {at: text for at, text in enumerate(row.texts) if text}
    fits = all(
        is_bracketed_or_placeholder(text) or (at not in named and is_unit(text) and not values.is_word(text))
        for at, text in texts.items()
    )
    if fits and not any(is_number(text.strip("[]()% ")) for text in texts.values()):
        layout = replace(layout, unit_row=row, first_line=row.line + 1)
        row = next((row for row in layout.sample if not is_rule(row)), row)
    return replace(layout, first_line=max(row.line, layout.first_line))


def _unheaded(grid: Grid, columns: Sequence[Column]) -> Layout:
    """A table with no heading that we know. Its first full row is taken for a header if it has no number."""
    widths = Counter(row.width for row in grid.head)
    usual = max(widths, key=lambda width: (widths[width], width))
    limits.check_columns(max(widths))
    at = next(at for at, row in enumerate(grid.head) if row.width >= min(usual, 2))
    numeric = next((at for at, row in enumerate(grid.head) if sum(map(is_number, row.cells)) > 1), None)
    if numeric is not None and all(map(is_number, grid.head[numeric].cells[:usual])):
        at = max(numeric - 1, 0) if grid.head[max(numeric - 1, 0)].width >= usual else numeric
    else:
        at = next((at for at, row in enumerate(grid.head) if row.width >= usual), at)
    first = grid.head[at]
    width = max(row.width for row in grid.head[at:])
    if any(map(is_number, first.cells)):
        return Layout(grid, None, first.line, width)
    return _with_units(Layout(grid, first, first.line + 1, width), columns)
