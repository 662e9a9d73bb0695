"""A product's limits, and whether a sample's results conform to them."""

from methods.specifications.conformity import Bar, Conformity, Outcome, check_conformity
from methods.specifications.examples import Profile, example_profiles
from methods.specifications.limits import Limit, Specification, check_limit, load_specification, match_term

__all__ = [
    "Bar",
    "Conformity",
    "Limit",
    "Outcome",
    "Profile",
    "Specification",
    "check_conformity",
    "check_limit",
    "example_profiles",
    "load_specification",
    "match_term",
]
