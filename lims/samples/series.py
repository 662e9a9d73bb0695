"""Starting a new series, and a person's word on which dilution determinations were made at."""

from collections.abc import Sequence
from decimal import Decimal

from lims.accounts.models import User
from lims.audit import trail
from lims.core.errors import Refused
from lims.core.roles import STAFF
from lims.samples import evaluation, jobs
from lims.samples.models import Analysis, Series
from lims.samples.outcome import Outcome, Result
from lims.samples.registration import analyte_key, open_analysis
from methods.acceptance import Status


def may_restart(status: Status) -> bool:
    """Nobody tests until it passes: an accepted result stands."""
    return status in (Status.REJECTED, Status.ABOVE_RANGE)


def restarts(analysis: Analysis) -> list[Series]:
    return [each for each in analysis.series.all() if each.analytes]


def latest(analysis: Analysis, analyte: str) -> Series:
    key = analyte_key(analysis, analyte, "analyte")
    if series := _latest(analysis, key):
        return series
    raise Refused("No new series has been started for {analyte}.", analyte=key).on("analyte")


def _latest(analysis: Analysis, key: str) -> Series | None:
    return next((each for each in reversed(restarts(analysis)) if key in each.analytes), None)


def dilutions(analysis: Analysis) -> list[Decimal]:
    """The sample's factor, and those of its series."""
    own = (each.dilution for each in restarts(analysis) if each.dilution)
    return list(dict.fromkeys([analysis.sample.dilution, *own])) if analysis.calibrated else []


def undiluted(analysis: Analysis) -> list[int]:
    """The numbers of the determinations before the first series with a dilution of its own."""
    return next((each.closed for each in restarts(analysis) if each.dilution), [])


@trail.service(STAFF)
def start(
    user: User,
    analysis: Analysis,
    analytes: Sequence[str] = (),
    *,
    reason: str,
    dilution: Decimal | None = None,
    first: int | None = None,
) -> Series:
    """Begin again for rejected analytes, or with another dilution for those above the range.

    `first` is the number of a determination that already belongs to the new series.
    """
    cause, outcome = trail.require_reason(reason), evaluation.work_out(open_analysis(analysis))
    failed = _failed(outcome, analytes)
    _require_diluted_further(failed, dilution)
    series = Series(analysis=analysis, analytes=[each.analyte for each in failed], cause=cause)
    if dilution is None and analysis.calibrated:
        thinnest = max(failed, key=lambda result: result.dilution)
        dilution, series.follows = thinnest.dilution, _latest(analysis, thinnest.analyte)
        _require_made_at(dilution, outcome, first)
    series.dilution = _own_dilution(analysis, dilution)
    _place(series, outcome, first)
    if any(number not in series.closed for result in failed for number in result.used):
        raise Refused("The new series must begin after the determinations that failed.").on("first")
    return _begin(user, series)


@trail.service(STAFF)
def change_dilution(
    user: User, analysis: Analysis, dilution: Decimal, *, reason: str, first: int | None = None
) -> Series:
    """From determination `first` on, or from the next, they are at another of the dilutions in use."""
    cause, offered = trail.require_reason(reason), dilutions(open_analysis(analysis))
    if len(offered) < 2:
        raise Refused("No series has a dilution of its own. Correct the sample's details instead.")
    if dilution not in offered:
        raise Refused("Choose among the dilution factors {factors}.", factors=offered).on("dilution")
    change = Series(analysis=analysis, analytes=[], cause=cause, dilution=_own_dilution(analysis, dilution))
    _place(change, evaluation.work_out(analysis), first)
    if not set(undiluted(analysis)) <= set(change.closed):
        raise Refused("That determination was made before any series was diluted.").on("first")
    if change.dilution:
        change.follows = next(each for each in reversed(restarts(analysis)) if each.dilution == dilution)
    return _begin(user, change)


@trail.service(STAFF)
def correct_dilution(user: User, series: Series, dilution: Decimal, *, reason: str) -> Series:
    """For a factor that was mistyped or forgotten. Whatever has gone on with that solution follows."""
    trail.require_reason(reason)
    series.refresh_from_db()
    analysis = open_analysis(series.analysis)
    own, begun = _own_dilution(analysis, dilution), restarts(analysis)
    if own == series.dilution:
        raise Refused("That has been done already.").on("dilution")
    # `closed` has a verdict for each analyte of each series, in order.
    first = sum(len(each.analytes) for each in begun[: begun.index(series)])
    given_up = evaluation.work_out(analysis).closed[first : first + len(series.analytes)]
    _require_diluted_further(given_up, dilution)
    series.follows = None
    _set_dilution(series, own)
    jobs.evaluate.enqueue(analysis.pk)
    return series


def _set_dilution(series: Series, dilution: Decimal | None) -> None:
    series.dilution = dilution
    series.checked_save()
    for follower in series.followers.all():
        _set_dilution(follower, dilution)


def _failed(outcome: Outcome, analytes: Sequence[str]) -> list[Result]:
    """The results of these analytes or, with none named, the rejected ones."""
    failed = {result.analyte: result for result in outcome.results if may_restart(result.verdict.status)}
    rejected = [key for key, result in failed.items() if result.verdict.status is Status.REJECTED]
    keys = list(dict.fromkeys(analytes)) or rejected
    if not keys or not failed.keys() >= set(keys):
        raise Refused("A new series is only for a result that is rejected or above the range.").on("analytes")
    return [failed[key] for key in keys]


def _place(series: Series, outcome: Outcome, first: int | None) -> None:
    before = outcome.determinations[: _count_before(outcome, first)]
    series.closed = [measured.number for measured in before]
    series.passed_over = [measured.number for measured in before if measured.excluded]


def _begin(user: User, series: Series) -> Series:
    series.started_by = user
    jobs.evaluate.enqueue(series.analysis_id)
    return series.checked_save()


def _count_before(outcome: Outcome, first: int | None) -> int:
    """The determinations made before the one numbered `first`, or all."""
    numbers = [measured.number for measured in outcome.determinations]
    if first is not None and first not in numbers:
        raise Refused("There is no determination {number}.", number=first).on("first")
    return len(numbers) if first is None else numbers.index(first)


def _require_made_at(dilution: Decimal, outcome: Outcome, first: int | None) -> None:
    """A series gives its dilution to the determinations that it takes in, which must not happen unsaid."""
    for measured in outcome.determinations[_count_before(outcome, first) :]:
        if measured.dilution not in (None, dilution):
            raise Refused(
                "Determination {number} has the dilution factor {factor}. Give that of the new series.",
                number=measured.number,
                factor=measured.dilution,
            ).on("dilution")


def _require_diluted_further(given_up: Sequence[Result], dilution: Decimal | None) -> None:
    for result in given_up:
        if result.verdict.status is Status.ABOVE_RANGE and (dilution or 0) <= result.dilution:
            raise Refused("A result above the range needs a larger dilution factor.").on("dilution")


def _own_dilution(analysis: Analysis, dilution: Decimal | None) -> Decimal | None:
    """As a series keeps it. None follows the sample's, even when that is corrected."""
    if dilution is not None and not analysis.calibrated:
        raise Refused("This quantitation takes no dilution factor.").on("dilution")
    return None if dilution == analysis.sample.dilution else dilution
