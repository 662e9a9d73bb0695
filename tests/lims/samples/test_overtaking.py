"""A worker evaluates outside the writer's lock, so a change may come between its reading and its storing."""

import pytest

from lims.jobs import queue
from lims.samples import evaluation, jobs
from lims.samples.models import Analysis, Evaluation, Sample


@pytest.fixture
def meanwhile(monkeypatch):
    """Runs the next job with a change just after it has worked its answer out. Counts the workings."""

    def run(change):
        work_out, outcomes = evaluation.work_out, []

        def interrupted(analysis):
            outcomes.append(work_out(analysis))
            if len(outcomes) == 1:
                change()
            return outcomes[-1]

        monkeypatch.setattr(evaluation, "work_out", interrupted)
        queue.take(*queue.next_two())
        return len(outcomes)

    return run


def test_an_answer_that_nothing_overtook_is_worked_out_once(bench, meanwhile):
    bench().enter("10.2", "10.8")
    assert meanwhile(bench) == 1  # another sample is registered
    assert Analysis.objects.earliest("pk").standing == "ready"


def test_no_revision_lacks_a_determination_that_came_meanwhile(bench, meanwhile):
    sample = bench()
    sample.enter("10.2")
    meanwhile(lambda: sample.enter("10.8"))
    assert [len(each.outcome.determinations) for each in Evaluation.objects.all()] == [2]


def test_a_change_elsewhere_that_calls_for_evaluating_is_not_passed_over(bench, meanwhile):
    bench().enter("10.2")
    assert meanwhile(lambda: jobs.evaluate.enqueue(Analysis.objects.get().pk)) == 2


def test_a_sample_cancelled_meanwhile_gets_no_result(bench, meanwhile):
    def cancel():
        sample = Sample.objects.get()
        sample.state = Sample.State.CANCELLED
        sample.save()

    bench().enter("10.2", "10.8")
    meanwhile(cancel)
    assert not Evaluation.objects.exists()
