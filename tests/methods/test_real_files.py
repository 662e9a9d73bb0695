"""Real Shimadzu exports, by the vendor's peak table and by our own integration."""

from decimal import Decimal as D
from functools import cache

import pytest

from instruments import read_path
from methods import columns, integrate, loading
from methods.calibration import Point, calibrate
from methods.fats.composition import normalise_acids
from methods.identification import name_peaks
from methods.indices import Ladder, find_ladder, retention_indices
from methods.quantitation import find_solvent, gather, names_from_table
from tests.methods.kit import FAME, OIL, read_cases

either_source = pytest.mark.parametrize("source", ["file", "integrate"])


@pytest.fixture(scope="module")
def peaks_of(shared):
    @cache
    def read(name, source="file"):
        channel = read_path(shared / "corpus" / "files" / "shimadzu" / name)[0].channels[0]
        return channel.peaks if source == "file" else integrate(channel.time_min, channel.signal)

    return read


@pytest.fixture(scope="module")
def ladder_from(peaks_of):
    return cache(lambda source, anchor: find_ladder(peaks_of("ALKANE_LADDER.txt", source), *anchor))


@either_source
@pytest.mark.parametrize("anchor", [(9, 3.584), (15, 9.624)])
def test_the_ladder_is_found_from_either_known_alkane(peaks_of, ladder_from, source, anchor):
    proposal = ladder_from(source, anchor)
    # In this run the alkanes, and nothing else but the solvent, have areas over a million.
    large = [peak.rt_min for peak in peaks_of("ALKANE_LADDER.txt") if 1e6 < peak.area < 1e7]

    assert [rung.carbons for rung in proposal.rungs] == list(range(9, 40))
    assert [rung.rt_min for rung in proposal.rungs] == pytest.approx(large, abs=0.01)
    assert proposal.notes == ()


def test_the_ladder_gives_an_index_for_every_peak_of_the_sample(peaks_of, ladder_from):
    oven = OIL.conditions.oven  # the files do not state theirs; any ramp gives the linear index
    ladder = Ladder(ladder_from("file", (9, 3.584)).rungs, oven, "A")
    times = [peak.rt_min for peak in peaks_of("PDOM_F_CO_001.txt")]
    indices = [index.value for index in retention_indices(OIL, ladder, times, column="A", oven=oven)]

    assert indices == sorted(indices)
    # 1000 + 100·(4.872 − 4.182)/(4.885 − 4.182) and 2400 + 100·(27.992 − 26.489)/(28.163 − 26.489)
    assert (len(indices), indices[:2]) == (33, [D("1098.15"), D("2489.78")])


def test_a_fame_mix_sums_to_100_without_its_solvent(peaks_of):
    peaks = peaks_of("fame37-tables.txt")
    solvent = find_solvent(FAME, peaks)
    values = normalise_acids(FAME, gather(peaks, names_from_table(FAME, peaks).peaks, solvent.peaks)).values

    assert solvent.peaks == (0,)
    assert round(sum(values.values()), 6) == 100
    assert float(values["C16:0"]) == pytest.approx(100 * 194627 / sum(peak.area for peak in peaks[1:]))
    assert {"C18:3n3", "C18:3n6", "C18:1c+t", "unidentified"} <= values.keys()


def test_plates_and_tailing_agree_with_the_vendors(peaks_of):
    peaks = peaks_of("FaOH-50.TXT", "integrate")
    for printed in read_cases("formulas.json")["peak_shape"]["peaks"]:
        peak = min(peaks, key=lambda peak: abs(peak.rt_min - float(printed["rt_min"])))
        test = columns.plates(FAME, peak.rt_min, base_width=peak.width_base_min, length_m=1)

        assert float(test.value) == pytest.approx(printed["plates"], rel=0.05)
        assert peak.tailing == pytest.approx(float(printed["tailing"]), rel=0.05)


@either_source
def test_a_drifted_extract_is_named_and_quantified(peaks_of, source):
    case = read_cases("real-calibration.json")
    analytes = [
        {"key": key, "retention_min": time, "reference": key in case["reference_peaks"]}
        for key, time in case["retention_in_standards_min"].items()
    ]
    method = loading.from_json(
        {"key": "alkanols", "title": "Alkanols", "unit": "mg/L", "analytes": analytes, "bands": [{"r": 10}]}
    )

    def named(name):
        peaks = peaks_of(name, source)
        return {
            key: peaks[index] for key, (index,) in name_peaks(method, method.retention, peaks).peaks.items()
        }

    standards = {level: named(name) for name, level in case["standards_mg_per_l"].items()}
    sample = named(case["sample"])
    for key, expected in case["expect"].items():
        curve = calibrate(method, key, [Point(str(c), D(c), run[key].area) for c, run in standards.items()])
        value, _ = curve.quantify(sample[key].area)

        assert sample[key].rt_min == pytest.approx(float(expected["rt_min"]), abs=0.01)
        assert float(value) == pytest.approx(
            float(expected["mg_per_l"]), rel=0.005 if source == "file" else 0.03
        )
