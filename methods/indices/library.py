"""Libraries of retention indices, as they are shipped and as labs import them."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from methods.definition.substances import reference_table, substance_key
from methods.text import MethodError

MAX_ROWS = 20_000
LEAST_INDEX, MOST_INDEX = 100, 12_000
HEADINGS = {
    "name": "name substance compound component название вещество компонент соединение 名称 化合物 组分",
    "cas": "cas casno casnumber casrn номерcas cas号",
    "phase": "phase фаза неподвижнаяфаза 固定相",
    "index": "ri lri ki index retentionindex kovatsindex индекс индексудерживания иу 保留指数",
}
_BLANKS = ("", "-", "–", "—", "na", "n/a", "n.a.", "#n/a", "#н/д", "null", "none", "nan")
_TOTALS = ("total", "итого", "всего", "合计", "总计")


@dataclass(frozen=True)
class Entry:
    name: str
    phase: str
    index: Decimal
    cas: str = ""


def shipped_library() -> list[Entry]:
    """Medians of literature values on the phases dimethyl, 5phenyl and peg: hints for a lab to replace."""
    return [entry for row in reference_table("retention-indices.csv") for entry in _entries(row, "")]


def read_library(lines: Sequence[Sequence[str | None]], phase: str = "") -> list[Entry]:
    """The entries of a table that has been cut into cells, line by line.

    The first line has each column's key: one of `HEADINGS`, or ri_<phase>. The column `index` is for the
    phase that its row names, or else for `phase`.
    """
    keys, *rows = ([_tidy(cell) for cell in cells] for cells in lines)
    if "name" not in keys or not any(map(_holds_indices, keys)):
        raise MethodError("The table needs a column “name” and a column “index”, or one such as “ri_peg”.")
    if sum(map(any, rows)) > MAX_ROWS:
        raise MethodError("The table can have at most {limit} rows.", limit=MAX_ROWS)
    entries: dict[tuple[str | None, str], Entry] = {}
    for line, cells in enumerate(rows, 2):
        try:
            for entry in _entries(dict(zip(keys, cells, strict=False)), phase):
                known = entries.setdefault((substance_key(entry.name), entry.phase), entry)
                if known.index != entry.index:
                    raise MethodError(
                        "{name} already has the index {index} on this phase.",
                        name=entry.name,
                        index=known.index,
                    )
        except MethodError as error:
            raise MethodError("Line {line}: {problem}", line=line, problem=error.text) from None
    if not entries:
        raise MethodError("The table has no retention index.")
    return list(entries.values())


def _tidy(cell: str | None) -> str:
    return " ".join(re.sub(r"[\x00\u200b\ufeff]", "", unicodedata.normalize("NFKC", cell or "")).split())


def _holds_indices(key: str) -> bool:
    return key == "index" or key.startswith("ri_")


def _entries(row: Mapping[str, str], phase: str) -> Iterator[Entry]:
    name = row.get("name", "")
    if name.startswith("# ") or name.casefold().rstrip(":") in _TOTALS:
        return
    for key in filter(_holds_indices, row):
        if row[key].casefold() in _BLANKS:
            continue
        index = _index(row[key])
        own = (row.get("phase", "").lower() or phase) if key == "index" else key.removeprefix("ri_")
        if substance_key(name) is None:
            raise MethodError("“{name}” cannot be the name of a substance.", name=name[:100])
        if not own or len(own) > 50:
            raise MethodError("Say which stationary phase the index is for.")
        yield Entry(name, own, index, row.get("cas", "")[:50])


def _index(cell: str) -> Decimal:
    """No index is near 1, so "1,028" and "1.028" are both a thousand and twenty-eight."""
    digits = re.sub(r"(?<=\d)[ '’](?=\d{3}\b)", "", cell.lstrip("'"))
    if grouped := re.fullmatch(r"(\d)[.,](\d{3})([.,]\d+)?", digits):
        digits = "".join(grouped.groups(""))
    if not re.fullmatch(r"\+?(\d{1,12}([.,]\d{0,20})?|[.,]\d{1,20})([eE][+-]?\d\d?)?", digits):
        raise MethodError("“{cell}” is not a number of zero or more.", cell=cell[:50])
    index = Decimal(format(Decimal(digits.replace(",", ".")), "f"))
    if not LEAST_INDEX <= index <= MOST_INDEX:
        raise MethodError(
            "An index is from {low} to {high}, not {index}.", index=index, low=LEAST_INDEX, high=MOST_INDEX
        )
    return index
