"""Names that a method gave by itself, when what they rest on is corrected.

The peaks at 51 and 54 min have 10 and 70 % of the area. A correction moves `alone` to the first.
"""

from datetime import timedelta
from decimal import Decimal as D

import pytest

from lims.jobs import queue
from lims.qualification import services
from lims.qualification.models import Ladder
from lims.review import services as review
from lims.review.gathering import gather
from lims.samples import determinations, deviations, registration, setup
from lims.samples.models import Analysis, Sample
from methods.text import MethodError
from tests.lims.audit.test_languages import in_russian
from tests.lims.qualification import bench as b
from tests.lims.qualification.test_naming import own_library, self_naming  # noqa: F401
from tests.lims.review import desk

FOLLOWED = (10, {"unnamed_peak"})  # the main peak is left without a name


@pytest.fixture
def sample(oil, request):
    oil.qualify_oil_column()
    request.getfixturevalue("self_naming")
    sample = registration.register(oil.user, Sample(code="EO"), [b.OIL])
    setup.set_up(oil.user, sample.analyses.get(), {"solvent_until_min": D(0)})
    for replicate in range(3):
        run = oil.arrive(b.table((30.0, 200 + replicate / 1000), (51.0, 100.0), (54.0, 700.0)), "EO")
        determinations.assign(oil.user, run, sample.analyses.get())
    assert share_and_holds() == (70, set())
    return sample


def share_and_holds():
    queue.drain()
    analysis = Analysis.objects.get()
    result = analysis.current.outcome.result("alone")
    return result and result.verdict.value, {hold.code for hold in deviations.open_holds(analysis.sample)}


def correct_ladder(oil):
    services.confirm_ladder(oil.user, Ladder.objects.latest("pk"), {10: 3, 31: 66}, reason="One carbon out.")


def correct_library(oil):
    services.set_index(oil.user, "alone", "dimethyl", D(2500), reason="Mistyped.")


either = pytest.mark.parametrize("correct", [correct_ladder, correct_library])


@either
def test_an_open_sample_follows(oil, sample, correct):
    correct(oil)
    assert share_and_holds() == FOLLOWED


@either
def test_a_submitted_sample_is_held_and_follows_once_returned(oil, sample, reviewer, correct):
    review.submit(oil.user, sample)
    correct(oil)
    assert share_and_holds() == (70, {"unfounded_name"})
    with pytest.raises(MethodError):
        desk.sign(reviewer, sample)
    review.send_back(reviewer, sample, reason="The names are in doubt.")
    assert share_and_holds() == FOLLOWED


def test_a_signed_sample_is_flagged_and_follows_once_reopened(oil, sample, reviewer):
    points = {point.code for point in gather(desk.fresh(sample)).points}
    assert points & {"by_index", "renamed"} == {"by_index"}
    review.submit(oil.user, sample)
    desk.sign(reviewer, sample)
    correct_ladder(oil)
    assert share_and_holds()[0] == 70
    assert Analysis.objects.get().newer
    review.reopen(reviewer, sample, reason="The ladder was wrong.")
    assert share_and_holds() == FOLLOWED


def test_without_a_ladder_for_its_run_conditions_the_names_are_taken_back(oil, sample):
    since = Ladder.objects.latest("pk").at + timedelta(seconds=5)
    oil.set_conditions(since, oven_start_c=D(60), ramp_c_per_min=D(5), oven_end_c=D(220))
    assert share_and_holds()[0] is None
    assert in_russian(reason__startswith="taken back")[1].startswith("отменено по методике")
