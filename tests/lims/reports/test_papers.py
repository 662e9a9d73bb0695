"""The papers other than the test report, and the spreadsheets."""

import csv
import io
from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook

from lims.calibration import services as calibration
from lims.catalogue.models import MethodVersion
from lims.comparisons import services as comparisons
from lims.comparisons.models import Comparison
from lims.reports import export
from lims.samples.models import Sample
from tests.lab import BEER
from tests.lims.calibration.bench import Bench
from tests.lims.qualification.bench import Bench as ColumnBench
from tests.lims.review.desk import entered, pdf_pages, pdf_text, register, reported

FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", " =1+1", "\t=1+1", "a;=1+1", 'a,"=1+1', "#N/A"]


@pytest.fixture
def get(pages, analyst):
    client = pages(analyst)
    return lambda route, *args, **query: client.get(
        reverse(f"reports:{route}", args=args), query, follow=True
    ).getvalue()


def test_a_calibration_has_its_lines_and_says_when_it_is_withdrawn(analyst, qa, gc, get):
    made = Bench(analyst, gc).calibrate()
    text = pdf_text(get("calibration", made.pk))
    assert "Methanol 10" in text  # the bench's response
    assert "WITHDRAWN" not in text
    calibration.withdraw_calibration(qa, made, reason="Wrong syringe")
    text = pdf_text(get("calibration", made.pk, language="ru"))
    assert ("Wrong syringe" in text, "Метанол" in text) == (True, True)


def test_a_qualification_has_each_test(analyst, get):
    text = pdf_text(get("qualification", ColumnBench(analyst).qualify_oil_column().pk))
    assert all(words in text for words in ("Inertness", "130 °C", "Resolution", "Separation", "passes"))
    assert "DRAFT" not in text


def test_a_comparison_has_both_labs_and_the_verdict(analyst, get):
    labs = {
        "first_lab": "Ours",
        "second_lab": "Их",
        "first_mean": Decimal("10.0"),
        "second_mean": Decimal("10.4"),
    }
    made = Comparison(method=MethodVersion.in_force(BEER), analyte="methanol", first_n=2, second_n=4, **labs)
    text = pdf_text(get("comparison", comparisons.compare(analyst, made).pk))
    assert all(words in text for words in ("Ours 10.0 2", "Их 10.4 4", "10.2 ± "))


def test_labels_follow_the_filter_and_their_code_opens_the_sample(analyst, pages, get):
    samples = [register(analyst, f"П-{number}/26", customer="Ours") for number in range(25)]
    register(analyst, "X" * 100, name="Long " * 50)
    assert [page.count("П-") for page in pdf_pages(get("labels", q="ours"))] == [24, 1]
    assert len(pdf_pages(get("labels", roll=1))) == 26
    (label,) = pdf_pages(get("labels", roll=1, code=samples[3].code))
    assert pages(analyst).get("/samples/", {"q": label.split()[0]}).url == samples[3].get_absolute_url()
    assert b"Filter the list" in get("labels", q="nobody")


def test_a_label_breaks_only_a_word_that_is_too_wide(analyst, get):
    register(analyst, "B-1", name="Пиво нефильтрованное непастеризованное " + "Ш" * 20)
    (label,) = pdf_pages(get("labels", roll=1))
    assert {"нефильтрованное", "непастеризованное"} <= set(label.split())
    assert (label.count("Ш"), "Ш" * 20 in label) == (20, False)


def test_a_workbook_has_numbers_to_the_places_reported(analyst, reviewer, get):
    report = reported(
        analyst, reviewer, entered(analyst, values=["10.0", "10.0"], received_on=date(2020, 3, 1))
    )
    entered(analyst, "Unfinished", values=["7"])
    head, *rows = load_workbook(io.BytesIO(get("xlsx"))).active.rows
    done, unfinished = ({title.value: cell for title, cell in zip(head, row, strict=True)} for row in rows)
    assert (done["Value"].value, done["Value"].number_format, done["Report"].value) == (
        10,
        "0.0",
        report.number,
    )
    assert done["Received"].value.date() == date(2020, 3, 1)
    assert (unfinished["Value"].value, unfinished["Result"].value) == (None, None)


def test_no_cell_becomes_a_formula(analyst, api):
    for place, formula in enumerate(FORMULAS):
        register(analyst, f"S{place}", name=formula)
    program = api(analyst)
    sheet = load_workbook(io.BytesIO(program.get("/api/v1/exports/xlsx/").getvalue())).active
    assert [(cell.value, cell.data_type) for cell in sheet["B"][1:]] == [
        (each.strip(), "s") for each in FORMULAS
    ]
    text = program.get("/api/v1/exports/csv/").getvalue().decode("utf-8-sig")
    for delimiter in ",;":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.lstrip('" \t').startswith(tuple("=+-@"))]


def test_a_csv_takes_the_readers_decimal_mark(analyst):
    entered(analyst)
    with translation.override("ru"):
        _, row = csv.reader(export.as_csv(export.rows(Sample.objects.all())), delimiter=";")
    assert "10,3" in row


def test_an_export_refuses_a_bad_filter_and_too_many_samples(analyst, api, monkeypatch):
    register(analyst, "A")
    register(analyst, "B")
    assert b"received_from" in api(analyst).get("/api/v1/exports/csv/", {"received_from": "soon"}).content
    monkeypatch.setattr(export, "MOST_SAMPLES", 1)
    assert api(analyst).get("/api/v1/exports/csv/").status_code == 400
    assert api(analyst).get("/api/v1/exports/csv/", {"code": "a"}).status_code == 200
