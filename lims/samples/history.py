"""Holds that follow from what was done to a sample, and not from any one determination."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from django.db.models import Model, QuerySet

from lims.audit import trail
from lims.audit.models import Entry
from lims.core.holds import Hold
from lims.core.prepared import prepared
from lims.samples.judging import EXCLUDED
from lims.samples.models import Analysis, Sample, Series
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
    holds: dict[str, tuple[Hold, ...]] = {}
    for series in _with_own_dilution(analysis.pk):
        if text := series.analytes and (_sample_corrected(series) or _twin_corrected(series)):
            hold = Hold("series_dilution", text, analysis.sample.get_absolute_url())
            holds |= dict.fromkeys(series.analytes, (hold,))
    return holds


def _corrections(kind: type[Model], *ids: int) -> QuerySet[Entry]:
    changes = Entry.objects.filter(model=trail.kind(kind), record__in=map(str, ids))
    return changes.filter(action=Entry.Action.CHANGED, after__has_key="dilution")


def _sample_corrected(series: Series) -> Text | None:
    """A series' own factor includes the sample's as it was then, and does not follow a correction."""
    sample = series.analysis.sample
    if not _corrections(Sample, sample.pk).filter(number__gt=trail.revision(series)).exists():
        return None
    return Text(
        "The sample's dilution factor was changed to {new} after a series began with its own, {own}. "
        "Check that this is still the whole dilution.",
        new=sample.dilution,
        own=series.dilution,
    )


def _twin_corrected(series: Series) -> Text | None:
    """Two series that had one factor may have had one solution, and so one mistake."""
    if _corrections(Series, series.pk).exists():
        return None
    others = series.analysis.series.values_list("pk", flat=True)
    later = _corrections(Series, *others).filter(number__gt=trail.revision(series))
    if not any(Decimal(entry.before["dilution"] or 0) == series.dilution for entry in later):
        return None
    return Text(
        "The dilution factor {own} was corrected in another series, but not in this one. Check it here too.",
        own=series.dilution,
    )
