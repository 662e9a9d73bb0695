import pytest

from lims.calibration.api import router
from lims.jobs import queue
from tests.lab import BEER
from tests.lims.calibration.bench import at, day


@pytest.fixture
def post(api, analyst):
    client = api(analyst)

    def send(route, status=201, **body):
        answer = client.post(f"/api/v1/{route}/", body)
        assert answer.status_code == status, answer.json()
        return answer.json()

    return send


@pytest.fixture
def get(api, analyst):
    client = api(analyst)
    return lambda route, **query: client.get(f"/api/v1/{route}/", query).json()


@pytest.mark.parametrize("route", [prefix for prefix, *_ in router.registry])
def test_an_agent_and_a_stranger_are_kept_out(api, agent, client, route):
    assert api(agent).get(f"/api/v1/{route}/").status_code == 403
    assert api(agent).post(f"/api/v1/{route}/", {}).status_code == 403
    assert client.get(f"/api/v1/{route}/").status_code == 401


def test_from_a_lot_to_a_withdrawn_mix(bench, post, get):
    lot = post("reagent-lots", substance="methanol", number="7", purity_pct="99,0")
    impurities = [{"analyte": "methanol", "value": "12", "unit": "mg_per_dm3"}]
    strong, weak = post(
        "solvents", method=BEER, ethanol_pct="96", volume_cm3="1000", impurities=impurities, basis="as_is"
    )
    mixes = post(
        "mixes/weighed",
        method=BEER,
        code="Смесь",
        balance=bench.balance.code,
        stock_solvent=strong["id"],
        dilution_solvent=weak["id"],
        tare_mg="0",
        readings=[{"analyte": "methanol", "reading_mg": "50.0", "lot": lot["id"]}],
    )
    assert [mix["concentrations"]["methanol"] for mix in mixes[:2]] == [
        "500",
        "50.625",
    ]  # 495 + 5; 50 + 0.625
    assert get("mixes", code="СМЕСЬ-2")["results"] == [mixes[1]]
    diluted = post(f"mixes/{mixes[0]['id']}/dilute", solvent=weak["id"], aliquot_cm3="20")
    assert diluted["working"][0]["calculation"] == "500·20/100 + 0.625 = 100.625"
    assert post(f"mixes/{diluted['id']}/withdraw", 200, reason="Spilt")["withdrawn"] == "Spilt"


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"method": "none"}, "method"),
        ({"concentrations": {}}, "concentrations"),
        ({"concentrations": {"benzene": "1"}}, "concentrations"),
        ({"concentrations": {"methanol": "0"}}, "concentrations"),
        ({"concentrations": {"methanol": "1e99"}}, "concentrations"),
        ({"concentrations": {"methanol": "1", "Метанол": "2"}}, "concentrations"),
        ({"expires_on": "2001-01-01"}, "expires_on"),
        ({"made_on": "0001-01-01"}, "made_on"),
    ],
)
def test_a_refusal_names_its_field(post, change, field):
    body = {"method": BEER, "concentrations": {"methanol": "1"}, "expires_on": day(-9)}
    assert list(post("mixes/certified", 400, **body | change)) == [field]


def test_a_calibration_its_check_and_a_blank(bench, mixes, post, get):
    bench.inject_all(mixes[1:])
    for minute in (40, 45):
        post(
            "mix-injections",
            mix=mixes[0].pk,
            injection=bench.arrive(at(3, 8, minute), mixes[0].concentrations).pk,
        )
    ids = [row["id"] for row in get("mix-injections", spare="true", instrument=bench.gc.code)["results"]]
    assert "injections" in post("calibrations", 400, injections=[*ids, 10**6])
    route = f"calibrations/{post('calibrations', injections=ids)['id']}"
    assert (get(route)["pending"], get(route)["fit"]) == (True, None)
    bench.check(mixes[1], 2, methanol=0.8)
    answer = get(route)
    assert (answer["pending"], answer["holds"], answer["injections"]) == (False, [], ids)
    assert answer["fit"]["lines"]["methanol"]["slope"] == "10"
    assert [hold["code"] for hold in answer["lapses"]] == ["stability_failed"]
    (check,) = get("stability-checks", status="failed")["results"]
    expected = {
        "calculated": "50",
        "measured": "40",
        "deviation_pct": "25",
        "limit_pct": "7",
        "stable": False,
    }
    assert check["results"]["methanol"] == expected
    blank = post("blanks", method=BEER, injection=bench.arrive(at(2, 9), {"acetone": 0.4}).pk)
    queue.drain()
    level = get(f"blanks/{blank['id']}")["levels"]["acetone"]
    assert (level["value"], level["limit"], level["passed"]) == ("0.4", "0.25", False)
    assert post(f"{route}/withdraw", 200, reason="Leak")["withdrawn"] == "Leak"
