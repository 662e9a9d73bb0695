"""Evaluating in the worker, whenever something that a result rests on has changed."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.dispatch import receiver

from lims.calibration.models import Mix
from lims.core.errors import Refused
from lims.core.prepared import prepared
from lims.core.signals import circumstances_changed, codes_registered, injection_changing, peaks_changed
from lims.core.words import fold
from lims.factors.models import FactorSet
from lims.factors.services import factors_changed
from lims.injections.models import Chromatogram, Injection
from lims.jobs import queue
from lims.samples import evaluation
from lims.samples.models import Determination, Sample
from lims.samples.waiting import unfinished as unfinished
from lims.specifications.models import Specification
from lims.specifications.services import in_force_changed


@queue.job("evaluate")
def evaluate(analysis_id: int) -> None:
    evaluation.evaluate_beside_writers(analysis_id, asked_again=evaluate.is_waiting)


def _evaluate_those_with(**lookup: Any) -> None:
    determinations = Determination.objects.filter(**lookup, analysis__withdrawn="")
    # The newest first: someone is waiting for them.
    evaluate.enqueue(
        *determinations.order_by("-analysis_id").values_list("analysis_id", flat=True).distinct()
    )


@receiver(peaks_changed)
def _peaks_changed(chromatogram: Chromatogram, **_: Any) -> None:
    evaluate.enqueue(*_resting_on(chromatogram.pk))


@prepared
def _resting_on(chromatogram_id: int) -> QuerySet[Determination, int]:
    own = Determination.objects.filter(chromatogram=chromatogram_id, analysis__withdrawn="")
    return own.values_list("analysis_id", flat=True)


@receiver(circumstances_changed)
def _circumstances_changed(
    instrument_ids: list[int], since: datetime | None, until: datetime | None, **_: Any
) -> None:
    _evaluate_those_with(chromatogram__in=Chromatogram.between(instrument_ids, since, until))


@receiver(circumstances_changed)
def _column_may_have_changed(sender: type, **_: Any) -> None:
    """Entered areas have a column but no instrument."""
    if sender.__module__.startswith("lims.qualification"):
        _evaluate_those_with(column__isnull=False)


@receiver(factors_changed)
def _factors_changed(factor_set: FactorSet, **_: Any) -> None:
    _evaluate_those_with(analysis__factors=factor_set)
    _evaluate_those_with(
        analysis__factors=None,
        analysis__method__key=factor_set.method.key,
        analysis__sample__state__in=Sample.LIVE,
    )


@receiver(in_force_changed)
def _specification_changed(specification: Specification, **_: Any) -> None:
    _evaluate_those_with(
        analysis__method__key=specification.method_key, analysis__sample__state__in=Sample.LIVE
    )


@receiver(codes_registered, sender=Mix)
def _guard_sample_codes(codes: list[str], **_: Any) -> None:
    """The mix's injections would go to the sample."""
    if sample := Sample.objects.filter(folded_code__in=map(fold, codes)).first():
        raise Refused("{code} is the code of a sample. Choose another.", code=sample.code).on("code")


@receiver(injection_changing)
def _guard_locked_samples(injection: Injection, **_: Any) -> None:
    samples = Sample.objects.filter(
        analyses__determinations__chromatogram__injection=injection,
        analyses__determinations__chromatogram__in_use=True,
    )
    for sample in samples.exclude(state=Sample.State.CANCELLED):
        sample.require_open()
