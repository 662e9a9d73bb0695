import json
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from typing import Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record, RecordQuerySet, Revision, Withdrawable
from lims.calibration import scoped
from lims.calibration.models.mixes import Mix
from lims.catalogue.models import MethodVersion
from lims.core.fields import SentenceField, person
from lims.core.words import clock
from lims.equipment.models import Instrument
from lims.injections.models import Chromatogram, Injection, PeakList
from methods.calibration import Curve
from methods.definition import rules

CHOICE_MARGIN = timedelta(days=14)


class MixInjections(RecordQuerySet):
    def in_use(self) -> Self:
        return self.filter(chromatogram__in_use=True, chromatogram__injection__purpose=Injection.Purpose.MIX)

    def spare(self) -> Self:
        """Those that are in no calibration."""
        return self.in_use().exclude(
            pk__in=Point.objects.filter(calibration__withdrawn="").values("injection")
        )

    def on(self, instrument_id: int) -> Self:
        return self.filter(chromatogram__injection__instrument=instrument_id)

    def between(self, since: datetime | None, until: datetime | None) -> Self:
        bounds = {"gte": since, "lte": until}
        return self.filter(
            **{f"chromatogram__injection__injected_at__{op}": at for op, at in bounds.items() if at}
        )

    def with_peaks(self) -> Self:
        return self.select_related(
            "mix__method", "chromatogram__injection", "chromatogram__method", "chromatogram__current__channel"
        )


class MixInjection(Record):
    """Says which mix a chromatogram is of."""

    audit_owner = "chromatogram"

    chromatogram = models.OneToOneField(Chromatogram, models.PROTECT, related_name="mix_injection")
    mix = models.ForeignKey(Mix, models.PROTECT, related_name="injections", verbose_name=_("mix"))

    objects = MixInjections.as_manager()  # type: ignore[misc]

    class Meta:
        ordering = ["chromatogram__injection__injected_at", "pk"]
        verbose_name = _("injection of a mix")
        verbose_name_plural = _("injections of mixes")

    def __str__(self) -> str:
        return f"{self.mix} ({clock(self.at)})"

    def get_absolute_url(self) -> str:
        return self.chromatogram.get_absolute_url()

    @property
    def at(self) -> datetime:
        return self.chromatogram.injection.injected_at

    @property
    def in_use(self) -> bool:
        return self.chromatogram.in_use and self.chromatogram.injection.purpose == Injection.Purpose.MIX


class Calibration(Withdrawable):
    """The analyst's choice of injections. The worker keeps the times, the channel, the fit and the holds."""

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="calibrations", verbose_name=_("instrument")
    )
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    made_by = person()
    injections: "models.ManyToManyField[MixInjection, Point]" = models.ManyToManyField(
        MixInjection, through="Point", related_name="calibrations"
    )
    started_at = models.DateTimeField(_("first injection"))
    made_at = models.DateTimeField(_("last injection"))
    channel = models.CharField(_("channel"), max_length=100, blank=True)
    current = models.OneToOneField("Fit", models.PROTECT, null=True, blank=True, related_name="+")
    stored_holds = models.JSONField(_("holds"), default=list, blank=True, editable=False)

    class Meta:
        ordering = ["-made_at", "-pk"]
        indexes = [models.Index(fields=["instrument", "made_at"])]
        verbose_name = _("calibration")
        verbose_name_plural = _("calibrations")

    def __str__(self) -> str:
        return f"{self.instrument}, {clock(self.made_at)}"

    def get_absolute_url(self) -> str:
        return reverse("calibration:detail", args=[self.pk])

    @property
    def rule(self) -> rules.Calibration:
        return self.method.definition.calibration or rules.Calibration()

    @property
    def valid_until(self) -> datetime:
        return self.made_at + timedelta(days=self.rule.valid_days)

    @property
    def reach(self) -> timedelta:
        """How far from it an injection may lie and still have it chosen by hand.

        The bound tells which results a change to this calibration can touch.
        """
        return timedelta(days=self.rule.valid_days) + CHOICE_MARGIN

    @property
    def injection_ids(self) -> list[int]:
        return [point.injection_id for point in self.points.all()]

    @property
    def holds(self) -> list[scoped.Scoped]:
        return scoped.from_json(self.stored_holds)


class Point(Revision):
    audit_owner = "calibration"

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="points")
    injection = models.ForeignKey(MixInjection, models.PROTECT, related_name="points")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["calibration", "injection"], name="one_point_each")]

    def __str__(self) -> str:
        return str(self.injection)


@lru_cache(maxsize=256)
def _curve(stored: str) -> Curve:
    """Every sample of a fortnight reads the same lines, and their working is slow to validate."""
    return Curve.from_json(json.loads(stored))


class Fit(Revision):
    """One revision of a calibration's lines."""

    audit_owner = "calibration"
    audit_hashed = ("lines",)

    calibration = models.ForeignKey(Calibration, models.PROTECT, related_name="fits")
    number = models.PositiveIntegerField(_("revision"))
    made_at = models.DateTimeField(_("fitted"), default=timezone.now)
    origin = models.CharField(max_length=10, choices=PeakList.Origin, blank=True)
    area_unit = models.CharField(max_length=110, blank=True)
    lines = models.JSONField(blank=True)  # each an analyte and its curve
    problem = SentenceField()  # why there are none
    peak_list_ids = models.JSONField(blank=True)
    mix_ids = models.JSONField(blank=True)  # with those that they were made from

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["calibration", "number"], name="fit_revision")]

    def __str__(self) -> str:
        return f"{self.calibration} r{self.number}"

    @cached_property
    def curves(self) -> dict[str, Curve]:
        return {line["analyte"]: _curve(json.dumps(line["curve"])) for line in self.lines}

    @property
    def scale(self) -> tuple[str, str]:
        return self.origin, self.area_unit
