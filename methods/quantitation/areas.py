"""Which areas of a run count, and under which name."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from methods.definition import Method
from methods.definition.base import folded
from methods.definition.substances import UNIDENTIFIED
from methods.drift import PeakLike, is_dip
from methods.figures import Number, as_given, not_negative, plain, positive, rounded
from methods.identification import Match, Naming, State
from methods.text import MethodError, Text
from methods.working import Step, Stored, Worked

SOLVENT_NAME = re.compile(
    "solvent(peak)?|n?(pentane|hexane|heptane)|isooctane"
    "|растворитель|н?(пентан|гексан|гептан)|изооктан|溶剂峰?|正?[戊己庚]烷|异辛烷"
)
SOLVENT_FRONT = 0.75  # a solvent's own impurities elute after this share of its retention time
SOLVENT_TRACE = 0.001  # and whatever comes sooner is this small beside it


@dataclass(frozen=True)
class Solvent(Stored):
    """`peaks` index the run's peaks. `note` is set where they were told by size alone."""

    peaks: tuple[int, ...]
    note: Text | None = None


def find_solvent(
    method: Method, peaks: Sequence[PeakLike], until_min: Number | None = None, named: Collection[int] = ()
) -> Solvent:
    """The peaks that never count: those marked or named as solvent, and all up to `until_min`.

    With no such time here or in the method, and no mark, a peak that opens the run and outweighs all
    the others is the solvent. The main component of a neat oil is not, as others elute well before it,
    and neither is a peak that has been `named`.
    """
    until = method.peaks.solvent_until_min if until_min is None else until_min
    marked = [i for i, peak in enumerate(peaks) if _is_marked(method, peak)]
    if until is not None or marked:
        early = [i for i, peak in enumerate(peaks) if peak.rt_min <= float(until or 0)]
        return Solvent(tuple(sorted({*marked, *early})))
    upright = [peak for peak in peaks if not is_dip(peak)]
    main = max(upright, key=lambda peak: peak.area or 0, default=None)
    if main is None or any(peaks[i] is main for i in named) or not _looks_like_solvent(method, main, upright):
        return Solvent(())
    note = Text(
        "The peak at {time} min was taken for the solvent by its size, and left out with all before it.",
        time=rounded(main.rt_min, 1),  # so that replicates share one note
    )
    return Solvent(tuple(i for i, peak in enumerate(peaks) if peak.rt_min <= main.rt_min), note)


def names_from_table(method: Method, peaks: Sequence[PeakLike]) -> Naming:
    """The names that the file gives. Data systems label every peak in a window, so the largest is taken."""
    found = defaultdict(list)
    for index, peak in sorted(enumerate(peaks), key=lambda row: row[1].rt_min):
        name = getattr(peak, "name", "")
        if _is_label(name) and not _is_marked(method, peak) and (key := method.match_analyte(name)):
            found[key].append(index)
    found.pop(UNIDENTIFIED, None)
    matches, repeated = {}, []
    for key, indices in found.items():
        own = tuple(indices)
        if len(own) > 1 and not method.analyte(key).sum_of_peaks:
            own = (max(indices, key=lambda index: peaks[index].area or 0),)
            repeated.append(key)
        matches[key] = Match(State.FOUND, own, tuple(indices), float(peaks[own[0]].rt_min))
    doubt = Text(
        "The file gives one name to several peaks, and the largest was taken: {names}.", names=repeated
    )
    return Naming(matches, {}, doubt if repeated else None)


def gather(
    peaks: Sequence[PeakLike], names: Mapping[str, Sequence[int]], solvent: Collection[int] = ()
) -> dict[str, Decimal]:
    """The area under each name, in order of retention, then all the rest as unidentified.

    A name outranks `solvent`, which may have been a guess. A name with no peak is left out, as is a dip.
    """
    owners = {index: key for key, indices in names.items() for index in indices}
    if len(owners) < sum(map(len, names.values())) or not owners.keys() <= set(range(len(peaks))):
        raise MethodError("Each name needs a peak of its own in this run.")
    dips = {index for index, peak in enumerate(peaks) if is_dip(peak)}
    if named := [key for index, key in owners.items() if index in dips]:
        raise MethodError("The peak of {names} is a dip, which has no share. Take its name off.", names=named)
    areas: dict[str, list[Fraction]] = defaultdict(list)
    skipped = (set(solvent) - owners.keys()) | dips
    for index, peak in sorted(enumerate(peaks), key=lambda row: (row[0] not in owners, row[1].rt_min)):
        if index in skipped:
            continue
        time = rounded(peak.rt_min, 3)
        if peak.area is None:
            raise MethodError("The peak at {time} min has no area, so the areas cannot be added.", time=time)
        area = not_negative(peak.area, Text("Area of the peak at {time} min", time=time))
        areas[owners.get(index, UNIDENTIFIED)].append(area)
    return {key: plain(sum(parts)) for key, parts in areas.items()}


def area_by_height(method: Method, height: Number, half_width: Number, column_kind: str) -> Worked:
    """For a lab with a recorder and no integrator."""
    if column_kind != "packed":
        raise MethodError(
            "Height times width gives an area on a packed column only. Enter the integrator's areas."
        )
    value = plain(positive(height, Text("Peak height")) * positive(half_width, Text("Width at half height")))
    calculation = Text("{a}·{b} = {result}", a=as_given(height), b=as_given(half_width), result=value)
    return Worked(value, (Step(method.clauses.quantitation, Text("Peak area"), "A = h·b", calculation),))


def _is_marked(method: Method, peak: PeakLike) -> bool:
    name = folded(getattr(peak, "name", ""))
    if SOLVENT_NAME.fullmatch(name):
        # A lab's own method may well determine hexane.
        return not any(name in map(folded, analyte.spellings) for analyte in method.analytes)
    return "S" in getattr(peak, "code", "")


def _is_label(name: str) -> bool:
    """False for what data systems write in place of a name: "RT:4.872", "Peak 7", "n.a."."""
    word = folded(name).strip("0123456789.,:#@?()")
    return word not in (
        "",
        "rt",
        "peak",
        "unknown",
        "n.a",
        "n/a",
        "пик",
        "неизвестный",
        "未知",
        "未知峰",
        "峰",
    )


def _looks_like_solvent(method: Method, main: PeakLike, peaks: Sequence[PeakLike]) -> bool:
    size, name = main.area or 0, getattr(main, "name", "")
    if _is_label(name) and method.match_analyte(name):
        return False
    sooner = sum(peak.area or 0 for peak in peaks if peak.rt_min < SOLVENT_FRONT * main.rt_min)
    later = [peak for peak in peaks if peak.rt_min > main.rt_min]
    return (
        size > 2 * sum(peak.area or 0 for peak in later)
        and sooner <= SOLVENT_TRACE * size
        and any(peak.rt_min > 1.5 * main.rt_min for peak in later)
    )
