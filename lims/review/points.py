"""What a reviewer must see first: everything about a sample that was not routine."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from django.urls import reverse
from django.utils import timezone

from lims.audit import trail
from lims.audit.models import Entry
from lims.injections.measures import MeasureState
from lims.injections.models import Channel, Chromatogram, Injection, PeakList
from lims.review import standards
from lims.review.dossier import Point
from lims.review.models import Decision
from lims.samples.models import Determination, Evaluation, Sample, Series
from lims.samples.outcome import Measured, Result
from lims.samples.presenting import Sheet
from lims.samples.setup import SETTINGS, WEIGHING
from methods.definition.base import Names
from methods.text import Text

TONES = ("bad", "warn", "plain")
MOST_UNUSED = 20
SEEN = (MeasureState.FOUND, MeasureState.UNDECIDED)
SET_UP = {*SETTINGS, *WEIGHING} - {"second_phase"}


def points(sample: Sample, sheets: list[Sheet], earlier: Decision | None) -> tuple[Point, ...]:
    """`earlier` is the approval that this revision corrects."""
    found = [*_of_sample(sample), *(point for sheet in sheets for point in _of_sheet(sheet))]
    if earlier:
        found = [*_corrections(sample, sheets, earlier), *found]
    return tuple(sorted(found, key=lambda point: TONES.index(point.tone)))


def _is_named(injection: Injection, sample: Sample) -> bool:
    """By the sample's code, with or without the number of a repeat."""
    return bool(
        re.fullmatch(rf"'?{re.escape(sample.folded_code)}( ?[_#(]\d{{1,3}}\)?)?", injection.folded_name)
    )


def _names(sheet: Sheet, keys: Iterable[str]) -> tuple[Names, ...]:
    return tuple(sheet.analysis.definition.analyte(key).name for key in dict.fromkeys(keys))


def _of_sample(sample: Sample) -> Iterator[Point]:
    for analysis in sample.analyses.exclude(withdrawn="").select_related("method"):
        text = Text(
            "{method} was dropped: “{reason}”", method=analysis.method.designation, reason=analysis.withdrawn
        )
        url = reverse("samples:evaluation", args=[analysis.current_id]) if analysis.current_id else ""
        yield Point("dropped_method", text, url)
    yield from _dilution_corrected(sample, sample.dilution)
    unused = Injection.objects.filter(
        purpose__in=(Injection.Purpose.WAITING, Injection.Purpose.DISMISSED),
        folded_name__contains=sample.folded_code,
    ).exclude(chromatograms__determination__analysis__sample=sample)
    for injection in [each for each in unused if _is_named(each, sample)][:MOST_UNUSED]:
        text = Text("Another injection named {name} is not among the determinations.", name=injection.name)
        yield Point("unused_injection", text, injection.get_absolute_url())


def _dilution_corrected(record: Sample | Series, of_sample: Decimal) -> Iterator[Point]:
    own = Entry.objects.filter(model=trail.kind(record), record=str(record.pk))
    for entry in own.filter(action=Entry.Action.CHANGED).order_by("number"):
        if "dilution" in entry.after:
            text = Text(
                "{who} changed the dilution factor from {old} to {new}: “{reason}”",
                who=entry.username,
                old=Decimal(entry.before["dilution"] or of_sample),
                new=Decimal(entry.after["dilution"] or of_sample),
                reason=entry.reason,
            )
            yield Point("dilution", text)


def _corrections(sample: Sample, sheets: list[Sheet], earlier: Decision) -> Iterator[Point]:
    for reopening in sample.decisions.filter(kind=Decision.Kind.REOPENED, pk__gt=earlier.pk):
        text = Text(
            "This corrects revision {number}: “{reason}”", number=earlier.revision, reason=reopening.reason
        )
        yield Point("correction", text, earlier.get_absolute_url())
    now = sample.snapshot()
    for name, old in earlier.dossier.details.items():
        if now[name] != old and name != "notes":
            text = Text("Was “{old}”, is now “{new}”.", old=old or "", new=now[name] or "")
            yield Point("changed_detail", text, detail=name)
    signed = {each.analysis_id: each.outcome for each in Evaluation.objects.filter(signed__approval=earlier)}
    for sheet in sheets:
        for was in signed[sheet.analysis.pk].results if sheet.analysis.pk in signed else ():
            result = sheet.outcome.result(was.analyte)
            if result and result.verdict.text != was.verdict.text:
                text = Text("Was “{old}”, is now “{new}”.", old=was.verdict.text, new=result.verdict.text)
                yield Point("changed_result", text, analytes=_names(sheet, [was.analyte]))


def _of_sheet(sheet: Sheet) -> Iterator[Point]:
    for hold in sheet.outcome.holds:
        if deviation := sheet.deviation_for(hold):
            text = Text(
                "Deviation, accepted by {who}: {hold} “{reason}”",
                who=str(deviation.accepted_by),
                hold=hold.text,
                reason=deviation.reason,
            )
            yield Point("deviation", text, hold.url)
        else:
            yield Point("hold", hold.text, hold.url, tone="bad")
    if (conformity := sheet.outcome.conformity) and conformity.status != "conforms":
        yield Point("conformity", conformity.text, tone="bad" if conformity.status == "fails" else "warn")
    for determination, measured in sheet.determinations:
        url = determination.chromatogram.get_absolute_url() if determination.chromatogram else ""
        for code, what in _of_determination(determination, measured, sheet.analysis.sample):
            text = Text(
                "{method}, determination {number}: {what}",
                method=sheet.analysis.method.designation,
                number=determination.number,
                what=what,
            )
            yield Point(code, text, url)
    yield from standards.points(sheet)
    yield from _of_series(sheet)
    yield from _notes(sheet, sheet.outcome.results)
    yield from _left_out(sheet)
    yield from _set_up_again(sheet)
    if sheet.analysis.second_phase:
        text = Text("Confirmed on a second phase: “{what}”", what=sheet.analysis.second_phase)
        yield Point("second_phase", text)
    for note in sheet.outcome.notes:
        yield Point("remark", note, tone="plain")


def _of_series(sheet: Sheet) -> Iterator[Point]:
    of_sample = sheet.analysis.sample.dilution
    for series in sheet.analysis.series.all():
        if names := _names(sheet, series.analytes):
            text = Text("A series was given up and another begun: “{cause}”", cause=series.cause)
            yield Point("series", text, analytes=names)
            yield from (replace(each, analytes=names) for each in _dilution_corrected(series, of_sample))
        else:
            text = Text(
                "{who} set the dilution factor to {factor} after determination {number}: “{reason}”",
                who=str(series.started_by),
                factor=series.dilution or of_sample,
                number=series.closed[-1],
                reason=series.cause,
            )
            yield Point("dilution", text)


def _set_up_again(sheet: Sheet) -> Iterator[Point]:
    """A change of quantitation, factors or masses takes a reason once there is a verdict."""
    analysis = sheet.analysis
    own = Entry.objects.filter(owner=trail.address(analysis.sample), action=Entry.Action.CHANGED).exclude(
        reason=""
    )
    records = {trail.address(each) for each in (analysis, *(each for each, _ in sheet.determinations))}
    changes = (entry for entry in own.order_by("number") if f"{entry.model}:{entry.record}" in records)
    for who, reason in dict.fromkeys(
        (each.username, each.reason) for each in changes if each.after.keys() & SET_UP
    ):
        text = Text("{who} changed the quantitation or the masses: “{reason}”", who=who, reason=reason)
        yield Point("set_up", text)


def _of_determination(
    determination: Determination, measured: Measured | None, sample: Sample
) -> Iterator[tuple[str, Text]]:
    if determination.excluded:
        yield "excluded", Text("excluded, because “{reason}”.", reason=determination.excluded)
        return
    if (day := timezone.localdate(determination.made_at)) < sample.received_on:
        text = Text(
            "made on {made}, before the sample was received on {day}.",
            made=day.isoformat(),
            day=sample.received_on.isoformat(),
        )
        yield "before_receipt", text
    who = determination.author
    if determination.chromatogram:
        yield from _of_chromatogram(determination.chromatogram, measured, sample)
    elif determination.areas:
        yield "entered", Text("areas typed in by {who}, with no chromatogram.", who=str(who))
    else:
        yield "entered", Text("values typed in by {who}, with no chromatogram.", who=str(who))


def _of_chromatogram(
    chromatogram: Chromatogram, measured: Measured | None, sample: Sample
) -> Iterator[tuple[str, Text]]:
    injection = chromatogram.injection
    if measured and measured.manual:
        yield "manual", Text("integrated by hand.")
    if measured and measured.renamed:
        yield "renamed", Text("peaks named by hand.")
    if measured and measured.by_index:
        yield "by_index", Text("peaks named by the method from their indices, with nobody to confirm them.")
    yield from _of_tables(chromatogram)
    if not _is_named(injection, sample):
        yield (
            "other_name",
            Text("the injection is named “{name}”, not {code}.", name=injection.name, code=sample.code),
        )
    if injection.time_source == Injection.TimeSource.UPLOAD:
        yield "time", Text("the file gives no time, so that of the upload was taken.")
    if injection.time_source == Injection.TimeSource.ENTERED:
        yield "time", Text("the time of injection was entered by hand.")


def _of_tables(chromatogram: Chromatogram) -> Iterator[tuple[str, Text]]:
    from_file = chromatogram.revisions.filter(origin=PeakList.Origin.FILE)
    tables = list(dict.fromkeys(from_file.values_list("data_sha256", flat=True)))  # the latest first
    if len(tables) > 1:
        yield "new_table", Text("its peak table was replaced by another from the vendor's software.")
    # No two runs give the same figures, so this may be one run that was exported with two times.
    twins = Channel.objects.filter(table_sha256__in=tables[:1]).exclude(injection=chromatogram.injection)
    if (twin := twins.select_related("injection").first()) and twin.table:
        text = Text("its peak table is that of {other}, digit for digit.", other=str(twin.injection))
        yield "same_table", text


def _notes(sheet: Sheet, results: Iterable[Result]) -> Iterator[Point]:
    keys: dict[Text, list[str]] = {}
    for result in results:
        for note in result.verdict.notes:
            keys.setdefault(note, []).append(result.analyte)
    for note, own in keys.items():
        yield Point("note", note, analytes=_names(sheet, own))


def _left_out(sheet: Sheet) -> Iterator[Point]:
    method, reported = sheet.analysis.definition, {result.analyte for result in sheet.outcome.results}
    counted = (each.values.items() for each in sheet.outcome.determinations if not each.excluded)
    measured = [key for values in counted for key, its in values if key not in reported and its.state in SEEN]
    if measured:
        yield Point(
            "left_out", Text("Measured, but left out of the report."), analytes=_names(sheet, measured)
        )
    others = [each.key for each in method.analytes if each.key not in {*reported, *measured}]
    if others and not method.open_analytes:
        yield Point("not_determined", Text("Not reported."), analytes=_names(sheet, others), tone="plain")
