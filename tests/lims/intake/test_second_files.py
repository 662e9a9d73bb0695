"""What a second file of one run may change, and what it may not."""

import pytest

from lims.injections.models import Injection
from lims.review.gathering import gather
from lims.samples import registration
from lims.samples.models import Analysis, Sample
from tests.lab import BEER, ago
from tests.lims.intake.test_uploads import cdf, owners, trace

AREAS = (1520.4, 88.17, 403.92, 77.05)


@pytest.fixture(autouse=True)
def sample(analyst):
    registration.register(analyst, Sample(code="B-18"), [BEER])
    return registration.register(analyst, Sample(code="B-17"), [BEER])


def report(when="", areas=AREAS, name="B-17"):
    rows = (f"{name};{when and f'{when};'}{3.1 + n};{area}\n" for n, area in enumerate(areas))
    return f"Sample;{when and 'Date;'}RT (min);Area\n{''.join(rows)}".encode()


def measured():
    return Analysis.objects.get(sample__code="B-17").current.outcome.determinations[0]


def test_a_time_that_comes_later_reaches_the_results(send):
    when = ago(days=2).replace(microsecond=0)
    send(report(), "a.csv")
    send(report(f"{when:%Y-%m-%d %H:%M:%S}"), "b.csv")
    assert (owners(), measured().made_at) == (["B-17"], when)


@pytest.mark.parametrize("order", [1, -1])
def test_a_day_alone_does_not_make_another_run(send, order):
    for when in ("2026-03-13", "2026-03-13 09:12:30")[::order]:
        send(report(when), "a.csv")
    assert (owners(), f"{measured().made_at:%H:%M}") == (["B-17"], "09:12")


@pytest.mark.parametrize("when", ["", "2026-03-13"])
def test_a_report_integrated_again_is_no_replicate_for_lack_of_a_time(send, when):
    send(report(when), "a.csv")
    again = send(report(when, (*AREAS[:3], 79.3)), "b.csv")
    assert (again["status"], "same run" in again["message"], owners()) == ("unassigned", True, ["B-17"])
    assert send(report(when, [area + 0.5 for area in AREAS]), "c.csv")["status"] == "done"


def test_a_replaced_peak_table_is_pointed_out(send, sample):
    for areas in (AREAS, (*AREAS[:3], 79.3)):
        send(report("2026-03-13 09:12:30", areas), "a.csv")
    assert "new_table" in [point.code for point in gather(sample).points]


@pytest.mark.parametrize(
    ("second", "told"), [({}, 2), ({"name": "B-18"}, 1), ({"areas": (*AREAS[:3], 79.3)}, 0)]
)
def test_one_table_under_two_times_is_pointed_out(send, sample, second, told):
    send(report("2026-03-13 09:12:30"), "a.csv")
    assert send(report("2026-03-13 09:42:10", **second), "b.csv")["status"] == "done"
    assert [point.code for point in gather(sample).points].count("same_table") == told


@pytest.mark.parametrize(("name", "held"), [("B-18", True), ("B-17_1", False), ("export 4", False)])
def test_a_run_that_comes_again_as_another_sample_is_held(send, name, held):
    points, when = trace(), ago(days=1)
    send(cdf("B-17", points, when))
    send(cdf(name, points, when))
    assert (owners(), Injection.objects.count()) == (["B-17"], 1)
    assert ("disputed" in [hold.code for hold in measured().holds]) is held
