"""A report's results, sums and conformity, and the annex with their working."""

from collections.abc import Iterator, Sequence

from django.utils.translation import get_language, gettext

from lims.core.words import cited, say
from lims.injections.measures import MeasureState
from lims.reports.papers import blocks
from lims.reports.papers.blocks import Block
from lims.reports.papers.part import Part
from lims.samples.outcome import Measured
from lims.samples.presenting import Cell, Row, Sheet
from lims.specifications.models import Specification
from methods.fats.sums import Sum

COLUMNS_OF_VALUES = 8


def results(part: Part) -> Iterator[Block]:
    sheet, title = part.sheet, part.version.definition.title.get(get_language())
    yield blocks.heading(gettext("Results by {method}").format(method=cited(part.version.designation)))
    yield blocks.paragraph(
        gettext("{title}. {quantitation}").format(title=title, quantitation=part.quantitation)
    )
    yield _table(sheet) if sheet.rows else blocks.paragraph(gettext("There are no results yet."))
    if remarks := list(_remarks(part)):
        yield blocks.paragraph(" ".join(remarks), small=True)
    if sheet.outcome.sums:
        yield _sums(sheet.outcome.sums)
    yield from _conformity(sheet)


def _sums(sums: Sequence[Sum]) -> Block:
    rows = [
        (say(each.title), say(each.remark) if each.value is None else f"{say(each.value)} {say(each.unit)}")
        for each in sums
    ]
    remarks = dict.fromkeys(say(each.remark) for each in sums if each.value is not None)
    return blocks.together(
        blocks.table([(gettext("Sum"), 4, "left"), (gettext("Result"), 7.4, "left")], rows),
        blocks.paragraph(" ".join(remarks), small=True),
    )


def _table(sheet: Sheet) -> Block:
    columns = [
        (gettext("Analyte"), 4, "left"),
        (gettext("Result"), 4.4, "left"),
        (gettext("Reported as"), 3, "left"),
    ]
    rows = [[row.name, _result(row), _statistic(row)] for row in sheet.rows]
    places = [row.place for row in sheet.rows]
    if any(places):
        columns += [(gettext("Retention, min"), 0, "right"), (gettext("Retention index"), 0, "right")]
        for cells, place in zip(rows, places, strict=True):
            cells += [say(figure) or "–" for figure in place or (None, None)]
    return blocks.table(columns, rows)


def _result(row: Row) -> Block:
    if not row.result.final:
        return blocks.cell(gettext("no result yet"), tone="bad")
    return blocks.cell(say(row.result.verdict.text), strong=True)


def _statistic(row: Row) -> str:
    verdict = row.result.verdict
    words = {"mean": gettext("mean, n = {n}"), "median": gettext("median, n = {n}")}
    return words.get(verdict.statistic if verdict.value is not None else "", "n = {n}").format(n=verdict.n)


def _remarks(part: Part) -> Iterator[str]:
    sheet = part.sheet
    yield from map(say, sheet.outcome.notes)
    if names := sheet.not_determined:
        yield gettext("Not reported: {names}.").format(names=", ".join(names))
    if sheet.analysis.calibrated:
        for row in (row for row in sheet.rows if row.result.dilution != part.dilution):
            words = gettext("{analyte}: dilution factor {factor}.")
            yield words.format(analyte=row.name, factor=say(row.result.dilution))
    elif part.dilution != 1:
        yield gettext("The dilution factor does not apply: this quantitation works by ratios.")
    if numbers := [str(each.number) for each in part.counted if each.entered]:
        yield gettext("Determinations entered by hand, with no chromatogram: {numbers}.").format(
            numbers=", ".join(numbers)
        )


def _conformity(sheet: Sheet) -> Iterator[Block]:
    if (conformity := sheet.outcome.conformity) is None:
        return
    specification = Specification.objects.get(pk=sheet.outcome.specification or 0)
    words = gettext("Conformity with the specification for {product}, version {number}")
    lines = [gettext("Decision rule: {rule}").format(rule=say(conformity.rule))]
    if specification.source:
        lines.append(gettext("Limits from: {source}").format(source=specification.source))
    yield blocks.together(
        blocks.heading(words.format(product=specification.product, number=specification.number)),
        blocks.notice(say(conformity.text), *lines, tone=sheet.conformity_tone),
        sticky=True,
    )
    if conformity.outcomes:
        yield _limits(sheet)
        words = gettext("Limits and values are in {unit}; a ratio has no unit.")
        yield blocks.paragraph(words.format(unit=say(sheet.unit)), small=True)


def _limits(sheet: Sheet) -> Block:
    columns = [
        (gettext("Analyte, sum or ratio"), 3, "left"),
        (gettext("Limits"), 3, "left"),
        (gettext("Found"), 4, "left"),
        (gettext("Verdict"), 2.6, "left"),
    ]
    rows = (
        (name, say(limit.limits), say(limit.found), blocks.cell(str(word), strong=tone != "good", tone=tone))
        for limit, name, (tone, word) in sheet.limits
    )
    return blocks.table(columns, rows)


def annex(part: Part) -> Iterator[Block]:
    sheet = part.sheet
    words = gettext("{method}, version {number}: the determinations, {unit}")
    yield blocks.heading(
        words.format(
            method=cited(part.version.designation), number=part.version.number, unit=say(sheet.unit)
        ),
        2,
    )
    yield from _values(sheet)
    given_up = gettext("{analyte}: a series that was given up")
    sections = [
        *((given_up.format(analyte=row.name), row.working) for row in sheet.closed_rows),
        *((f"{row.name}: {say(row.result.verdict.text)}", row.working) for row in sheet.rows),
        *((say(each.title), list(each.working)) for each in sheet.outcome.sums),
        (gettext("Conformity"), [step for limit, _, _ in sheet.limits for step in limit.working]),
    ]
    for title, steps in sections:
        if steps:
            yield blocks.heading(title, 2)
            yield blocks.working(steps)


def _values(sheet: Sheet) -> Iterator[Block]:
    made = sheet.outcome.determinations
    for start in range(0, len(made), COLUMNS_OF_VALUES):
        some = slice(start, start + COLUMNS_OF_VALUES)
        columns = [
            (gettext("Analyte"), 3, "left"),
            *((_column_title(each), 1, "right") for each in made[some]),
        ]
        yield blocks.table(
            columns, ([row.name, *map(_value, row.cells[some])] for row in sheet.rows), small=True
        )
    words = gettext("Values are before any dilution factor. One in brackets does not count in the result.")
    yield blocks.paragraph(words, small=True)


def _column_title(measured: Measured) -> str:
    return f"#{measured.number} ×{say(measured.dilution)}" if measured.dilution else f"#{measured.number}"


def _value(cell: Cell) -> str:
    if cell.state not in (MeasureState.FOUND, MeasureState.ABSENT):
        return "–"
    text = gettext("nd") if cell.state == MeasureState.ABSENT else say(cell.value)
    return text if cell.used else f"({text})"
