"""The decision that a result may go out in spite of a hold."""

from collections.abc import Sequence

from lims.accounts.models import User
from lims.audit import trail
from lims.core.errors import Refused
from lims.core.holds import Hold, distinct
from lims.core.roles import QA, REVIEWERS
from lims.samples import evaluation
from lims.samples.judging import EXCLUDED
from lims.samples.models import Deviation, Sample


def open_holds(sample: Sample) -> list[Hold]:
    analyses = sample.analyses.filter(withdrawn="").select_related("current")
    holds = distinct(hold for each in analyses if each.current for hold in each.current.outcome.holds)
    deviations = list(sample.deviations.all())
    return [hold for hold in holds if not any(deviation.covers(hold) for deviation in deviations)]


def may_accept(user: User, hold: Hold) -> bool:
    return user.may_review if hold.code == EXCLUDED else user.is_qa


@trail.service(REVIEWERS)
def accept(user: User, sample: Sample, hold_keys: Sequence[str], *, reason: str) -> list[Deviation]:
    reason = trail.require_reason(reason)
    _require_unsigned(sample)
    holds = {hold.key: hold for hold in open_holds(sample)}
    if not hold_keys or not holds.keys() >= set(hold_keys):
        raise Refused("Choose among the holds that the sample has now.").on("holds")
    if not all(may_accept(user, holds[key]) for key in hold_keys):
        raise Refused("Only a QA manager can record a deviation for this hold.").on("holds")
    deviations = [
        Deviation(
            sample=sample,
            hold_key=key,
            hold_code=holds[key].code,
            hold_text=holds[key].text,
            reason=reason,
            accepted_by=user,
        ).checked_save()
        for key in dict.fromkeys(hold_keys)
    ]
    _judge_again(sample)
    return deviations


@trail.service(QA)
def withdraw(user: User, deviation: Deviation, *, reason: str) -> Deviation:
    _require_unsigned(deviation.sample)
    deviation.withdraw(reason)
    _judge_again(deviation.sample)
    return deviation


def _require_unsigned(sample: Sample) -> None:
    sample.refresh_from_db()
    if sample.state != Sample.State.SUBMITTED:
        sample.require_open()


def _judge_again(sample: Sample) -> None:
    for analysis in sample.analyses.filter(withdrawn="").select_related("current"):
        if analysis.current:
            analysis.standing = evaluation.standing(analysis, analysis.current.outcome)
            analysis.save()
