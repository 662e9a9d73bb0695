"""Adding determinations to an analysis, and leaving them out."""

import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from itertools import takewhile
from typing import Any

from lims.accounts.models import User
from lims.audit import trail
from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused
from lims.core.numbers import parse_decimal, plain
from lims.core.roles import STAFF
from lims.core.words import fold
from lims.equipment.models import Column
from lims.injections import services as injections
from lims.injections.models import Injection
from lims.samples import jobs
from lims.samples.models import Analysis, Determination, Sample
from lims.samples.registration import analyte_key, open_analysis
from methods.acceptance import MAX_DETERMINATIONS
from methods.quantitation import area_by_height
from methods.text import MethodError

MAX_VALUES = 1000
MAX_VALUE = Decimal(10) ** 12
NO_PEAK = ("nd", "n.d.", "n/d", "not detected", "н/о", "н.о.", "не обнаружено", "未检出")


def analysis_of(sample: Sample, method_key: str) -> Analysis:
    analyses = list(sample.analyses.filter(withdrawn="").select_related("method"))
    for analysis in analyses:
        if analysis.method.key == method_key:
            return analysis
    raise Refused(
        "Sample {code} is not tested by “{key}”. Its methods are: {keys}.",
        code=sample.code,
        key=method_key[:100],
        keys=[analysis.method.key for analysis in analyses],
    ).on("method")


@trail.service(STAFF)
def enter(user: User, analysis: Analysis, values: Mapping[str, str], note: str = "") -> Determination:
    """Values of the injected solution, worked out elsewhere. A blank is missing; "nd" is no peak."""
    _prepare(analysis)
    entered = _read_all(analysis, values, "values", lambda typed: [read_value(typed, analysis.unit)])
    return _add(Determination(analysis=analysis, entered=entered, author=user, note=note))


@trail.service(STAFF)
def enter_areas(
    user: User, analysis: Analysis, areas: Mapping[str, str], column: Column, note: str = "", **weighing: Any
) -> Determination:
    """The areas of one run on this column, each a number or height × width. `weighing` is role and masses."""
    _prepare(analysis)
    if analysis.calibrated:
        raise Refused("A calibration cannot be applied to entered areas. Enter the values instead.").on(
            "areas"
        )
    typed = _read_all(analysis, areas, "areas", lambda typed: read_area(typed, analysis, column))
    return _add(
        Determination(analysis=analysis, areas=typed, column=column, author=user, note=note, **weighing)
    )


def _read_all(
    analysis: Analysis, given: Mapping[str, str], field: str, read: Callable[[str], list[Any]]
) -> list[list[Any]]:
    if len(given) > MAX_VALUES:
        raise Refused("A determination has at most {limit} values.", limit=MAX_VALUES).on(field)
    rows: dict[str, list[Any]] = {}
    for name, typed in given.items():
        key = analyte_key(analysis, name, field)
        if key in rows:
            raise Refused("{analyte} is given twice.", analyte=key).on(field)
        if typed.strip():
            try:
                rows[key] = [key, *read(typed)]
            except MethodError as error:
                raise Refused("{analyte}: {problem}", analyte=key, problem=error.text).on(field) from error
    if not rows:
        raise Refused("Give at least one value.").on(field)
    return list(rows.values())


def read_area(typed: str, analysis: Analysis, column: Column) -> list[str]:
    if fold(typed) in NO_PEAK:
        return []
    figures = [parse_decimal(part) for part in re.split("[*×xх]", typed.lower(), maxsplit=1)]
    if not all(0 < figure < MAX_VALUE for figure in figures):
        raise Refused("An area must be more than zero. Write nd where there is no peak.")
    if len(figures) == 2:
        area_by_height(analysis.definition, figures[0], figures[1], column.kind)
    return [plain(figure) for figure in figures]


def read_value(typed: str, unit: str) -> str | None:
    if fold(typed) in NO_PEAK:
        return None
    if typed.strip().startswith(("<", ">", "≤", "≥")):
        raise Refused(
            "Enter the value as it was found, or “nd” for no peak. The range is applied afterwards."
        )
    number = parse_decimal(typed)
    if number < 0:
        raise Refused("A value cannot be negative.")
    if number > (100 if "%" in unit else MAX_VALUE):
        raise Refused("{value} {unit} is not possible.", value=number, unit=unit)
    return plain(number.copy_abs())


@trail.service(STAFF)
def assign(user: User, injection: Injection, analysis: Analysis) -> Determination:
    return link(injection, analysis, user)


def link(injection: Injection, analysis: Analysis, user: User | None) -> Determination:
    """Make an injection of the inbox a determination. The caller holds the writer's lock."""
    _prepare(analysis)
    chromatogram = injections.use(injection, analysis.method, Injection.Purpose.SAMPLE)
    return _add(Determination(analysis=analysis, chromatogram=chromatogram, author=user))


def _prepare(analysis: Analysis) -> None:
    """An analysis that has not begun takes the version in force. One that has begun keeps its own."""
    made = open_analysis(analysis).determinations.count()
    if made >= MAX_DETERMINATIONS:
        raise Refused("An analysis can have at most {limit} determinations.", limit=MAX_DETERMINATIONS)
    if not made and analysis.method.status != MethodVersion.Status.APPROVED:
        analysis.method = MethodVersion.in_force(analysis.method.key)
        if analysis.quantitation not in analysis.definition.quantitations:
            analysis.quantitation = analysis.definition.quantitation
        analysis.analytes = [
            key for key in analysis.analytes if analysis.definition.match_analyte(key) == key
        ]
        analysis.save()


def _add(determination: Determination) -> Determination:
    analysis, sample = determination.analysis, determination.analysis.sample
    determination.number = _free_number(determination)
    determination.clean_fields(exclude=["analysis", "chromatogram", "author", "column"])
    determination.save()
    if sample.state == Sample.State.REGISTERED:
        sample.state = Sample.State.IN_ANALYSIS
        sample.save()
    if determination.chromatogram is None:  # else its peaks will call for it
        jobs.evaluate.enqueue(analysis.pk)
    return determination


def _free_number(new: Determination) -> int:
    """Files that come together are read in any order, so those of later injections move up."""
    times = list(new.analysis.determinations.values_list("chromatogram__injection__injected_at", flat=True))
    number = len(times) + 1
    if new.chromatogram and times and times[-1] and times[-1] > new.made_at:
        for later in takewhile(lambda each: each.made_at > new.made_at, _unseen(new.analysis)):
            later.number, number = number, later.number
            later.save()
    return number


def _unseen(analysis: Analysis) -> Iterator[Determination]:
    """The last injected ones, backwards, while no result and no person has referred to their numbers."""
    known = {each.number for each in analysis.current.outcome.determinations} if analysis.current else set()
    known.update(*analysis.series.values_list("closed", flat=True))
    for each in analysis.determinations.reverse().select_related("chromatogram__injection"):
        touched = each.excluded or each.role or each.mass_sample or each.mass_added
        if each.number in known or touched or each.chromatogram is None:
            return
        yield each


@trail.service(STAFF)
def exclude(user: User, determination: Determination, *, reason: str) -> Determination:
    return _set_excluded(determination, trail.require_reason(reason))


@trail.service(STAFF)
def include(user: User, determination: Determination, *, reason: str) -> Determination:
    trail.require_reason(reason)
    determination.refresh_from_db()
    if determination.chromatogram and not determination.chromatogram.in_use:
        raise Refused("Its injection has been moved elsewhere. Assign it to this sample again instead.")
    return _set_excluded(determination, "")


def _set_excluded(determination: Determination, why: str) -> Determination:
    determination.refresh_from_db()
    open_analysis(determination.analysis)
    if bool(determination.excluded) == bool(why):
        raise Refused("That has been done already.")
    determination.excluded = why
    determination.save()
    jobs.evaluate.enqueue(determination.analysis_id)
    return determination


def note_moved(injection: Injection, reason: str) -> None:
    """An injection that leaves a sample stays there as an excluded determination, for the reviewer to see."""
    own = Determination.objects.filter(chromatogram__injection=injection, chromatogram__in_use=True)
    for determination in own.filter(excluded=""):
        determination.excluded = reason
        determination.save()
