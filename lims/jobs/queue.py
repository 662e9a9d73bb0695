"""Queueing and running jobs. A job takes a record's id and must be harmless when run twice.

A message to the broker only wakes a worker, which then takes the most urgent job from the database.
So the order is the same with any broker, and a lost message loses nothing.
"""

import logging
import time
from collections.abc import Callable, Collection
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import timedelta
from functools import partial

from django.db import InterfaceError, OperationalError, close_old_connections, connection, transaction
from django.db.models import CharField, Exists, Q, QuerySet, Value
from django.db.models.functions import Concat, Now
from django.utils import timezone

from lims.accounts.models import Lab, User
from lims.audit import trail
from lims.celery import app
from lims.core.prepared import prepared
from lims.core.roles import STAFF
from lims.core.storage import StoreUnavailable
from lims.core.words import printable
from lims.jobs import leases
from lims.jobs.models import Job

logger = logging.getLogger(__name__)

MAX_ATTEMPTS = 3
OUTAGES = (StoreUnavailable, OperationalError, InterfaceError)
MAX_ATTEMPTS_IN_OUTAGE = 20  # with pauses that double up to LONGEST_PAUSE, about an hour
LONGEST_PAUSE = timedelta(minutes=5)
ROUTINE = 10  # more records than this at once are bulk work
TURN_SECONDS = 1  # a worker goes from job to job for so long, which spares a message for each

_kinds: dict[str, "Kind"] = {}
_in_turn: ContextVar[bool] = ContextVar("in_turn", default=False)


@dataclass(frozen=True)
class Kind:
    name: str
    work: Callable[[int], None]
    on_failure: Callable[[int], None] | None
    bulk: bool

    def enqueue(self, *targets: int) -> None:
        """Queue work on these records, unless it is waiting already. It starts after the commit."""
        if not targets:
            return
        wanted = dict.fromkeys(targets)
        bulk = self.bulk or len(wanted) > ROUTINE
        with trail.writing():
            rows = _not_running(self.name, *(wanted if len(wanted) <= ROUTINE else ()))
            known = [row for row in rows if row[0] in wanted]
            waiting = set()
            for target, status, was_bulk, pk in known:
                if status == Job.Status.FAILED or (was_bulk and not bulk):
                    Job.objects.filter(pk=pk).delete()
                else:
                    waiting.add(target)
            new = [Job(kind=self.name, target=each, bulk=bulk) for each in wanted if each not in waiting]
            if Job.objects.bulk_create(new) and not _in_turn.get():  # else this worker goes on to them
                transaction.on_commit(partial(_wake, 1 if bulk else len(new)))

    def is_waiting(self, target: int) -> bool:
        """Whether work on this record is queued, besides any that is running. Ask under the writer's lock."""
        return bool(_not_running(self.name, target))


@prepared
def _not_running(kind: str, *targets: int) -> QuerySet[Job, tuple[int, str, bool, int]]:
    """Without targets, all of that kind. None can be claimed until the caller's change is committed."""
    jobs = Job.objects.select_for_update().filter(kind=kind).exclude(status=Job.Status.RUNNING)
    return (jobs.filter(target__in=targets) if targets else jobs).values_list(
        "target", "status", "bulk", "pk"
    )


def job(
    name: str, on_failure: Callable[[int], None] | None = None, *, bulk: bool = False
) -> Callable[[Callable[[int], None]], Kind]:
    """Register a kind of job. The name is stored with waiting jobs, so it must never change."""

    def register(work: Callable[[int], None]) -> Kind:
        _kinds[name] = Kind(name, work, on_failure, bulk)
        return _kinds[name]

    return register


def kinds_of(*packages: str) -> list[str]:
    return [name for name, kind in _kinds.items() if kind.work.__module__.startswith(packages)]


def _wake(workers: int) -> None:
    try:
        for _ in range(workers):
            app.send_task("lims.jobs.tasks.work", retry=False, ignore_result=True)
    except Exception as error:  # the work is committed and must be acknowledged; the sweep wakes a worker
        logger.warning("The broker did not take a message: %s", error)


def _startable() -> QuerySet[Job]:
    """Bulk jobs run one at a time, which leaves every other worker free for uploads."""
    running = Job.objects.filter(status=Job.Status.RUNNING)
    # As one text, so that the running jobs are looked up once, and not for each of a long backlog.
    work = Concat("kind", Value(" "), "target", output_field=CharField())
    return Job.objects.alias(work=work).filter(
        Q(retry_at=None) | Q(retry_at__lte=Now()),
        Q(bulk=False) | ~Exists(running.filter(bulk=True)),
        ~Q(work__in=running.values_list(work)),
        status=Job.Status.QUEUED,
    )


@prepared
def next_two() -> QuerySet[Job]:
    return _startable().order_by("bulk", "pk")[:2]


@prepared
def _next_queued(*kinds: str) -> QuerySet[Job]:
    queued = Job.objects.filter(status=Job.Status.QUEUED)
    return (queued.filter(kind__in=kinds) if kinds else queued).order_by("bulk", "pk")[:1]


def take_turn() -> None:
    """What a woken worker does. It wakes another if there is work for two, or more than fits in its turn."""
    end, alone = time.monotonic() + TURN_SECONDS, True
    token = _in_turn.set(True)
    try:
        while waiting := next_two():
            if time.monotonic() > end:
                _wake(1)
                return
            if alone and len(waiting) > 1:
                _wake(1)
                alone = False
            take(waiting[0])
    finally:
        _in_turn.reset(token)


def take(waiting: Job) -> None:
    """Run the job, unless another worker is quicker.

    The claim needs no writer's lock. It waits for whoever found this job queued, and so queued no other,
    to commit: the work will see their change.
    """
    unclaimed = Job.objects.filter(pk=waiting.pk, status=Job.Status.QUEUED, attempts=waiting.attempts)
    waiting.attempts += 1
    if unclaimed.update(status=Job.Status.RUNNING, attempts=waiting.attempts, touched_at=Now()):
        _run(waiting)


def _run(claimed: Job) -> None:
    try:
        with leases.renewing(claimed), timezone.override(Lab.current().zone), trail.acting(None):
            _kinds[claimed.kind].work(claimed.target)
    except Exception as error:
        logger.exception("Job %s failed.", claimed)
        if not connection.in_atomic_block:
            close_old_connections()  # the fault may have been the connection's
        limit = MAX_ATTEMPTS_IN_OUTAGE if isinstance(error, OUTAGES) else MAX_ATTEMPTS
        _give_back(claimed, f"{type(error).__name__}: {error}", limit)
    else:
        leases.held(claimed).delete()


def _give_back(failed: Job, error: str, max_attempts: int = MAX_ATTEMPTS) -> None:
    """Leave the job to be tried again after a pause or, after its last attempt, for a person."""
    exhausted, kind = failed.attempts >= max_attempts, _kinds.get(failed.kind)
    status = Job.Status.FAILED if exhausted else Job.Status.QUEUED
    pause = min(timedelta(seconds=2 ** (failed.attempts - 1)), LONGEST_PAUSE)
    with trail.writing():
        changed = leases.held(failed).update(
            status=status, error=printable(error, 2000), retry_at=Now() + pause
        )
        if changed and exhausted and kind and kind.on_failure:
            _show_on_record(failed, kind.on_failure)


def _show_on_record(failed: Job, on_failure: Callable[[int], None]) -> None:
    try:
        with transaction.atomic():
            on_failure(failed.target)
            Job.objects.filter(pk=failed.pk).delete()
    except Exception:  # the failed job stays, and the home page shows it
        logger.exception("The failure of job %s could not be noted on its record.", failed)


def sweep(*, after_restart: bool = False) -> None:
    """Take up whatever was dropped. `after_restart` is for the only worker, before it starts."""
    abandoned = Job.objects.filter(status=Job.Status.RUNNING) if after_restart else leases.expired()
    if abandoned.exists():
        with trail.writing():
            for each in abandoned:
                _give_back(each, "The worker stopped during this job.")
    _wake(_startable()[:ROUTINE].count())


def drain(kinds: Collection[str] = ()) -> None:
    """Run every queued job here and now, and those that they queue, without a worker or a pause."""
    while waiting := _next_queued(*kinds):
        take(waiting[0])


@trail.service(STAFF)
def retry_failed(user: User) -> None:
    for failed in Job.objects.filter(status=Job.Status.FAILED):
        _kinds[failed.kind].enqueue(failed.target)
