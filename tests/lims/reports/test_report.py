import hashlib
import io
import struct
import zlib
from decimal import Decimal

import pytest
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from instruments import Channel, TablePeak
from lims.core.errors import Refused
from lims.equipment import services as equipment
from lims.equipment.models import Column, RunConditions
from lims.jobs import queue
from lims.reports import services
from lims.reports.models import Letterhead, Report
from lims.reports.papers import blocks
from lims.reports.papers import report as paper
from lims.review import services as review
from lims.samples import determinations, deviations, registration, setup
from lims.samples.models import Evaluation
from lims.specifications import services as specifications
from tests.lab import BEER, ago
from tests.lims.qualification import bench as columns
from tests.lims.review.desk import (
    TraceBench,
    entered,
    fresh,
    injected,
    pdf_pages,
    pdf_text,
    register,
    reported,
    sign,
    submitted,
)


def png(width=30, height=12, stated=None):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    head = struct.pack(">IIBBBBB", *(stated or (width, height)), 8, 2, 0, 0, 0)
    rows = zlib.compress((b"\0" + b"\x0b\x6e\x75" * width) * height)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


def accept_holds(qa, sample, reason="Judged harmless"):
    queue.drain()
    deviations.accept(qa, sample, [hold.key for hold in deviations.open_holds(sample)], reason=reason)


def test_a_beer_report_has_results_apparatus_signatures_and_chromatograms(analyst, reviewer, qa, gc):
    oven = {"oven_start_c": 70, "oven_start_hold_min": 6, "ramp_c_per_min": 12, "oven_end_c": 180}
    figures = {
        name: Decimal(value) for name, value in (oven | {"injector_c": 200, "carrier_flow": "1.3"}).items()
    }
    words = {"injector": "split", "carrier_gas": "nitrogen", "data_system": "Simulator"}
    equipment.record(
        analyst, RunConditions(instrument=gc, method_key=BEER, since=ago(days=200), **figures, **words)
    )
    services.set_letterhead(qa, {"address": "1 Hop Street", "prefix": "ПИ"}, logo=png())
    bench = TraceBench(analyst, gc)
    bench.calibrate()
    sample = injected(bench, found={"acetone": 0, "butan-2-ol": 0.2, "ethyl-acetate": 75})
    report = reported(analyst, reviewer, sample)
    pages = pdf_pages(report.read())
    assert report.number == f"ПИ-{ago().year}-00001"
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
        assert report.number in page
    for expected in (
        "Test lab 1 Hop Street",
        "Results by GOST R 57893-2017",
        "Acetaldehyde (10.0 ± 1.2) mg/dm³, P = 0.95 mean, n = 2",  # δ is 12 % in table 2
        "Acetone not detected",
        "Butan-2-ol less than 0.5 mg/dm³",
        "Ethyl acetate more than 60 mg/dm³",
        "Approved by reviewer",
        "I have reviewed these results",
        "70 °C; held 6 min; 12 °C/min to 180 °C",
        "Carrier gas nitrogen",
        "Material not recorded",
        "Sampling rate, Hz 10.0",
        "Determination 2, injected",
    ):
        assert expected in " ".join(pages)
    assert report.approval.sha256 in pages[0].replace(" ", "")
    reader = PdfReader(io.BytesIO(report.read()))
    assert [each["/Width"] for each in reader.pages[0]["/Resources"]["/XObject"].values()] == [30]
    assert b"<pdfaid:part>2</pdfaid:part>" in reader.xmp_metadata.stream.get_data()

    # A later report on the same signature prints the apparatus as it was signed.
    gc.name = "Renamed since"
    gc.save()
    annexed = services.issue(analyst, sample, annex=True)
    queue.drain()
    text = pdf_text(fresh(annexed).read())
    assert ("Renamed since" in text, "Repeatability limit" in text, "C = A/b" in text) == (False, True, True)
    assert "Repeatability limit" not in " ".join(pages)


def test_an_oil_report_has_clause_12_conformity_and_deviations(analyst, reviewer, qa, api):
    packing = {"support": "Chromosorb W", "loading_pct": Decimal(10), "particle_size": "150 to 180 µm"}
    size = {"length_m": Decimal(3), "bore_mm": Decimal(3), "material": "glass"}
    equipment.save_equipment(analyst, Column(code="P-1", kind="packed", phase="peg", **size, **packing))
    limits = {"limits": [{"of": "linalool", "min": "30", "max": "45"}, {"of": "camphor", "max": "1"}]}
    specifications.approve(qa, specifications.draft(qa, "Lavender", "iso-7359", limits, "Own standard 7"))
    sample = register(analyst, method="iso-7359", product="Lavender")
    body = {
        "method": "iso-7359",
        "column": "P-1",
        "areas": {"linalool": "250", "camphor": "5", "unidentified": "745"},
    }
    for _ in range(3):
        api(analyst).post(f"/api/v1/samples/{sample.pk}/areas/", body)
    accept_holds(qa, sample, "Qualified on paper")
    text = pdf_text(reported(analyst, reviewer, sample).read())
    for expected in (
        "25.00 area %",
        "Does not conform",
        "Decision rule: The reported, rounded value",
        "Own standard 7",
    ):
        assert expected in text
    for expected in (
        "Material glass",
        "Chromosorb W",
        "150 to 180 µm",
        "Qualified on paper",
        "entered by hand",
    ):
        assert expected in text


@pytest.mark.parametrize(
    "name",
    [
        "Пиво «Жигулёвское» № 5",
        "青岛啤酒（罐装）",
        '<b>#panic("x") *a* _b_ $c$ @d \\e `f` -- ... "g" {0} %s',
        "ﬁne office",
    ],
)
def test_a_name_comes_out_as_typed(analyst, reviewer, name):
    assert name in pdf_text(reported(analyst, reviewer, entered(analyst, name=name)).read())


def test_a_character_without_a_glyph_is_printed_as_its_code(analyst, reviewer):
    report = reported(
        analyst, reviewer, entered(analyst, name="Stout 🍺 黑啤 \u202e21", notes="For the lab alone")
    )
    text = pdf_text(report.read())
    assert "Stout [U+1F37A] 黑啤 [U+202E]21" in text
    assert "For the lab alone" not in text


def test_any_text_gives_a_paper(lab):
    @settings(max_examples=60, deadline=None, derandomize=True)
    @given(st.text(max_size=30))
    def typeset(text):
        assert "End" in pdf_text(
            blocks.paper(text, text, [blocks.facts([(text, text)]), blocks.paragraph("End")])
        )

    typeset()


def test_the_language_is_the_reports_own(analyst, reviewer, api):
    sample = entered(analyst)
    reported(analyst, reviewer, sample)
    program = api(analyst)
    asked = [
        program.post("/api/v1/reports/", {"sample": sample.pk, "language": "ru"}).json() for _ in range(2)
    ]
    assert asked[0] == asked[1]
    url = f"/api/v1/reports/{asked[0]['id']}/pdf/"
    assert program.get(url).status_code == 400
    queue.drain()
    content = program.get(url, headers={"Accept": "application/pdf"}).getvalue()
    assert "Метанол (10,3 ± " in pdf_text(content)
    assert hashlib.sha256(content).hexdigest() == program.get(url[:-4]).json()["sha256"]


def test_an_amendment_replaces_every_report_that_is_out_and_keeps_the_old_customer_private(analyst, reviewer):
    sample = entered(analyst, customer="First brewery")
    earlier = [reported(analyst, reviewer, sample), services.issue(analyst, sample, annex=True)]
    queue.drain()
    review.reopen(reviewer, sample, reason="Wrong customer")
    registration.correct(analyst, sample, {"customer": "Second brewery"}, reason="Mixed up")
    amended = reported(analyst, reviewer, sample)
    text = pdf_text(amended.read())
    assert set(amended.replaces.all()) == set(earlier)
    assert all(each.number in text for each in earlier)
    assert (amended.annex, "Changed: Customer." in text, "First brewery" in text) == (True, True, False)


def test_a_draft_is_watermarked_and_unsigned(analyst, pages):
    sample = entered(analyst, values=["10.2"])
    with pytest.raises(Refused, match="only a draft"):
        services.issue(analyst, sample)
    drafted = pdf_pages(pages(analyst).get(reverse("reports:draft", args=[sample.pk]) + "?annex").getvalue())
    assert all("DRAFT" in page for page in drafted)
    assert ("no result yet" in drafted[0], "Approved by" in drafted[0], Report.objects.count()) == (
        True,
        False,
        0,
    )
    assert "no results yet" in pdf_text(paper.draft(register(analyst, "New"), "en", annex=True))


def test_a_report_that_failed_keeps_its_number_when_tried_again(analyst, reviewer, monkeypatch):
    sample = submitted(analyst)
    report = sign(reviewer, sample).reports.get()
    with monkeypatch.context() as patch:
        patch.setattr(paper, "issued", lambda *_: 1 / 0)
        queue.drain()
    assert (fresh(report).status, fresh(sample).state) == ("failed", "approved")
    assert services.issue(analyst, sample) == report
    queue.drain()
    assert (fresh(report).status, fresh(sample).state) == ("issued", "reported")


def test_results_altered_in_the_database_are_not_reported(analyst, reviewer):
    report = sign(reviewer, submitted(analyst)).reports.get()
    evaluation = Evaluation.objects.latest("pk")
    Evaluation._base_manager.filter(pk=evaluation.pk).update(content=evaluation.content | {"unit": "%"})
    queue.drain()
    assert "not those that were signed" in str(fresh(report).problem)


def test_a_damaged_file_is_not_handed_out(analyst, reviewer, pages):
    report = reported(analyst, reviewer, entered(analyst))
    (name,) = report.stored_files()
    default_storage.save(name, io.BytesIO(b"other"))
    assert (
        b"altered or damaged"
        in pages(analyst).get(reverse("reports:pdf", args=[report.pk]), follow=True).content
    )


@pytest.mark.parametrize(
    ("logo", "words"),
    [
        (b"<svg/>", "PNG or JPEG"),
        (png()[:50], "cannot go into"),
        (png(stated=(9000, 9000)), "too many pixels"),
        (png() + bytes(2**21), "2 MB"),
    ],
    ids=["svg", "cut off", "huge", "heavy"],
)
def test_a_bad_logo_is_refused_at_the_desk(qa, pages, logo, words):
    form = {"prefix": "R", "language": "en"}
    url, desk = reverse("admin:reports_letterhead_add"), pages(qa)
    assert words in desk.post(url, form | {"new_logo": SimpleUploadedFile("logo.png", logo)}).content.decode()
    assert not Letterhead.objects.exists()
    desk.post(url, form | {"new_logo": SimpleUploadedFile("logo.png", png())})
    assert Letterhead.current().logo() == png()


def test_the_chromatograms_of_an_addition_say_what_was_injected(analyst):
    """r = 0.5 and r′ = 1.5, so c = 100·0.4·0.5/1.0."""
    bench, sample = columns.Bench(analyst), register(analyst, method=columns.OIL)
    for area in (500, 1500, 1500, 1500):
        peaks = (TablePeak(9.0, area, "linalool"), TablePeak(12.0, 1000, "camphor"))
        determinations.assign(analyst, bench.arrive(Channel("FID1A", peaks=peaks)), sample.analyses.get())
    settings = {"quantitation": "standard_addition", "standard": "linalool", "neighbour": "camphor"}
    masses = {"mass_sample": Decimal(1), "mass_added": Decimal("0.4")}
    roles = {number: {"role": "added" if number > 1 else "alone"} for number in range(1, 5)}
    setup.set_up(analyst, sample.analyses.get(), settings | masses, roles)
    queue.drain()
    text = pdf_text(paper.draft(fresh(sample), "en", False))
    assert "20.00 %" in text
    assert (text.count("; the sample alone;"), text.count("; with the standard or addition;")) == (1, 3)
