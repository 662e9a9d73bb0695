"""Working out an analysis from the stored facts, and keeping the answer as a revision."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from django.db.models import QuerySet

from lims.audit import trail
from lims.audit.models import digest
from lims.core.prepared import only, prepared
from lims.core.signals import results_changed
from lims.factors.models import FactorSet
from lims.samples import history
from lims.samples.concluding import conclude
from lims.samples.judging import Judge
from lims.samples.measuring import Measurer
from lims.samples.models import Analysis, Basis, Evaluation, Sample
from lims.samples.outcome import Outcome
from lims.specifications.models import Specification
from methods.acceptance import Status

Standing = Analysis.Standing


def load(analysis_id: int) -> Analysis:
    return only(_whole(analysis_id), Analysis)


@prepared
def _whole(analysis_id: int) -> QuerySet[Analysis]:
    related = ("sample", "method", "calibration", "factors__method", "specification")
    return Analysis.objects.select_related(*related).filter(pk=analysis_id)


def work_out(analysis: Analysis) -> Outcome:
    measurer, specification = Measurer(analysis), analysis.specification
    measured = measurer.measure_all()
    dilution = analysis.sample.dilution if analysis.calibrated else Decimal(1)
    restarts = [series.restart(dilution) for series in analysis.series.all()]
    specified = specification.definition.keys if specification else ()
    judge = Judge(
        analysis.definition, analysis.unit, dilution, measured, restarts, analysis.analytes, specified
    )
    outcome = conclude(judge, specification.definition if specification else None)
    return replace(
        outcome,
        results=history.with_holds(analysis, outcome.results),
        rests_on=tuple(sorted(measurer.rests_on)),
        specification=analysis.specification_id,
    )


def _adopt(analysis: Analysis) -> None:
    """An unsigned analysis takes the specification in force and, if it needs them, the latest factors."""
    analysis.specification = Specification.in_force(analysis.sample.product, analysis.method.key)
    rules = analysis.definition.fatty_acids
    if rules and rules.factors == "measured" and not analysis.factors_id:
        sets = FactorSet.objects.filter(method__key=analysis.method.key, withdrawn="")
        used = analysis.determinations.values("chromatogram__injection__instrument")
        analysis.factors = sets.filter(runs__chromatogram__injection__instrument__in=used).first()


def evaluate(analysis_id: int) -> None:
    """Bring an analysis up to date, with no writer in between."""
    with trail.writing():
        if draft := _draft(analysis_id):
            _store(*draft)


def evaluate_beside_writers(analysis_id: int, asked_again: Callable[[int], bool]) -> None:
    """The same for a worker, which takes the writer's lock only to store the answer.

    If the sample has changed meanwhile, or something that it rests on, the answer is worked out again.
    """
    seen = trail.last_number()
    draft = _draft(analysis_id)
    with trail.writing():
        if draft and not asked_again(analysis_id) and not trail.changed_since(draft[0].sample, seen):
            _store(*draft)
        else:
            evaluate(analysis_id)


def _draft(analysis_id: int) -> tuple[Analysis, Outcome] | None:
    """It writes nothing."""
    analysis = load(analysis_id)
    if analysis.withdrawn or analysis.sample.state not in (*Sample.LIVE, *Sample.SIGNED):
        return None
    if analysis.sample.state in Sample.LIVE:
        _adopt(analysis)
    return analysis, work_out(analysis)


def _store(analysis: Analysis, outcome: Outcome) -> None:
    if analysis.sample.state in Sample.SIGNED:
        differs = analysis.current and _differs(analysis.current.outcome, outcome)
        analysis.newer = _revision(analysis, outcome) if differs else None
    else:
        analysis.conformity = outcome.conformity.status if outcome.conformity else ""
        empty = not outcome.determinations and not analysis.current_id
        analysis.current, analysis.newer = None if empty else _revision(analysis, outcome), None
        analysis.standing = standing(analysis, outcome)
    analysis.save()
    results_changed.send(Analysis, analysis=analysis, outcome=outcome)


def _differs(signed: Outcome, now: Outcome) -> bool:
    known = {hold.key for hold in signed.holds}
    gone = set(signed.rests_on) - set(now.rests_on)  # another calibration may happen to give the same figures
    return bool(gone) or signed.facts() != now.facts() or any(hold.key not in known for hold in now.holds)


def _revision(analysis: Analysis, outcome: Outcome) -> Evaluation:
    content = outcome.to_json()
    sha256, last = digest(content), analysis.evaluations.defer("content").first()
    if last and last.sha256 == sha256:
        return last
    evaluation = Evaluation(
        analysis=analysis, number=last.number + 1 if last else 1, content=content, sha256=sha256
    )
    evaluation.save()
    Basis.objects.bulk_create(Basis(evaluation=evaluation, address=address) for address in outcome.rests_on)
    return evaluation


def standing(analysis: Analysis, outcome: Outcome) -> str:
    """The most pressing thing about it."""
    counted = [measured for measured in outcome.determinations if not measured.excluded]
    statuses = {result.verdict.status for result in outcome.results}
    if not counted:
        return Standing.WAITING
    unread = any(measured.problem for measured in counted)  # it may hold other analytes, or a contradiction
    if unread or not outcome.results or any(result.undecided for result in outcome.results):
        return Standing.UNDECIDED
    if Status.REJECTED in statuses:
        return Standing.REJECTED
    if Status.NEEDS_MORE in statuses:
        return Standing.NEEDS_MORE
    if outcome.holds:
        covered = set(analysis.sample.deviations.filter(withdrawn="").values_list("hold_key", flat=True))
        if any(hold.key not in covered for hold in outcome.holds):
            return Standing.HELD
    return Standing.READY
