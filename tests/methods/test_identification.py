import pytest
from hypothesis import given
from hypothesis import strategies as st

from methods.elution import propose_retention
from methods.identification import name_peaks
from tests.methods.kit import BEER, P, refuses, stored

TIMES = dict(
    zip(
        [entry.key for entry in BEER.elution_order],
        [3.4, 3.9, 4.4, 4.6, 4.85, 5.1, 6.2, 6.5, 7.5, 8.1, 8.6, 9.7, 11.8, 12.1],
        strict=True,
    )
)
RETENTION = {key: (time,) for key, time in TIMES.items()}


def run(shift=0.0, stretch=1.0, without=()):
    return [
        P(t * stretch + shift, 1e7 if k == "ethanol" else 1000) for k, t in TIMES.items() if k not in without
    ]


@given(st.floats(-0.15, 0.15), st.floats(0.99, 1.01))
def test_names_follow_a_drift_larger_than_the_window(shift, stretch):
    naming = name_peaks(BEER, RETENTION, run(shift, stretch))

    assert naming.peaks == {key: (index,) for index, key in enumerate(TIMES)}
    assert stored(naming) == naming


def test_two_peaks_in_a_window_wait_for_the_analyst():
    peaks = [*run(), P(8.63, 800)]

    assert name_peaks(BEER, RETENTION, peaks)["butan-1-ol"].state == "ambiguous"
    assert name_peaks(BEER, RETENTION, peaks, chosen={"butan-1-ol": [14]})["butan-1-ol"].peaks == (14,)


def test_the_isomers_of_isoamyl_alcohol_are_both_its_own():
    assert name_peaks(BEER, RETENTION, [*run(), P(9.67, 300)])["isoamyl-alcohol"].peaks == (14, 11)


@pytest.mark.parametrize(("end", "state"), [(20, "absent"), (12, "not_covered")])
def test_a_truncated_run_does_not_show_absence(end, state):
    peaks = run(without=["ethyl-lactate"])

    assert name_peaks(BEER, RETENTION, peaks, run_end_min=end)["ethyl-lactate"].state == state


def test_ethanol_is_not_taken_for_a_missing_propan_2_ol():
    assert name_peaks(BEER, RETENTION, run(-0.1, without=["propan-2-ol"]))["propan-2-ol"].state == "absent"


def test_a_run_without_references_is_in_doubt():
    assert "No reference peak" in str(name_peaks(BEER, RETENTION, [P(3.4)]).doubt)


def test_one_peak_cannot_be_chosen_twice():
    with refuses("chosen twice"):
        name_peaks(BEER, RETENTION, run(), chosen={"acetone": [1], "methanol": [1]})


def test_retention_times_are_proposed_from_a_mix_with_impurities():
    assert propose_retention(BEER, [*run(), P(2.0, 30), P(7.0, 15), P(13.0, 60)]) == RETENTION
