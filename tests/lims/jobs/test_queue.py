import threading
from datetime import timedelta

import pytest
from django.db import connection

from lims.accounts.models import Lab
from lims.audit import trail
from lims.core.storage import StoreUnavailable
from lims.jobs import queue
from lims.jobs.models import Job
from tests.running import wait_for


@pytest.fixture
def kind(lab, monkeypatch):
    """`kind(work)` registers a job for this test alone."""
    monkeypatch.setattr(queue, "_kinds", {})
    return lambda work, **options: queue.job(f"test-{len(queue._kinds)}", **options)(work)


def run_next():
    if waiting := queue.next_two():
        queue.take(waiting[0])
    return bool(waiting)


def work_off():
    while run_next():
        pass


def later(**span):
    """As if that much time had passed."""
    for job in Job.objects.all():
        job.touched_at -= timedelta(**span)
        job.retry_at = job.retry_at and job.retry_at - timedelta(**span)
        job.save()


def raising(error):
    def work(target):
        raise error

    return work


def test_an_upload_goes_ahead_of_bulk_work(kind):
    done = []
    many, batch, upload = kind(done.append), kind(done.append, bulk=True), kind(done.append)
    many.enqueue(*range(100, 130))
    batch.enqueue(200)
    run_next()
    upload.enqueue(1)
    work_off()
    assert done == [100, 1, *range(101, 130), 200]


def test_a_record_that_someone_waits_for_leaves_the_bulk_and_runs_once(kind):
    done = []
    evaluate = kind(done.append)
    evaluate.enqueue(*range(30))
    evaluate.enqueue(29)
    evaluate.enqueue(*range(30))
    work_off()
    assert done == [29, *range(29)]


def test_bulk_work_takes_one_worker_and_leaves_the_others_free(kind):
    done = []
    upload = kind(done.append)

    def work(target):
        if target == 100:
            upload.enqueue(1)
            work_off()  # another worker, meanwhile
        done.append(target)

    kind(work, bulk=True).enqueue(100, 101)
    work_off()
    assert done == [1, 100, 101]


def test_a_change_during_a_job_runs_it_again_afterwards_and_not_beside_it(kind):
    events = []

    def work(target):
        events.append("start")
        if len(events) == 1:
            evaluate.enqueue(target)
            work_off()
        events.append("end")

    evaluate = kind(work)
    evaluate.enqueue(1)
    work_off()
    assert events == ["start", "end", "start", "end"]


def test_a_killed_workers_job_is_taken_up_within_a_minute(kind):
    done = []
    kind(done.append).enqueue(1)
    Job.objects.update(status="running", attempts=1)
    later(seconds=20)
    queue.sweep()
    assert Job.objects.get().status == "running"
    later(seconds=30)
    queue.sweep()
    later(seconds=2)
    work_off()
    assert (done, Job.objects.exists()) == ([1], False)


def test_a_worker_that_was_only_slow_does_not_end_the_next_attempt(kind):
    def work(target):
        later(minutes=1)
        queue.sweep()
        evaluate.enqueue(target)  # a change that this attempt has not seen

    evaluate = kind(work)
    evaluate.enqueue(1)
    run_next()
    assert Job.objects.get().status == "queued"


@pytest.mark.django_db(transaction=True)
def test_a_long_job_keeps_its_lease(kind, settings):
    settings.JOB_LEASE_SECONDS = 0.2
    renewed = []

    def work(target):
        started = Job.objects.get().touched_at
        renewed.append(wait_for(lambda: Job.objects.get().touched_at > started + timedelta(seconds=0.2)))

    kind(work).enqueue(1)
    run_next()
    wait_for(lambda: "lease" not in {thread.name for thread in threading.enumerate()})
    assert renewed == [True]


def test_a_job_that_two_workers_saw_runs_once(kind):
    done = []

    def work(target):
        done.append(target)
        queue.take(seen_by_the_other)

    kind(work).enqueue(1)
    (seen_by_the_other,) = queue.next_two()
    run_next()
    assert done == [1]


@pytest.mark.django_db(transaction=True)
def test_a_waiting_job_does_not_start_before_the_change_that_counts_on_it_is_committed(kind, woken):
    names = []
    evaluate = kind(lambda _: names.append(Lab.current().name))
    evaluate.enqueue(1)

    def worker():
        run_next()
        connection.close()

    with trail.writing():
        lab = Lab.current()
        lab.name = "Changed"
        lab.save()
        evaluate.enqueue(1)  # it is waiting already, so no other is queued
        (thread := threading.Thread(target=worker)).start()
        thread.join(0.3)
    thread.join()
    assert names == ["Changed"]


def test_a_job_that_always_fails_stops_with_a_visible_reason(kind, pages, analyst):
    kind(raising(ZeroDivisionError("no peak area"))).enqueue(1)
    for _ in range(3):
        work_off()
        later(minutes=1)
    assert not run_next()
    assert (Job.objects.get().status, Job.objects.get().attempts) == ("failed", 3)
    assert "ZeroDivisionError: no peak area" in pages(analyst).get("/").text


def test_a_failure_that_cannot_be_noted_on_its_record_still_stops(kind):
    kind(raising(ValueError("first")), on_failure=raising(KeyError("second"))).enqueue(1)
    queue.drain()
    assert (Job.objects.get().status, Job.objects.get().error) == ("failed", "ValueError: first")


def test_an_outage_is_waited_out_for_most_of_an_hour_and_no_longer(kind):
    kind(raising(StoreUnavailable("not mounted"))).enqueue(1)
    minutes = 0
    while Job.objects.get().status != "failed":
        work_off()
        later(minutes=1)
        minutes += 1
    assert 45 < minutes < 90


@pytest.fixture
def woken(monkeypatch):
    calls = []
    monkeypatch.setattr(queue, "_wake", calls.append)
    return calls


def test_a_woken_worker_goes_on_to_the_jobs_that_it_queues(kind, woken, django_capture_on_commit_callbacks):
    done = []
    kind(kind(done.append).enqueue).enqueue(7)
    with django_capture_on_commit_callbacks(execute=True):
        queue.take_turn()
    assert (done, woken) == ([7], [])


def test_a_worker_with_work_for_two_wakes_one_other(kind, woken):
    done = []
    kind(done.append).enqueue(1, 2, 3, 4)
    queue.take_turn()
    assert (done, woken) == ([1, 2, 3, 4], [1])


def test_what_does_not_fit_in_a_turn_is_handed_on(kind, woken, monkeypatch):
    monkeypatch.setattr(queue, "TURN_SECONDS", -1)
    kind(print).enqueue(1)
    queue.take_turn()
    assert (Job.objects.count(), woken) == (1, [1])
