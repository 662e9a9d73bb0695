"""Expected values are worked by hand from the standards' formulas."""

from decimal import Decimal

import pytest
from django.urls import reverse

from lims.core.words import substance
from lims.equipment import services as equipment
from lims.equipment.models import Column
from lims.jobs import queue
from lims.reports.papers.report import draft
from lims.samples import determinations, registration
from lims.samples.entry_forms import SetupForm
from lims.samples.models import Analysis, Sample
from lims.samples.outcome import Place
from lims.samples.presenting import Sheet
from tests.lims.qualification.bench import Bench, table
from tests.lims.review.desk import pdf_text

OIL, PACKED, FAT = "iso-7609", "iso-7359", "gost-31663"


@pytest.fixture(autouse=True)
def _columns(analyst):
    for kind in ("capillary", "packed"):
        size = {"length_m": Decimal(3), "bore_mm": Decimal(3)}
        equipment.save_equipment(analyst, Column(code=kind, kind=kind, phase="peg", **size))


def run(sample, areas, times=1, column="capillary", **more):
    for _ in range(times):
        answer = sample.post("areas", areas=areas, column=column, **more)
        assert answer.status_code == 201, answer.json()


def summary(sample):
    queue.drain()
    return sample.client.get(f"{sample.url}results/").json()["analyses"][0]


def holds(result):
    return {hold["code"] for hold in result["holds"]} - {"column_unqualified"}


def factor_set(client, method, masses, *runs, standard=""):
    made = client.post("/api/v1/factor-sets/", {"name": "mix", "method": method, "standard": standard}).json()
    for areas in runs:
        answer = client.post(f"/api/v1/factor-sets/{made['id']}/runs/", {"masses": masses, "areas": areas})
        assert answer.status_code == 201, answer.json()
    return made["id"]


def test_normalisation_gives_area_percent_whatever_the_dilution(bench):
    sample = bench(OIL, dilution="10")
    run(sample, {"linalool": "300", "camphor": "nd", "unidentified": "900"}, 3)
    results = sample.results()
    assert (results["linalool"]["value"], results["linalool"]["unit"]) == ("25.00", "area %")
    assert results["camphor"]["status"] == "not_detected"
    assert [hold["code"] for hold in results["linalool"]["holds"]] == ["column_unqualified"]


def test_height_times_width_is_for_packed_columns_only(bench):
    sample = bench(PACKED)
    refused = sample.post("areas", areas={"linalool": "10*2"}, column="capillary")
    assert "packed column only" in refused.json()["areas"][0]
    run(sample, {"linalool": "10 × 2,5", "limonene": "75"}, 3, "packed")
    assert sample.results()["linalool"]["value"] == "25.00"


def test_the_spread_is_judged_for_what_is_being_determined(bench):
    sample = bench(OIL)
    for linalool, camphor in ((300, 1), (300, 2), (330, 1)):
        run(sample, {"linalool": str(linalool), "camphor": str(camphor), "unidentified": "700"})
    statuses = {key: result["status"] for key, result in sample.results().items()}
    assert (statuses["linalool"], statuses["camphor"]) == ("rejected", "accepted")
    sample.post("analytes", analytes=["camphor"], reason="asked for")
    assert {key: result["status"] for key, result in sample.results().items()} == {"camphor": "rejected"}


@pytest.fixture
def assay(bench):
    """K = 1000·0.6/(1000·0.5) = 1.2, so c = 100·800·0.4·1.2/(1000·1.0) = 38.4."""
    sample, mix = bench(OIL), {"linalool": "1000", "nonanone": "1000"}
    sample.factors = factor_set(
        sample.client, OIL, {"linalool": "0.6", "nonanone": "0.5"}, mix, mix, standard="nonanone"
    )
    settings = {
        "quantitation": "internal_standard",
        "factors": sample.factors,
        "mass_sample": "1.0",
        "mass_added": "0.4",
    }
    assert sample.post("quantitation", **settings).status_code == 200
    run(sample, {"linalool": "800", "nonanone": "1000"}, 3)
    assert "still needed" in sample.results()["linalool"]["text"]
    body = {"masses": {"linalool": "0.6", "nonanone": "0.5"}, "areas": mix}
    sample.client.post(f"/api/v1/factor-sets/{sample.factors}/runs/", body)
    return sample


def test_an_internal_standard_needs_its_factor_and_a_free_place(assay):
    result = assay.results()["linalool"]
    assert (result["value"], result["unit"], holds(result)) == ("38.40", "%", {"no_interference_check"})
    run(assay, {"linalool": "790", "nonanone": "nd"}, role="alone")
    result = assay.results()["linalool"]
    assert (result["n"], holds(result)) == (3, set())
    run(assay, {"linalool": "790", "nonanone": "40"}, role="alone")
    assert holds(assay.results()["linalool"]) == {"interference"}


def test_a_missing_internal_standard_gives_a_message_and_no_number(assay):
    run(assay, {"linalool": "800", "nonanone": "nd"})
    result = assay.results()["linalool"]
    assert (result["status"], result["value"]) == ("needs_more", None)
    assert "Determination 4: nonanone: No peak was found" in result["text"]
    assert "If this is the sample alone, say so" in result["text"]


def test_withdrawn_factors_hold_the_result(assay):
    assay.client.post(f"/api/v1/factor-sets/{assay.factors}/withdraw/", {"reason": "wrong mass"})
    assert "withdrawn_factors" in holds(assay.results()["linalool"])


def test_a_changed_weighing_needs_a_reason_once_there_is_a_verdict(assay):
    assay.results()
    assert assay.post("quantitation", mass_added="0").status_code == 400
    assert list(assay.post("quantitation", mass_added="0.2").json()) == ["reason"]
    assay.post("quantitation", mass_added="0.2", reason="misread")
    assert assay.results()["linalool"]["value"] == "19.20"


@pytest.mark.parametrize(("after", "expected"), [("1500", "20.00"), ("500", None)])
def test_standard_addition(bench, after, expected):
    """r = 0.5 and r′ = 1.5, so c = 100·0.4·0.5/1.0."""
    sample = bench(OIL)
    peaks = {"standard": "Linalool", "neighbour": "camphor", "mass_sample": "1", "mass_added": "0.4"}
    sample.post("quantitation", quantitation="standard_addition", **peaks)
    run(sample, {"linalool": "500", "camphor": "1000"}, 3, role="alone")
    run(sample, {"linalool": after, "camphor": "1000"}, 3, role="added")
    assert sample.results().get("linalool", {}).get("value") == expected
    assert expected or "did not raise" in summary(sample)["problems"][0]


@pytest.fixture
def addition(bench):
    sample = bench(OIL)
    peaks = {"standard": "linalool", "neighbour": "camphor", "mass_sample": "1", "mass_added": "0.4"}
    sample.post("quantitation", quantitation="standard_addition", **peaks)
    run(sample, {"linalool": "500", "camphor": "1500"}, 3)
    queue.drain()
    return sample


def test_the_added_substance_is_not_left_out_of_a_later_normalisation(addition):
    assert list(addition.post("quantitation", quantitation="normalisation").json()) == ["standard"]
    addition.post("quantitation", quantitation="normalisation", standard="")
    assert addition.results()["camphor"]["value"] == "75.00"


def test_a_run_that_waits_for_its_role_leads_to_the_quantitation(addition, pages, analyst):
    analysis = Analysis.objects.get()
    page = pages(analyst).get(analysis.get_absolute_url())
    assert page.text.count(f'addition.</span><a class="button small" href="{analysis.setup_url}"') == 3


def test_the_setup_shows_a_substance_by_its_name_and_reads_that_back(addition, pages, analyst):
    client, url = pages(analyst), Analysis.objects.get().setup_url
    shown = client.get(url, headers={"Accept-Language": "ru"}).context["form"].initial["standard"]
    assert shown.lower() == "линалоол"
    addition.post("quantitation", standard=shown)
    assert Analysis.objects.get().standard == "linalool"


def test_a_sentence_keeps_the_capital_of_a_stereodescriptor():
    assert substance("(z)-beta-ocimene") == "(Z)-beta-ocimene"


def signers_read(client):
    """The review page, and the text of the draft report."""
    queue.drain()
    sample = Analysis.objects.get().sample
    return client.get(reverse("review:one", args=[sample.pk])).text, pdf_text(draft(sample, "en", False))


def test_review_and_report_name_the_internal_standard_and_its_mix(assay, pages, reviewer):
    for text in signers_read(pages(reviewer)):
        assert "Internal standard: nonanone. Response factors from the mix “mix”." in text


def test_review_and_report_name_the_addition_and_its_neighbour(addition, pages, reviewer):
    for text in signers_read(pages(reviewer)):
        assert "standard addition. Added substance: linalool. Neighbouring peak: camphor." in text


def test_review_and_report_say_how_a_normalisation_was_corrected(bench, pages, reviewer):
    sample, areas = bench(FAT), {"C16:0": "600", "C17:0": "100", "C18:0": "300"}
    mix = factor_set(sample.client, FAT, dict.fromkeys(areas, "1"), dict.fromkeys(areas, "100"))
    sample.post("quantitation", factors=mix, standard="C17:0")
    run(sample, areas, 2)
    for text in signers_read(pages(reviewer)):
        assert "C17:0, is left out of the sum. Correction factors from the mix “mix”." in text


def test_a_rounded_determination_keeps_its_last_zero(bench):
    sample = bench(FAT)
    run(sample, {"C16:0": "3604", "C18:0": "96396"}, 2)
    assert "3.604 → 3.60" in str(sample.results()["C16:0"]["working"])


def test_an_oils_components_are_listed_in_order_of_elution(bench):
    sample = bench(OIL)
    run(sample, {"camphor": "nd", "linalool": "300", "myrcene": "100"}, 3)
    queue.drain()
    sheet = Sheet(Analysis.objects.get(), ())
    times = {"linalool": Place(Decimal("20.9"), None), "myrcene": Place(Decimal("5.4"), None)}
    sheet.outcome.determinations[0].places.update(times)
    assert [row.name for row in sheet.rows] == ["myrcene", "linalool", "camphor"]


def test_acids_are_listed_by_length_whatever_the_order_of_naming(bench):
    sample = bench(FAT)
    run(sample, {"C20:0": "nd", "unidentified": "5", "C18:1": "30", "C8:0": "5", "C18:0": "60"}, 2)
    queue.drain()
    keys = [row.result.analyte for row in Sheet(Analysis.objects.get(), ()).rows]
    assert keys == ["C8:0", "C18:0", "C18:1", "C20:0", "unidentified"]


def test_correction_factors_and_sums(bench):
    """K′(C4:0) = 2, so X = 100·2·50/(2·50 + 600 + 300)."""
    sample, areas = bench(FAT), {"C4:0": "50", "С16:0": "600", "methyl oleate": "300"}
    run(sample, areas, 2)
    assert holds(sample.results()["C4:0"]) == {"factors_wanted"}
    mix = factor_set(
        sample.client, FAT, dict.fromkeys(areas, "1"), dict.fromkeys(areas, "100") | {"C4:0": "50"}
    )
    sample.post("quantitation", factors=mix, reason="short acids")
    assert [(r["value"], holds(r)) for r in sample.results().values()] == [
        (v, set()) for v in ("10.0", "60.0", "30.0")
    ]
    assert {each["key"]: each["value"] for each in summary(sample)["sums"]}["saturated"] == "70.0"


def test_an_ester_standard_does_not_count_in_the_result(bench):
    """X = 100·0.01·600/(0.1·100)."""
    sample = bench(FAT)
    sample.post(
        "quantitation",
        quantitation="internal_standard",
        standard="17:0",
        mass_sample="0.1",
        mass_added="0.01",
    )
    run(sample, {"C16:0": "600", "C17:0": "100"}, 2)
    assert {key: result["value"] for key, result in sample.results().items()} == {"C16:0": "60.0"}


def test_a_few_entered_acids_give_no_sums(bench):
    sample = bench(FAT)
    sample.enter("24.3", "24.4", analyte="C18:1")
    assert summary(sample)["sums"] == []


def test_conformity_follows_the_approved_specification(bench, api, qa):
    sample, desk = bench(OIL, product="lavender OIL"), api(qa)

    def specify(*limits):
        body = {"product": "Lavender oil", "method": OIL, "limits": limits}
        assert sample.client.post("/api/v1/specifications/", body).status_code == 403
        draft = desk.post("/api/v1/specifications/", body).json()
        assert (
            desk.post(f"/api/v1/specifications/{draft['id']}/approve/", {"reason": "checked"}).status_code
            == 200
        )
        return summary(sample)["conformity"]["status"]

    sample.enter("31.2", "31.9", analyte="linalool")
    assert summary(sample)["conformity"] is None
    assert specify({"of": "linalool", "min": "20", "max": "31,53"}) == "missing"
    sample.enter("31.5", analyte="linalool")
    assert summary(sample)["conformity"]["status"] == "conforms"
    assert specify({"of": "linalool", "min": "20"}, {"of": "camphor", "max": "1"}) == "missing"
    assert specify({"of": "linalool", "max": "31.52"}) == "fails"
    assert Analysis.objects.get().specification.number == 3


def test_masses_stay_with_their_run_though_a_late_file_renumbers_it(analyst, pages, monkeypatch):
    oil = Bench(analyst)
    analysis = registration.register(analyst, Sample(), [OIL]).analyses.get()
    early, late = oil.arrive(table(5.0, 6.0)), oil.arrive(table(5.0, 7.0))
    shown = determinations.assign(analyst, late, analysis)

    def overtaken(form):
        determinations.assign(analyst, early, Analysis.objects.get())
        return form.cleaned_data

    monkeypatch.setattr(SetupForm, "clean", overtaken)
    body = {"quantitation": "internal_standard", f"{shown.pk}-role": "added", f"{shown.pk}-mass_added": "0.4"}
    assert pages(analyst).post(analysis.setup_url, body).status_code == 302
    assert [(each.pk, each.number) for each in analysis.determinations.exclude(mass_added=None)] == [
        (shown.pk, 2)
    ]
