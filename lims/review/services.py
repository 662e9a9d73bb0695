"""A sample's way from the bench to a signature, and back."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from django.db import transaction
from django.http import HttpRequest

from lims.accounts.models import User
from lims.audit import trail
from lims.core.errors import Refused, attempt
from lims.core.roles import QA, REVIEWERS, STAFF, require_role
from lims.jobs.models import Job
from lims.review import signals, signing
from lims.review.authors import authors
from lims.review.gathering import gather
from lims.review.models import Decision, Policy, Signed, last, revision_of
from lims.samples import deviations, evaluation, jobs
from lims.samples.models import Analysis, Determination, Sample
from methods.text import Text

R = TypeVar("R")
Kind, State = Decision.Kind, Sample.State

MOST_AT_ONCE = 50
FINISHED = (Analysis.Standing.READY, Analysis.Standing.HELD)


def on_fresh_results(sample: Sample, act: Callable[[], R]) -> R:
    """Work the sample out again and act on that, with no writer in between.

    The new results are kept even if the act is refused, so that whoever tries again sees them.
    """
    with trail.writing():
        with trail.acting(None):
            for analysis_id in sample.analyses.filter(withdrawn="").values_list("pk", flat=True):
                evaluation.evaluate(analysis_id)
        sample.refresh_from_db()
        try:
            with transaction.atomic():
                return act()
        except Refused as error:
            refusal = error
    raise refusal


def still_working(sample: Sample) -> Text | None:
    """Why the results may yet change by themselves. An evaluation does not count: it is done on the spot."""
    statuses = set(jobs.unfinished(sample).exclude(kind="evaluate").values_list("status", flat=True))
    if Job.Status.FAILED in statuses:
        return Text("A calculation that these results need has failed. Try it again from the home page.")
    return Text("The results are still being calculated. Try again in a moment.") if statuses else None


def _unfinished(sample: Sample) -> Text | None:
    unfinished = sample.analyses.filter(withdrawn="").exclude(standing__in=FINISHED)
    if names := [analysis.method.designation for analysis in unfinished]:
        return Text("Not every analyte of {methods} has a result yet.", methods=names)
    return None


def _refuse(why: Text | None) -> None:
    if why:
        raise Refused(why.template, **why.values)


def _decide(user: User, sample: Sample, kind: str, state: str, reason: str = "", **more: Any) -> Decision:
    sample.state = state
    sample.save()
    revision = revision_of(sample) + (kind == Kind.APPROVED)  # this approval is not counted yet
    who = {"user": user, "name": str(user), "role": user.role}
    return Decision(sample=sample, revision=revision, kind=kind, reason=reason, **who, **more).checked_save()


def submit(user: User, sample: Sample) -> Decision:
    """Hand the results in for review. Holds do not stop that; they stop the approval."""
    require_role(user, STAFF)
    return on_fresh_results(sample, lambda: _submit(user, sample))


@trail.service(STAFF)
def _submit(user: User, sample: Sample) -> Decision:
    if sample.state == State.SUBMITTED:
        raise Refused("Sample {code} is submitted already.", code=sample.code)
    sample.require_open()
    _refuse(still_working(sample) or _unfinished(sample))
    return _decide(user, sample, Kind.SUBMITTED, State.SUBMITTED)


def obstacle(user: User, sample: Sample) -> Text | None:
    """Why this user cannot approve the sample now, if there is a reason."""
    if sample.state in Sample.SIGNED:
        return Text("Sample {code} is approved already.", code=sample.code)
    if sample.state != State.SUBMITTED:
        return Text("Sample {code} is not waiting for review.", code=sample.code)
    if not user.may_review:
        return Text("Only a reviewer or a QA manager can approve results.")
    if not Policy.current().one_person and user in authors(sample):
        return Text("You worked on this sample or submitted it, so someone else must approve it.")
    if why := still_working(sample) or _unfinished(sample):
        return why
    if deviations.open_holds(sample):
        return Text("The results are on hold. Each hold must be cleared or accepted first.")
    return None


def approve(
    user: User, sample: Sample, *, shown: str, password: str, request: HttpRequest | None = None
) -> Decision:
    """Sign. `shown` is the SHA-256 of the dossier that the user has read."""
    (outcome,) = approve_many(user, {sample: shown}, password=password, request=request).values()
    if isinstance(outcome, Refused):
        raise outcome
    return outcome


def approve_many(
    user: User, shown: Mapping[Sample, str], *, password: str, request: HttpRequest | None = None
) -> dict[Sample, Decision | Refused]:
    """One password, and a signature for each sample. One that is refused does not stop the others."""
    require_role(user, REVIEWERS)
    _require_few(len(shown))
    signing.require_password(user, password, request)
    return {sample: attempt(_approve_fresh, user, sample, sha256) for sample, sha256 in shown.items()}


def submit_many(user: User, samples: list[Sample]) -> dict[Sample, Decision | Refused]:
    require_role(user, STAFF)
    _require_few(len(samples))
    return {sample: attempt(submit, user, sample) for sample in dict.fromkeys(samples)}


def _require_few(count: int) -> None:
    if not 0 < count <= MOST_AT_ONCE:
        raise Refused("Choose from 1 to {limit} samples.", limit=MOST_AT_ONCE)


def _approve_fresh(user: User, sample: Sample, shown: str) -> Decision:
    return on_fresh_results(sample, lambda: _approve(user, sample, shown))


@trail.service(REVIEWERS)
def _approve(user: User, sample: Sample, shown: str) -> Decision:
    _refuse(obstacle(user, sample))
    dossier = gather(sample)
    if dossier.sha256 != shown:
        raise Refused("Something has changed since you opened this, so nothing was signed. Read it again.")
    signature: dict[str, Any] = {
        "meaning": signing.MEANING,
        "content": dossier.to_json(),
        "sha256": dossier.sha256,
    }
    own_work = user in authors(sample)
    approval = _decide(user, sample, Kind.APPROVED, State.APPROVED, own_work=own_work, **signature)
    evaluations = filter(None, (testing.evaluation for testing in dossier.testings))
    Signed.objects.bulk_create(Signed(approval=approval, evaluation_id=pk) for pk in evaluations)
    signals.approved.send(Decision, approval=approval)
    return approval


def may_return(user: User, sample: Sample) -> bool:
    submission = last(sample, Kind.SUBMITTED)
    return user.may_review or bool(submission and submission.user_id == user.pk)


@trail.service(STAFF)
def send_back(user: User, sample: Sample, *, reason: str) -> Decision:
    """Return it to the bench. Whoever submitted it may also take it back."""
    reason = trail.require_reason(reason)
    sample.refresh_from_db()
    if sample.state != State.SUBMITTED:
        raise Refused("Sample {code} is not waiting for review.", code=sample.code)
    if not may_return(user, sample):
        require_role(user, REVIEWERS)
    _catch_up(sample)
    return _decide(user, sample, Kind.RETURNED, State.RETURNED, reason)


@trail.service(REVIEWERS)
def reopen(user: User, sample: Sample, *, reason: str) -> Decision:
    """Begin the next revision. The signatures and reports of earlier ones stay as they are."""
    reason = trail.require_reason(reason)
    sample.refresh_from_db()
    if sample.state in Sample.LIVE:
        raise Refused("Sample {code} is not locked.", code=sample.code)
    if sample.state == State.INVALIDATED:
        require_role(user, QA)
    _catch_up(sample)
    return _decide(
        user, sample, Kind.REOPENED, State.IN_ANALYSIS if _begun(sample) else State.REGISTERED, reason
    )


def _catch_up(sample: Sample) -> None:
    """With whatever could not change it while it was locked."""
    jobs.evaluate.enqueue(*sample.analyses.filter(withdrawn="").values_list("pk", flat=True))


def _begun(sample: Sample) -> bool:
    return Determination.objects.filter(analysis__sample=sample).exists()


def may_cancel(user: User, sample: Sample) -> bool:
    """Nobody tests until it passes: a sample with results does not vanish on its analyst's word alone."""
    return user.may_review or not _begun(sample)


@trail.service(STAFF)
def cancel(user: User, sample: Sample, *, reason: str) -> Decision:
    reason = trail.require_reason(reason)
    sample.require_open()
    if last(sample, Kind.APPROVED):
        raise Refused("Sample {code} has been approved before. QA can invalidate it.", code=sample.code)
    if not may_cancel(user, sample):
        require_role(user, REVIEWERS)
    return _decide(user, sample, Kind.CANCELLED, State.CANCELLED, reason)


@trail.service(QA)
def invalidate(user: User, sample: Sample, *, reason: str) -> Decision:
    """Take back signed results that cannot be corrected, and with them their reports."""
    reason = trail.require_reason(reason)
    sample.refresh_from_db()
    if sample.state == State.INVALIDATED:
        raise Refused("That has been done already.")
    if not last(sample, Kind.APPROVED):
        raise Refused("Sample {code} has never been approved. Cancel it instead.", code=sample.code)
    return _decide(user, sample, Kind.INVALIDATED, State.INVALIDATED, reason)


def mark_reported(sample: Sample) -> None:
    """For the worker, under the writer's lock, once a report is stored."""
    sample.refresh_from_db()
    if sample.state == State.APPROVED:
        sample.state = State.REPORTED
        sample.save()


@trail.service(QA)
def set_policy(user: User, *, one_person: bool, reason: str) -> Policy:
    trail.require_reason(reason)
    policy = Policy.current()
    policy.one_person = one_person
    return policy.checked_save()
