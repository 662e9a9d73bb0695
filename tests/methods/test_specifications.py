from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.differences import differences
from methods.specifications import check_conformity, example_profiles, load_specification
from tests.methods.kit import BEER, FAME, OIL, Reported, refuses, stored

ABSENT, BELOW, ABOVE = (
    Reported("not_detected"),
    Reported("below_range", bound=D("0.5")),
    Reported("above_range", bound=D(60)),
)


def got(value, error=None):
    return Reported("accepted", D(value), error and D(error))


def spec(method, of, low=None, high=None, rule="rounded"):
    return load_specification(method, {"rule": rule, "limits": [{"of": of, "min": low, "max": high}]})


@pytest.mark.parametrize(
    ("result", "low", "high", "rounded", "guarded"),
    [
        (got("10.0", "1.4"), None, "11.4", "conforms", "conforms"),
        (got("10.0", "1.4"), None, "10", "conforms", "undecided"),
        (got("10.0", "1.4"), None, "8.6", "fails", "undecided"),
        (got("10.0", "1.4"), None, "8.5", "fails", "fails"),
        (got("10.0", "1.4"), "10", "20", "conforms", "undecided"),
        (ABSENT, None, "0", "conforms", "conforms"),
        (ABSENT, "1", None, "fails", "fails"),
        (BELOW, None, "0.5", "conforms", "conforms"),
        (BELOW, None, "0.2", "undecided", "undecided"),
        (BELOW, "0.5", None, "fails", "fails"),
        (ABOVE, None, "60", "fails", "fails"),
        (ABOVE, None, "100", "undecided", "undecided"),
        (ABOVE, "50", None, "conforms", "conforms"),
        (Reported("needs_more"), None, "100", "missing", "missing"),
        (Reported("rejected"), None, "100", "missing", "missing"),
        (None, None, "100", "missing", "missing"),
    ],
)
def test_each_kind_of_result_under_each_rule(result, low, high, rounded, guarded):
    results = {"methanol": result} if result else {}
    found = [
        check_conformity(BEER, spec(BEER, "Methanol", low, high, r), results) for r in ("rounded", "guarded")
    ]

    assert [conformity.status for conformity in found] == [rounded, guarded]
    assert [stored(conformity) for conformity in found] == found


@given(st.decimals(1, 50, places=1), st.decimals(1, 50, places=1), st.decimals("0.1", 5, places=1))
def test_guarding_never_lets_more_through(a, b, limit):
    results = {"methanol": got(a, a / 10), "acetone": got(b, b / 10)}
    plain, guarded = (
        check_conformity(BEER, spec(BEER, "methanol / acetone", None, limit, rule), results).status
        for rule in ("rounded", "guarded")
    )

    assert (plain == "conforms") == (a <= limit * b)
    assert (guarded == "conforms") == (11 * a <= 9 * limit * b)


ACIDS = {
    "C12:0": got("3.0"),
    "C14:0": got("10.0"),
    "C18:1n9c": got("24.0"),
    "C18:1n9t": got("2.0"),
    "C18:2": got("3.3"),
    "C20:0": Reported("below_range", bound=D("0.1")),
    "unidentified": got("1.5"),
}


@pytest.mark.parametrize(
    ("of", "value"),
    [
        ("oleic acid", "26.0"),
        ("C18:1t", "2.0"),
        ("trans", "2.0"),
        ("Saturated", "13.0"),
        ("C18:1 + C18:1n9t", "26.0"),
        ("C18:2/C14:0", "0.330"),
        ("(C18:1+C18:2)/(C12:0+C14:0)", "2.25"),
        ("C20:0", "0"),
        ("C18:2n6c", None),
        ("C14:0 / C20:0", None),
    ],
)
def test_isomers_sums_and_ratios_of_acids(of, value):
    conformity = check_conformity(FAME, spec(FAME, of, high=100), ACIDS)
    (outcome,) = conformity.outcomes

    assert str(outcome.value) == str(value)
    assert (conformity.status == "conforms") == (value is not None)
    assert str(outcome.found) == value or value is None


def test_other_is_all_that_no_limit_names_and_a_failure_outranks_a_gap():
    limits = [{"of": "C18:1", "max": 20}, {"of": "C14:0 + C4:0", "max": 20}, {"of": "other", "max": 9}]
    conformity = check_conformity(FAME, load_specification(FAME, {"limits": limits}), ACIDS)

    assert [(o.status, o.value) for o in conformity.outcomes] == [
        ("fails", 26),
        ("missing", None),
        ("conforms", D("7.8")),
    ]
    assert str(conformity.text) == "Does not conform: C18:1."


def test_a_ratio_just_outside_does_not_print_as_its_limit():
    results = {"neral": got("20.01"), "geranial": got("20.00")}

    assert check_conformity(OIL, spec(OIL, "neral / geranial", high=1), results).outcomes[0].value == D(
        "1.001"
    )


def test_a_bar_puts_the_value_beside_its_limits():
    bar = check_conformity(OIL, spec(OIL, "nerol", 20, 40), {"nerol": got("80")}).outcomes[0].bar

    assert (bar.low, bar.high, bar.value) == (20, 40, 80)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((OIL, "nerol", 1, 2, "guarded"), "gives none"),
        ((FAME, "linalool", 1), "no analyte “linalool”"),
        ((OIL, "nerol", 3, 2), "limits[1]: The lower limit 3 is above"),
        ((OIL, "nerol"), "Give min, max or both"),
        ((OIL, "neral + geranial / nerol", 1), "put brackets round a sum"),
        ((OIL, "nerol + Nerol", 1), "given twice"),
    ],
)
def test_a_specification_that_cannot_be_judged_is_refused(arguments, words):
    with refuses(words):
        spec(*arguments)


def test_names_with_brackets_survive_an_expression():
    specification = spec(OIL, "(E)-β-ocimene + ledene (viridiflorene)", high=5)

    assert specification.keys == ["(e)-beta-ocimene", "ledene (viridiflorene)"]
    assert stored(specification) == specification


@pytest.mark.parametrize(("method", "count"), [(FAME, 16), (OIL, 2)])
def test_every_example_fits_its_method(method, count):
    profiles = example_profiles(fats=method is FAME)

    assert len(profiles) == count
    assert all(len(load_specification(method, p.specification).limits) >= 9 for p in profiles)


def test_two_versions_differ_by_their_limits():
    (change,) = differences(spec(OIL, "nerol", 1, 2), spec(OIL, "nerol", 1, 3))

    assert str(change.text) == "limits[nerol].max: 2 → 3"


@pytest.mark.parametrize(
    ("method", "typed", "key"),
    [
        (OIL, "Неидентифицированные", "unidentified"),
        (OIL, "未鉴定组分", "unidentified"),
        (FAME, "не идентифицировано", "unidentified"),
        (OIL, "Прочие", "other"),
        (BEER, "其他", "other"),
        (FAME, "Насыщенные жирные кислоты", "saturated"),
        (FAME, "MUFA", "monounsaturated"),
        (FAME, "多不饱和脂肪酸", "polyunsaturated"),
        (FAME, "транс-изомеры", "trans"),
    ],
)
def test_a_group_is_understood_in_each_language(method, typed, key):
    """As a component of its own it would be absent from every oil, and so within any upper limit."""
    assert spec(method, typed, high="5").limits[0].terms == (key,)
