"""Methods to and from TOML (for people) and JSON (for storage)."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from importlib.resources import files
from typing import Any

import tomli_w
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from methods.definition import Method
from methods.text import MethodError, Text

MAX_BYTES = 1_000_000
MAX_LINE = 20_000
MAX_NESTING = 20
MAX_ERRORS = 10
SHIPPED = ("gost-r-57893", "gost-31663", "iso-7609", "gb-t-11538", "iso-7359")


def shipped() -> list[Method]:
    return list(_shipped())


@cache
def _shipped() -> tuple[Method, ...]:
    folder = files("methods") / "standards"
    return tuple(load_toml((folder / f"{name}.toml").read_bytes()) for name in SHIPPED)


def load_toml(source: bytes | str) -> Method:
    if len(source) > MAX_BYTES:
        raise MethodError("A method file can be at most {limit} bytes long.", limit=MAX_BYTES)
    # Text pasted from a page has no-break spaces, which TOML takes only inside quotes.
    text = re.sub(r"(?m)^[^\"'\n]+", lambda start: start[0].replace("\xa0", " "), decoded(source))
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        # The parser's time grows with the square of a dotted key's depth.
        if len(line) > MAX_LINE or re.search(
            rf"(\.[^.=,]*+){{{MAX_NESTING}}}[=\]]|^\s*\[(.*?\.){{{MAX_NESTING}}}+", line
        ):
            raise MethodError("Line {line} is too long or nested too deeply.", line=number)
    try:
        data = tomllib.loads(text, parse_float=Decimal)
    except RecursionError:
        raise MethodError("The file is nested too deeply to be a method.") from None
    except (ValueError, ArithmeticError) as error:
        raise _syntax_error(error, lines) from None
    return from_json(data)


def dump_toml(method: Method) -> str:
    """The method as a file that loads to an equal one. Settings at their defaults are left out."""
    return tomli_w.dumps(_for_toml(method.model_dump(exclude_defaults=True)))


def to_json(method: Method) -> dict[str, Any]:
    """Every field, with decimals as strings."""
    return method.model_dump(mode="json")


def from_json(data: Mapping[str, Any]) -> Method:
    try:
        return Method.model_validate(dict(data))
    except ValidationError as error:
        raise MethodError("The method is not valid. {problems}", problems=explained(error, data)) from None


def problems_by_place(error: ValidationError) -> list[tuple[tuple[int | str, ...], Text]]:
    """Each problem with the path to its field, for a form that shows it there."""
    return [(problem["loc"], _cause(problem)) for problem in error.errors()]


def explained(error: ValidationError, data: Any) -> Text:
    """What is wrong with the data, field by field."""
    message, *others = [_located(problem, data) for problem in error.errors()[:MAX_ERRORS]]
    for problem in others:
        message = Text("{first} {second}", first=message, second=problem)
    return message


def first_cause(error: ValidationError) -> Text:
    """Without the path of its field, for a caller that has a better way to say where it is."""
    return _cause(error.errors()[0])


def decoded(source: bytes | str) -> str:
    """The text of a file as editors save it, with plain line ends and no marks."""
    text = _unicode(source) if isinstance(source, bytes) else source
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def _unicode(source: bytes) -> str:
    if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in source[:2]:
        encoding = "utf-16-be" if source[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8"
    try:
        return source.decode(encoding)
    except UnicodeDecodeError as error:
        line = source.count(b"\n", 0, error.start) + 1
        raise MethodError("Line {line} is not UTF-8 text. Save the file as UTF-8.", line=line) from None


def _syntax_error(error: Exception, lines: list[str]) -> MethodError:
    place = re.search(r"at line (\d+)", str(error))
    number = int(place[1]) if place else len(lines)
    line = lines[number - 1].strip()[:100]
    if re.search(r"=\s*\d+,\d", line):
        return MethodError(
            "Line {line}: write numbers with a decimal point, not a comma: {text}", line=number, text=line
        )
    return MethodError(
        "Line {line} is not valid TOML ({cause}): {text}",
        line=number,
        cause=str(error).split(" (at ")[0][:200],
        text=line,
    )


def _for_toml(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _for_toml(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_for_toml(item) for item in value]
    # Written as a float, 60 would come back as 60.0, and the range would read differently.
    return int(value) if isinstance(value, Decimal) and value.as_tuple().exponent == 0 else value


def _located(problem: ErrorDetails, data: Any) -> Text:
    """The problem after its field, with an entry of a list called by its key or counted from 1."""
    path = ""
    for part in problem["loc"]:
        try:
            data = data[part]
        except (LookupError, TypeError):
            data = None
        if isinstance(part, int):
            path += f"[{data['key'] if isinstance(data, dict) and 'key' in data else part + 1}]"
        else:
            path += f".{part}" if path else part
    cause = _cause(problem)
    return Text("{field}: {problem}", field=path[:200], problem=cause) if path else cause


def _cause(problem: ErrorDetails) -> Text:
    kind, context = problem["type"], problem.get("ctx", {})
    if isinstance(error := context.get("error"), MethodError):
        return error.text
    if kind == "extra_forbidden":
        return _unknown_field(str(problem["loc"][-1]))
    limit = str(next(iter(context.values()), "")).removesuffix(".0")
    causes = {
        "missing": Text("This field is required."),
        "literal_error": Text("Choose one of {choices}.", choices=limit.replace(" or ", ", ")),
        "greater_than_equal": Text("The value must be at least {limit}.", limit=limit),
        "greater_than": Text("The value must be more than {limit}.", limit=limit),
        "less_than_equal": Text("The value must be at most {limit}.", limit=limit),
        "string_too_short": Text("This field cannot be empty."),
        "string_too_long": Text("At most {limit} characters are allowed.", limit=limit),
        "string_pattern": Text(
            "This has characters that are not allowed. A method's key takes a to z, digits, - and _."
        ),
        "too_long": Text("At most {limit} entries are allowed.", limit=context.get("max_length", 0)),
        "too_short": Text("At least {limit} entries are needed.", limit=context.get("min_length", 0)),
        "string": Text("Text in quotes is needed here."),
        "int": Text("A whole number is needed here."),
        "bool": Text("Write true or false."),
        "tuple": Text("A list is needed here."),
        "model": Text("A table is needed here."),
    }
    if kind.startswith(("decimal", "float", "finite")):
        return Text("A number is needed here.")
    return next(
        (text for start, text in causes.items() if kind.startswith(start)), Text("This value is not valid.")
    )


def _unknown_field(name: str) -> Text:
    close = get_close_matches(name[:100], _field_names(), n=1, cutoff=0.75)
    if close == [name]:
        return Text("This field belongs in another table.")
    return (
        Text("There is no such field. Did you mean {name}?", name=close[0])
        if close
        else Text("There is no such field.")
    )


@cache
def _field_names() -> list[str]:
    schema = Method.model_json_schema()
    return sorted(
        {name for model in (schema, *schema["$defs"].values()) for name in model.get("properties", ())}
    )
