from decimal import Decimal

import pytest

from lims.catalogue.models import MethodVersion
from lims.comparisons.models import Comparison, SampleComparison
from lims.jobs import queue
from lims.samples import determinations
from tests.forms import submit
from tests.lab import BEER
from tests.lims.review.desk import pdf_text, register

OURS = {
    "acetaldehyde": ("10", "10"),
    "acetone": ("nd", "nd"),
    "ethyl-acetate": ("8", "12"),
    "methanol": ("10.1", "10.3"),
    "isobutanol": ("5", "5"),
}


def determined(user, values, method=BEER):
    analysis = register(user, method=method).analyses.get()
    for column in zip(*values.values(), strict=True):
        determinations.enter(user, analysis, dict(zip(values, column, strict=True)))
    queue.drain()
    return analysis


@pytest.fixture
def analysis(analyst):
    return determined(analyst, OURS)


@pytest.fixture
def send(analyst, pages, analysis):
    url = f"/comparisons/analyses/{analysis.pk}/new/"
    return lambda **form: pages(analyst).post(url, {"lab": "Лаб <2>", "n": 2, **form}, follow=True)


def post(client, analysis, *rows):
    results = [dict(zip(("analyte", "mean", "unit"), row, strict=False), n=2) for row in rows]
    body = {"sample": analysis.sample_id, "method": analysis.method.key, "lab": "Other", "results": results}
    return client.post("/api/v1/sample-comparisons/", body)


def test_each_analyte_gets_a_verdict_or_a_reason(analyst, api, analysis):
    theirs = {
        "Methanol": "11.0",
        "ethanal": "14",
        "acetone": "<0,5",
        "ethyl acetate": "10",
        "butan-1-ol": "1",
        "hops": "3",
    }
    answer = post(api(analyst), analysis, *theirs.items())
    assert answer.status_code == 201, answer.json()
    results = {each["analyte"]: each for each in answer.json()["results"]}
    methanol = results.pop("methanol")
    assert (methanol["verdict"], methanol["final"]) == ("agree", "10.6")
    assert float(methanol["limit"]) == pytest.approx(2.77 * 0.106 * (7**2 + 4.5**2 / 2) ** 0.5, abs=1e-4)
    reasons = {
        "acetaldehyde": "exchange samples",
        "acetone": "Neither",
        "ethyl-acetate": "no accepted result",
        "isobutanol": "gave no result",
        "butan-1-ol": "not determined",
        "hops": "no analyte of this name",
    }
    assert {key: reasons[key] in each["text"] for key, each in results.items()} == dict.fromkeys(
        reasons, True
    )
    assert list(analysis.sample.comparisons.values_list("analyte", "agree")) == [
        ("methanol", True),
        ("acetaldehyde", False),
    ]


@pytest.mark.parametrize(
    ("row", "why"),
    [
        (("methanol", "10", "%"), "Convert"),
        (("methanol", "70"), "outside the range"),
        (("methanol", "nd"), "Only one"),
    ],
)
def test_what_is_not_alike_is_not_compared(analyst, api, analysis, row, why):
    results = post(api(analyst), analysis, row).json()["results"]
    assert why in next(each["text"] for each in results if each["analyte"] == "methanol")
    assert not Comparison.objects.exists()


@pytest.mark.parametrize(
    ("method", "analyte", "values", "expected"),
    [
        ("gost-31663", "C16:0", ("10", "10.2"), "result is 10.6"),
        ("iso-7609", "linalool", ("10",) * 3, "sets no limit"),
    ],
)
def test_other_methods_use_their_own_limit_or_say_that_they_have_none(
    analyst, api, method, analyte, values, expected
):
    answer = post(api(analyst), determined(analyst, {analyte: values}, method), (analyte, "11.1"))
    assert expected in answer.json()["results"][0]["text"]


@pytest.mark.parametrize(
    "form",
    [
        {"value-methanol": "11,0"},
        {"value-methanol": "(11.0 ± 1.5)"},
        {"table": "Analyte\tResult (mg/L)\tn\nMethanol\t11.0\t2\nAcetone\tND\t2"},
        {"table": "Компонент;Результат, мг/дм³\nметанол;11,0\nацетон;менее 0,5"},
        {"table": "Analyte\tResult\nMethanol\t11.0 ± 1.5\nAcetone\t<0.5"},
    ],
)
def test_typed_and_pasted_results_give_the_same(send, form):
    page = send(**form).text
    assert "The final result is (10.6 ± 1.5)" in page
    assert "Лаб &lt;2&gt;" in page
    assert Comparison.objects.get().second_mean == Decimal("11.0")


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({}, "Give from 1"),
        ({"table": "Methanol\t11.0\nAcetone\t1.0"}, "Which column holds"),
        ({"value-methanol": "ten"}, "is not a number"),
        ({"value-methanol": "-1"}, "not possible"),
        ({"value-methanol": "11", "table": "Analyte;Result\nMethanol;11"}, "given twice"),
        ({"table": "Analyte;Result;n\nMethanol;11;2.5"}, "Line 2"),
    ],
)
def test_bad_input_is_named_and_nothing_is_stored(send, form, message):
    assert message in send(**form).text
    assert not SampleComparison.objects.exists()


def test_the_sample_leads_to_it_and_page_and_pdf_tell_when_our_results_have_changed(
    analyst, pages, analysis, send
):
    assert "have changed" not in send(**{"value-methanol": "11"}).text
    client, whole = pages(analyst), SampleComparison.objects.get()
    assert whole.get_absolute_url() in client.get(analysis.get_absolute_url()).text
    determinations.exclude(analyst, analysis.determinations.first(), reason="Bad vial")
    queue.drain()
    assert "have changed" in client.get(whole.get_absolute_url()).text
    printed = pdf_text(client.get(f"/reports/sample-comparisons/{whole.pk}/").getvalue())
    assert all(words in printed for words in ("Лаб <2>", "(10.6 ± 1.5)", "have changed"))


def test_two_results_are_typed_as_reported_and_shown_with_their_unit(analyst, qa, pages):
    """CD = 2.77·0.03545·√(7² + 4.5²/2) = 0.7551, and the error is 14 % of 3.545."""
    client, method = pages(analyst), MethodVersion.in_force(BEER)
    assert "GOST R 57893-2017, results in mg/dm³" in client.get("/comparisons/new/").text
    typed = {"analyte": "Methanol", "first_mean": "3,19 ± 0,45", "second_mean": "3.9"}
    page = client.get(submit(client, "/comparisons/new/", typed, method=method.pk).url)
    for expected in ("3.19 mg/dm³ (n = 2)", "≤ 0.7551 mg/dm³", "(3.55 ± 0.50) mg/dm³"):
        assert expected in page.text
    for listing in ("/comparisons/", "/admin/comparisons/comparison/"):
        assert ">Метанол</a>" in pages(qa).get(listing, headers={"Accept-Language": "ru"}).text


@pytest.mark.parametrize(
    ("method", "analyte"), [("iso-7609", "linalool"), (BEER, "methanol"), ("gost-31663", "C16:0")]
)
def test_a_method_without_a_limit_says_so_before_anything_is_typed(analyst, pages, method, analyte):
    analysis = determined(analyst, {analyte: ("10",) * 3}, method)
    page = pages(analyst).get(f"/comparisons/analyses/{analysis.pk}/new/")
    assert ("sets no limit between laboratories" in page.text) == (method == "iso-7609")
