import json
from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from lims.calibration import services
from lims.calibration.models import Mix, ReagentLot
from lims.core.errors import Refused
from lims.core.signals import codes_registered
from tests.lab import BEER
from tests.lims.calibration.bench import at, day, readings


def test_the_worked_case_gives_all_four_mixes_with_their_ethanol_blank(bench, shared):
    cases = json.loads((shared / "cases/formulas.json").read_text(), parse_float=Decimal)
    given = cases["mixes"]["given"]
    impurity = services.Impurity("methanol", given["impurity_in_ethanol_mg_per_dm3"], "mg_per_dm3")
    solvents = bench.solvents(impurities=[impurity], basis="as_is")
    reading = services.Reading("methanol", given["flask_after_mg"])
    mixes = bench.weigh(solvents=solvents, tare_mg=given["flask_before_mg"], readings=[reading])
    assert solvents[0].ethanol_cm3 == cases["solvent_ethanol_volume"]["expect_cm3"]
    stored = [Mix.objects.get(pk=mix.pk).concentrations["methanol"] for mix in mixes]
    assert stored == pytest.approx(cases["mixes"]["expect_mg_per_dm3"], abs=Decimal("0.00005"))


def test_a_set_is_coded_dated_and_announced(bench):
    heard = []

    def listen(codes, **_):
        heard.extend(codes)

    codes_registered.connect(listen)
    made_on = date(2020, 8, 31)
    mixes = bench.weigh(solvents=bench.solvents(made_on=made_on), made_on=made_on)
    assert heard == ["MIX1-1", "MIX1-2", "MIX1-3", "MIX1-4"]
    assert {mix.expires_on for mix in mixes} == {date(2021, 2, 28)}
    assert [mix.concentrations["acetone"] for mix in mixes] == [500, 50, 5, Decimal("0.5")]


def test_a_lots_purity_corrects_the_mass(bench, analyst):
    lot = services.add_lot(analyst, ReagentLot(substance="acetone", number="1", purity_pct=Decimal("99.5")))
    assert bench.weigh(readings=readings({"acetone": lot}))[0].concentrations["acetone"] == Decimal("497.5")
    with pytest.raises(Refused, match="is not of methanol"):
        bench.weigh(readings=readings({"methanol": lot}))


def test_a_dilution_keeps_no_longer_than_its_parent(bench, analyst, mixes):
    dilution = services.dilute_mix(analyst, mixes[0], solvent=bench.solvents(0)[1], aliquot_cm3=Decimal(5))
    assert (dilution.made_on, dilution.expires_on) == (day(0), mixes[0].expires_on)
    assert dilution.concentrations["methanol"] == 25
    with pytest.raises(Refused, match="can be diluted from"):
        services.dilute_mix(analyst, bench.weigh(days_ago=200)[0], solvent=dilution.solvent)


def test_an_odd_mass_must_be_confirmed(bench):
    with pytest.raises(ValidationError, match="500 mg of acetone is far from the 50 mg"):
        bench.weigh(readings=readings(step_mg=500))
    assert not Mix.objects.exists()
    assert bench.weigh(readings=readings(step_mg=500), confirmed=True)[0].concentrations["acetone"] == 5000


def test_slips_at_the_bench_are_refused_whole(bench, analyst, agent):
    services.add_certified_mix(
        analyst, BEER, code="Смесь-3", concentrations={"ацетон": 1}, expires_on=day(-9)
    )
    for options, message in [
        ({"code": "СМЕСЬ"}, "There is a mix СМЕСЬ-3 already"),
        ({"code": "Blank"}, "taken for a blank"),
        ({"solvents": bench.solvents()[::-1]}, "solvent of 40.0 %"),
        ({"solvents": bench.solvents(days_ago=1)}, "was made later"),
        ({"readings": readings()[::-1]}, "weighing order"),
    ]:
        with pytest.raises(Refused, match=message):
            bench.weigh(**options)
    with pytest.raises(ValidationError, match="future"):
        bench.weigh(made_on=day(-2))
    with pytest.raises(Refused, match="basis"):
        bench.solvents(impurities=[services.Impurity("methanol", Decimal(1), "mg_per_dm3")])
    with pytest.raises(PermissionDenied):
        services.withdraw(agent, Mix.objects.get(), reason="No")
    assert Mix.objects.count() == 1


def test_a_mistyped_set_is_corrected_by_entering_it_again(bench, analyst, mixes, calibration):
    sample = bench.sample(at(3, 12))
    services.withdraw(analyst, mixes[0], reason="Read from the wrong page")
    assert not Mix.objects.filter(withdrawn="").exists()
    assert bench.holds(sample) == ["withdrawn_mix"]
    corrected = bench.weigh(code="A", readings=readings(step_mg=55))
    bench.calibrate(injections=[link for mix in corrected for link in mix.injections.all()])
    assert bench.holds(sample) == []
    assert bench.quantify(sample).values["methanol"].value == 11


def test_a_warm_bench_and_an_old_solvent_hold(bench):
    bench.calibrate(bench.weigh(solvents=bench.solvents(days_ago=250), temperature_c=Decimal("22.1")))
    assert bench.holds(bench.sample(at(3, 12))) == ["expired_mix", "mix_temperature"]


def test_a_mix_cannot_take_a_samples_code(bench, analyst, api):
    sample = {"code": "b-2", "name": "Lager", "methods": [BEER]}
    assert api(analyst).post("/api/v1/samples/", sample).status_code == 201
    with pytest.raises(Refused, match="b-2 is the code of a sample"):
        bench.weigh(code="B")
    assert not Mix.objects.exists()
