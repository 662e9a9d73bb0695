"""A column's qualification: each test with its construction and working."""

from collections.abc import Iterator

from django.utils.translation import gettext

from lims.core.words import cited, say, substance_title
from lims.qualification import drawing, setups
from lims.qualification.models import Run, Trial
from lims.qualification.results import Result
from lims.reports.papers import blocks
from lims.reports.papers.blocks import Block
from lims.review import describing
from lims.review.describing import when

TONES = {Run.Status.QUALIFIED: "good", Run.Status.FAILED: "bad", Run.Status.INCOMPLETE: "warn"}
PLOT_HEIGHT = 170


def paper(run: Run) -> bytes:
    title = gettext("Qualification of column {column}, no. {number}").format(
        column=run.column.code, number=run.pk
    )
    unfinished = gettext("DRAFT") if run.status == Run.Status.INCOMPLETE else ""
    watermark = gettext("WITHDRAWN") if run.withdrawn else unfinished
    return blocks.paper(title, blocks.printed_now(), _body(run), watermark=watermark)


def _body(run: Run) -> Iterator[Block]:
    if run.withdrawn:
        yield blocks.notice(gettext("Withdrawn"), run.withdrawn, tone="bad")
    elif run.outcome:
        findings = (say(finding.text) for finding in run.outcome.findings)
        yield blocks.notice(say(run.outcome.text), *findings, tone=TONES[Run.Status(run.status)])
    purities = (f"{substance_title(key)} {say(pct)} %" for key, pct in run.stated_purities.items())
    yield blocks.facts(
        [
            *describing.column(run.column.snapshot()),
            (gettext("Method"), cited(run.method)),
            (gettext("Instrument"), run.instrument.code),
            (gettext("Made by"), str(run.author)),
            (gettext("Last test"), when(run.tested_at) if run.tested_at else ""),
            (gettext("Repeat by"), when(run.valid_until) if run.valid_until else ""),
            (gettext("Ended"), f"{when(run.ended_at)}: {run.ended_because}" if run.ended_at else ""),
            (gettext("Purities"), "; ".join(purities)),
        ],
        columns=2,
    )
    for trial in run.live_trials:
        for result in trial.results:
            yield from _test(trial, result)


def _test(trial: Trial, result: Result) -> Iterator[Block]:
    test = result.test
    value = say(test.value) if test else ""
    source = gettext("Injected {time}") if trial.chromatogram_id else gettext("Typed figures of {time}")
    about = (source.format(time=when(trial.at)), say(setups.describe(trial.oven)) if trial.oven else "")
    opening = [
        blocks.heading(": ".join(filter(None, (say(result.title), value)))),
        blocks.paragraph("; ".join(filter(None, about)), small=True),
    ]
    if test is None:
        yield blocks.together(*opening, blocks.notice(say(result.problem), tone="warn"))
        return
    opening += [blocks.notice(say(finding.text), tone="bad") for finding in test.findings]
    opening += [blocks.notice(say(note), tone="warn") for note in test.notes]
    if svg := drawing.construction(trial, result, blocks.WIDTH, PLOT_HEIGHT):
        opening.append(blocks.figure(svg))
    yield blocks.together(*opening, blocks.working(test.working))
