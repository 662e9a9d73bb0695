"""What substances and peaks are called, in the reader's language."""

from collections.abc import Iterable

from django.utils.translation import get_language

from lims.injections.models import PeakList
from methods.definition import Method, substances
from methods.identification import State


def substance_names(method: Method, more: Iterable[str] = ()) -> dict[str, str]:
    """The method's in order of elution, then `more` that an open list took in. Each can be typed back."""
    names = {entry.key: entry.name.get(get_language()) for entry in method.elution_order}
    for key in more:
        if key not in names:
            name = substances.substance_names(key).get(get_language())
            names[key] = name if method.match_analyte(name) == key else key
    return names


def names_in(peak_list: PeakList) -> dict[str, str]:
    return substance_names(peak_list.chromatogram.method.definition, peak_list.naming.matches)


def keys_by_peak(peak_list: PeakList) -> dict[int, str]:
    return {index: key for key, match in peak_list.naming.matches.items() for index in match.peaks}


def names_by_peak(peak_list: PeakList) -> dict[int, str]:
    names = names_in(peak_list)
    return {index: names[key] for index, key in keys_by_peak(peak_list).items()}


def doubts_by_peak(peak_list: PeakList) -> dict[int, list[str]]:
    """The names that each candidate in a doubtful window may have."""
    names = names_in(peak_list)
    doubts: dict[int, list[str]] = {}
    for key, match in peak_list.naming.matches.items():
        for index in match.candidates if match.state is State.AMBIGUOUS else ():
            doubts.setdefault(index, []).append(names[key])
    return doubts
