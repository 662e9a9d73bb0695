from decimal import Decimal

import pytest
from django.urls import reverse

import instruments
from lims.factors import services
from lims.factors.models import FactorSet
from lims.factors.working import Worked
from lims.jobs import queue
from tests.forms import inputs, submit
from tests.lims.qualification.bench import ESTERS, FAT, OIL, Bench, table


@pytest.fixture
def bench(analyst):
    return Bench(analyst, FAT)


@pytest.fixture
def address(analyst):
    return reverse("factors:add_runs", args=[services.make_set(analyst, FAT, "Mix 1").pk])


def names(page):
    return [value for name, (value,) in inputs(page).items() if name.endswith("-name") and value]


def factors():
    return {each.analyte: each.value for each in Worked(FactorSet.objects.get()).factors}


def test_the_esters_that_a_waiting_file_names_are_offered(bench, address, pages, analyst):
    rows = [(1.0, 9e5, "Hexane"), (3.0, 80.0, "Methyl butyrate"), (9.0, 100.0, "C16:0"), (9.5, 2.0, "")]
    bench.arrive(instruments.Channel("FID1A", peaks=tuple(instruments.TablePeak(*row) for row in rows)))
    assert names(pages(analyst).get(address)) == ["C4:0", "C16:0"]


def test_only_the_masses_of_a_confirmed_mix_are_typed(bench, address, pages, analyst):
    mix, client = bench.mix(), pages(analyst)
    queue.drain()
    offered = names(client.get(address))
    assert offered == sorted(ESTERS, key=ESTERS.get)
    masses = {f"form-{offered.index(key)}-mass": mass for key, mass in (("C16:0", "10"), ("C18:0", "12,5"))}
    assert submit(client, address, masses, made=mix.chromatogram.injection_id).status_code == 302
    # The simulated peaks have one area, so K′ is the ratio of the masses.
    assert factors() == {"C16:0": 1, "C18:0": pytest.approx(Decimal("1.25"), abs=Decimal("0.01"))}


def test_a_typed_name_or_an_area_is_not_dropped_for_want_of_a_mass(address, pages, analyst):
    client = pages(analyst)
    typed = {"form-0-area": "100", "form-1-name": "C4:0"}
    page = submit(client, address, typed)
    assert page.text.count("Give the mass, or") == 2
    submit(client, address, {"form-0-mass": "10", "form-1-mass": "10", "form-1-area": "80"}, page=page)
    assert factors() == {"C16:0": 1, "C4:0": Decimal("1.25")}


def test_a_set_of_response_factors_from_start_to_withdrawal(pages, analyst):
    client = pages(analyst)
    address = submit(client, reverse("factors:make"), name="K", method=OIL, standard="Nonanol").url
    rows = {"form-0-mass": "50", "form-0-area": "1000", "form-1-name": "linalool", "form-1-mass": "60"}
    detail = submit(client, address, rows | {"form-1-area": "1000"}).url
    for _again in range(2):
        submit(client, address, {"form-0-area": "1000", "form-1-area": "1000"})
    assert factors() == {"linalool": Decimal("1.2")}
    submit(client, f"{detail}withdraw/", reason="Wrong flask")
    assert "Wrong flask" in client.get(detail).text


def test_a_new_standard_is_named_from_its_set_and_back(pages, analyst):
    client, factor_set = pages(analyst), services.make_set(analyst, OIL, "K", "tridecane")
    bench, detail = Bench(analyst, OIL), factor_set.get_absolute_url()
    made = [bench.arrive(table((11.0, 1000), (20.9, 900))) for _ in range(3)]
    services.add_runs(analyst, factor_set, {"tridecane": Decimal(1), "linalool": Decimal(1)}, made)
    queue.drain()
    address = f"{reverse('qualification:names', args=[made[0].chromatograms.get().pk])}?next={detail}"
    assert address in client.get(detail).text
    typed = {"tick_0": "on", "name_0": "tridecane", "tick_1": "on", "name_1": "linalool"}
    assert submit(client, address, typed).url == detail
    queue.drain()
    assert "<strong>1.1111</strong>" in client.get(detail).text  # 1000·1/(900·1)


def test_taking_times_from_a_short_mix_warns_of_those_that_it_would_lose(bench, address, pages, analyst):
    bench.mix()
    made = bench.arrive(table((1.5, 1e7), ESTERS["C16:0"], ESTERS["C18:0"]))
    masses = dict.fromkeys(("C16:0", "C18:0"), Decimal(1))
    services.add_runs(analyst, FactorSet.objects.get(), masses, [made])
    queue.drain()
    page = pages(analyst).get(reverse("injections:retention", args=[made.chromatograms.get().pk]))
    assert set(page.context["left_out"]) == ESTERS.keys() - masses.keys()
    assert "These lose their retention times" in page.text


def test_factors_that_disagree_say_what_can_be_done(pages, analyst):
    """K is 1, 1 and 1.1, of which the last is 6.5 % from the mean."""
    factor_set, masses = (
        services.make_set(analyst, OIL, "K", "nonanol"),
        {"nonanol": Decimal(1), "linalool": Decimal(1)},
    )
    for area in (100, 100, 110):
        services.add_runs(
            analyst, factor_set, masses, areas={"nonanol": Decimal(area), "linalool": Decimal(100)}
        )
    assert "Withdraw them with the cause" in pages(analyst).get(factor_set.get_absolute_url()).text
