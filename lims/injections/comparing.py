"""How the areas of two revisions differ."""

from dataclasses import dataclass
from decimal import Decimal

from lims.injections import labels, measures
from lims.injections.models import PeakList
from lims.injections.table import difference_pct
from methods.definition import Method


@dataclass(frozen=True)
class Change:
    """`before` and `after` are areas, or None for no peak. An empty key stands for all peaks together."""

    key: str
    name: str
    before: Decimal | None
    after: Decimal | None
    change_pct: Decimal | None


def changes(method: Method, before: PeakList | None, after: PeakList | None) -> list[Change]:
    """The substances whose area differs, and then the sum of all peaks."""
    old, new = _areas(before), _areas(after)
    comparable = before and after and before.scale == after.scale
    keys = [key for key in old | new if key and old.get(key) != new.get(key)]
    names = labels.substance_names(method, keys)
    return [
        Change(
            key,
            names.get(key, key),
            old.get(key),
            new.get(key),
            difference_pct(new.get(key), old.get(key)) if comparable else None,
        )
        for key in (*keys, "")
    ]


def _areas(peak_list: PeakList | None) -> dict[str, Decimal]:
    if peak_list is None:
        return {}
    peaks = {key: match.peaks for key, match in peak_list.naming.matches.items() if match.peaks}
    return {
        key: sum((measures.area(peak_list, index) for index in indices), Decimal(0))
        for key, indices in (*peaks.items(), ("", range(len(peak_list.peaks))))
    }
