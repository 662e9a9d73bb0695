"""A sample's dossier as things stand now."""

from collections.abc import Sequence
from datetime import UTC

from lims.audit.records import Record
from lims.equipment.history import History
from lims.injections.models import PeakList
from lims.review.dossier import Accepted, Dossier, Fields, Setup, Testing
from lims.review.models import Decision, last, revision_of
from lims.review.points import points
from lims.samples.models import Determination, Sample
from lims.samples.outcome import Measured
from lims.samples.presenting import Sheet, sheets
from lims.samples.registration import DETAILS

INSTRUMENT = ("code", "name", "serial")
NOT_CONDITIONS = ("withdrawn", "instrument", "method_key", "since")


def gather(sample: Sample, shown: list[Sheet] | None = None) -> Dossier:
    """`shown` are the sample's sheets, where a page has them already and must show the very same."""
    shown = list(sheets(sample)) if shown is None else shown
    revision, submission = revision_of(sample), last(sample, Decision.Kind.SUBMITTED)
    earlier = sample.decisions.filter(kind=Decision.Kind.APPROVED, revision__lt=revision).last()
    deviations = dict.fromkeys(deviation for sheet in shown for deviation in sheet.deviations)
    return Dossier(
        sample=sample.pk,
        revision=revision,
        details=_fields(sample, DETAILS),
        testings=tuple(map(_testing, shown)),
        deviations=tuple(
            Accepted(each.hold_text, each.reason, str(each.accepted_by), each.accepted_at.astimezone(UTC))
            for each in deviations
            if each.hold_text
        ),
        points=points(sample, shown, earlier),
        submission=submission.pk if submission and not sample.is_open else None,
    )


def _fields(record: Record | None, names: Sequence[str] = (), without: Sequence[str] = ()) -> Fields:
    fields = record.snapshot() if record else {}
    return {
        name: value for name, value in fields.items() if name in (names or fields) and name not in without
    }


def _testing(sheet: Sheet) -> Testing:
    analysis, evaluation = sheet.analysis, sheet.evaluation
    return Testing(
        analysis=analysis.pk,
        method=analysis.method_id,
        quantitation=analysis.quantitation,
        evaluation=evaluation.pk if evaluation else None,
        evaluation_sha256=evaluation.sha256 if evaluation else "",
        setups=_setups(sheet),
        standard=analysis.standard,
        neighbour=analysis.neighbour,
        factors=analysis.factors.name if analysis.factors else "",
    )


def _setups(sheet: Sheet) -> tuple[Setup, ...]:
    histories: dict[int, History] = {}
    numbers: dict[tuple[Record | None, ...], list[int]] = {}
    for determination, measured in sheet.determinations:
        if measured and not measured.excluded and (measured.peak_list or determination.column):
            used = _used(determination, measured, sheet.analysis.method.key, histories)
            numbers.setdefault(used, []).append(measured.number)
    return tuple(
        Setup(
            tuple(own), _fields(gc, INSTRUMENT), _fields(column), _fields(conditions, without=NOT_CONDITIONS)
        )
        for (gc, column, conditions), own in numbers.items()
    )


def _used(
    determination: Determination, measured: Measured, method_key: str, histories: dict[int, History]
) -> tuple[Record | None, ...]:
    """Instrument, column and run conditions. Areas that were typed in name only their column."""
    if determination.chromatogram is None:
        return None, determination.column, None
    instrument = determination.chromatogram.injection.instrument
    history = histories.setdefault(instrument.pk, History(instrument))
    channel = PeakList.objects.values_list("channel__name", flat=True).get(pk=measured.peak_list or 0)
    return (
        instrument,
        history.column_at(measured.made_at, channel),
        history.conditions_at(method_key, measured.made_at),
    )
