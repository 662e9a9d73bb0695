"""A method's settings in words, for reading."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import get_language, gettext

from lims.catalogue.editor.shape import Kind, Setting
from lims.core.words import gas, say, substance_title
from methods.definition import Names, Span
from methods.working import unit_text

Line = tuple[str, str]
MAX_IN_A_LINE = 4
# Free text that the shipped methods write in English.
WORDED: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("substance", "mixture"), substance_title),
    **dict.fromkeys(("unit", "normalisation_unit"), lambda unit: say(unit_text(unit))),
    "carrier_gas": gas,
}


def is_empty(value: Any) -> bool:
    return value is None or value in ("", [])


def figure(value: Any) -> str:
    """A number of the method's JSON, with the reader's decimal mark."""
    return say(Decimal(str(value)))


def in_words(setting: Setting, value: Any) -> str:
    if is_empty(value):
        return ""
    match setting.kind:
        case Kind.FLAG:
            return gettext("yes") if value else gettext("no")
        case Kind.NAMES:
            return Names(**value).get(get_language())
        case Kind.SPAN:
            return say(Span(**value).text)
        case Kind.PAIR:
            sides = (in_words(child, item) for child, item in setting.parts(value))
            return " / ".join(map(substance_title, sides) if setting.name == "pair" else sides)
        case Kind.GROUP:
            return "; ".join(f"{label}: {text}" for label, text in lines(setting, value))
        case Kind.ROWS:
            return "\n".join(in_words(setting.children[0], row) for row in value)
    return "; ".join(_plain(setting, item) for item in (value if isinstance(value, list) else [value]))


def _plain(setting: Setting, value: Any) -> str:
    if setting.kind in (Kind.NUMBER, Kind.NUMBERS):
        return figure(value)
    if worded := WORDED.get(setting.name):
        return worded(value)
    return str(dict(setting.choices).get(value, value))


def lines(group: Setting, value: Any) -> Iterator[Line]:
    """Each setting of a group that is set, with those of the groups inside it."""
    if group.kind == Kind.ROWS:
        yield from _spread_out(group.children[0], value)
        return
    for child, part in group.parts(value):
        if is_empty(part) or not child.applies(value):
            continue
        if child.kind == Kind.GROUP:
            yield from ((f"{child.label} › {label}", text) for label, text in lines(child, part))
        elif child.kind == Kind.ROWS and len(child.children[0].children) > MAX_IN_A_LINE:
            yield from _spread_out(child.children[0], part)
        else:
            yield str(child.label), in_words(child, part)


def _spread_out(row: Setting, rows: list[Any]) -> Iterator[Line]:
    """Rows too long for a line each. Their first setting names them."""
    for value in rows:
        (_, name), *rest = lines(row, value)
        yield from ((f"{name} › {label}", text) for label, text in rest) if rest else [(name, gettext("yes"))]
