from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta, timezone

import pytest
from django.db import connection

from lims.core.prepared import only, prepared
from lims.jobs.models import Job

NOON = datetime(2026, 3, 1, 12, tzinfo=UTC)


@prepared
def targets(kind, retry_at):
    return Job.objects.filter(kind=kind, retry_at=retry_at).values_list("target", flat=True)


@prepared
def with_id(pk):
    return Job.objects.filter(pk=pk)


def test_each_call_has_its_own_arguments_and_reads_afresh(db):
    Job(kind="50%s' --", target=1, retry_at=NOON).save()
    Job(kind="other", target=2).save()
    assert targets("50%s' --", NOON.astimezone(timezone(timedelta(hours=8)))) == [1]
    assert (targets("other", NOON), targets("other", None)) == ([], [2])
    Job(kind="other", target=3).save()
    assert targets("other", None) == [2, 3]


def test_constants_reach_the_planner_and_only_arguments_are_bound(db):
    @prepared
    def untried(target):
        return Job.objects.filter(kind="50%s' --", error__contains="5%", attempts__lt=1, target=target)

    def watch(execute, sql, params, many, context):
        bound.extend(params)
        return execute(sql, params, many, context)

    job, bound = Job.objects.create(kind="50%s' --", error="25% done", target=7), []
    Job.objects.create(kind=job.kind, error="25 done", target=7)
    with connection.execute_wrapper(watch):
        assert untried(7) == [job]
    assert bound == [7]


def test_records_come_whole_and_a_missing_one_raises(db):
    job = Job.objects.create(kind="read", target=1, retry_at=NOON, bulk=True)
    found = only(with_id(job.pk), Job)
    assert (found, found.retry_at, found.bulk) == (job, NOON, True)
    with pytest.raises(Job.DoesNotExist):
        only(with_id(job.pk + 1), Job)


def test_an_argument_that_a_filter_would_have_to_convert_is_refused(db):
    with pytest.raises(TypeError, match="cannot take a Job"):
        with_id(Job(pk=1))


def test_each_thread_uses_its_own_connection(transactional_db):
    job = Job.objects.create(kind="read", target=1)

    def read():
        try:
            return with_id(job.pk)
        finally:
            connection.close()

    with ThreadPoolExecutor(1) as other:
        assert with_id(job.pk) == other.submit(read).result() == [job]


def test_only_prepared_queries_are_planned_on_the_server(db):
    """Others may have more values than a prepared statement takes."""
    for _ in range(3):
        assert with_id(0) == []
        assert not Job.objects.filter(target__in=range(70_000 if connection.vendor == "postgresql" else 9))
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT statement FROM pg_prepared_statements WHERE statement LIKE '%jobs_job%'")
            assert [
                sql
                for (sql,) in cursor
                if sql.endswith('"jobs_job"."id" = ($1) ORDER BY "jobs_job"."id" ASC')
            ]
