"""What a caller wants from a table, and which headings mean it."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from instruments import units

_BRACKETED = re.compile(r"(.+?)\s*[(\[](.*)[)\]]\.?")
_UNIT_WORDS = re.compile(
    r"%.*|.*%|pp[mbt]v?|[mkµuмк]{0,2}[glгл]|°c|[^\W\d]{1,6}\.? ?/ ?\d* ?[^\W\d]{1,6}[23]?\b.*"
)
_PLACEHOLDERS = ("-", "#", "unit", "units", "ед. изм.", "ед.изм.", "单位")


@dataclass(frozen=True)
class Column:
    """A column to look for under its key or any alias, in any letter case and with or without a unit.

    A required column must be there and, unless it is measured, have a value in every row.
    """

    key: str
    aliases: Sequence[str] = ()
    kind: Literal["text", "number", "date", "measured"] = "text"
    required: bool = False
    # What to call it in a question; by default its first alias.
    label: str = ""
    # Headings such as "Name", which mean it only if no column has one of the aliases.
    fallbacks: Sequence[str] = ()

    @property
    def title(self) -> str:
        return self.label or next(iter(self.aliases), self.key)

    @cached_property
    def _ranks(self) -> dict[str, int]:
        ranks = {plain(name): 4 for name in (self.key, *self.aliases)}
        return ranks | {plain(name): 2 for name in self.fallbacks}

    def match(self, heading: str) -> "Match | None":
        name, unit = split_unit(heading)
        if rank := self._ranks.get(plain(heading)):
            return Match(rank, unit)
        rank = self._ranks.get(plain(name)) if unit else None
        return Match(rank - 1, unit) if rank else None


class Match(NamedTuple):
    rank: int
    unit: str


@lru_cache(maxsize=4096)
def plain(heading: str) -> str:
    """Without case, spacing and punctuation. The % stays, as Area % is not Area."""
    folded = unicodedata.normalize("NFKC", heading[:200]).casefold().replace("ё", "е")
    return re.sub(r"[^\w%]|_", "", folded) or folded.strip()


@lru_cache(maxsize=4096)
def split_unit(heading: str) -> tuple[str, str]:
    """Time and min, from `Time (min)`, `Time, min`, `Time/min` or `time_min`."""
    heading = " ".join(heading[:200].translate(str.maketrans("（）［］，【】", "()[],[]")).split())
    if match := _BRACKETED.fullmatch(heading):
        return match[1], match[2].strip()
    # A comma goes first, or `At least, %` would be `At` in the unit `least, %`.
    for cut in (*re.finditer(",", heading), *re.finditer("[/_ ]", heading)):
        if cut.start() and is_unit(unit := heading[cut.end() :].strip()):
            return heading[: cut.start()], unit
    return heading, ""


def is_unit(text: str) -> bool:
    known = units.time_unit(text) or units.known_signal_unit(text) or units.known_area_unit(text)
    return bool(known or (len(text) < 40 and _UNIT_WORDS.fullmatch(text.lower().replace("³", "3"))))


def is_bracketed_or_placeholder(text: str) -> bool:
    return text.lower() in _PLACEHOLDERS or text[:1] + text[-1:] in ("[]", "()", "（）")
