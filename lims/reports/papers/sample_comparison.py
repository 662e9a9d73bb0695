"""A whole sample against another laboratory's results."""

from collections.abc import Iterator

from django.utils.translation import gettext

from lims.comparisons.models import ComparedLine, SampleComparison
from lims.core.words import cited, say
from lims.reports.papers import blocks
from lims.reports.papers.blocks import Block
from lims.review.describing import when


def paper(whole: SampleComparison) -> bytes:
    title = gettext("Comparison between laboratories for sample {code}").format(
        code=whole.analysis.sample.code
    )
    return blocks.paper(title, blocks.printed_now(), _body(whole))


def _body(whole: SampleComparison) -> Iterator[Block]:
    sample, lines = whole.analysis.sample, whole.listed()
    yield blocks.facts(
        [
            (gettext("Sample"), f"{sample.code} {sample.name}".strip()),
            (gettext("Method"), cited(whole.analysis.method.designation)),
            (gettext("The other laboratory"), whole.lab),
            (gettext("Made by"), f"{whole.made_by}, {when(whole.made_at)}"),
        ]
    )
    if whole.outdated:
        yield blocks.notice(
            gettext("Our results have changed since this comparison, or no longer count."), tone="bad"
        )
    columns = [
        (gettext("Analyte"), 2, "left"),
        (gettext("Our result"), 2.4, "left"),
        (gettext("Their result"), 1.8, "left"),
        (gettext("Final result, or next step"), 4, "left"),
    ]
    yield blocks.table(columns, map(_row, lines), small=True)
    for line in lines:
        if line.comparison:
            yield blocks.heading(f"{gettext('Working')}: {line.name}", 2)
            yield blocks.working(line.comparison.working)


def _row(line: ComparedLine) -> list[str | Block]:
    words = " ".join(map(say, [line.text, *line.warnings]))
    verdict = blocks.cell(words, tone="bad" if line.verdict == "disagree" else "")
    return [line.name, say(line.ours) or "–", say(line.theirs) or "–", verdict]
