"""Series at dilutions of their own. The range of methanol and of acetone ends far below 5000 mg/dm³."""

import pytest
from django.urls import reverse

from lims.catalogue.models import MethodVersion
from lims.review.gathering import gather
from lims.samples.models import Analysis, Sample, Series
from tests.lab import BEER
from tests.lims.calibration.bench import ANALYTES, Bench, approve, at
from tests.lims.samples.test_safeguards import exclude, inject

WHY = {"reason": "As the logbook has it"}


@pytest.fixture
def sample(bench):
    """Methanol has a new series at a dilution of 500."""
    sample = bench()
    for _ in range(2):
        sample.post("determinations", values={"methanol": "5000", "acetone": "5000"})
    assert sample.post("series", analytes=["methanol"], dilution="500", **WHY).status_code == 201
    return sample


def found(sample, analyte):
    result = sample.results()[analyte]
    return result["value"], result["determinations"]


def dilution_points():
    return [str(point.text) for point in gather(Sample.objects.get()).points if point.code == "dilution"]


def test_a_mistyped_factor_is_corrected_on_the_page_and_shown_to_the_reviewer(sample, analyst, pages):
    sample.enter("10.2", "10.8")
    url, browser = reverse("samples:correct_series", args=[Analysis.objects.get().pk]), pages(analyst)
    assert found(sample, "methanol") == ("5250", [3, 4])
    assert url in browser.get(Sample.objects.get().get_absolute_url()).text
    assert browser.post(url, {"series": Series.objects.get().pk, "dilution": "50", **WHY}).status_code == 302
    assert found(sample, "methanol") == ("525", [3, 4])
    assert dilution_points() == [
        "analyst changed the dilution factor from 500 to 50: “As the logbook has it”"
    ]


def test_two_series_at_different_dilutions_are_both_finished(sample, analyst, pages):
    sample.post("series", analytes=["acetone"], dilution="1000", **WHY)
    assert (
        "factor of 500, but new determinations are taken to have 1000"
        in sample.results()["methanol"]["advice"]
    )
    for methanol, acetone in (("5.1", "5.0"), ("10.2", "9.9")):
        sample.post("determinations", values={"methanol": methanol, "acetone": acetone})
    sample.results()
    url, browser = reverse("samples:dilution", args=[Analysis.objects.get().pk]), pages(analyst)
    assert url in browser.get(Sample.objects.get().get_absolute_url()).text
    assert browser.post(url, {"dilution": "500", "first": 4, **WHY}).status_code == 302
    sample.post("determinations", values={"methanol": "10.8", "acetone": "10.1"})
    assert sample.post("dilution", dilution="1000", **WHY).status_code == 201
    sample.post("determinations", values={"methanol": "5.3", "acetone": "5.2"})
    assert (found(sample, "methanol"), found(sample, "acetone")) == (("5250", [4, 5]), ("5100", [3, 6]))
    made = Analysis.objects.get().current.outcome.determinations
    assert [each.dilution for each in made] == [1, 1, 1000, 500, 500, 1000]
    assert len(dilution_points()) == 2
    sample.post("series-dilution", analyte="methanol", dilution="50", **WHY)
    assert found(sample, "methanol") == ("525", [4, 5])


def test_an_analyte_is_finished_undiluted_after_a_diluted_series(sample):
    sample.enter("10.2", "10.8")
    sample.post("dilution", dilution="1", **WHY)
    sample.enter("5.0", "5.2", analyte="propan-1-ol")
    assert (found(sample, "methanol"), found(sample, "propan-1-ol")) == (("5250", [3, 4]), ("5.10", [5, 6]))


def test_correcting_the_series_lifts_the_hold_of_a_corrected_sample(sample):
    sample.enter("10.2", "10.8")
    sample.client.patch(sample.url, {"dilution": "2", **WHY})
    assert sample.results()["methanol"]["holds"]
    sample.post("series-dilution", analyte="methanol", dilution="1000", **WHY)
    result = sample.results()["methanol"]
    assert (result["value"], result["holds"]) == ("10500", [])


def test_no_dilution_undoes_what_came_before_the_series(sample):
    answers = [
        sample.post("dilution", dilution="500", first=2, **WHY),
        sample.post("dilution", dilution="7", **WHY),
        sample.post("series-dilution", analyte="methanol", dilution="1", **WHY),
        sample.post("series-dilution", analyte="acetone", dilution="5", **WHY),
    ]
    assert [list(each.json()) for each in answers] == [["first"], ["dilution"], ["dilution"], ["analyte"]]
    assert Series.objects.get().dilution == 500


def test_a_new_series_does_not_take_diluted_determinations_for_undiluted(bench):
    sample = bench()
    for acetone in ("8", "10", "12", "14"):
        sample.post("determinations", values={"methanol": "5000", "acetone": acetone})
    sample.post("series", analytes=["methanol"], dilution="10", **WHY)
    sample.enter("1.1", "1.1", analyte="acetone")
    assert list(sample.post("series", analytes=["acetone"], first=5, **WHY).json()) == ["dilution"]
    sample.post("series", analytes=["acetone"], first=5, dilution="10", **WHY)
    assert found(sample, "acetone") == ("11.0", [5, 6])


def test_a_series_dilution_never_multiplies_a_ratio_of_areas(bench, qa):
    content = MethodVersion.in_force(BEER).definition.model_dump(mode="json")
    approve(qa, content | {"unit": "%", "mixes": None, "other_quantitations": ["internal_standard"]})
    sample = bench()
    sample.enter("8", "10", "12", "14")
    assert sample.post("series", dilution="2", **WHY).status_code == 201
    assert list(sample.post("quantitation", quantitation="internal_standard", **WHY).json()) == [
        "quantitation"
    ]


def test_a_series_can_take_in_diluted_runs_that_another_analyte_has_used(bench, analyst, pages):
    """They came before the series was started, and so were counted for acetone, whose pair disagreed."""
    sample = bench()
    for methanol, acetone in (("100", "8"), ("100", "12"), ("20", "2"), ("21", "2")):
        sample.post("determinations", values={"methanol": methanol, "acetone": acetone})
    assert sample.results()["acetone"]["status"] == "rejected"
    url, browser = reverse("samples:series", args=[Analysis.objects.get().pk]), pages(analyst)
    assert [number for number, _ in browser.get(url).context["form"].fields["first"].choices] == ["", 3, 4]
    browser.post(url, {"analytes": ["methanol"], "dilution": "5", "first": 3, **WHY})
    assert found(sample, "methanol") == ("103", [3, 4])  # 5·20.5, to the places of its error, 14
    assert sample.results()["acetone"]["status"] == "needs_more"


def test_the_form_for_a_second_dilution_asks_for_the_whole_factor(sample, analyst, pages):
    sample.post("analytes", analytes=["methanol"], **WHY)
    sample.enter("70", "70")
    sample.results()
    page = pages(analyst).get(reverse("samples:series", args=[Analysis.objects.get().pk]))
    assert "not only the further step. So far: 500." in page.text
    fields = page.context["form"].fields
    assert (fields["dilution"].required, "first" in fields) == (True, False)


def test_the_pages_say_which_dilution_is_assumed_and_which_is_still_needed(sample, analyst, pages):
    url, browser = reverse("samples:dilution", args=[Analysis.objects.get().pk]), pages(analyst)
    sample.results()
    assert "500, still needed for Methanol" in browser.get(url).text
    assert "a dilution factor of 500.</p>" in browser.get(Sample.objects.get().get_absolute_url()).text
    entry = browser.get(reverse("samples:enter", args=[Analysis.objects.get().pk]))
    assert "a dilution factor of 500." in entry.text
    page = browser.post(url, {"dilution": "1", **WHY}, follow=True)
    assert "a dilution factor of 1.</p>" in page.text


def enter(sample, *pairs):
    for methanol, acetone in pairs:
        sample.post("determinations", values={"methanol": methanol, "acetone": acetone})


def say(sample, action, **data):
    answer = sample.post(action, **data, **WHY)
    assert answer.status_code < 300, answer.json()


def factors(sample):
    sample.results()
    return [each.dilution for each in Analysis.objects.get().current.outcome.determinations]


def held(sample):
    return {key for key, result in sample.results().items() if result["holds"]}


def test_two_series_keep_their_runs_though_one_is_corrected_to_the_others_factor(bench):
    sample = bench()
    enter(sample, ("400", "800"), ("400", "800"))
    say(sample, "series", analytes=["acetone"], dilution="20")
    say(sample, "series", analytes=["methanol"], dilution="10")
    say(sample, "dilution", dilution="20")
    enter(sample, ("20", "40"), ("20", "40"))
    say(sample, "dilution", dilution="10")
    enter(sample, ("40", "80"), ("40", "80"))
    sample.client.patch(sample.url, {"dilution": "2", **WHY})
    say(sample, "series-dilution", analyte="methanol", dilution="20")
    say(sample, "series-dilution", analyte="acetone", dilution="40")
    assert (found(sample, "methanol"), found(sample, "acetone")) == (("800", [5, 6]), ("1600", [3, 4]))
    assert held(sample) == set()


def test_a_change_follows_its_series_though_the_sample_has_taken_that_factor(bench):
    sample = bench()
    enter(sample, ("400", "8"), ("400", "10"))
    say(sample, "series", analytes=["methanol"], dilution="10")
    enter(sample, ("40", "0.9"))
    say(sample, "dilution", dilution="1")
    enter(sample, ("400", "9"))
    say(sample, "dilution", dilution="10")
    enter(sample, ("40", "0.9"))
    sample.client.patch(sample.url, {"dilution": "10", **WHY})
    say(sample, "series-dilution", analyte="methanol", dilution="100")
    assert factors(sample) == [10, 10, 100, 10, 100]


@pytest.fixture
def repeated(bench):
    """Acetone is rejected at a dilution of 500, and begun again with the factor left empty."""
    sample = bench()
    enter(sample, ("500", "500"), ("500", "500"))
    say(sample, "series", analytes=["methanol", "acetone"], dilution="500")
    enter(sample, ("10", "8"), ("10", "10"), ("10", "12"), ("10", "14"))
    say(sample, "series", analytes=["acetone"])
    enter(sample, ("10", "10"), ("10", "10"))
    return sample


def test_a_series_that_went_on_with_a_solution_follows_its_correction(repeated):
    say(repeated, "series-dilution", analyte="methanol", dilution="50")
    assert (found(repeated, "methanol"), found(repeated, "acetone")) == (("500", [3, 4]), ("500", [7, 8]))
    assert held(repeated) == set()


def test_a_series_is_held_when_its_factor_is_corrected_in_another(repeated):
    say(repeated, "series-dilution", analyte="acetone", dilution="50")
    assert found(repeated, "methanol") == ("5000", [3, 4])
    assert "methanol" in held(repeated)
    say(repeated, "series-dilution", analyte="methanol", dilution="50")
    assert (found(repeated, "methanol"), held(repeated)) == (("500", [3, 4]), set())


def test_a_series_that_begins_earlier_leaves_later_dilutions_as_they_were_stated(bench, analyst, pages):
    sample = bench()
    enter(sample, ("4000", "100"), ("4000", "100"))
    say(sample, "series", analytes=["methanol"], dilution="10")
    enter(sample, ("400", "9"), ("400", "11"))
    say(sample, "series", analytes=["methanol"], dilution="100")
    enter(sample, ("40", "1.0"), ("40", "1.0"))
    say(sample, "series", analytes=["acetone"], dilution="10", first=3)
    assert (factors(sample), found(sample, "methanol")) == ([1, 1, 10, 10, 100, 100], ("4000", [5, 6]))
    assert "new determinations are taken to have 100" in sample.results()["acetone"]["advice"]
    page = pages(analyst).get(Sample.objects.get().get_absolute_url())
    assert "a dilution factor of 100.</p>" in page.text


@pytest.fixture
def arrive(analyst, gc):
    lab = Bench(analyst, gc)
    lab.calibrate()

    def injected(*runs):
        for hour, methanol in runs:
            inject(analyst, lab.arrive(at(3, hour), dict.fromkeys(ANALYTES, 10) | {"methanol": methanol}))

    return injected


def test_excluding_the_last_run_of_a_series_leaves_its_late_files_undiluted(bench, arrive):
    sample = bench()
    arrive((9, 100), (12, 101))
    say(sample, "series", analytes=["methanol"], dilution="10")
    arrive((10, 102), (11, 103), (14, 10), (15, 10))
    exclude(sample, 2)
    assert found(sample, "methanol") == ("100", [5, 6])


def test_a_run_excluded_before_a_series_says_nothing_of_when_it_began(bench, arrive):
    sample = bench()
    arrive((9, 100), (10, 101), (18, 3))
    exclude(sample, 3)
    say(sample, "series", analytes=["methanol"], dilution="10")
    arrive((14, 10), (15, 10))
    assert found(sample, "methanol") == ("100", [4, 5])
