"""The example specifications that come with the product."""

from collections import defaultdict
from dataclasses import dataclass

from methods.definition.substances import reference_table
from methods.specifications.limits import Specification


@dataclass(frozen=True)
class Profile:
    """Names are as typed until `load_specification` has matched them to a method."""

    name: str
    standard: str
    edition: str
    specification: Specification


def example_profiles(*, fats: bool) -> list[Profile]:
    """Second-hand copies, for fats or for essential oils. QA must confirm one before it is used."""
    limits = defaultdict(list)
    for row in reference_table(f"specifications-{'fats' if fats else 'essential-oils'}.csv"):
        limit = {"of": row["component"], "min": row["min_pct"] or None, "max": row["max_pct"] or None}
        limits[row["profile"], row["standard"], row["edition"]].append(limit)
    return [Profile(*about, Specification.from_json({"limits": own})) for about, own in limits.items()]
