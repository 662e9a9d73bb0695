from datetime import datetime
from decimal import Decimal
from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from lims.audit.records import Record, RecordQuerySet, Withdrawable
from lims.catalogue.models import MethodVersion
from lims.core.days import not_in_the_future, plausible
from lims.core.fields import (
    ExactDecimalField,
    SentenceField,
    optional_number,
    optional_person,
    person,
    positive,
)
from lims.core.words import clock
from lims.equipment.models import Column, Instrument
from lims.injections.models import Chromatogram, PeakList
from lims.qualification.results import Result
from methods.columns import Qualified
from methods.definition.procedure import Oven
from methods.working import Finding


class Run(Withdrawable):
    """One qualification of a column for a method. It counts from the time of its last test."""

    class Status(models.TextChoices):
        INCOMPLETE = "incomplete", _("incomplete")
        QUALIFIED = "qualified", _("qualified")
        FAILED = "failed", pgettext_lazy("of a test", "failed")

    audit_hashed = ("checks", "verdict")

    column = models.ForeignKey(
        Column, models.PROTECT, related_name="qualifications", verbose_name=_("column")
    )
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    phase = models.CharField(_("stationary phase"), max_length=20, choices=Column.Phase)
    author = person()
    started_at = models.DateTimeField(_("started"), default=timezone.now)
    purities = models.JSONField(_("purities, %"), default=dict, blank=True)
    marker = models.CharField(_("hold-up marker"), max_length=100, blank=True)
    valid_until = models.DateField(_("repeat by"), null=True, blank=True, validators=[plausible])
    ended_at = models.DateTimeField(_("ended"), null=True, blank=True, validators=[not_in_the_future])
    ended_because = models.TextField(_("ended because"), blank=True)
    # The worker fills in the rest.
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.INCOMPLETE)
    tested_at = models.DateTimeField(_("last test"), null=True, blank=True)
    checks = models.JSONField(default=list, blank=True)
    verdict = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("qualification run")
        verbose_name_plural = _("qualification runs")

    def __str__(self) -> str:
        return f"{self.column}, {self.method.designation}, №{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("qualification:run", args=[self.pk])

    @property
    def findings(self) -> list[Finding]:
        """What is amiss with the column's dimensions, the reagents and the marker."""
        return [Finding.from_json(finding) for finding in self.checks]

    @property
    def outcome(self) -> Qualified | None:
        return Qualified.from_json(self.verdict) if self.verdict else None

    @property
    def stated_purities(self) -> dict[str, Decimal]:
        return {substance: Decimal(purity) for substance, purity in self.purities.items()}

    @property
    def live_trials(self) -> list["Trial"]:
        return [trial for trial in self.trials.all() if trial.counts]

    @property
    def results(self) -> dict[str, Result]:
        return {result.kind: result for trial in self.live_trials for result in trial.results}

    @classmethod
    def with_trials(cls) -> models.QuerySet[Self]:
        trials = models.Prefetch("trials", Trial.objects.select_related("chromatogram__injection"))
        return cls.objects.select_related("column", "instrument", "method").prefetch_related(trials)


class ObservedQuerySet(RecordQuerySet):
    def counting(self) -> Self:
        return self.filter(withdrawn="").exclude(chromatogram__in_use=False)


class Observed(Withdrawable):
    """Something read from an injection or, without one, typed from a recorder's chart."""

    chromatogram = models.ForeignKey(Chromatogram, models.PROTECT, null=True, blank=True, related_name="+")
    at = models.DateTimeField(_("injected"), validators=[not_in_the_future])
    programme = models.JSONField(_("oven programme"), null=True, blank=True)
    hold_up_min = optional_number(_("hold-up time, min"), positive)

    objects = ObservedQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        abstract = True

    @property
    def counts(self) -> bool:
        return not self.withdrawn and (self.chromatogram is None or self.chromatogram.in_use)

    @property
    def oven(self) -> Oven | None:
        return Oven.model_validate(self.programme) if self.programme else None

    @property
    def channel(self) -> str:
        peak_list = self.chromatogram.current if self.chromatogram else None
        return peak_list.channel.name if peak_list else ""


class Trial(Observed):
    """One injection of a run, which may serve several of its tests, or one test's typed figures."""

    audit_owner = "run"
    audit_hashed = ("measured",)

    run = models.ForeignKey(Run, models.PROTECT, related_name="trials")
    kinds = models.JSONField(_("tests"))
    peaks = models.JSONField(default=dict, blank=True)  # the analyst's choice: minutes by substance
    solvent_min = optional_number(_("solvent, min"), positive)
    figures = models.JSONField(default=dict, blank=True)  # as typed
    on_paper = models.BooleanField(_("millimetres of chart paper"), default=False)
    peak_list = models.ForeignKey(PeakList, models.PROTECT, null=True, blank=True, related_name="+")
    measured = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["at", "pk"]
        verbose_name = _("column test")
        verbose_name_plural = _("column tests")

    def __str__(self) -> str:
        return f"{', '.join(self.kinds)}, {clock(self.at)}"

    def get_absolute_url(self) -> str:
        return reverse("qualification:run", args=[self.run_id])

    @property
    def results(self) -> list[Result]:
        return [Result.from_json(result) for result in self.measured]


class Series(Observed):
    """Known substances run on one column with one programme, by which other runs' peaks are named."""

    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="+", verbose_name=_("instrument"))
    column = models.ForeignKey(Column, models.PROTECT, related_name="+", verbose_name=_("column"))
    further_ramps = models.CharField(_("further ramps"), max_length=200, blank=True)
    times = models.JSONField(default=list, blank=True)  # [substance, minutes], once a person has confirmed
    confirmed_by = optional_person()

    class Meta:
        abstract = True
        ordering = ["-at", "-pk"]

    def __str__(self) -> str:
        return f"{self.column}, {clock(self.at)}"

    @property
    def retention(self) -> dict[Any, float]:
        return dict(self.times)

    def follow(self, injected_at: datetime) -> None:
        if self.at != injected_at:
            self.at = injected_at
            self.save()


class Ladder(Series):
    """n-Alkanes. `times` has their carbon numbers."""

    anchor_carbons = models.PositiveSmallIntegerField(_("known alkane"), null=True, blank=True)
    anchor_min = optional_number(_("its retention time, min"), positive)
    step = models.PositiveSmallIntegerField(default=1)
    proposal = models.JSONField(null=True, blank=True)
    problem = SentenceField()

    class Meta(Series.Meta):
        verbose_name = _("alkane ladder")
        verbose_name_plural = _("alkane ladders")

    def get_absolute_url(self) -> str:
        return reverse("qualification:ladder", args=[self.pk])


class EsterMix(Series):
    """A standard mix of fatty acid methyl esters. Two of them may share a time."""

    class Meta(Series.Meta):
        verbose_name = _("FAME standard mix")
        verbose_name_plural = _("FAME standard mixes")

    def get_absolute_url(self) -> str:
        return reverse("qualification:mix", args=[self.pk])


class LibraryEntry(Record):
    """The lab's own index, which takes the place of the shipped one. Without an index it removes that."""

    key = models.CharField(max_length=200, editable=False)
    name = models.CharField(_("substance"), max_length=200)
    phase = models.CharField(_("stationary phase"), max_length=20, choices=Column.Phase)
    index = ExactDecimalField(_("retention index"), null=True, blank=True)
    cas = models.CharField(_("CAS number"), max_length=50, blank=True)

    class Meta:
        ordering = ["phase", "key"]
        constraints = [models.UniqueConstraint(fields=["phase", "key"], name="one_index_for_a_phase")]
        verbose_name = _("retention index")
        verbose_name_plural = _("retention indices")

    def __str__(self) -> str:
        return f"{self.name}, {self.phase}"
