"""A comparison of two laboratories' results."""

from collections.abc import Iterator

from django.utils.translation import gettext

from lims.comparisons.models import Comparison
from lims.core.words import cited, say
from lims.reports.papers import blocks
from lims.reports.papers.blocks import Block
from lims.review.describing import when
from lims.samples.presenting import analyte_name


def paper(comparison: Comparison) -> bytes:
    title = gettext("Comparison between laboratories, no. {number}").format(number=comparison.pk)
    return blocks.paper(title, blocks.printed_now(), _body(comparison))


def _body(comparison: Comparison) -> Iterator[Block]:
    method = comparison.method.definition
    yield blocks.facts(
        [
            (gettext("Method"), cited(comparison.method.designation)),
            (gettext("Analyte"), analyte_name(method, comparison.analyte)),
            (gettext("Sample"), str(comparison.sample or "")),
            (gettext("Made by"), f"{comparison.made_by}, {when(comparison.made_at)}"),
        ]
    )
    result = gettext("Result, {unit}").format(unit=say(comparison.unit))
    yield blocks.table(
        [(gettext("Laboratory"), 1, "left"), (result, 0, "right"), (gettext("Determinations"), 0, "right")],
        [
            (
                comparison.first_lab or gettext("First laboratory"),
                say(comparison.first_mean),
                comparison.first_n,
            ),
            (
                comparison.second_lab or gettext("Second laboratory"),
                say(comparison.second_mean),
                comparison.second_n,
            ),
        ],
    )
    yield blocks.notice(say(comparison.text), tone="good" if comparison.agree else "bad")
    if comparison.warning:
        yield blocks.notice(say(comparison.warning), tone="warn")
    yield blocks.heading(gettext("Working"))
    yield blocks.working(comparison.working)
