import json
from decimal import Decimal as D

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from lims.jobs import queue
from tests.lims.injections.kit import settled
from tests.lims.qualification import bench as b
from tests.lims.qualification.bench import Bench

RUNS = "/api/v1/qualification-runs/"


@pytest.fixture
def client(api, analyst):
    return api(analyst)


def ok(response):
    assert response.status_code < 300, response.content
    return response.json()


def test_a_column_is_qualified_from_an_injection_and_typed_figures(fat, client):
    run = ok(client.post(RUNS, {"column": fat.column.code, "method": b.FAT}))
    injection = fat.arrive(b.ester_trace([16.0, 16.5]))
    added = ok(
        client.post(f"{RUNS}{run['id']}/injections/", {"injection": injection.pk, "kinds": ["plates"]})
    )
    assert added["pending"]
    queue.drain()
    ok(client.post(f"/api/v1/qualification-tests/{added['tests'][0]['id']}/peaks/", {"peaks": {"C18:0": 16}}))
    figures = {"rt_1": "16", "rt_2": "16.5", "base_width_1": "0.4", "base_width_2": "0,4"}
    ok(
        client.post(
            f"{RUNS}{run['id']}/figures/",
            {"kind": "resolution", "figures": figures, "oven": {"start_c": 180}},
        )
    )
    queue.drain()

    run = ok(client.get(f"{RUNS}{run['id']}/"))
    test = run["tests"][1]["results"][0]["test"]
    assert (run["pending"], run["status"]) == (False, "qualified")
    assert (test["value"], test["limit"], test["passed"]) == ("1.25", "1.25", True)
    assert test["working"][0]["calculation"] == "2·(16.5 − 16)/(0.4 + 0.4) = 1.25"

    ok(client.post(f"{RUNS}{run['id']}/end/", {"reason": "Oleate tails."}))
    states = {
        each["method"]: each["state"]
        for each in ok(client.get(f"/api/v1/columns/{fat.column.pk}/qualification/"))
    }
    assert (states[b.FAT], states[b.OIL]) == ("lapsed", "never")


def test_impossible_input_is_a_400_in_words(oil, client):
    run, ladder, sample = (
        oil.start(),
        oil.typed_ladder(hold_up_min=D(1)),
        Bench(oil.user, code="GC-3").sample(),
    )
    plates = {"kind": "plates", "figures": {"rt": 9, "hold_up": 1, "base_width": 1}}
    cooling = {"start_c": 80, "ramps": [{"rate_c_min": 2, "to_c": 60}]}
    answers = {
        "purity of": client.post(RUNS, {"column": oil.column.code, "method": b.OIL}),
        "no column qualification": client.post(RUNS, {"column": oil.column.code, "method": "gost-r-57893"}),
        "end hotter": client.post(f"{RUNS}{run.pk}/figures/", plates | {"oven": cooling}),
        "in the future": client.post(f"{RUNS}{run.pk}/figures/", plates | {"at": "2199-01-01T00:00:00Z"}),
        "need an index": client.get(f"{RUNS}{run.pk}/comparison/", {"other": oil.start().pk}),
        "hold-up time": client.get(f"/api/v1/ladders/{ladder.pk}/index/", {"rt_min": "0.5"}),
        "another column": client.get(f"/api/v1/chromatograms/{sample.pk}/indices/", {"ladder": ladder.pk}),
        "carbon number": client.post(f"/api/v1/ladders/{ladder.pk}/confirm/", {"times": {"ten": 3}}),
    }

    for words, answer in answers.items():
        assert answer.status_code == 400, words
        assert words in json.dumps(answer.json())


def test_suggestions_are_read_and_confirmed(fat, client):
    mix = ok(
        client.post("/api/v1/fame-mixes/", {"method": b.FAT, "instrument": fat.gc.code, "at": fat.tick()})
    )
    ok(client.post(f"/api/v1/fame-mixes/{mix['id']}/confirm/", {"times": b.ESTERS, "hold_up_min": 1}))
    assert float(
        ok(client.get(f"/api/v1/fame-mixes/{mix['id']}/lines/"))["lines"][0]["slope"]
    ) == pytest.approx(0.15, abs=1e-4)
    sample = fat.sample(b.table(b.ester_min(17, 0)))

    offers = ok(client.get(f"/api/v1/chromatograms/{sample.pk}/suggestions/"))
    confirmed = {
        "revision": offers["revision"],
        "names": [{"peak": 1, "name": offers["peaks"][0]["suggested"]}],
    }
    assert (
        client.post(f"/api/v1/chromatograms/{sample.pk}/confirm-suggestions/", confirmed).status_code == 202
    )

    assert settled(sample).current.naming.peaks == {"C17:0": (0,)}


def test_the_library_is_listed_and_changed(lab, client):
    entry = {"name": "own ester", "phase": "polyester", "index": "1500.0", "cas": ""}
    sent = {"entries": [entry], "reason": "Own standard."}
    assert [ok(client.post("/api/v1/index-library/", sent))["changed"] for _ in range(2)] == [1, 0]
    assert ok(client.get("/api/v1/index-library/", {"phase": "polyester"}))["results"] == [entry]

    client.post(
        "/api/v1/index-library/remove/", {"name": "own ester", "phase": "polyester", "reason": "A slip."}
    )

    assert ok(client.get("/api/v1/index-library/", {"phase": "polyester"}))["results"] == []


@pytest.mark.parametrize("route", ["qualification-runs", "qualification-tests", "ladders", "fame-mixes"])
def test_lists_take_a_fixed_number_of_queries_and_are_closed_to_agents(oil, fat, client, api, agent, route):
    def queries_after_one_more():
        fat.qualify_fat_column(), fat.mix(b.ESTERS | {"C22:0": 40 + fat.now.minute / 10}), oil.typed_ladder()
        with CaptureQueriesContext(connection) as queries:
            ok(client.get(f"/api/v1/{route}/"))
        return len(queries)

    assert queries_after_one_more() == queries_after_one_more()
    assert api(agent).get(f"/api/v1/{route}/").status_code == 403
