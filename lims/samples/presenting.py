"""An evaluation arranged for reading. Pages, API and reports all start from here, and compute nothing."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial

from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from lims.calibration.models import Calibration, Fit
from lims.calibration.quantify import calibration_choices
from lims.core.holds import Hold
from lims.core.words import expression, substance
from lims.injections.measures import Measure, MeasureState
from lims.samples.judging import in_order_made
from lims.samples.models import Analysis, Determination, Deviation, Evaluation, Sample
from lims.samples.outcome import Measured, Outcome, Place, Result
from lims.samples.series import may_restart
from methods.acceptance import Status
from methods.definition import Method
from methods.fats.names import parse_acid
from methods.figures import decimals_for, rounded
from methods.specifications.conformity import Outcome as Limit
from methods.text import Text
from methods.working import Step, unit_text

VERDICTS = {
    Status.ACCEPTED: ("good", _("accepted")),
    Status.NEEDS_MORE: ("busy", _("needs more")),
    Status.REJECTED: ("bad", _("rejected")),
    Status.NOT_DETECTED: ("plain", _("not detected")),
    Status.BELOW_RANGE: ("plain", _("below the range")),
    Status.ABOVE_RANGE: ("warn", _("above the range")),
}
TONES = {
    Analysis.Standing.UNDECIDED: "warn",
    Analysis.Standing.NEEDS_MORE: "busy",
    Analysis.Standing.REJECTED: "bad",
    Analysis.Standing.HELD: "warn",
    Analysis.Standing.READY: "good",
    Sample.State.SUBMITTED: "busy",
    Sample.State.RETURNED: "warn",
    Sample.State.APPROVED: "good",
    Sample.State.REPORTED: "good",
    Sample.State.INVALIDATED: "bad",
}
CONFORMITY = {
    "conforms": ("good", _("conforms")),
    "fails": ("bad", _("out of specification")),
    "undecided": ("warn", _("cannot be decided")),
    "missing": ("plain", _("no result")),
}
SHOWN_DIGITS = 4  # of a computed determination in the overview; the working has them all


def analyte_name(method: Method, key: str) -> str:
    return str(method.analyte(key).name.get(get_language()))


def known_analytes(analysis: Analysis, *, every: bool = False) -> list[str]:
    if analysis.analytes and not every:
        return list(analysis.analytes)
    outcome = analysis.current.outcome if analysis.current else None
    met = [key for measured in outcome.determinations for key in measured.values] if outcome else []
    return list(
        dict.fromkeys([*(each.key for each in analysis.definition.analytes), *met, *analysis.analytes])
    )


def offered_calibrations(analysis: Analysis) -> list[Calibration]:
    made = (each.chromatogram for each in analysis.determinations.filter(excluded="") if each.chromatogram)
    return list(dict.fromkeys(each for chromatogram in made for each in calibration_choices(chromatogram)))


@dataclass(frozen=True)
class Cell:
    measured: Measured
    measure: Measure | None
    used: bool

    @property
    def state(self) -> str:
        if self.measured.problem:
            return MeasureState.UNDECIDED
        return self.measure.state if self.measure else MeasureState.MISSING

    @property
    def value(self) -> Decimal | None:
        value = self.measure.value if self.measure else None
        if not value or not self.measured.computed:
            return value
        return rounded(value, max(0, decimals_for(value, SHOWN_DIGITS)))


@dataclass(frozen=True)
class Row:
    sheet: "Sheet"
    result: Result

    @property
    def name(self) -> str:
        return analyte_name(self.sheet.analysis.definition, self.result.analyte)

    @property
    def badge(self) -> tuple[str, object]:
        return (
            ("warn", _("needs a decision")) if self.result.undecided else VERDICTS[self.result.verdict.status]
        )

    @property
    def cells(self) -> list[Cell]:
        key, used = self.result.analyte, self.result.used
        return [
            Cell(each, each.values.get(key), each.number in used)
            for each in self.sheet.outcome.determinations
        ]

    @property
    def place(self) -> Place | None:
        """In the first determination that it rests on."""
        used = (each for each in self.sheet.outcome.determinations if each.number in self.result.used)
        return next(filter(None, (each.places.get(self.result.analyte) for each in used)), None)

    @property
    def holds(self) -> list[Hold]:
        """Those that no deviation covers."""
        return [hold for hold in self.result.holds if not self.sheet.deviation_for(hold)]

    @property
    def working(self) -> list[Step]:
        return self.sheet.outcome.working(self.result)


def _chain(row: Row) -> tuple[float, ...]:
    return (acid.carbons, acid.double_bonds) if (acid := parse_acid(row.result.analyte)) else (math.inf,)


def _elution(row: Row) -> tuple[float, ...]:
    return (float(place.rt_min) if (place := row.place) else math.inf,)


class Sheet:
    """One evaluation of an analysis: by default the current one."""

    def __init__(
        self, analysis: Analysis, deviations: Sequence[Deviation], evaluation: Evaluation | None = None
    ) -> None:
        self.analysis, self.evaluation = analysis, evaluation or analysis.current
        self.outcome = self.evaluation.outcome if self.evaluation else Outcome(analysis.unit, (), ())
        self._deviations = {each.hold_key: each for each in deviations if not each.withdrawn}

    @property
    def unit(self) -> Text | str:
        return unit_text(self.outcome.unit)

    @cached_property
    def rows(self) -> list[Row]:
        """In the method's order. Where it lists no analytes, acids go by length and the rest by elution."""
        method = self.analysis.definition
        if method.analytes:
            return self.stored_rows
        return sorted(self.stored_rows, key=_chain if method.fatty_acids else _elution)

    @cached_property
    def stored_rows(self) -> list[Row]:
        return [Row(self, result) for result in self.outcome.results]

    @property
    def closed_rows(self) -> list[Row]:
        return [Row(self, result) for result in self.outcome.closed]

    def deviation_for(self, hold: Hold) -> Deviation | None:
        return self._deviations.get(hold.key) if self._deviations else None

    @property
    def holds(self) -> list[Hold]:
        return [hold for hold in self.outcome.holds if not self.deviation_for(hold)]

    @property
    def deviations(self) -> list[Deviation]:
        return [deviation for hold in self.outcome.holds if (deviation := self.deviation_for(hold))]

    @property
    def advice(self) -> list[tuple[Text, list[str]]]:
        """What to do next, each thing once, with the analytes that call for it."""
        names: dict[Text, list[str]] = {}
        for row in self.rows:
            if row.result.verdict.advice:
                names.setdefault(row.result.verdict.advice, []).append(row.name)
        return list(names.items()) or [(problem, []) for problem in self.problems[:1]]

    @property
    def problems(self) -> list[Text]:
        failed = (each for each in self.outcome.determinations if each.problem and not each.excluded)
        return [
            Text("Determination {number}: {step}", number=each.number, step=each.problem) for each in failed
        ]

    @property
    def not_determined(self) -> list[str]:
        method, reported = self.analysis.definition, {row.result.analyte for row in self.rows}
        left = [each.key for each in method.analytes if each.key not in reported]
        return [analyte_name(method, key) for key in left] if reported and not method.open_analytes else []

    @property
    def conformity_tone(self) -> str:
        return CONFORMITY[self.outcome.conformity.status][0] if self.outcome.conformity else "plain"

    @property
    def limits(self) -> list[tuple[Limit, str, tuple[str, object]]]:
        """Each limit's outcome, with its name in the reader's language and its badge."""
        names = {row.result.analyte: row.name for row in self.rows}
        outcomes = self.outcome.conformity.outcomes if self.outcome.conformity else ()
        named = partial(expression, name_of=lambda key: names.get(key) or substance(key))
        return [(each, named(each.label), CONFORMITY[each.status]) for each in outcomes]

    @cached_property
    def fits(self) -> list[tuple[Fit, list[int]]]:
        """The revisions of calibrations that gave the values, each with its determinations' numbers."""
        used = [each for each in self.outcome.determinations if each.fit and not each.excluded]
        fits = Fit.objects.filter(pk__in=[each.fit for each in used]).select_related(
            "calibration__instrument"
        )
        return [(fit, [each.number for each in used if each.fit == fit.pk]) for fit in fits.defer("lines")]

    @property
    def next_dilution(self) -> Decimal | None:
        """What a new determination is taken to be at, where the analysis has more than one dilution."""
        if not any(each.dilution for each in self.outcome.determinations):
            return None
        of_sample = self.analysis.sample.dilution
        restarts = [series.restart(of_sample) for series in self.analysis.series.all()]
        return in_order_made(restarts, self.outcome.determinations)[-1].dilution if restarts else of_sample

    @property
    def may_restart(self) -> bool:
        return any(may_restart(row.result.verdict.status) for row in self.rows)

    @cached_property
    def determinations(self) -> list[tuple[Determination, Measured | None]]:
        """In the order made. One that the worker has not reached yet has nothing measured."""
        measured = {each.number: each for each in self.outcome.determinations}
        related = ("author", "column", "chromatogram__injection__instrument", "chromatogram__method")
        stored = sorted(
            self.analysis.determinations.select_related(*related), key=lambda d: (d.made_at, d.number)
        )
        return [(each, measured.get(each.number)) for each in stored]


def sheets(sample: Sample) -> Iterator[Sheet]:
    deviations = list(sample.deviations.select_related("accepted_by"))
    for analysis in sample.analyses.filter(withdrawn="").select_related(
        "method", "current", "calibration", "factors", "specification"
    ):
        yield Sheet(analysis, deviations)
