"""What an evaluation holds. It is stored as JSON, so fields may be added with a default but never renamed."""

from dataclasses import dataclass, field, fields, replace
from datetime import datetime
from decimal import Decimal
from functools import cached_property
from typing import Any, NamedTuple, Self

from lims.core.holds import Hold, distinct
from lims.injections.areas import Measure
from methods.acceptance import Status, Verdict
from methods.fats.sums import Sum
from methods.specifications import Conformity
from methods.text import Text
from methods.working import Step

FINAL = (Status.ACCEPTED, Status.NOT_DETECTED, Status.BELOW_RANGE, Status.ABOVE_RANGE)


def _numbered(step: Step, number: int) -> Step:
    return replace(step, title=Text("Determination {number}: {step}", number=number, step=step.title))


def _text(data: dict[str, Any] | None) -> Text | None:
    return Text.from_json(data) if data else None


class Place(NamedTuple):
    rt_min: Decimal
    retention_index: Decimal | None


@dataclass(frozen=True)
class Measured:
    """A determination as it was evaluated. Values are those of the injected solution."""

    number: int
    made_at: datetime
    values: dict[str, Measure]
    chromatogram: int | None = None
    peak_list: int | None = None
    manual: bool = False  # a person has integrated it
    renamed: bool = False  # a person has named peaks in it
    by_index: bool = False  # the method has, from their indices
    excluded: str = ""
    problem: Text | None = None  # why it has no values at all
    holds: tuple[Hold, ...] = ()
    computed: bool = True  # from areas
    working: tuple[Step, ...] = ()  # the steps that all its values share
    notes: tuple[Text, ...] = ()
    places: dict[str, Place] = field(default_factory=dict)  # for a method with retention indices
    fit: int | None = None  # the revision of the calibration's lines that gave its values
    dilution: Decimal | None = None  # where the analysis has more than one

    @property
    def entered(self) -> bool:
        return self.chromatogram is None

    def to_json(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)} | {
            "made_at": self.made_at.isoformat(),
            "values": [[key, measure.to_json()] for key, measure in self.values.items()],
            "problem": self.problem.to_json() if self.problem else None,
            "holds": [hold.to_json() for hold in self.holds],
            "working": [step.to_json() for step in self.working],
            "notes": [note.to_json() for note in self.notes],
            "dilution": self.dilution and format(self.dilution, "f"),
            "places": {key: [n and str(n) for n in place] for key, place in self.places.items()},
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        typed: dict[str, Any] = {
            "made_at": datetime.fromisoformat(data["made_at"]),
            "values": {key: Measure.from_json(measure) for key, measure in data["values"]},
            "problem": _text(data["problem"]),
            "holds": tuple(map(Hold.from_json, data["holds"])),
            "working": tuple(map(Step.from_json, data["working"])),
            "notes": tuple(map(Text.from_json, data["notes"])),
            "dilution": Decimal(data["dilution"]) if data.get("dilution") else None,
            "places": {
                key: Place(Decimal(rt), index and Decimal(index))
                for key, (rt, index) in data["places"].items()
            },
        }
        return cls(**data | typed)


@dataclass(frozen=True)
class Result:
    """One analyte's verdict. `used` has the numbers of the determinations that it was reached from."""

    analyte: str
    verdict: Verdict
    used: tuple[int, ...]
    dilution: Decimal
    holds: tuple[Hold, ...] = ()
    undecided: bool = False  # it waits for a person's decision, not for another injection

    @property
    def final(self) -> bool:
        return self.verdict.status in FINAL

    def to_json(self) -> dict[str, Any]:
        return {
            "analyte": self.analyte,
            "verdict": self.verdict.to_json(),
            "used": list(self.used),
            "dilution": format(self.dilution, "f"),
            "holds": [hold.to_json() for hold in self.holds],
            "undecided": self.undecided,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(
            data["analyte"],
            Verdict.from_json(data["verdict"]),
            tuple(data["used"]),
            Decimal(data["dilution"]),
            tuple(map(Hold.from_json, data["holds"])),
            data["undecided"],
        )


@dataclass(frozen=True)
class Outcome:
    """`closed` has the verdicts of the series that were given up; `rests_on` the addresses of records."""

    unit: str
    determinations: tuple[Measured, ...]
    results: tuple[Result, ...]
    closed: tuple[Result, ...] = ()
    rests_on: tuple[str, ...] = ()
    sums: tuple[Sum, ...] = ()
    specification: int | None = None
    conformity: Conformity | None = None

    @cached_property
    def holds(self) -> tuple[Hold, ...]:
        return distinct(hold for result in self.results for hold in result.holds)

    @property
    def notes(self) -> list[Text]:
        return list(
            dict.fromkeys(note for each in self.determinations if not each.excluded for note in each.notes)
        )

    @cached_property
    def _by_number(self) -> dict[int, Measured]:
        return {measured.number: measured for measured in self.determinations}

    def result(self, analyte: str) -> Result | None:
        return next((result for result in self.results if result.analyte == analyte), None)

    def working(self, result: Result) -> list[Step]:
        """Every step from the areas to the wording of the result."""
        used = [self._by_number[number] for number in result.used]
        own = [(*each.working, *each.values[result.analyte].working) for each in used]
        # What every determination has alike, such as a factor's own working, is shown once.
        steps = [step for step in own[0] if all(step in others for others in own)] if len(own) > 1 else []
        common = list(steps)
        for measured, working in zip(used, own, strict=True):
            steps += [_numbered(step, measured.number) for step in working if step not in common]
        return [*steps, *result.verdict.working]

    def facts(self) -> list[Any]:
        """What a signature stands for, without the wording, which a later release may improve."""
        return [
            (r.analyte, r.verdict.status, r.verdict.value, r.verdict.error, r.verdict.bound, r.used)
            for r in self.results
        ]

    def to_json(self) -> dict[str, Any]:
        return {
            "unit": self.unit,
            "determinations": [measured.to_json() for measured in self.determinations],
            "results": [result.to_json() for result in self.results],
            "closed": [result.to_json() for result in self.closed],
            "rests_on": list(self.rests_on),
            "sums": [each.to_json() for each in self.sums],
            "specification": self.specification,
            "conformity": self.conformity.to_json() if self.conformity else None,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(
            data["unit"],
            tuple(map(Measured.from_json, data["determinations"])),
            tuple(map(Result.from_json, data["results"])),
            tuple(map(Result.from_json, data["closed"])),
            tuple(data["rests_on"]),
            tuple(map(Sum.from_json, data["sums"])),
            data["specification"],
            Conformity.from_json(data["conformity"]) if data["conformity"] else None,
        )
