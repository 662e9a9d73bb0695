"""A dip below the baseline has a positive area, but is no amount of anything."""

from decimal import Decimal
from types import SimpleNamespace

import pytest

from methods.elution import propose_retention
from methods.identification import State, name_peaks
from methods.quantitation import check_interference, find_solvent, gather
from methods.text import MethodError
from tests.methods.kit import BEER, OIL


def peak(rt_min, area, code="BB"):
    return SimpleNamespace(rt_min=rt_min, area=area, code=code, width_base_min=0.1, width_half_min=0.05)


def test_a_dip_counts_in_no_sum():
    peaks = [peak(2, 500, "BB N"), peak(5, 300), peak(7, 100)]
    assert gather(peaks, {"linalool": [1]}) == {"linalool": Decimal(300), "unidentified": Decimal(100)}
    with pytest.raises(MethodError, match="air is a dip"):
        gather(peaks, {"air": [0], "linalool": [1]})


def test_a_dip_is_neither_the_solvent_nor_hides_it():
    assert find_solvent(OIL, [peak(1, 5), peak(2, 1e6, "BB N"), peak(5, 300), peak(7, 200)]).peaks == ()
    assert 1 in find_solvent(OIL, [peak(0.5, 1e5, "BB N"), peak(2, 1e6), peak(5, 300)]).peaks


def test_a_window_names_no_dip_but_a_person_can():
    peaks, times = [peak(5, 300, "BB N"), peak(7, 300), peak(7.01, 400, "BB N")], {"air": [5], "nerol": [7]}
    named = name_peaks(OIL, times, peaks)
    assert (named["air"].state, named["nerol"].peaks) == (State.ABSENT, (1,))
    assert name_peaks(OIL, times, peaks, chosen={"air": [0]})["air"].peaks == (0,)


def test_the_guess_by_order_passes_over_a_dip():
    mix = [peak(n, 1e5 if each.key == "ethanol" else 90) for n, each in enumerate(BEER.elution_order, 2)]
    assert propose_retention(BEER, [peak(1, 90, "BB N"), peak(2, 30), *mix[1:]]) == {
        each.key: (n,) for n, each in enumerate(BEER.elution_order, 2)
    }


def test_a_dip_under_the_internal_standard_still_interferes():
    assert check_interference(OIL, [peak(5.03, 300, "BB N")], standard_min=5, area_standard=1000).findings
