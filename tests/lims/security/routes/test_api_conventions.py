"""One name means one thing throughout the API, and a name that a request does not take is refused."""

import re
from datetime import timedelta

import pytest
from drf_spectacular.generators import SchemaGenerator

from lims.equipment.models import LogbookEntry
from lims.samples.models import Determination, Sample
from tests.lab import BEER
from tests.lims.security.routes.walking import ROUTES, call

pytestmark = pytest.mark.django_db

OWN = [route for route in ROUTES if route.name.startswith("api:")]
KINDS = {
    "instrument": "string",
    "balance": "string",
    "column": "string",
    "method": "string",
    "sample": "integer",
}
JSON = {"content_type": "application/json"}


@pytest.fixture(scope="module")
def document(callers):
    return SchemaGenerator().get_schema(public=True)


@pytest.fixture
def program(callers):
    return callers["qa"][1]


def parameters(operation):
    return {each["name"]: each["schema"] for each in operation.get("parameters", ()) if each["in"] == "query"}


def operations(document, route):
    shape = re.sub(r"/\d+/", "/{}/", route.url())
    return next(each for path, each in document["paths"].items() if re.sub(r"{\w+}", "{}", path) == shape)


def test_a_name_has_one_kind_in_every_filter_and_body(document):
    filters = [parameters(each) for path in document["paths"].values() for each in path.values()]
    bodies = [shape.get("properties", {}) for shape in document["components"]["schemas"].values()]
    found = {(name, shape.get("type")) for each in filters + bodies for name, shape in each.items()}
    assert {pair for pair in found if pair[0] in KINDS} == set(KINDS.items())
    assert [name for name, _ in found if "__" in name or name == "method_key"] == []
    for name, shape in (pair for each in filters for pair in each.items()):
        assert (shape.get("format") == "date-time") == (name in ("since", "until")), name
        assert (shape.get("format") == "date") == name.endswith(("_from", "_to")), name


@pytest.mark.parametrize("route", OWN, ids=lambda route: route.name)
def test_a_route_takes_the_parameters_of_the_schema_and_refuses_others(document, program, route):
    for method, operation in operations(document, route).items():
        listed = parameters(operation)
        answer = call(program, method, f"{route.url()}?mistyped=1&{'=&'.join(listed)}", None)
        assert (answer.status_code, list(answer.json())) == (400, ["mistyped"])


@pytest.mark.parametrize("route", OWN, ids=lambda route: route.name)
def test_a_body_with_a_mistyped_field_is_refused(document, program, route):
    for method, operation in operations(document, route).items():
        if kinds := operation.get("requestBody", {}).get("content"):
            options = JSON if "application/json" in kinds else {}
            answer = call(program, method, route.url(), {"mistyped": "1"}, **options)
            assert (answer.status_code, list(answer.json())) == (400, ["mistyped"])


def test_a_mistyped_field_is_found_in_a_list_and_one_that_cannot_be_set_is_refused(program):
    limits = [{"of": "methanol", "max": "9"}, {"of": "acetone", "min": "1", "maximum": "9"}]
    body = {"product": "Ale", "method": BEER, "limits": limits}
    assert program.post("/api/v1/specifications/", body, **JSON).json() == {
        "limits": {"1": {"maximum": ["This is not known here. Known are: max, min, name, of."]}}
    }
    body = {"name": "Ale", "methods": [BEER], "analyses": [{"dilution": "5"}]}
    assert list(program.post("/api/v1/samples/", body, **JSON).json()) == ["analyses"]


@pytest.mark.parametrize(
    "query",
    [
        "injections/?instrument=GC-9",
        "instruments/?in_use=yes",
        "exports/csv/?in_doubt=yes",
        "determinations/?sample=1.5",
        "uploads/?status=done&status=failed",
    ],
)
def test_a_filter_that_is_not_understood_does_not_widen_a_list(program, query):
    answer = program.get(f"/api/v1/{query}")
    assert (answer.status_code, list(answer.json())) == (400, [re.search(r"\?(\w+)", query)[1]])


def test_a_list_is_filtered_by_sample_code_and_time(program):
    def ids(route, **query):
        return {each["id"] for each in program.get(f"/api/v1/{route}/", query).json()["results"]}

    sample = Sample.objects.get(code="S-1")
    own = {each.pk for each in Determination.objects.all() if each.analysis.sample == sample}
    assert set() < own == ids("determinations", sample=sample.pk) < ids("determinations")
    entry = LogbookEntry.objects.earliest("pk")
    at, later = entry.at.isoformat(), (entry.at + timedelta(seconds=1)).isoformat()
    assert entry.pk in ids("logbook-entries", instrument=entry.instrument.code, since=at, until=later)
    assert entry.pk not in ids("logbook-entries", until=at) | ids("logbook-entries", since=later)


def test_a_post_without_its_slash_is_not_turned_into_a_get(program):
    answer = program.post("/api/v1/samples", {"name": "Ale", "methods": [BEER]}, **JSON)
    assert (answer.status_code, "slash" in answer.json()["detail"]) == (404, True)
    assert program.get("/api/v1/samples").url == "/api/v1/samples/"
