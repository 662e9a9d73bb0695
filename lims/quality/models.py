from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record, Revision, Withdrawable
from lims.calibration.models import StabilityCheck
from lims.catalogue.models import MethodVersion
from lims.core.days import plausible
from lims.core.fields import ExactDecimalField, SentenceField, optional_person, positive
from lims.core.words import fold
from lims.equipment.models import Instrument
from lims.samples.models import MAX_NOTE, Analysis, Sample
from lims.samples.presenting import analyte_name
from methods import charts

RUN, TREND, LONGEST_PATTERN = 9, 6, 100


class ControlMaterial(Withdrawable):
    """A material with assigned values. Its runs are ordinary samples."""

    name = models.CharField(_("name and lot"), max_length=200)
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    product = models.CharField(
        _("product"), max_length=255, blank=True, help_text=_("Samples of this product are its runs.")
    )
    code_start = models.CharField(
        _("start of the code"),
        max_length=100,
        blank=True,
        help_text=_("So are samples whose code starts with this: QC finds QC-1 and QC-2."),
    )
    since = models.DateField(
        _("in use from"),
        default=timezone.localdate,
        validators=[plausible],
        help_text=_("A new lot takes over from the one before on this day."),
    )
    values = models.JSONField(_("assigned values"))  # [key, number]
    source = models.TextField(_("where the values come from"), blank=True, max_length=MAX_NOTE)

    class Meta:
        ordering = ["-since", "-pk"]
        verbose_name = _("control material")
        verbose_name_plural = _("control materials")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("quality:material", args=[self.pk])

    @cached_property
    def assigned(self) -> dict[str, Decimal]:
        return {key: Decimal(value) for key, value in self.values}

    def recognises(self, sample: Sample) -> bool:
        start, code = fold(self.code_start), sample.folded_code
        if start and code.startswith(start):
            # QC-1 is not the start of QC-10, nor QC that of QCAT.
            joint = code[len(start) - 1 : len(start) + 1]
            if len(joint) == 1 or not (joint.isdigit() or joint.isalpha()):
                return True
        return bool(self.product) and fold(self.product) == fold(sample.product)


class Chart(Revision):
    """It appears with its first point. `method` is the version of that day; later ones feed it too."""

    class Kind(models.TextChoices):
        RANGE = "range", _("range")
        CONTROL = "control", _("control sample")
        STABILITY = "stability", _("stability checks")

    identity = models.CharField(max_length=64, unique=True, editable=False)
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    analyte = models.CharField(_("analyte"), max_length=100)
    unit = models.CharField(_("unit"), max_length=100)
    instrument = models.ForeignKey(  # none for entered determinations
        Instrument, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("instrument")
    )
    material = models.ForeignKey(
        ControlMaterial,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="charts",
        verbose_name=_("control material"),
    )
    size = models.PositiveSmallIntegerField(_("determinations in a range"), null=True, blank=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("control chart")
        verbose_name_plural = _("control charts")

    def __str__(self) -> str:
        return f"{self.name}: {self.subject}, {self.place}"

    def get_absolute_url(self) -> str:
        return reverse("quality:chart", args=[self.pk])

    @property
    def name(self) -> str:
        return analyte_name(self.method.definition, self.analyte)

    @property
    def subject(self) -> str:
        if self.size:
            return gettext("range of {count} determinations").format(count=self.size)
        return str(self.material or self.get_kind_display())

    @property
    def place(self) -> str:
        return self.instrument.code if self.instrument else gettext("entered values")

    @property
    def lines(self) -> charts.Limits:
        return charts.range_limits(self.size) if self.size else charts.CONTROL_LIMITS


def _length(verbose_name: Any, default: int, least: int) -> Any:
    between = [MinValueValidator(least), MaxValueValidator(LONGEST_PATTERN)]
    return models.PositiveSmallIntegerField(verbose_name, default=default, validators=between)


class Limits(Withdrawable):
    """A chart's σ and run lengths, from a day until the next limits begin."""

    class Basis(models.TextChoices):
        METHOD = "method", _("the method's σ")
        TYPED = "typed", _("a typed σ")
        BASE = "base", _("σ from a base period")

    audit_owner = "chart"

    chart = models.ForeignKey(Chart, models.PROTECT, related_name="limits", verbose_name=_("chart"))
    since = models.DateField(
        _("in force from"),
        default=timezone.localdate,
        validators=[plausible],
        help_text=_("With a day in the past, the points since then are judged again and may give signals."),
    )
    basis = models.CharField(_("limits from"), max_length=6, choices=Basis, default=Basis.METHOD)
    sigma = ExactDecimalField(_("standard deviation σ"), null=True, blank=True, validators=[positive])
    relative = models.BooleanField(_("give σ in percent of the value"), default=True)
    base_from = models.DateField(_("base period from"), null=True, blank=True, validators=[plausible])
    base_until = models.DateField(_("base period until"), null=True, blank=True, validators=[plausible])
    worked = models.JSONField(null=True, blank=True, editable=False)  # a Sigma, unless it is the method's
    run = _length(_("points in a row on one side"), RUN, 2)
    trend = _length(_("points in a row rising or falling"), TREND, 3)
    reason = models.TextField(_("reason"), max_length=MAX_NOTE)
    fixed_by = optional_person(_("fixed by"), editable=False)
    fixed_at = models.DateTimeField(_("fixed"), default=timezone.now, editable=False)

    class Meta:
        ordering = ["-since", "-pk"]
        verbose_name = _("chart limits")
        verbose_name_plural = _("chart limits")

    def __str__(self) -> str:
        return f"{self.chart}, {self.since}"

    def get_absolute_url(self) -> str:
        return f"{reverse('quality:chart', args=[self.chart_id])}#limits"

    @cached_property
    def fixed_sigma(self) -> charts.Sigma | None:
        return charts.Sigma.from_json(self.worked) if self.worked else None


class Point(models.Model):
    """Derived from an evaluation or a stability check, so not audited. Values are as injected."""

    class State(models.IntegerChoices):
        CHECKED = 0
        NEW = 1  # the worker has yet to score it and apply the rules
        GONE = 2  # the worker has yet to remove it, and look at its neighbours again

    chart = models.ForeignKey(Chart, models.PROTECT, related_name="points", db_index=False)
    source = models.CharField(max_length=50)  # outlives a recalculation, as the row does not
    at = models.DateTimeField()
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", db_index=False)
    analysis = models.ForeignKey(Analysis, models.PROTECT, null=True, related_name="+")
    stability_check = models.ForeignKey(StabilityCheck, models.PROTECT, null=True, related_name="+")
    chromatograms = models.JSONField(default=list)
    values = models.JSONField()  # numbers as text, None for no peak
    assigned = ExactDecimalField(null=True)
    score = ExactDecimalField(null=True)  # in units of σ; None while there is no σ
    state = models.PositiveSmallIntegerField(choices=State, default=State.NEW)

    class Meta:
        indexes = [
            models.Index(fields=["chart", "at"]),
            models.Index(fields=["chart", "at"], condition=models.Q(state__gt=0), name="point_unchecked"),
        ]

    def __str__(self) -> str:
        return self.source

    @property
    def numbers(self) -> list[Decimal | None]:
        return [None if value is None else Decimal(value) for value in self.values]

    @property
    def owner(self) -> Sample | StabilityCheck | None:
        return self.analysis.sample if self.analysis else self.stability_check

    @property
    def url(self) -> str:
        if self.chromatograms:
            return reverse("injections:chromatogram", args=[self.chromatograms[-1]])
        return self.owner.get_absolute_url() if self.owner else ""


class Signal(Record):
    """A broken rule. Only QA closes it, whatever becomes of its points."""

    audit_owner = "chart"

    chart = models.ForeignKey(Chart, models.PROTECT, related_name="signals", verbose_name=_("chart"))
    rule = models.CharField(_("rule"), max_length=12)
    source = models.CharField(max_length=50)  # of the point that raised it
    at = models.DateTimeField(_("time of the point"))
    text = SentenceField(_("what happened"))
    evidence = models.JSONField(_("points"))  # [source, time, score] as they were then
    analysis = models.ForeignKey(Analysis, models.PROTECT, null=True, blank=True, related_name="+")
    raised_at = models.DateTimeField(_("raised"), default=timezone.now)
    cause = models.TextField(_("cause"), blank=True, max_length=MAX_NOTE)
    action_taken = models.TextField(_("action taken"), blank=True, max_length=MAX_NOTE)
    closed_by = optional_person(_("closed by"), editable=False)
    closed_at = models.DateTimeField(_("closed"), null=True, blank=True, db_index=True)

    class Meta:
        ordering = ["-at", "-pk"]
        constraints = [models.UniqueConstraint(fields=["chart", "source", "rule"], name="signal_once")]
        verbose_name = _("chart signal")
        verbose_name_plural = _("chart signals")

    def __str__(self) -> str:
        return f"#{self.pk} {self.chart}"

    def get_absolute_url(self) -> str:
        return reverse("quality:signal", args=[self.pk])

    @property
    def is_action(self) -> bool:
        return self.rule == "action"

    @property
    def holds_results(self) -> bool:
        return self.is_action and not self.closed_at and self.chart.instrument_id is not None


class Unsent(models.Model):
    """A signal that has yet to go out by e-mail."""

    signal = models.OneToOneField(Signal, models.PROTECT, primary_key=True)

    def __str__(self) -> str:
        return str(self.signal_id)


CHART_PARTS = ("method", "instrument", "material")


def listed_charts() -> models.QuerySet[Chart]:
    return Chart.objects.select_related(*CHART_PARTS)


def listed_signals() -> models.QuerySet[Signal]:
    return Signal.objects.select_related("closed_by", *(f"chart__{part}" for part in CHART_PARTS))


def open_signals() -> models.QuerySet[Signal]:
    """Action signals first, then the newest."""
    urgency = models.Case(models.When(rule="action", then=0), default=1)
    return listed_signals().filter(closed_at=None).order_by(urgency, "-at", "-pk")


def points_of(chart: Chart) -> models.QuerySet[Point]:
    return chart.points.exclude(state=Point.State.GONE).order_by("at", "pk")
