from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record
from lims.core.fields import SentenceField, person
from lims.equipment.models import Instrument
from lims.injections.models import Injection, RawFile
from lims.samples.models import Sample


class Upload(Record):
    """A file's way in. The same bytes are one upload, however often they are sent."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("queued")
        PROCESSING = "processing", _("being read")
        DONE = "done", _("done")
        UNASSIGNED = "unassigned", _("in the inbox")
        FAILED = "failed", _("failed")

    UNREAD = (Status.QUEUED, Status.PROCESSING)

    audit_skipped = ("status", "questions", "preview")

    raw = models.OneToOneField(RawFile, models.PROTECT, related_name="upload", verbose_name=_("file"))
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    sample = models.ForeignKey(
        Sample, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("sample")
    )
    uploaded_by = person(_("uploaded by"))
    uploaded_at = models.DateTimeField(_("uploaded"), default=timezone.now)
    status = models.CharField(
        _("status"), max_length=10, choices=Status, default=Status.QUEUED, db_index=True
    )
    message = SentenceField(_("message"))
    # What the reader needs to be told before it can go on, and the first cells of the table in question.
    questions = models.JSONField(default=list, blank=True)
    preview = models.JSONField(default=list, blank=True)
    answers = models.JSONField(default=dict, blank=True)
    set_aside = models.TextField(_("set aside because"), blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("upload")
        verbose_name_plural = _("uploads")

    def __str__(self) -> str:
        return self.raw.name

    def get_absolute_url(self) -> str:
        return reverse("intake:upload", args=[self.pk])

    @property
    def injections(self) -> list[Injection]:
        return list(dict.fromkeys(source.injection for source in self.raw.sources.all()))

    @property
    def tone(self) -> str:
        return {"done": "good", "unassigned": "warn", "failed": "bad"}.get(self.status, "busy")
