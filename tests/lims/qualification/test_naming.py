from datetime import timedelta
from decimal import Decimal as D

import pytest

from lims.catalogue import services as catalogue
from lims.catalogue.models import MethodVersion
from lims.equipment import services as equipment
from lims.equipment.models import Column
from lims.injections.services import choose_peaks
from lims.intake import services as intake
from lims.jobs import queue
from lims.qualification import acids, library, services
from lims.qualification.indices import index_at, indexed
from lims.qualification.models import Ladder
from lims.qualification.suggestions import offers_for
from lims.samples import determinations, registration, setup
from lims.samples.models import Sample
from methods import loading
from methods.definition.procedure import Oven
from methods.text import MethodError
from tests.lims.injections.kit import settled
from tests.lims.qualification import bench as b
from tests.lims.qualification.bench import ester_min, table, time_of_index


def names(chromatogram):
    peak_list = settled(chromatogram).current
    return {key: round(peak_list.peaks[own[0]]["rt_min"], 2) for key, own in peak_list.naming.peaks.items()}


def likeliest(chromatogram):
    return {place: offer.key for place, offer in enumerate(offers_for(chromatogram).peaks) if offer.key}


@pytest.fixture
def own_library(oil):
    """Indices above the shipped ones' last, so that nothing else is near."""
    oil.typed_ladder({9: 3, 30: 66})
    for name, index in {"alone": 2600, "twin a": 2700, "twin b": 2706, "rare": 2750}.items():
        services.set_index(oil.user, name, "dimethyl", D(index))


def test_the_ladder_is_found_among_solvent_and_impurities_and_counts_once_confirmed(oil):
    ladder = services.add_ladder(oil.user, oil.arrive(b.ladder_trace()), b.OIL)
    services.find_alkanes(oil.user, ladder, 12, D(12))
    sample = oil.sample(table(2.0, 7.5, 30.0))
    assert indexed(sample).values == [None] * 3

    services.confirm_ladder(oil.user, ladder)

    assert ladder.retention == pytest.approx(b.ALKANES, abs=0.002)
    assert indexed(sample).values == [None, pytest.approx(D(1050), abs=D("0.1")), None]
    intake.return_to_inbox(oil.user, ladder.chromatogram.injection, reason="Wrong vial.")
    assert indexed(sample).values == [None] * 3


def test_an_isothermal_index_is_logarithmic_in_adjusted_time(oil):
    ladder = oil.typed_ladder({10: 3, 11: 9}, Oven(start_c=100), hold_up_min=D(1))

    assert index_at(ladder, D(5)).value == 1050  # 4 is the geometric mean of 2 and 8
    with pytest.raises(MethodError, match="does not come after the hold-up time"):
        index_at(ladder, D("0.9"))


@pytest.mark.parametrize(
    ("times", "about", "words"),
    [
        ({10: 3, 11: 9}, {"oven": Oven(start_c=100)}, "needs the hold-up time"),
        ({10: 3, 11: 9}, {"hold_up_min": D(4)}, "does not come after the hold-up time"),
        ({10: 9, 11: 3}, {}, "C11 must elute after C10"),
        ({10: 3}, {}, "at least two alkanes"),
    ],
)
def test_an_impossible_ladder_is_refused(oil, times, about, words):
    with pytest.raises(MethodError, match=words):
        oil.typed_ladder(times, **about)


def another_column(oil):
    column = Column(code="Other", phase="dimethyl", length_m=D(25), bore_mm=D("0.25"))
    oil.log("installed", equipment.save_equipment(oil.user, column))


def another_ramp(oil):
    oil.set_conditions(oil.tick(), oven_start_c=D(80), ramp_c_per_min=D(3), oven_end_c=D(220))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (another_column, "another column than Other"),
        (another_ramp, "another oven programme"),
        (lambda oil: oil.log("installed"), "installed anew"),
    ],
)
def test_a_ladder_from_other_circumstances_gives_a_message_and_no_index(oil, change, words):
    ladder = oil.typed_ladder()
    change(oil)
    sample = oil.sample()

    for found in (indexed(sample), indexed(sample, ladder=ladder)):
        assert found.values == [None, None]
        assert words in str(found.problem)


def test_a_later_days_ladder_leaves_earlier_indices_alone(oil):
    first = oil.typed_ladder()
    sample = oil.sample()
    oil.now += timedelta(days=1)
    second = oil.typed_ladder({9: 3.1, 16: 24.5})

    assert (indexed(sample).ladder, indexed(oil.sample()).ladder) == (first, second)


def test_further_ramps_put_an_index_outside_the_standard(oil):
    ramp = {"oven_start_c": D(80), "ramp_c_per_min": D(2), "oven_end_c": D(220)}
    oil.set_conditions(oil.tick(), **ramp, further_ramps="10 °C/min to 280 °C")
    oil.typed_ladder()

    assert all(index.value and index.outside_standard for index in indexed(oil.sample()).indices)


def test_alkanes_mixed_into_the_oil_serve_that_injection(oil):
    oil.typed_ladder()
    sample = oil.sample(table(6.1, 7.1, 10.1))
    ladder = services.add_ladder(oil.user, sample.injection, b.OIL)
    services.confirm_ladder(oil.user, ladder, {10: 6.1, 11: 10.1})

    assert indexed(sample).values == [1000, 1025, 1100]
    assert [offer.key for offer in offers_for(sample).peaks][::2] == ["", ""]


def test_an_index_only_suggests_and_shows_its_rivals(oil, own_library):
    sample = oil.sample(table(time_of_index(2601), time_of_index(2702)))
    alone, twin = offers_for(sample).peaks

    assert (alone.key, alone.sure) == ("alone", True)
    assert (twin.key, twin.sure) == ("twin a", False)
    assert {rival.key: rival.difference for rival in twin.rivals} == {"twin a": 2, "twin b": -4}
    assert names(sample) == {}


def test_confirmed_names_reach_the_replicates_and_keep_the_columns_others(oil, own_library):
    first, replicate, other = (
        oil.sample(table(*times)) for times in ((54.0, 57.0), (54.01, 57.01), (54.0, 58.5))
    )
    services.confirm_names(oil.user, first.current, likeliest(first))
    assert names(replicate) == {"alone": 54.01, "twin a": 57.01}

    other = settled(other)
    services.confirm_names(oil.user, other.current, likeliest(other))

    assert names(other) == {"alone": 54.0, "rare": 58.5}
    assert names(replicate) == {"alone": 54.01, "twin a": 57.01}


def test_names_for_one_injection_stay_there_until_the_column_overrules_them(oil, own_library):
    first, second = oil.sample(table(54.0, 57.0)), oil.sample(table(54.01, 57.01))
    services.confirm_names(oil.user, first.current, {1: "Twin B"}, only_here=True)
    assert (names(first), names(second)) == ({"twin b": 57.0}, {})

    services.confirm_names(oil.user, settled(first).current, {1: "twin a"})

    assert (names(first), names(second)) == ({"twin a": 57.0}, {"twin a": 57.01})


@pytest.fixture
def self_naming(qa, own_library):
    content = loading.to_json(MethodVersion.in_force(b.OIL).definition)
    content["indices"]["confirm_unrivalled"] = True
    catalogue.approve_method(qa, catalogue.draft_method(qa, loading.from_json(content)))


def test_a_method_may_confirm_what_has_no_rival(oil, self_naming):
    assert names(oil.sample(table(54.0, 57.0))) == {"alone": 54.0}


def test_the_methods_names_follow_the_ladder_and_a_persons_stay(oil, self_naming):
    sample, ladder = oil.sample(table(30.0, 51.0, 54.0)), Ladder.objects.get()
    choose_peaks(oil.user, settled(sample).current, {"mine": [0]}, reason="By its smell.")
    assert names(sample) == {"mine": 30.0, "alone": 54.0}

    services.confirm_ladder(oil.user, ladder, {10: 3, 31: 66}, reason="One carbon out.")
    assert names(sample) == {"mine": 30.0, "alone": 51.0}
    services.withdraw(oil.user, ladder, reason="Another column's.")
    assert names(sample) == {"mine": 30.0}


def test_the_labs_index_replaces_or_removes_a_shipped_one(analyst):
    def listed(phase):
        return {entry.key: entry.index for entry in library.entries(phase)}

    shipped = listed("dimethyl")
    with pytest.raises(MethodError, match="Give the reason"):
        services.set_index(analyst, "Линалоол", "peg", D(1550))
    services.set_index(analyst, "Линалоол", "peg", D(1550), reason="Own standard.")
    services.remove_index(analyst, "α-Pinene", "peg", reason="Never seen.")

    assert listed("peg")["linalool"] == 1550
    assert "alpha-pinene" not in listed("peg")
    assert listed("dimethyl") == shipped


def test_a_standard_mix_names_the_samples_on_its_column(fat):
    sample = fat.sample(table(ester_min(16, 0) + 0.01, ester_min(18, 1) + 0.01))
    fat.mix({"methyl palmitate": ester_min(16, 0), "С18:1": ester_min(18, 1), "18:0": ester_min(18, 0)})

    assert list(names(sample)) == ["C16:0", "C18:1"]


def test_the_lines_suggest_an_acid_that_the_mix_lacks(fat):
    mix = fat.mix()
    sample = fat.sample(table(ester_min(16, 0), ester_min(17, 0), ester_min(18, 0), ester_min(20, 1)))

    assert [float(line.slope) for line in acids.lines_of(mix).lines] == pytest.approx([0.15] * 3, abs=1e-4)
    assert [(offer.standing, offer.key, offer.sure) for offer in offers_for(sample).peaks] == [
        ("C16:0", "C16:0", True),
        ("", "C17:0", True),
        ("C18:0", "C18:0", True),
        ("", "C20:1", True),
    ]


def test_a_peak_that_two_acids_share_stays_hidden_whatever_its_name(fat):
    shared = ester_min(20, 0)
    fat.mix(b.ESTERS | {"C18:3": shared})
    sample = fat.sample(table(ester_min(16, 0), shared))
    assert [set(hidden.keys) for hidden in acids.hidden_in(sample)] == [{"C18:3", "C20:0"}]

    services.confirm_names(fat.user, sample.current, {0: "C16:0", 1: "C18:3"}, only_here=True)

    assert [set(hidden.keys) for hidden in acids.hidden_in(settled(sample))] == [{"C18:3", "C20:0"}]


def test_a_hidden_acid_is_held_until_the_second_phase_is_recorded(fat):
    shared = ester_min(20, 0)
    fat.mix(b.ESTERS | {"C18:3": shared})
    analysis = registration.register(fat.user, Sample(), [b.FAT]).analyses.get()
    injection = fat.arrive(table(ester_min(16, 0), shared))
    chromatogram = settled(determinations.assign(fat.user, injection, analysis).chromatogram)
    services.confirm_names(fat.user, chromatogram.current, {0: "C16:0", 1: "C18:3"}, only_here=True)

    def held():
        queue.drain()
        analysis.refresh_from_db()
        (measured,) = analysis.current.outcome.determinations
        return {key for key, measure in measured.values.items() if measure.holds}

    assert held() == {"C18:3", "C20:0"}
    setup.set_up(fat.user, analysis, {"second_phase": "On a non-polar column: no C20:0."})
    assert held() == set()


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ({"hexane": 5.0}, "not a fatty acid"),
        ({"C16:0": 5.0, "16:0": 6.0}, "one peak"),
        ({"C4:0": 0.5}, "hold-up time"),
    ],
)
def test_an_impossible_mix_is_refused(fat, times, words):
    with pytest.raises(MethodError, match=words):
        fat.mix(times)
    queue.drain()


@pytest.mark.parametrize("change", [another_ramp, lambda oil: oil.log("repair")])
def test_names_from_other_circumstances_are_held_and_offered_afresh(oil, own_library, change):
    def held():
        return any("Confirm the peak names" in hold for hold in oil.holds(later))

    services.confirm_names(oil.user, oil.sample(table(54.0, 58.5)).current, {0: "alone", 1: "rare"})
    oil.now += timedelta(days=1)
    change(oil)
    oil.typed_ladder({9: 3, 30: 62.5})  # 54 min is now the index 2700
    later = oil.sample(table(54.01))
    assert held()
    assert likeliest(later) == {0: "twin a"}

    services.confirm_names(oil.user, later.current, {0: "twin a"})

    assert not held()
    assert list(settled(later).current.naming.matches) == ["twin a"]


def test_a_component_that_the_method_does_not_list_has_the_readers_name(oil, pages):
    sample = oil.sample(table(6.0, 7.5))
    services.confirm_names(oil.user, sample.current, {0: "myrcene", 1: "our marker"})
    shown, russian = settled(sample).current, {"Accept-Language": "ru"}
    for address in (shown.retention.get_absolute_url(), sample.get_absolute_url()):
        page = pages(oil.user).get(address, headers=russian).text
        assert ("мирцен" in page, "our marker" in page, ">myrcene<" in page) == (True, True, False)
