"""Who had a hand in a sample's determinations, in any revision. The audit trail knows."""

from decimal import Decimal

from django.db.models import Q, QuerySet

from lims.accounts.models import User
from lims.audit import trail
from lims.audit.models import Entry
from lims.core.roles import Role
from lims.injections.models import Chromatogram, PeakList, Reprocessed, RetentionTable, Source
from lims.review.models import Decision, last
from lims.samples.models import Sample

UPLOAD = "intake.upload"
# Whatever else shows in a sample's history counts as work on it, so a new kind of record is covered.
OVERSIGHT = (
    "review.",
    "reports.",
    "quality.",
    "comparisons.",
    "samples.deviation",
    "samples.evaluation",
)


def authors(sample: Sample) -> list[User]:
    """Those who may not approve it: whoever worked on it, and whoever handed it in."""
    made = Chromatogram.objects.filter(determination__analysis__sample=sample)
    ids = {entry.user_id for entry in _entries(sample, made) if _is_work(entry)}
    # What the worker does at a person's request is in the trail under no name.
    ids.update(sample.analyses.values_list("determinations__author", flat=True))
    ids.update(PeakList.objects.filter(chromatogram__in=made).values_list("author", flat=True))
    changed = Reprocessed.objects.filter(chromatogram__in=made, outcome=Reprocessed.Outcome.CHANGED)
    ids.update(changed.values_list("batch__author", flat=True))
    if submission := last(sample, Decision.Kind.SUBMITTED):
        ids.add(submission.user_id)
    return list(User.objects.filter(pk__in=ids - {None}).exclude(role=Role.AGENT))


def _entries(sample: Sample, made: QuerySet[Chromatogram]) -> list[Entry]:
    injections = list(made.values_list("injection", flat=True))
    uploads = Source.objects.filter(injection__in=injections).values_list("raw__upload", flat=True)
    tables = RetentionTable.objects.filter(read_from__in=made).values_list("pk", flat=True)
    owners = [trail.address(sample), *(f"injections.injection:{pk}" for pk in injections)]
    concerned = Q(owner__in=[*owners, *(f"{UPLOAD}:{pk}" for pk in uploads)]) | Q(
        model=trail.kind(RetentionTable), record__in=[str(pk) for pk in tables]
    )
    entries = Entry.objects.filter(concerned).only("user", "action", "model", "after").order_by()
    return [entry for entry in entries if entry.user_id]


def _is_work(entry: Entry) -> bool:
    created, fields = entry.action == Entry.Action.CREATED, entry.after.keys()
    if entry.model == "samples.sample":
        return "dilution" in fields and not (created and Decimal(entry.after["dilution"]) == 1)
    if entry.model == "samples.analysis":
        return not created and bool(fields - {"current", "newer", "specification"})
    if entry.model == UPLOAD:
        return bool(fields & {"answers", "sample"})
    return not entry.model.startswith(OVERSIGHT)
