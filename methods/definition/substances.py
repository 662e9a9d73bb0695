"""One key for a component of an essential oil, or for a group of results, however its name is typed."""

import csv
import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

from methods.definition.base import KEY, Names, folded

UNIDENTIFIED = "unidentified"
_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta"}
_RUSSIAN_GREEK = {"альфа": "alpha", "бета": "beta", "гамма": "gamma", "дельта": "delta"}


@lru_cache(maxsize=20_000)
def substance_key(typed_name: str) -> str | None:
    """ "α-Pinene", "alpha pinene" and "альфа-пинен" are all alpha-pinene. None if it cannot be a key."""
    if known := _known().get(_spelling(typed_name)):
        return known.en.lower()
    name = re.sub(r"[‐-―−]", "-", unicodedata.normalize("NFKC", typed_name).lower())
    key = " ".join(name.translate(str.maketrans(_GREEK)).replace("\u200b", "").split())
    return key if KEY.fullmatch(key) else None


def substance_names(key: str) -> Names:
    """Any other text stands for itself, even one that could not be a name."""
    return _known().get(_spelling(key)) or Names.model_construct(en=key)


def reference_table(name: str) -> list[dict[str, str]]:
    """The rows of a table that is shipped in methods/reference."""
    text = (files("methods") / "reference" / name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def _spelling(name: str) -> str:
    name = folded(name)
    for written, word in (_GREEK | _RUSSIAN_GREEK).items():
        name = name.replace(written, word)
    return name


@cache
def _known() -> dict[str, Names]:
    known: dict[str, Names] = {}
    for table in ("retention-indices.csv", "oil-components.csv", "groups.csv"):
        for row in reference_table(table):
            names = Names(en=row["name"], ru=row.get("ru", ""), zh=row.get("zh", ""))
            spellings = (names.en, names.ru, names.zh, *row.get("aliases", "").split("|"))
            known |= {_spelling(spelling): names for spelling in spellings if spelling}
    return known
