import pytest

from lims.audit.models import Entry
from lims.equipment.models import Instrument
from tests.forms import queries
from tests.lab import BEER, equip

THINGS = ["rooms", "instruments", "balances", "columns"]
FACTS = ["room-readings", "verifications", "logbook-entries", "run-conditions"]


def test_a_lab_is_set_up_through_the_api(api, analyst):
    client = api(analyst)

    def make(route, **body):
        answer = client.post(f"/api/v1/{route}/", body)
        assert answer.status_code == 201, answer.json()
        return answer.json()

    room = make("rooms", name="101")["id"]
    gc = make("instruments", code="GC-1", room=room)["code"]
    column = make("columns", code="W", phase="peg", length_m="50", bore_mm="0,320")
    balance = make("balances", code="B-1")["code"]
    make("verifications", instrument=gc, verified_on="2024-01-10", valid_until="2025-01-09")
    make("verifications", balance=balance, verified_on="2024-01-10", valid_until="2024-07-09")
    make("logbook-entries", instrument=gc, kind="installed", column=column["code"])
    make("run-conditions", instrument=gc, method=BEER, oven_start_c="70")
    reading = make("room-readings", room=room, temperature_c="21.0", humidity_pct=None)
    assert (column["bore_mm"], reading["temperature_c"], reading["humidity_pct"]) == ("0.320", "21.0", None)
    (found,) = client.get("/api/v1/instruments/?code=GC-1").json()["results"]
    assert (found["verified_until"], found["in_use"]) == ("2025-01-09", True)
    assert Entry.objects.filter(user=analyst, action="created").count() == 9


@pytest.mark.parametrize("route", THINGS + FACTS)
def test_an_agent_and_a_stranger_get_nothing(gc, api, agent, client, route):
    for caller, status in ((api(agent), 403), (client, 401)):
        assert (
            caller.get(f"/api/v1/{route}/").status_code
            == caller.post(f"/api/v1/{route}/").status_code
            == status
        )


@pytest.mark.parametrize("route", THINGS + FACTS)
def test_nothing_is_deleted_and_facts_are_not_changed(api, qa, route):
    client, one = api(qa), f"/api/v1/{route}/1/"
    assert client.delete(one).status_code == client.put(one).status_code == 405
    assert client.patch(one).status_code == (405 if route in FACTS else 404)


def test_a_change_needs_a_reason_and_the_agent_needs_qa(gc, api, analyst, agent):
    client, one = api(analyst), f"/api/v1/instruments/{gc.pk}/"
    assert client.patch(one, {"serial": "7"}).json() == {"reason": ["Give the reason."]}
    assert list(client.patch(one, {"agent": agent.pk, "reason": "x"}).json()) == ["agent"]
    assert client.patch(one, {"serial": "7", "reason": "plate"}).json()["serial"] == "7"
    assert Instrument.objects.get().agent is None


def test_a_fact_is_withdrawn_once(gc, api, analyst):
    client, route = api(analyst), f"/api/v1/verifications/{gc.verifications.get().pk}/withdraw/"
    assert list(client.post(route).json()) == ["reason"]
    assert client.post(route, {"reason": "typo"}).json()["withdrawn"] == "typo"
    assert client.post(route, {"reason": "again"}).status_code == 400


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"method": "nothing"}, "method"),
        ({"oven_start_c": "NaN"}, "oven_start_c"),
        ({"oven_start_c": [1]}, "oven_start_c"),
        ({"split_ratio": "0"}, "split_ratio"),
        ({"since": "2190-01-01T00:00:00Z"}, "since"),
        ({"channel": "a\0"}, "channel"),
    ],
)
def test_bad_input_names_its_field(gc, api, analyst, wrong, field):
    body = {"instrument": gc.code, "method": BEER, "oven_start_c": "70", **wrong}
    answer = api(analyst).post("/api/v1/run-conditions/", body)
    assert (answer.status_code, list(answer.json())) == (400, [field])


def test_lists_need_no_more_queries_in_a_larger_lab(gc, api, analyst):
    client, lists = api(analyst), [f"/api/v1/{route}/" for route in THINGS + FACTS]
    before = [queries(client, route) for route in lists]
    equip(analyst, "GC-2")
    assert [queries(client, route) for route in lists] == before
