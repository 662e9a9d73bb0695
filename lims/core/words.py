"""Stored sentences in the reader's language, and names as they are compared."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from django.utils import formats, timezone
from django.utils.translation import get_language, gettext

from methods.definition.base import KEY, Names
from methods.definition.substances import substance_names
from methods.loading import shipped
from methods.text import Text

# Placeholders whose values gclims itself makes. Any other may quote a user, and is shown as it is.
SUBSTANCES = frozenset({"analyte", "analytes", "substance", "substances", "names", "peak", "reference"})
DATES = frozenset({"time", "day", "made", "first", "last"})
LABELS = frozenset({"injection", "mix", "record", "other"})
_STAMP = re.compile(r"(?:^|(?<=, )|(?<= \())\d{4}-\d\d-\d\d(?: \d\d:\d\d)?(?=\)?$)")
_DESIGNATION = re.compile(r"(?<=, )GOST .*|^GOST .* v\d+$")
_STRENGTH = re.compile(r" \([\d.]+ %\)$")


def say(value: Text | Decimal | str | None) -> str:
    if value is None:
        return ""
    mark = formats.get_format("DECIMAL_SEPARATOR")
    if isinstance(value, Decimal):
        return format(value, "f").replace(".", mark)
    return value.render(gettext, mark, _adapt) if isinstance(value, Text) else str(value)


def _adapt(placeholder: str, value: str) -> str:
    if placeholder in SUBSTANCES:
        return expression(value)
    if placeholder in ("method", "methods"):
        return cited(value)
    if placeholder in LABELS:
        return label(value)
    return dated(value) if placeholder in DATES else value


def substance(key: str) -> str:
    """The name, within a sentence, of a substance that gclims knows. Any other key stays as it is."""
    if not KEY.fullmatch(key):
        return key
    names = _shipped_names().get(key) or substance_names(key)
    name = names.get(get_language())
    if key not in _shipped_names():  # the tables have these as a sentence does, as in (Z)-beta-ocimene
        return name if names.en.lower() == key.lower() else key
    return name.lower() if name == names.en and ":" not in name else name


def expression(stored: str, name_of: Callable[[str], str] = substance) -> str:
    """A key, or a sum or ratio of keys such as `(neral + geranial) / citronellal`, by their names."""
    if (whole := name_of(stored)) != stored:
        return whole

    def side(terms: str) -> str:
        if " / " in stored and " + " in terms and terms[0] + terms[-1] == "()":
            return f"({' + '.join(map(name_of, terms[1:-1].split(' + ')))})"
        return " + ".join(map(name_of, terms.split(" + ")))

    return " / ".join(map(side, stored.split(" / ")))


@cache
def _shipped_names() -> dict[str, Names]:
    return {entry.key: entry.name for method in shipped() for entry in method.elution_order}


def substance_title(key: str) -> str:
    """The name as it stands alone, of an oil's component, an acid, or what a column is tested with."""
    others = {
        "n-alkanes": gettext("n-alkanes"),
        "test mixture": gettext("test mixture"),
        "methane": gettext("methane"),
        "air": gettext("air"),
    }
    return others.get(key) or (key if ":" in key else substance_names(key).get(get_language()))


def gas(typed: str) -> str:
    """A shipped method fills in its carrier gas in English. Any other wording stays as it is."""
    names = {"nitrogen": gettext("nitrogen"), "helium": gettext("helium"), "hydrogen": gettext("hydrogen")}
    return names.get(typed, typed)


def cited(designation: object) -> str:
    """A standard's designation as the reader writes it: GOST R is ГОСТ Р in Russian."""
    bodies = {"GOST R": gettext("GOST R"), "GOST": gettext("GOST")}
    return re.sub(r"^GOST( R)?(?= (ISO )?\d)", lambda body: bodies[body[0]], str(designation))


def label(record: object) -> str:
    """A record's name with the time, standard or strength that gclims put there in the reader's form."""
    if _STAMP.match(name := str(record)):  # only a date, so it is a user's code
        return name
    name = _DESIGNATION.sub(lambda found: cited(found[0]), dated(name))
    return _STRENGTH.sub(lambda found: figures(found[0]), name)


def dated(stored: object) -> str:
    """A stored day or `clock` time in the reader's form."""

    def local(stamp: re.Match[str]) -> str:
        day, space, time = stamp[0].partition(" ")
        try:
            return formats.date_format(date.fromisoformat(day), "SHORT_DATE_FORMAT") + space + time
        except ValueError:
            return stamp[0]

    return _STAMP.sub(local, str(stored))


def figures(formula: str) -> str:
    """A formula, or a number that was stored as text, with the reader's decimal mark."""
    return re.sub(r"(?<=\d)\.(?=\d)", formats.get_format("DECIMAL_SEPARATOR"), formula)


def clock(moment: datetime) -> str:
    """A time for a stored sentence: the lab's, in one form whatever the writer's language."""
    return timezone.localtime(moment).strftime("%Y-%m-%d %H:%M")


def fold(name: str) -> str:
    """For matching and searching. Done here because SQLite folds the case of ASCII alone."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def storable(text: str) -> bool:
    """PostgreSQL refuses NUL, and no encoding has lone surrogates."""
    return not re.search(r"[\x00\ud800-\udfff]", text)


def printable(text: str, length: int) -> str:
    """Text from a file, fit to store: PostgreSQL refuses NUL and lone surrogates."""
    kept = (" " if unicodedata.category(character) in ("Cc", "Cs") else character for character in text)
    return "".join(kept).strip()[:length]
