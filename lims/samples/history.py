"""Holds that follow from what was done to a sample, and not from any one determination."""

from collections.abc import Iterator
from dataclasses import replace

from django.db.models import QuerySet

from lims.audit import trail
from lims.audit.models import Entry
from lims.core.holds import Hold
from lims.core.prepared import prepared
from lims.samples.judging import EXCLUDED
from lims.samples.models import Analysis, Series
from lims.samples.outcome import Result
from methods.text import Text


def with_holds(analysis: Analysis, results: tuple[Result, ...]) -> tuple[Result, ...]:
    dropped, diluted = tuple(_dropped(analysis)), _dilution_changed(analysis)
    return tuple(
        replace(result, holds=(*result.holds, *dropped, *diluted.get(result.analyte, ())))
        for result in results
    )


@prepared
def _begun_and_dropped(sample_id: int, method_key: str) -> QuerySet[Analysis]:
    begun = Analysis.objects.filter(sample=sample_id, method__key=method_key, determinations__isnull=False)
    return begun.exclude(withdrawn="").distinct()


def _dropped(analysis: Analysis) -> Iterator[Hold]:
    """Dropping a method and adding it again excludes all that it had determined."""
    for each in _begun_and_dropped(analysis.sample_id, analysis.method.key):
        text = Text(
            "Earlier determinations by {method} were dropped: “{reason}”. A reviewer must accept that.",
            method=analysis.method.designation,
            reason=each.withdrawn,
        )
        yield Hold(EXCLUDED, text)


@prepared
def _with_own_dilution(analysis_id: int) -> QuerySet[Series]:
    return Series.objects.filter(analysis=analysis_id).exclude(dilution=None)


def _dilution_changed(analysis: Analysis) -> dict[str, tuple[Hold, ...]]:
    """A series' own factor includes the sample's as it was then, and does not follow a correction."""
    sample, holds = analysis.sample, dict[str, tuple[Hold, ...]]()
    for series in _with_own_dilution(analysis.pk):
        changes = Entry.objects.filter(
            model=trail.kind(sample), record=str(sample.pk), after__has_key="dilution"
        )
        if changes.filter(number__gt=trail.revision(series)).exists():
            text = Text(
                "The sample's dilution factor was changed to {new} after a series began with its own, {own}. "
                "Check that this is still the whole dilution.",
                new=sample.dilution,
                own=series.dilution,
            )
            holds |= dict.fromkeys(
                series.analytes, (Hold("series_dilution", text, sample.get_absolute_url()),)
            )
    return holds
