from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record, Revision
from lims.core.fields import SentenceField, person
from lims.core.roles import Role
from lims.review.dossier import Dossier
from lims.samples.models import Evaluation, Sample


class Policy(Record):
    """The lab's rule for review. There is one row."""

    one_person = models.BooleanField(
        _("one-person lab"),
        default=False,
        help_text=_("Lets a reviewer approve their own work. Each report that is approved so says it."),
    )

    class Meta:
        verbose_name = _("two-person rule")
        verbose_name_plural = _("two-person rule")

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    @classmethod
    def current(cls) -> "Policy":
        return cls.objects.order_by("pk").first() or cls()


class Decision(Revision):
    """One step of a sample through review. An approval is a signature, and holds what was signed."""

    class Kind(models.TextChoices):
        SUBMITTED = "submitted", _("submitted")
        RETURNED = "returned", _("returned")
        APPROVED = "approved", _("approved")
        REOPENED = "reopened", _("reopened")
        CANCELLED = "cancelled", _("cancelled")
        INVALIDATED = "invalidated", _("invalidated")

    audit_owner = "sample"
    audit_hashed = ("content",)

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="decisions", verbose_name=_("sample"))
    revision = models.PositiveIntegerField(_("revision"))
    kind = models.CharField(_("decision"), max_length=12, choices=Kind)
    user = person(_("user"))
    # Name and role as they were then.
    name = models.CharField(_("by"), max_length=150)
    role = models.CharField(_("role"), max_length=10, choices=Role)
    at = models.DateTimeField(_("time"), default=timezone.now)
    reason = models.TextField(_("reason"), blank=True)
    meaning = SentenceField(_("meaning of the signature"))
    own_work = models.BooleanField(_("approved own work"), default=False)
    content = models.JSONField(null=True, blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["sample", "revision"], condition=models.Q(kind="approved"), name="one_approval"
            )
        ]
        verbose_name = _("review decision")
        verbose_name_plural = _("review decisions")

    def __str__(self) -> str:
        return f"{self.sample} r{self.revision}: {self.kind}"

    def get_absolute_url(self) -> str:
        if self.kind == self.Kind.APPROVED:
            return reverse("review:signature", args=[self.pk])
        return self.sample.get_absolute_url()

    @cached_property
    def dossier(self) -> Dossier:
        content: Any = self.content
        return Dossier.from_json(content)


class Signed(models.Model):
    """An index of the evaluations that an approval's content names."""

    approval = models.ForeignKey(Decision, models.PROTECT, related_name="signed")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="signed")

    def __str__(self) -> str:
        return str(self.evaluation)


def last(sample: Sample, kind: str) -> Decision | None:
    return sample.decisions.filter(kind=kind).last()


def revision_of(sample: Sample) -> int:
    """The revision that is signed or, if the sample is being worked on, the one that will be."""
    signed = sample.decisions.filter(kind=Decision.Kind.APPROVED).count()
    return signed if sample.state in (*Sample.SIGNED, Sample.State.INVALIDATED) else signed + 1
