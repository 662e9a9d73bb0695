"""What a reviewer is shown and signs, and what the report is then made from.

It is stored as JSON with the signature, so fields may be added with a default but never renamed.
"""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import get_language

from lims.audit.models import digest
from lims.samples.models import Sample
from methods.definition.base import Names
from methods.text import Text
from methods.working import Stored

Fields = dict[str, str | None]  # of a record that may be corrected later, as the audit trail writes them


@dataclass(frozen=True)
class Point:
    """Something that the reviewer must see before signing."""

    code: str
    text: Text
    url: str = ""
    analytes: tuple[Names, ...] = ()
    tone: str = "warn"
    detail: str = ""  # the field of the sample that it is about

    @property
    def names(self) -> list[str]:
        """Of what it concerns."""
        if self.detail:
            field: Any = Sample._meta.get_field(self.detail)
            return [str(capfirst(field.verbose_name))]
        return [names.get(get_language()) for names in self.analytes]


@dataclass(frozen=True)
class Setup:
    """The apparatus on which some determinations were made."""

    determinations: tuple[int, ...]
    instrument: Fields
    column: Fields
    conditions: Fields


@dataclass(frozen=True)
class Testing:
    """One method's part. The evaluation and the method version never change, so their ids are enough."""

    analysis: int
    method: int
    quantitation: str
    evaluation: int | None
    evaluation_sha256: str
    setups: tuple[Setup, ...]
    standard: str = ""  # the internal standard, or the added substance
    neighbour: str = ""
    factors: str = ""  # the name of their mix


@dataclass(frozen=True)
class Accepted:
    """A deviation: a hold, and why the result may go out in spite of it."""

    hold: Text
    reason: str
    by: str
    at: datetime


@dataclass(frozen=True)
class Dossier(Stored):
    sample: int
    revision: int
    details: Fields
    testings: tuple[Testing, ...]
    deviations: tuple[Accepted, ...]
    points: tuple[Point, ...]
    submission: int | None  # the decision by which it was handed in

    @cached_property
    def sha256(self) -> str:
        return digest(self.to_json())
