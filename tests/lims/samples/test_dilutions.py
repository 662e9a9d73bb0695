"""Series at dilutions of their own. The range of methanol and of acetone ends far below 5000 mg/dm³."""

import pytest
from django.urls import reverse

from lims.catalogue.models import MethodVersion
from lims.review.gathering import gather
from lims.samples.models import Analysis, Sample, Series
from tests.lab import BEER
from tests.lims.calibration.bench import approve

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
    page = browser.post(url, {"dilution": "1", **WHY}, follow=True)
    assert "a dilution factor of 1.</p>" in page.text
