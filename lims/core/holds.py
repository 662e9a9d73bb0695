"""Holds: reasons why a result, though computed, cannot be approved yet."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from methods.text import Text


@dataclass(frozen=True)
class Hold:
    code: str
    text: Text  # what is wrong, and what to do
    url: str = ""  # the page on which to do it

    @property
    def key(self) -> str:
        """What a deviation refers to. It outlives a recalculation, but not a change of the facts."""
        facts = json.dumps([self.code, _facts(self.text.to_json())], sort_keys=True)
        return hashlib.sha256(facts.encode()).hexdigest()[:16]

    def to_json(self) -> dict[str, Any]:
        return {"code": self.code, "text": self.text.to_json(), "url": self.url}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(data["code"], Text.from_json(data["text"]), data["url"])


def distinct(holds: Iterable[Hold]) -> tuple[Hold, ...]:
    return tuple({hold.key: hold for hold in holds}.values())


def _facts(data: Any) -> Any:
    """A stored sentence without its wording, which a later release may improve."""
    if isinstance(data, dict):
        return {key: _facts(value) for key, value in data.items() if key != "template"}
    return [_facts(item) for item in data] if isinstance(data, list) else data
