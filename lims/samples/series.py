"""A person's word on which dilution a series, or a stretch of determinations, was made at."""

from decimal import Decimal

from lims.accounts.models import User
from lims.audit import trail
from lims.core.errors import Refused
from lims.core.roles import STAFF
from lims.samples import evaluation, jobs
from lims.samples.determinations import numbers_before, own_dilution, require_diluted_further
from lims.samples.models import Analysis, Series
from lims.samples.registration import analyte_key, open_analysis


def restarts(analysis: Analysis) -> list[Series]:
    return [each for each in analysis.series.all() if each.analytes]


def latest_series(analysis: Analysis, analyte: str) -> Series:
    key = analyte_key(analysis, analyte, "analyte")
    for series in reversed(restarts(analysis)):
        if key in series.analytes:
            return series
    raise Refused("No new series has been started for {analyte}.", analyte=key).on("analyte")


def in_use(analysis: Analysis) -> list[Decimal]:
    """The sample's factor, and those of its series."""
    own = (each.dilution for each in restarts(analysis) if each.dilution)
    return list(dict.fromkeys([analysis.sample.dilution, *own])) if analysis.calibrated else []


@trail.service(STAFF)
def correct(user: User, series: Series, dilution: Decimal, *, reason: str) -> Series:
    """For a factor that was mistyped or forgotten."""
    trail.require_reason(reason)
    series.refresh_from_db()
    analysis, was = open_analysis(series.analysis), series.dilution
    begun = restarts(analysis)
    series.dilution = own_dilution(analysis, dilution)
    if series.dilution == was:
        raise Refused("That has been done already.").on("dilution")
    # `closed` has a verdict for each analyte of each series, in order.
    first = sum(len(each.analytes) for each in begun[: begun.index(series)])
    require_diluted_further(
        evaluation.work_out(analysis).closed[first : first + len(series.analytes)], dilution
    )
    series.checked_save()
    if was and was not in in_use(analysis):  # determinations that were said to be at its dilution follow it
        for change in (each for each in analysis.series.all() if each.dilution == was):
            change.dilution = series.dilution
            change.save()
    jobs.evaluate.enqueue(analysis.pk)
    return series


@trail.service(STAFF)
def change(
    user: User, analysis: Analysis, dilution: Decimal, *, reason: str, first: int | None = None
) -> Series:
    """From determination `first` on, or from the next, they are at another of the dilutions in use."""
    cause, offered = trail.require_reason(reason), in_use(open_analysis(analysis))
    if len(offered) < 2:
        raise Refused("No series has a dilution of its own. Correct the sample's details instead.")
    if dilution not in offered:
        raise Refused("Choose among the dilution factors {factors}.", factors=offered).on("dilution")
    closed = numbers_before(evaluation.work_out(analysis), first)
    if not set(undiluted(analysis)) <= set(closed):
        raise Refused("That determination was made before any series was diluted.").on("first")
    own = own_dilution(analysis, dilution)
    jobs.evaluate.enqueue(analysis.pk)
    return Series(
        analysis=analysis, analytes=[], closed=closed, cause=cause, dilution=own, started_by=user
    ).checked_save()


def undiluted(analysis: Analysis) -> list[int]:
    """The numbers of the determinations before the first series with a dilution of its own."""
    return next((each.closed for each in restarts(analysis) if each.dilution), [])
