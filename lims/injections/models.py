from datetime import datetime
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record, Revision
from lims.catalogue.models import MethodVersion
from lims.core.fields import SentenceField, optional_person, person
from lims.core.words import clock
from lims.equipment.models import Column, Instrument
from lims.injections import storage
from methods.identification import Naming


class RawFile(Revision):
    """The bytes as they were uploaded."""

    sha256 = models.CharField(max_length=64, unique=True)
    size = models.BigIntegerField(_("size"))
    name = models.CharField(_("file"), max_length=255)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("injections:raw_file", args=[self.pk])

    def read(self) -> bytes:
        return storage.fetch("raw", self.sha256)

    def stored_files(self) -> dict[str, str]:
        return {storage.path("raw", self.sha256): self.sha256}


class Injection(Record):
    """One run of an instrument, however many files it came in."""

    class Purpose(models.TextChoices):
        WAITING = "waiting", _("in the inbox")
        SAMPLE = "sample", _("sample")
        MIX = "mix", _("mix")
        BLANK = "blank", _("blank")
        COLUMN_TEST = "column_test", _("column test")
        LADDER = "ladder", _("alkane ladder")
        ESTER_MIX = "ester_mix", _("FAME standard mix")
        DISMISSED = "dismissed", _("set aside")

    class TimeSource(models.TextChoices):
        FILE = "file", _("from the file")
        UPLOAD = "upload", _("time of the upload: the file gives none")
        ENTERED = "entered", _("entered by hand")

    audit_skipped = ("folded_name",)

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="injections", verbose_name=_("instrument")
    )
    name = models.CharField(_("name in the file"), max_length=255, blank=True)
    folded_name = models.TextField(blank=True, editable=False)
    injected_at = models.DateTimeField(_("injected"))
    time_source = models.CharField(max_length=10, choices=TimeSource)
    # Kept through corrections, since a second export of the run will carry this time again.
    time_in_file = models.DateTimeField(null=True, blank=True, db_index=True)
    purpose = models.CharField(_("purpose"), max_length=20, choices=Purpose, default=Purpose.WAITING)
    # Why it must wait for a person, whatever its name says.
    caution = SentenceField()
    dismissed = models.TextField(_("set aside because"), blank=True)

    class Meta:
        ordering = ["-injected_at", "-pk"]
        indexes = [
            models.Index(fields=["instrument", "injected_at"]),
            models.Index(fields=["purpose"]),
            models.Index(fields=["injected_at", "id"]),
        ]
        verbose_name = _("injection")
        verbose_name_plural = _("injections")

    def __str__(self) -> str:
        return f"{self.name} ({clock(self.injected_at)})".strip()

    def get_absolute_url(self) -> str:
        return reverse("intake:injection", args=[self.pk])


class Source(Revision):
    """A file that holds an injection, or a part of it."""

    audit_owner = "injection"

    injection = models.ForeignKey(Injection, models.PROTECT, related_name="sources")
    raw = models.ForeignKey(RawFile, models.PROTECT, related_name="sources")
    position = models.PositiveIntegerField()  # among the file's injections
    format = models.CharField(_("format"), max_length=60)
    # The answers with which the file was read, so that it can be read the same way again.
    choices = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["raw", "position"], name="read_once")]

    def __str__(self) -> str:
        return self.raw.name


class Channel(Record):
    """One detector's record of an injection: a trace, the vendor's peak table, or both."""

    audit_owner = "injection"
    audit_hashed = ("table",)
    audit_skipped = ("apex_index", "sketch", "sketch_sum")

    injection = models.ForeignKey(Injection, models.PROTECT, related_name="channels")
    name = models.CharField(_("channel"), max_length=100, blank=True)
    trace_source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True, related_name="+")
    trace_sha256 = models.CharField(max_length=64, blank=True)
    points = models.PositiveIntegerField(_("points"), default=0)
    # These three find the same trace when it comes again in another format.
    apex_index = models.PositiveIntegerField(default=0)
    sketch = models.JSONField(default=list, blank=True)
    sketch_sum = models.FloatField(default=0)
    start_min = models.FloatField(default=0)
    end_min = models.FloatField(null=True, blank=True)
    signal_unit = models.CharField(max_length=40, blank=True)
    table_source = models.ForeignKey(Source, models.PROTECT, null=True, blank=True, related_name="+")
    table = models.JSONField(null=True, blank=True)
    table_sha256 = models.CharField(max_length=64, blank=True, db_index=True)
    area_unit = models.CharField(max_length=40, blank=True)

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["apex_index", "sketch_sum"])]

    def __str__(self) -> str:
        return self.name or "–"

    def trace(self) -> storage.Trace:
        return storage.fetch_trace(self.trace_sha256)

    def stored_files(self) -> dict[str, str]:
        return {storage.path("traces", self.trace_sha256): self.trace_sha256} if self.trace_sha256 else {}


class Chromatogram(Record):
    """An injection as one method sees it."""

    audit_owner = "injection"

    injection = models.ForeignKey(Injection, models.PROTECT, related_name="chromatograms")
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+")
    in_use = models.BooleanField(default=True)  # false once the injection has gone elsewhere
    # A person's choice of channel, where the run conditions name none.
    chosen_channel = models.ForeignKey(Channel, models.PROTECT, null=True, blank=True, related_name="+")
    current = models.OneToOneField("PeakList", models.PROTECT, null=True, blank=True, related_name="+")
    problem = SentenceField()  # why there are no peaks

    class Meta:
        ordering = ["injection__injected_at", "pk"]
        verbose_name = _("chromatogram")
        verbose_name_plural = _("chromatograms")

    def __str__(self) -> str:
        return str(self.injection)

    def get_absolute_url(self) -> str:
        return reverse("injections:chromatogram", args=[self.pk])

    @property
    def at(self) -> datetime:
        return self.injection.injected_at

    @classmethod
    def between(
        cls, instrument_ids: list[int], since: datetime | None, until: datetime | None
    ) -> models.QuerySet["Chromatogram"]:
        """Those in use that `circumstances_changed` speaks of."""
        found = cls.objects.filter(in_use=True, injection__instrument__in=instrument_ids)
        found = found.filter(injection__injected_at__gte=since) if since else found
        return found.filter(injection__injected_at__lte=until) if until else found


class RetentionTable(Revision):
    """Where each substance elutes, on one instrument and column, as an analyst confirmed it."""

    audit_owner = "instrument"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="retention_tables")
    column = models.ForeignKey(Column, models.PROTECT, null=True, blank=True, related_name="+")
    method_key = models.CharField(_("method"), max_length=80)
    since = models.DateTimeField(_("in use since"))
    times = models.JSONField()  # minutes by key; several for a sum of peaks
    read_from = models.ForeignKey(Chromatogram, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["-since", "-pk"]
        verbose_name = _("retention times")
        verbose_name_plural = _("retention times")

    def __str__(self) -> str:
        return f"{self.instrument}, {self.method_key}, {clock(self.since)}"

    def get_absolute_url(self) -> str:
        return reverse("injections:retention_table", args=[self.pk])


class PeakList(Revision):
    """One revision of a chromatogram's peaks and their names."""

    class Origin(models.TextChoices):
        INTEGRATE = "integrate", _("integrated by gclims")
        FILE = "file", _("the file's own peak table")

    audit_owner = "chromatogram"
    audit_hashed = ("peaks", "names")

    chromatogram = models.ForeignKey(Chromatogram, models.PROTECT, related_name="revisions")
    number = models.PositiveIntegerField(_("revision"))
    made_at = models.DateTimeField(default=timezone.now)
    author = optional_person()
    reason = models.TextField(_("reason"), blank=True)
    channel = models.ForeignKey(Channel, models.PROTECT, related_name="+")
    origin = models.CharField(max_length=10, choices=Origin)
    data_sha256 = models.CharField(max_length=64)  # of the trace or table that the peaks came from
    # Areas may be compared only where origin and unit are the same. An unstated unit is "? (format)".
    area_unit = models.CharField(max_length=110)
    peaks = models.JSONField(blank=True)
    manual = models.BooleanField(_("manually integrated"), default=False)
    retention = models.ForeignKey(RetentionTable, models.PROTECT, null=True, blank=True, related_name="+")
    chosen = models.JSONField(default=dict, blank=True)  # the analyst's names: retention times by key
    confirmed = models.BooleanField(default=False)  # a person has looked at the naming's doubt
    names = models.JSONField()

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["chromatogram", "number"], name="peak_list_revision")]

    def __str__(self) -> str:
        return f"{self.chromatogram} r{self.number}"

    def get_absolute_url(self) -> str:
        return f"{reverse('injections:chromatogram', args=[self.chromatogram_id])}?revision={self.number}"

    @cached_property
    def naming(self) -> Naming:
        return Naming.from_json(self.names)

    @property
    def rows(self) -> list[Any]:
        """The peaks as objects. Those from a file's table have only some of an integrated peak's figures."""
        return [SimpleNamespace(**peak) for peak in self.peaks]

    @property
    def scale(self) -> tuple[str, str]:
        return self.origin, self.area_unit


class Reprocessing(Revision):
    """A person's request to integrate a batch of chromatograms again."""

    author = person()
    reason = models.TextField(_("reason"))
    asked_at = models.DateTimeField(_("started"), default=timezone.now)
    chromatogram_ids = models.JSONField()

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("reprocessing")
        verbose_name_plural = _("reprocessings")

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {clock(self.asked_at)}"

    def get_absolute_url(self) -> str:
        return reverse("injections:reprocessing", args=[self.pk])

    @property
    def total(self) -> int:
        return len(self.chromatogram_ids)


class Reprocessed(Record):
    """What became of one chromatogram of a batch."""

    class Outcome(models.TextChoices):
        STARTED = "started", _("under way")
        CHANGED = "changed", _("changed")
        UNCHANGED = "unchanged", _("unchanged")
        SKIPPED = "skipped", _("skipped")
        FAILED = "failed", _("failed")

    audit_owner = "batch"

    batch = models.ForeignKey(Reprocessing, models.PROTECT, related_name="items")
    chromatogram = models.ForeignKey(Chromatogram, models.PROTECT, related_name="+")
    before = models.ForeignKey(PeakList, models.PROTECT, null=True, blank=True, related_name="+")
    after = models.ForeignKey(PeakList, models.PROTECT, null=True, blank=True, related_name="+")
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome, default=Outcome.STARTED)
    why = SentenceField()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["batch", "chromatogram"], name="reprocessed_once")]

    def __str__(self) -> str:
        return str(self.chromatogram)
