"""From an analysis's verdicts to its sums and conformity. Nothing here reads the database."""

from dataclasses import replace

from lims.injections.areas import MeasureState
from lims.samples.judging import Judge
from lims.samples.outcome import Measured, Outcome, Result
from methods.acceptance import Status, Verdict
from methods.definition.substances import UNIDENTIFIED
from methods.fats.sums import sums
from methods.specifications import Conformity, Specification, check_conformity
from methods.specifications.conformity import RULES
from methods.text import MethodError, Text

WHOLE_PCT = 95


def conclude(judge: Judge, limits: Specification | None) -> Outcome:
    results = tuple(judge.results())
    verdicts = {result.analyte: result.verdict for result in results}
    return Outcome(
        judge.unit,
        _with_dilutions(judge),
        results,
        closed=tuple(judge.closed()),
        sums=tuple(sums(judge.method, verdicts)) if _whole_fat(judge, results) else (),
        conformity=_conformity(judge, limits, verdicts) if limits and results else None,
    )


def _with_dilutions(judge: Judge) -> tuple[Measured, ...]:
    if all(restart.dilution == judge.dilution for restart in judge.restarts):
        return tuple(judge.determinations)
    return tuple(replace(each, dilution=judge.dilution_of(each)) for each in judge.determinations)


def _whole_fat(judge: Judge, results: tuple[Result, ...]) -> bool:
    """Sums of a few chosen acids would pass for those of the fat."""
    if not judge.method.fatty_acids or judge.wanted:
        return False
    traced = not any(each.entered for each in judge.determinations if not each.excluded)
    return traced or sum(result.verdict.mean or 0 for result in results) >= WHOLE_PCT


def _unreported(judge: Judge) -> dict[str, Verdict]:
    """A limit on a sum must not pass over an analyte that is found or listed, but has no result."""
    counted = (each.values.items() for each in judge.determinations if not each.excluded)
    keys = [key for values in counted for key, its in values if its.state is not MeasureState.ABSENT]
    if not judge.method.open_analytes:
        keys += [analyte.key for analyte in judge.method.analytes]
    return dict.fromkeys(keys, Verdict(Status.NEEDS_MORE, 0, Text("not determined")))


def _whole(judge: Judge, verdicts: dict[str, Verdict]) -> bool:
    """Whether anything can be said of components that nobody has named."""
    counted = [each for each in judge.determinations if each.values and not each.excluded]
    profiled = all(not each.entered and UNIDENTIFIED in each.values for each in counted)
    total = sum(verdict.mean or 0 for verdict in verdicts.values())
    return not judge.method.open_analytes or profiled or ("%" in judge.unit and total >= WHOLE_PCT)


def _conformity(judge: Judge, limits: Specification, verdicts: dict[str, Verdict]) -> Conformity:
    try:
        return check_conformity(
            judge.method, limits, _unreported(judge) | verdicts, whole=_whole(judge, verdicts)
        )
    except MethodError as error:  # the limits were written for another version of the method
        return Conformity("missing", error.text, RULES[limits.rule], ())
