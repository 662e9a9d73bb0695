import io

import pytest
from django.core.files.storage import default_storage
from django.core.management import call_command

from lims.accounts.models import User
from lims.core.errors import Refused
from lims.demo import beer, fats, filling, handouts, oils
from lims.equipment.models import Instrument
from lims.injections import labels
from lims.injections.models import Chromatogram
from lims.intake import services as intake
from lims.jobs import queue
from lims.jobs.models import Job
from lims.qualification.models import Run
from lims.review import lists
from lims.samples.models import Analysis

TRUTH = beer.TRUTH | oils.TRUTH | fats.TRUTH


def story():
    return {each.sample.code: each.standing for each in Analysis.objects.all() if each.sample.code in TRUTH}


def test_the_demo_recovers_its_simulated_truth(db):
    passwords = filling.prepare(lambda *step: None)
    assert User.objects.get(username="qa").check_password(passwords["qa"])
    assert not Job.objects.exists()
    unfinished = {"B-102": "needs_more", "B-103": "rejected", "B-104": "held", "B-105": "waiting"}
    assert {code: standing for code, standing in story().items() if standing != "ready"} == unfinished
    assert Analysis.objects.get(conformity="fails").sample.code == "F-302"
    assert Run.objects.get(status="failed").column.code == "SE30-OLD"
    ladder = Chromatogram.objects.get(injection__purpose="ladder")
    assert labels.names_by_peak(ladder.current) == {}  # though its C12 has limonene's time
    assert [sample.code for sample in lists.complete()] == ["EO-204", "F-301", "B-104"]

    gc = Instrument.objects.get(code="GC-1")
    for name in handouts.names():
        intake.receive(gc.agent, default_storage.open(f"{handouts.FOLDER}/{name}"), name, gc)
    queue.drain()
    assert (story()["B-102"], story()["B-105"]) == ("ready", "ready")
    for analysis in Analysis.objects.filter(sample__code__in=TRUTH):
        truth = TRUTH[analysis.sample.code]
        accepted = [each for each in analysis.current.outcome.results if each.verdict.status == "accepted"]
        assert len(accepted) >= len(truth) - 2
        for result in accepted:
            assert float(result.verdict.mean) == pytest.approx(truth[result.analyte], rel=0.02, abs=0.005)
    call_command("audit", "verify", stdout=io.StringIO())


def test_the_demo_never_touches_a_real_lab(qa):
    with pytest.raises(Refused, match="real lab"):
        filling.prepare(lambda *step: None)
    assert User.objects.get().password == qa.password
