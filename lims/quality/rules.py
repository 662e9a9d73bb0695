"""The worker's side: scoring new points, and applying the rules to a bounded stretch around them."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import cache
from itertools import groupby

from django.db.models import Q, QuerySet

from lims.audit import trail
from lims.catalogue.models import MethodVersion
from lims.core.numbers import plain
from lims.core.prepared import only, prepared
from lims.quality import holds, mail
from lims.quality.models import RUN, TREND, Chart, Point, Signal, listed_charts
from lims.quality.scoring import Scorer
from methods import charts

STRETCH = 100  # points in one turn of the writer's lock
LONGEST_FIXED_RULE = 5


def check_all() -> None:
    """One pass over the charts. Points that come meanwhile queue the next, and are checked together."""
    versions: dict[int, MethodVersion] = {}
    chart_id = 0
    while True:
        with trail.writing():
            if not (waiting := _first_unchecked(chart_id)):
                return
            chart_id = waiting[0].chart_id
            if _check_from(waiting[0], Scorer(only(_chart(chart_id), Chart), versions)):
                chart_id += 1


@prepared
def _first_unchecked(from_chart_id: int) -> QuerySet[Point]:
    points = Point.objects.filter(state__gt=Point.State.CHECKED, chart__gte=from_chart_id)
    return points.order_by("chart_id", "at", "pk")[:1]


@prepared
def _chart(chart_id: int) -> QuerySet[Chart]:
    return listed_charts().filter(pk=chart_id)


@cache
def _around(reach: int, stretch: int) -> tuple[Callable[..., list[Point]], Callable[..., list[Point]]]:
    """The queries for the points before a given one, backwards, and for those from it on."""

    @prepared
    def earlier(chart_id: int, at: datetime, pk: int) -> QuerySet[Point]:
        points = Point.objects.filter(chart=chart_id, at__lte=at).exclude(state=Point.State.GONE)
        return points.filter(Q(at__lt=at) | Q(pk__lt=pk)).order_by("-at", "-pk")[:reach]

    @prepared
    def later(chart_id: int, at: datetime, pk: int) -> QuerySet[Point]:
        points = Point.objects.filter(Q(at__gt=at) | Q(pk__gte=pk), chart=chart_id, at__gte=at)
        # A change bears on the `reach` points after it, so those at the far end wait for the next turn.
        return points.order_by("at", "pk")[: stretch + reach + 1]

    return earlier, later


def _check_from(first: Point, scorer: Scorer) -> bool:
    """`first` is its chart's earliest unchecked point. Says whether this has reached the chart's end."""
    chart = scorer.chart
    reach = max(RUN, TREND, LONGEST_FIXED_RULE, *(max(each.run, each.trend) for each in scorer.periods))
    before, after = (side(chart.pk, first.at, first.pk) for side in _around(reach, STRETCH))
    before.reverse()
    settled = [point for point in after[:STRETCH] if point.state != Point.State.CHECKED]
    standing = [point for point in after if point.state != Point.State.GONE]
    for point in standing:
        if point.state == Point.State.NEW:
            worked = scorer.worked(point)
            point.score = worked.value if worked else None
    _raise(chart, list(_signals(scorer, [*before, *standing], {point.pk for point in standing})))
    for point in settled:
        row = Point.objects.filter(pk=point.pk)
        if point.state == Point.State.GONE:
            row.delete()
        else:
            row.update(score=point.score, state=Point.State.CHECKED)
    return len(after) <= STRETCH


def _signals(scorer: Scorer, points: list[Point], judged: set[int]) -> Iterator[Signal]:
    """No pattern reaches across a change of limits."""
    for limits, period in groupby(points, scorer.limits_at):
        scored = [point for point in period if point.score is not None]
        lengths = {"run": limits.run, "trend": limits.trend} if limits else {"run": RUN, "trend": TREND}
        for found in charts.signals(scorer.chart.lines, [point.score for point in scored], **lengths):
            last = scored[found.at]
            if last.pk in judged:
                behind = (scored[index] for index in found.points)
                yield Signal(
                    chart=scorer.chart,
                    rule=found.rule,
                    source=last.source,
                    at=last.at,
                    text=found.text,
                    evidence=[[each.source, each.at.isoformat(), plain(each.score)] for each in behind],
                    analysis_id=last.analysis_id,
                )


def _raise(chart: Chart, found: list[Signal]) -> None:
    if not found:
        return
    known = set(
        chart.signals.filter(source__in=[each.source for each in found]).values_list("source", "rule")
    )
    for signal in found:
        if (signal.source, signal.rule) not in known:
            known.add((signal.source, signal.rule))
            signal.save()
            holds.announce(signal)
            mail.post(signal)
