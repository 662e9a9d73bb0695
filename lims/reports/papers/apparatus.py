"""A report's apparatus, conditions and chromatograms."""

from collections.abc import Iterator

from django.utils.translation import gettext

from lims.core.words import cited, say
from lims.injections import drawing
from lims.injections.models import PeakList
from lims.reports.papers import blocks
from lims.reports.papers.blocks import Block
from lims.reports.papers.part import Part
from lims.review import describing
from lims.review.describing import Fact, when
from lims.samples.models import Determination
from lims.samples.outcome import Measured
from methods.figures import significant

MOST_CHROMATOGRAMS = 24
PLOT_HEIGHT = 165


def conditions(part: Part) -> Iterator[Block]:
    title = gettext("Apparatus and conditions for {method}").format(method=cited(part.version.designation))
    counted = {each.number for each in part.counted}
    for setup in part.setups:
        if numbers := sorted(counted.intersection(setup.determinations)):
            which = "" if len(numbers) == len(counted) else ", ".join(map(str, numbers))
            recording = _recording(
                [part.peak_lists[number] for number in numbers if number in part.peak_lists]
            )
            facts = [(gettext("Determinations"), which), *describing.apparatus(setup), *recording]
            yield blocks.together(blocks.heading(title), blocks.facts(facts, columns=2))


def _recording(peak_lists: list[PeakList]) -> list[Fact]:
    """What stands in for the chart recorder that the standards ask about."""
    channels = [each.channel for each in peak_lists if each.channel.trace_sha256 and each.channel.points > 1]
    if not channels:
        return [(gettext("Signal"), gettext("not kept: only the peak areas are on record"))]
    traces = [(channel.signal_unit, *channel.trace()) for channel in channels]
    rates = (say(significant((len(time) - 1) / float(time[-1] - time[0]) / 60, 3)) for _, time, _ in traces)
    spans = []
    for unit in dict.fromkeys(unit for unit, _, _ in traces):
        ends = [
            float(end) for own, _, signal in traces if own == unit for end in (signal.min(), signal.max())
        ]
        low, high = (say(significant(end, 4)) if end else "0" for end in (min(ends), max(ends)))
        spans.append(gettext("{low} to {high} {unit}").format(low=low, high=high, unit=unit).strip())
    return [
        (gettext("Sampling rate, Hz"), "; ".join(dict.fromkeys(rates))),
        (gettext("Signal range"), "; ".join(spans)),
    ]


def chromatograms(part: Part) -> Iterator[Block]:
    drawn = [each for each in part.counted if each.peak_list]
    if drawn:
        yield blocks.heading(
            gettext("Chromatograms for {method}").format(method=cited(part.version.designation))
        )
    for measured in drawn[:MOST_CHROMATOGRAMS]:
        peak_list = part.peak_lists[measured.number]
        yield blocks.figure(
            drawing.svg(peak_list, blocks.WIDTH, PLOT_HEIGHT), _caption(part, measured, peak_list)
        )
    if len(drawn) > MOST_CHROMATOGRAMS:
        words = gettext("These are the first {count}. The laboratory keeps the others.")
        yield blocks.paragraph(words.format(count=MOST_CHROMATOGRAMS))


def _caption(part: Part, measured: Measured, peak_list: PeakList) -> str:
    words = gettext("Determination {number}, injected {time}")
    parts = (
        words.format(number=measured.number, time=when(measured.made_at)),
        _injected(part, measured),
        peak_list.channel.name,
        gettext("manually integrated") if measured.manual else str(PeakList.Origin(peak_list.origin).label),
    )
    return "; ".join(filter(None, parts))


def _injected(part: Part, measured: Measured) -> str:
    """Unsaid, a spiked run would be taken for the sample's own chromatogram."""
    role = Determination.Role.ALONE if part.is_alone(measured) else Determination.Role.ADDED
    return str(role.label) if part.sheet.analysis.has_additions else ""
