"""What the qualification panels show on other apps' pages."""

from typing import Any

from django import template
from django.utils.safestring import SafeString, mark_safe

from lims.core.tags import badge
from lims.core.words import say, substance_title
from lims.equipment.models import Column
from lims.injections import labels
from lims.injections.models import Chromatogram
from lims.qualification import acids, drawing, indices, overview, setups
from lims.qualification.models import EsterMix, Ladder, Run, Trial
from lims.qualification.status import State
from methods.figures import rounded
from methods.text import MethodError

register = template.Library()
register.filter("programme", lambda oven: say(setups.describe(oven)))
register.filter("substance", substance_title)
register.filter("minutes", lambda time: say(rounded(time, 3)))

TONES = {"qualified": "good", "never": "plain", "incomplete": "warn", "failed": "bad", "lapsed": "warn"}


@register.filter
def tone(state: str) -> str:
    return TONES[state]


@register.simple_tag
def state_badge(state: str) -> str:
    return badge(TONES[state], State(state).label)


@register.simple_tag
def trend_plot(trend: overview.Trend) -> SafeString:
    # The drawing escapes its text.
    return mark_safe(drawing.trend(trend.points, trend.limit, say(trend.title)))


@register.simple_tag
def about_column(column: Column) -> dict[str, Any]:
    runs = list(Run.with_trials().filter(column=column))
    return {"standings": overview.standings([column], runs), "runs": runs, "trends": overview.trends(runs)}


@register.simple_tag
def about_chromatogram(chromatogram: Chromatogram) -> dict[str, Any]:
    method, peak_list = chromatogram.method.definition, chromatogram.current
    if not (
        chromatogram.in_use and peak_list and (method.indices or method.fatty_acids or method.qualification)
    ):
        return {}
    uses: list[Any] = [trial.run for trial in Trial.objects.counting().filter(chromatogram=chromatogram)]
    uses += [
        each
        for kind in (Ladder, EsterMix)
        for each in kind.objects.counting().filter(chromatogram=chromatogram)
    ]
    about: dict[str, Any] = {"uses": list(dict.fromkeys(uses)), "named": len(peak_list.naming.peaks)}
    if method.fatty_acids:
        try:
            about["source"] = acids.by_mix(chromatogram).mix
        except MethodError as error:
            about["problem"] = error.text
        return about | {
            "nameable": True,
            "warnings": [each.finding.text for each in acids.hidden_in(chromatogram)],
        }
    if method.indices:
        found, names = indices.indexed(chromatogram), labels.keys_by_peak(peak_list)
        rows = [(row, names.get(place), found.indices[place]) for place, row in enumerate(peak_list.rows)]
        about |= {
            "source": found.ladder,
            "problem": found.problem,
            "warnings": found.remarks,
            "nameable": True,
        }
        about["indices"] = [row for row in rows if row[2].value]
    return about
