"""A specification as frozen data."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, ValidationError, model_validator

from methods.definition import Method, Span
from methods.definition.base import Amount, Key, Line, Model, refuse_repeats
from methods.definition.substances import substance_key
from methods.fats.sums import GROUPS
from methods.loading import explained, first_cause
from methods.text import MethodError

OTHER = "other"  # every result that no limit names


class Limit(Span):
    """Limits on the sum of `terms` or, with `over`, on its ratio to the sum of those."""

    terms: tuple[Key, ...] = Field(min_length=1, max_length=50)
    over: tuple[Key, ...] = Field(default=(), max_length=50)
    name: Line = ""
    min: Amount | None = None
    max: Amount | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_expression(cls, data: Any) -> Any:
        """`of` is as people type it: "neral + geranial", "C18:2 / C14:0". Signs need spaces round them."""
        if not isinstance(data, dict) or not isinstance(data.get("of"), str):
            return data
        rest = {name: value for name, value in data.items() if name != "of"}
        typed = unicodedata.normalize("NFC", data["of"][:5000])  # macOS may write й as two characters
        sides = re.split(r" / |(?<=[\d)])/(?=[(CСcс\d])", " ".join(typed.split()))
        if len(sides) > 2:
            raise MethodError("A ratio can have only one division sign.")
        if len(sides) == 2 and any(len(_terms(side)) > 1 and not _bracketed(side) for side in sides):
            raise MethodError("In a ratio, put brackets round a sum: (a + b) / c.")
        return {**rest, "terms": _terms(sides[0]), "over": _terms(sides[1]) if sides[1:] else ()}

    @property
    def expression(self) -> str:
        sums = [" + ".join(side) for side in (self.terms, self.over) if side]
        return " / ".join(f"({side})" if self.over and " + " in side else side for side in sums)

    @property
    def label(self) -> str:
        return self.name or self.expression


class Specification(Model):
    """Under the rule `rounded` the reported value decides; under `guarded`, that value ± its error."""

    rule: Literal["rounded", "guarded"] = "rounded"
    limits: tuple[Limit, ...] = Field(min_length=1, max_length=500)

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json")

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        try:
            return cls.model_validate(dict(data))
        except ValidationError as error:
            problems = explained(error, data)
        raise MethodError("The specification is not valid. {problems}", problems=problems)

    @property
    def keys(self) -> list[str]:
        """The components that it names, which are thereby being determined."""
        terms = (term for limit in self.limits for term in (*limit.terms, *limit.over))
        return list(dict.fromkeys(term for term in terms if term != OTHER and term not in GROUPS))


def load_specification(method: Method, data: Mapping[str, Any] | Specification) -> Specification:
    """The specification with this method's key for every name, if the method can be judged by it."""
    typed = data if isinstance(data, Specification) else Specification.from_json(data)
    limits = tuple(
        limit.model_copy(update={"terms": _keys(method, limit.terms), "over": _keys(method, limit.over)})
        for limit in typed.limits
    )
    refuse_repeats(limit.expression for limit in limits)
    specification = Specification(rule=typed.rule, limits=limits)
    if specification.rule == "guarded":
        owners = [method.analyte(key).bands for key in specification.keys] or [method.bands]
        if not all(bands and all(band.delta for band in bands) for bands in owners):
            raise MethodError(
                "A guarded decision needs the error of the result, and the method {method} gives none. "
                "Enter delta in a new version of it, or decide by the rounded value.",
                method=method.key,
            )
    return specification


def check_limit(method: Method, data: Mapping[str, Any]) -> None:
    """One row by itself, so that a form can say which is at fault."""
    try:
        limit = Limit.model_validate(dict(data))
    except ValidationError as error:
        raise MethodError("{problem}", problem=first_cause(error)) from None
    for side in (limit.terms, limit.over):
        _keys(method, side)


def _bracketed(side: str) -> bool:
    """Whether one pair of brackets holds it all, unlike "(E)-ocimene + ledene (viridiflorene)"."""
    depth = 0
    for at, character in enumerate(side):
        depth += (character == "(") - (character == ")")
        if depth == 0:
            return 0 < at == len(side) - 1
    return False


def _terms(side: str) -> list[str]:
    return re.split(r" \+ |(?<=\d)\+(?=[CСcс\d])", side[1:-1] if _bracketed(side) else side)


def _keys(method: Method, names: tuple[str, ...]) -> tuple[str, ...]:
    keys = tuple(_key(method, name) for name in names)
    refuse_repeats(keys)
    return keys


def match_term(method: Method, name: str) -> str | None:
    """The key of the analyte or the group that a name stands for."""
    word = substance_key(name)
    is_group = word == OTHER or (method.fatty_acids and word in GROUPS)
    return method.match_analyte(name) or (word if is_group else None)


def _key(method: Method, name: str) -> str:
    if (key := match_term(method, name)) is None:
        raise MethodError("The method {method} has no analyte “{key}”.", method=method.key, key=name)
    return key
