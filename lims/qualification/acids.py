"""Naming the esters of a fat by a standard mix, or by the lines that an isothermal one gives."""

from dataclasses import dataclass

from lims.equipment.history import History
from lims.injections.models import Chromatogram
from lims.qualification.indices import peaks_of
from lims.qualification.models import EsterMix
from lims.qualification.retention import standing_names
from lims.qualification.setups import series_for, setup_of
from methods.fats.factors import acid_of
from methods.fats.lines import Lines, fit_lines
from methods.fats.naming import EXTRAPOLATION, USUAL_ACIDS, AcidNaming, Hidden, hidden_peaks, name_acids
from methods.text import MethodError, Text


@dataclass(frozen=True)
class ByMix:
    mix: EsterMix
    lines: Lines | None
    found: AcidNaming


def lines_of(mix: EsterMix) -> Lines | None:
    """None for a programmed run. Raises MethodError for an isothermal one that gives no line."""
    if not (mix.times and mix.oven and mix.oven.isothermal) or mix.further_ramps:
        return None
    return fit_lines(mix.method.definition, mix.retention, oven=mix.oven, hold_up_min=mix.hold_up_min)


def expected_beside(lines: Lines) -> list[tuple[str, float]]:
    """The usual acids that the mix lacks and its lines reach, each with its time, in order of elution."""
    carbons = [acid_of(key).carbons for key in lines.retention]
    reach = range(min(carbons) - EXTRAPOLATION, max(carbons) + EXTRAPOLATION + 1)
    near = (key for key in USUAL_ACIDS if key not in lines.retention and acid_of(key).carbons in reach)
    lacking = {key: time for key in near if (time := lines.expected_min(key))}
    return sorted(lacking.items(), key=lambda pair: pair[1])


def by_mix(chromatogram: Chromatogram, history: History | None = None) -> ByMix:
    """What the mix suggests for the peaks, beside the names that they have. Raises if no mix applies."""
    peak_list, setup = peaks_of(chromatogram), setup_of(chromatogram, history)
    none = Text("No FAME standard mix is confirmed on column {column}. Add one.", column=setup.column.code)
    mix = series_for(EsterMix, setup, none)
    try:
        lines = lines_of(mix)
    except MethodError:  # its times still name the acids that it has
        lines = None
    found = name_acids(
        chromatogram.method.definition,
        lines or mix.retention,
        peak_list.rows,
        run_start_min=peak_list.channel.start_min,
        run_end_min=peak_list.channel.end_min,
        chosen=standing_names(peak_list, setup.history),
    )
    return ByMix(mix, lines, found)


def hidden_in(chromatogram: Chromatogram, history: History | None = None) -> list[Hidden]:
    """The peaks on which two acids fall, whichever name a person gave them."""
    if (peak_list := chromatogram.current) is None:
        return []
    hidden = {each.peak: each for each in hidden_peaks(peak_list.naming, peak_list.rows)}
    try:
        hidden |= {each.peak: each for each in by_mix(chromatogram, history).found.hidden}
    except MethodError:
        return list(hidden.values())
    return [hidden[peak] for peak in sorted(hidden)]
