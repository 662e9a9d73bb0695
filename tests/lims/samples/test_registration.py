import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.utils import timezone

from lims.samples.filters import SampleFilter
from lims.samples.models import Sample
from tests.lab import BEER

TABLE = "Шифр\tНаименование\tДата отбора\tРазбавление\r\nП-1/26\tЛагер\t13.03.2026\t2,5\r\n\tСтаут\t\t\r\n"


def test_codes_are_automatic_or_own_and_unique_in_any_case(bench, api, analyst):
    year = timezone.localdate().year
    for details in ({}, {"code": f"{year}-00007"}, {"code": ""}, {"code": " Пиво  12/3 "}):
        bench(**details)
    codes = list(Sample.objects.order_by("pk").values_list("code", flat=True))
    assert codes == [f"{year}-00001", f"{year}-00007", f"{year}-00008", "Пиво 12/3"]
    again = api(analyst).post("/api/v1/samples/", {"code": "ПИВО 12/3", "methods": [BEER]})
    assert (again.status_code, list(again.json())) == (400, ["code"])


@pytest.mark.parametrize(
    "wrong",
    [
        {"methods": []},
        {"methods": ["x"]},
        {"dilution": "0"},
        {"code": "B\u200b1"},
        {"sampled_on": "2199-01-01"},
    ],
)
def test_bad_details_name_their_field(api, analyst, wrong):
    answer = api(analyst).post("/api/v1/samples/", {"methods": [BEER], **wrong})
    assert (answer.status_code, list(answer.json())) == (400, list(wrong))
    assert not Sample.objects.exists()


def test_search_folds_cyrillic_and_a_whole_code_opens_its_sample(bench, pages, analyst):
    wanted = bench(code="П-1", name="Жигулёвское светлое")
    bench(code="П-2", name="Стаут")
    client = pages(analyst)
    found = client.get("/samples/", {"q": "СВЕТЛОЕ жигул"}).context["page_obj"]
    assert [sample.code for sample in found] == ["П-1"]
    assert client.get("/samples/", {"q": "п-1"}).url == f"/samples/{wanted.id}/"


def test_postgresql_can_search_by_an_index(db):
    if postgresql := connection.vendor == "postgresql":
        connection.cursor().execute("SET LOCAL enable_seqscan = off")  # else cheaper for so few rows
    plan = SampleFilter({"q": "lager"}, Sample.objects.order_by()).qs.explain()
    assert ("sample_searched" in plan) == postgresql


def paste(client, **fields):
    """Send the form, and send it again as a browser would after the preview."""
    first = client.post("/samples/paste/", {"methods": [BEER], **fields})
    kept = {name: first.context["form"][name].value() or "" for name in ("table", "kept_file", "seen")}
    return first, client.post("/samples/paste/", {"methods": [BEER], **kept})


@pytest.mark.parametrize("encoding", [None, "cp1251", "utf-16"])
def test_a_table_is_previewed_and_then_registered(pages, analyst, encoding):
    source = {"file": SimpleUploadedFile("a.csv", TABLE.encode(encoding))} if encoding else {"table": TABLE}
    preview, done = paste(pages(analyst), **source)
    assert ("Лагер" in preview.text, done.status_code) == (True, 302)
    stout, lager = Sample.objects.all()
    assert (lager.code, str(lager.dilution), str(lager.sampled_on)) == ("П-1/26", "2.5", "2026-03-13")
    assert (stout.name, stout.dilution) == ("Стаут", 1)


def test_the_preview_names_every_bad_line_and_nothing_is_registered(pages, analyst):
    client = pages(analyst)
    paste(client, table="Code\tName\nC\tearlier\n")
    table = "Code\tName\tDilution\nA\tone\t1\n\ttwo\t0\na\tthree\t1\nC\tfour\t1\n\tfive\t2\n"
    for answer in paste(client, table=table):
        dilution, twice, taken = answer.context["form"].non_field_errors()
        assert dilution.startswith("Line 3: dilution factor: ")
        assert (twice, taken) == (
            "Line 4: The code a is in line 2 too.",
            "Line 5: The code C is in use already.",
        )
        assert "three" in answer.context["form"]["table"].value()
    assert Sample.objects.count() == 1


def test_a_code_that_was_taken_since_the_preview_stops_the_whole_table(pages, analyst):
    client, sent = pages(analyst), {"methods": [BEER], "table": "Code\tName\nA\tone\nB\ttwo\n"}
    seen = client.post("/samples/paste/", sent).context["form"]["seen"].value()
    paste(client, table="Code\tName\nb\tsooner\n")
    assert (
        "Line 3: The code B is in use already." in client.post("/samples/paste/", sent | {"seen": seen}).text
    )
    assert Sample.objects.count() == 1


def test_a_column_that_is_chosen_twice_is_said_to_be(pages, analyst):
    client, sent = pages(analyst), {"methods": [BEER], "table": "x\ty\nA\tone\nB\ttwo\n"}
    questions = [
        name for name in client.post("/samples/paste/", sent).context["form"].fields if "column:" in name
    ]
    form = client.post("/samples/paste/", sent | dict.fromkeys(questions[:2], "1")).context["form"]
    assert (form.non_field_errors(), form[questions[0]].value()) == (["One column is chosen twice."], "1")


def test_an_ambiguous_date_is_asked_about(pages, analyst):
    client, table = pages(analyst), "Code\tSampled\nA\t03/04/26\n"
    form = client.post("/samples/paste/", {"methods": [BEER], "table": table}).context["form"]
    (question,) = (name for name in form.fields if name.startswith("answer-"))
    days = set()
    for value, _ in form.fields[question].choices:
        shown = client.post("/samples/paste/", {"methods": [BEER], "table": table, question: value})
        days |= {str(sample.sampled_on) for _, sample in shown.context.get("rows") or ()}
    assert days >= {"2026-03-04", "2026-04-03"}


@pytest.mark.parametrize(("url", "queries"), [("/samples/", 9), ("/api/v1/samples/", 8)])
def test_lists_take_the_same_queries_however_long(
    bench, pages, analyst, django_assert_max_num_queries, url, queries
):
    for _ in range(12):
        bench().enter("10")
    client = pages(analyst)
    with django_assert_max_num_queries(queries):
        assert client.get(url).status_code == 200


def test_users_text_stays_text(bench, pages, analyst):
    sample = bench(code="<b>{x}</b>", name="<script>alert(1)</script>")
    sample.enter("10", "14")
    sample.results()
    for url in ("/", "/samples/", f"/samples/{sample.id}/"):
        page = pages(analyst).get(url).text
        assert "&lt;b&gt;{x}" in page
        assert "<script>alert" not in page
