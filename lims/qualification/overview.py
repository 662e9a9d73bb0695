"""A column's standing for each method, its trends, and how it compares with another."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db.models import Q, QuerySet
from django.utils import timezone

from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused
from lims.equipment.history import History, installed_now
from lims.equipment.models import Column, LogbookEntry
from lims.jobs.models import Job
from lims.qualification.models import Run
from lims.qualification.status import Standing, standing
from methods.columns import ColumnTest, compare_columns
from methods.text import Text


@dataclass(frozen=True)
class MethodStanding:
    """`in_use` says that its instrument is set up for the method, or that it has a run for it."""

    column: Column
    installed: LogbookEntry | None
    version: MethodVersion
    standing: Standing
    in_use: bool


@dataclass(frozen=True)
class Trend:
    version: MethodVersion
    title: Text
    limit: Decimal | None
    points: list[tuple[datetime, Decimal]]


def methods_with(*settings: str) -> list[MethodVersion]:
    return [
        version
        for version in MethodVersion.approved()
        if any(getattr(version.definition, name) for name in settings)
    ]


def standings(columns: Iterable[Column], runs: Sequence[Run]) -> list[MethodStanding]:
    """Now, for each method that allows such a column."""
    versions, now = methods_with("qualification"), timezone.now()
    installed = {entry.column_id: entry for entry in installed_now()}
    found = []
    for column in columns:
        entry = installed.get(column.pk)
        history, channel = (History(entry.instrument), entry.channel) if entry else (None, "")
        used = {run.method.key for run in runs if run.column_id == column.pk and not run.withdrawn}
        used |= set(history.method_keys if history else ())
        for version in versions:
            kinds = [dimensions.kind for dimensions in version.definition.column.kinds]
            if version.key in used or not kinds or column.kind in kinds:
                state = standing(column, version.definition, now, history, channel, runs)
                found.append(MethodStanding(column, entry, version, state, version.key in used))
    return found


def trends(runs: Iterable[Run]) -> list[Trend]:
    """Of one column. A test that was not run as the method asks says nothing of the trend."""
    series = defaultdict(list)
    for run in runs:
        for trial in [] if run.withdrawn else run.live_trials:
            for test in (result.test for result in trial.results):
                if test and test.value is not None and not test.findings:
                    series[run.method.key, test.kind].append((trial.at, test.value, test, run.method))
    found = []
    for key in sorted(series):
        rows = sorted(series[key], key=lambda row: row[0])
        test, version = rows[-1][2:]
        found.append(Trend(version, test.title, test.limit, [row[:2] for row in rows]))
    return found


def polarity_of(run: Run) -> dict[str, Decimal]:
    result = None if run.withdrawn else run.results.get("polarity")
    return result.test.figures if result and result.test else {}


def compare(first: Run, second: Run) -> ColumnTest:
    """By the limit of the first run's method as it is in force, since a lab sets that limit later."""
    if first == second:
        raise Refused("Choose two different runs.")
    ovens = [trial.oven for run in (first, second) for trial in run.live_trials if "polarity" in trial.kinds]
    method = MethodVersion.latest(first.method.key).definition
    found = compare_columns(
        method, polarity_of(first), polarity_of(second), phases=(first.phase, second.phase)
    )
    if not (ovens[0] and ovens[1] and ovens[0].runs_like(ovens[1])):
        raise Refused("Indices depend on the oven programme, and these two runs had different ones.")
    return found


def unfinished(run: Run) -> QuerySet[Job]:
    sources = [trial.chromatogram_id for trial in run.live_trials if trial.chromatogram_id]
    return Job.objects.filter(Q(kind="qualify", target=run.pk) | Q(kind="process", target__in=sources))
