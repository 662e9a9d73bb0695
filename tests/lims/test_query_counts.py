"""The queries of the way from a file to its verdict, and of the lists. None may grow with the lab."""

from contextlib import contextmanager

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from lims.accounts.models import User
from lims.demo import beer, signing
from lims.demo.lab import DemoLab, at
from lims.equipment.models import Instrument
from lims.jobs import queue
from lims.jobs.models import Job
from lims.quality.models import Chart
from lims.samples import registration
from lims.samples.models import Sample

# For a sample's second injection, which completes it and feeds ten charts.
PIPELINE = {"upload": 19, "read": 52, "process": 27, "evaluate": 49, "check_charts": 65}
LISTS = {
    "/": 35,
    "/samples/": 9,
    "/samples/?q=lager": 9,
    "/review/": 8,
    "/reports/": 8,
    "/charts/": 10,
    "chart": 14,
    "sample": 17,
    "/api/v1/determinations/": 5,
    "/api/v1/injections/": 9,
    "/api/v1/chromatograms/": 5,
    "/api/v1/decisions/": 5,
    "/api/v1/reports/": 8,
    "/api/v1/charts/": 5,
}


@contextmanager
def counting(counts, name):
    """Transactions and the writer's lock are left out, as the databases differ in them."""
    with CaptureQueriesContext(connection) as captured:
        yield
    statements = [each["sql"] for each in captured if "pg_advisory" not in each["sql"]]
    counts[name] = sum(sql.startswith(("SELECT", "INSERT", "UPDATE", "DELETE")) for sql in statements)


@pytest.fixture
def brewery(db):
    brewery = beer.Brewery(DemoLab())
    brewery.calibrate(2)
    brewery.check_stability(1)
    return brewery


def begin(brewery, number):
    code = f"B-{number}"
    brewery.register(code, "Simulated lager", 1)
    brewery.inject(code, at(1, 8 + number), beer.LAGER)
    queue.drain()
    run = brewery.lab.file(code, at(1, 8.5 + number), brewery.peaks(beer.LAGER), beer.RUN_MIN)
    return SimpleUploadedFile(f"{code}.cdf", run)


def pipeline(client, file):
    counts = {}
    Instrument._base_manager.update(last_heard_at=None)  # else it is noted only when a minute has passed
    with counting(counts, "upload"):
        assert client.post("/api/v1/uploads/", {"file": file}, format="multipart").status_code == 202
    while job := Job.objects.first():
        with counting(counts, job.kind):
            queue.take(*queue.next_two())
    return counts


def lists(client):
    counts, pages = {}, {"chart": Chart.objects.earliest("pk"), "sample": Sample.objects.get(code="B-1")}
    for name in LISTS:
        with counting(counts, name):
            assert client.get(pages[name].get_absolute_url() if name in pages else name).status_code == 200
    return counts


def test_an_injection_and_the_lists_take_the_same_queries_however_many_came_before(brewery, api, pages):
    agent, seen = api(brewery.gc.agent), []
    for number in range(6):
        counts = pipeline(agent, begin(brewery, number))
        if number % 2 == 0:
            signing.report(brewery.lab, [f"B-{number}"])
        if number in (1, 5):
            seen.append(counts | lists(pages(User.objects.get(username="qa"))))
    (early, late), most = seen, PIPELINE | LISTS
    assert early == late
    assert late.keys() == most.keys()
    assert {name: count for name, count in late.items() if count > most[name]} == {}


def test_each_sample_of_a_table_adds_the_same_few_queries(analyst):
    counts = {}
    for size in (2, 12):
        with counting(counts, size):
            registration.register_many(analyst, [(line, Sample()) for line in range(size)], [beer.METHOD])
    assert counts[12] - counts[2] == 10 * 12
