from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record
from lims.core.fields import SentenceField, person
from lims.injections import storage
from lims.review.models import Decision
from lims.samples.models import Sample

# Each in its own words: the customer's language need not be one that the user reads.
LANGUAGES = [("en", "English"), ("ru", "Русский"), ("zh-hans", "简体中文")]
REPORTS, LOGOS = "reports", "logos"  # folders of the file store


class Letterhead(Record):
    """How the lab's papers look, and the report that an approval issues. There is one row."""

    address = models.TextField(
        _("under the lab's name"),
        blank=True,
        max_length=400,
        help_text=_("Address, contacts and accreditation, as they should be printed."),
    )
    logo_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    prefix = models.CharField(
        _("start of report numbers"),
        max_length=12,
        default="R",
        validators=[RegexValidator(r"\A\w[\w.-]*\Z", _("Use letters, digits, points and hyphens."))],
        help_text=_("With R, reports are numbered like R-2030-00001."),
    )
    language = models.CharField(_("usual language"), max_length=10, choices=LANGUAGES, default="en")
    annex = models.BooleanField(_("add the full working as an annex"), default=False)

    class Meta:
        verbose_name = _("letterhead")
        verbose_name_plural = _("letterhead")

    def __str__(self) -> str:
        return str(self._meta.verbose_name)

    @classmethod
    def current(cls) -> "Letterhead":
        return cls.objects.order_by("pk").first() or cls()

    def logo(self) -> bytes:
        return storage.fetch(LOGOS, self.logo_sha256) if self.logo_sha256 else b""

    def stored_files(self) -> dict[str, str]:
        return {storage.path(LOGOS, self.logo_sha256): self.logo_sha256} if self.logo_sha256 else {}


class Report(Record):
    """A test report on one approval. Once issued, its bytes never change."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("being made")
        ISSUED = "issued", _("issued")
        FAILED = "failed", _("not issued")

    class Standing(models.TextChoices):
        QUEUED = "queued", _("being made")
        FAILED = "failed", _("not issued")
        VALID = "valid", _("valid")
        IN_DOUBT = "in_doubt", _("in doubt")
        REOPENED = "reopened", _("being corrected")
        REPLACED = "replaced", _("replaced")
        WITHDRAWN = "withdrawn", _("withdrawn")

    TONES = {"queued": "busy", "valid": "good", "reopened": "warn", "replaced": "plain"}

    audit_owner = "sample"

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="reports", verbose_name=_("sample"))
    approval = models.ForeignKey(
        Decision, models.PROTECT, related_name="reports", verbose_name=_("signature")
    )
    year = models.PositiveIntegerField(editable=False)
    serial = models.PositiveIntegerField(editable=False)
    number = models.CharField(_("number"), max_length=40, unique=True)
    language = models.CharField(_("language"), max_length=10, choices=LANGUAGES)
    annex = models.BooleanField(_("with the full working"))
    asked_by = person(_("asked for by"))
    asked_at = models.DateTimeField(_("asked for"), default=timezone.now)
    status = models.CharField(
        _("status"), max_length=10, choices=Status, default=Status.QUEUED, db_index=True
    )
    problem = SentenceField(_("why it was not issued"))
    issued_at = models.DateTimeField(_("issued"), null=True, blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True, db_index=True)
    replaced_by = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="replaces", verbose_name=_("replaced by")
    )

    class Meta:
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["year", "serial"], name="report_serial")]
        verbose_name = _("test report")
        verbose_name_plural = _("test reports")

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("reports:report", args=[self.pk])

    def read(self) -> bytes:
        return storage.fetch(REPORTS, self.sha256)

    def stored_files(self) -> dict[str, str]:
        return {storage.path(REPORTS, self.sha256): self.sha256} if self.sha256 else {}

    @property
    def standing(self) -> "Report.Standing":
        """Whether the customer can still rely on it. `listed` fetches what this needs."""
        if self.status != self.Status.ISSUED:
            return self.Standing(self.status)
        if self.replaced_by_id:
            return self.Standing.REPLACED
        later = {each.kind for each in self.sample.decisions.all() if each.pk > self.approval_id}
        if later:
            return self.Standing.WITHDRAWN if Decision.Kind.INVALIDATED in later else self.Standing.REOPENED
        doubted = any(each.newer_id and not each.withdrawn for each in self.sample.analyses.all())
        return self.Standing.IN_DOUBT if doubted else self.Standing.VALID

    @property
    def tone(self) -> str:
        return self.TONES.get(self.standing, "bad")


def listed() -> models.QuerySet[Report]:
    decisions = models.Prefetch("sample__decisions", Decision.objects.defer("content"))
    reports = Report.objects.select_related("sample", "approval", "replaced_by").defer("approval__content")
    return reports.prefetch_related(decisions, "sample__analyses", "replaces")
