from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record, Revision, Withdrawable
from lims.catalogue.models import MethodVersion
from lims.core.days import not_in_the_future
from lims.core.errors import Refused
from lims.core.fields import (
    ExactDecimalField,
    SentenceField,
    not_negative,
    optional_number,
    optional_person,
    positive,
)
from lims.core.holds import Hold
from lims.core.words import fold
from lims.equipment.models import Column
from lims.factors.models import FactorSet
from lims.injections.models import Chromatogram
from lims.samples.judging import Restart
from lims.samples.outcome import Outcome
from lims.specifications.models import Specification
from methods.definition import Method

MAX_NOTE = 4000

QUANTITATIONS = [
    ("external_standard", _("external standard")),
    ("normalisation", _("normalisation")),
    ("internal_standard", _("internal standard")),
    ("standard_addition", _("standard addition")),
]


class Sample(Record):
    class State(models.TextChoices):
        REGISTERED = "registered", _("registered")
        IN_ANALYSIS = "in_analysis", _("in analysis")
        SUBMITTED = "submitted", _("submitted")
        RETURNED = "returned", _("returned")
        APPROVED = "approved", _("approved")
        REPORTED = "reported", _("reported")
        CANCELLED = "cancelled", _("cancelled")
        INVALIDATED = "invalidated", _("invalidated")

    # People can change an open sample. The worker also keeps a submitted one up to date.
    OPEN = (State.REGISTERED, State.IN_ANALYSIS, State.RETURNED)
    LIVE = (*OPEN, State.SUBMITTED)
    SIGNED = (State.APPROVED, State.REPORTED)

    audit_skipped = ("folded_code", "searched")

    code = models.CharField(
        _("code"),
        max_length=100,
        help_text=_("Give the injections this name, and they will find the sample by themselves."),
    )
    folded_code = models.TextField(unique=True, editable=False)
    name = models.CharField(_("name"), max_length=255, blank=True)
    product = models.CharField(_("product"), max_length=255, blank=True)
    batch = models.CharField(_("batch"), max_length=100, blank=True)
    customer = models.CharField(_("customer"), max_length=255, blank=True)
    sampled_on = models.DateField(_("sampled"), null=True, blank=True, validators=[not_in_the_future])
    received_on = models.DateField(_("received"), default=timezone.localdate, validators=[not_in_the_future])
    dilution = ExactDecimalField(
        _("dilution factor"),
        default=Decimal(1),
        validators=[positive],
        help_text=_("The result is what was found in the injected solution times this."),
    )
    preparation = models.TextField(
        _("preparation"),
        blank=True,
        max_length=MAX_NOTE,
        help_text=_("How the test portion was made: degassing, distillation, esterification."),
    )
    notes = models.TextField(_("notes"), blank=True, max_length=MAX_NOTE)
    state = models.CharField(
        _("state"), max_length=12, choices=State, default=State.REGISTERED, editable=False
    )
    registered_by = optional_person(_("registered by"), editable=False)
    registered_at = models.DateTimeField(_("registered"), default=timezone.now, editable=False)
    searched = models.TextField(blank=True, editable=False)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state"]), models.Index(fields=["received_on"])]
        verbose_name = _("sample")
        verbose_name_plural = _("samples")

    def __str__(self) -> str:
        return self.code

    def save(self, **kwargs: Any) -> None:
        self.folded_code = fold(self.code)
        self.searched = fold(" ".join((self.code, self.name, self.product, self.batch, self.customer)))
        super().save(**kwargs)

    def get_absolute_url(self) -> str:
        return reverse("samples:sample", args=[self.pk])

    def clean_fields(self, exclude: Any = None) -> None:
        self.code = " ".join(self.code.split())
        super().clean_fields({*(exclude or ()), "folded_code"})

    def clean(self) -> None:
        if self.code and not self.code.isprintable():
            raise ValidationError(
                {"code": gettext("The code has an invisible character in it. Type it again.")}
            )
        if self.sampled_on and self.received_on and self.sampled_on > self.received_on:
            raise ValidationError({"sampled_on": gettext("A sample cannot be received before it is taken.")})

    @property
    def is_open(self) -> bool:
        return self.state in self.OPEN

    def require_open(self) -> None:
        """Call under the writer's lock."""
        self.refresh_from_db()
        if self.state == self.State.SUBMITTED:
            raise Refused("Sample {code} is being reviewed. It must be returned first.", code=self.code)
        if not self.is_open:
            raise Refused("Sample {code} is locked. A correction needs a new revision.", code=self.code)


class Analysis(Withdrawable):
    """One method's work on a sample."""

    class Standing(models.TextChoices):
        WAITING = "waiting", _("no determinations")
        UNDECIDED = "undecided", _("needs a decision")
        NEEDS_MORE = "needs_more", _("needs more determinations")
        REJECTED = "rejected", _("rejected")
        HELD = "held", _("on hold")
        READY = "ready", _("complete")

    audit_owner = "sample"
    audit_skipped = ("standing", "conformity")

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="analyses")
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    quantitation = models.CharField(_("quantitation"), max_length=20, choices=QUANTITATIONS)
    analytes = models.JSONField(_("analytes to report"), default=list, blank=True)  # empty for all
    calibration = models.ForeignKey(
        "calibration.Calibration",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("calibration chosen by hand"),
    )
    factors = models.ForeignKey(
        FactorSet, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("factors")
    )
    standard = models.CharField(_("internal standard or added substance"), max_length=100, blank=True)
    neighbour = models.CharField(_("neighbouring peak"), max_length=100, blank=True)
    solvent_until_min = optional_number(_("solvent until, min"), not_negative)
    mass_sample = optional_number(_("mass of the sample, g"), positive)
    mass_added = optional_number(_("mass added, g"), positive)
    second_phase = models.TextField(
        _("confirmation on a second phase"),
        blank=True,
        max_length=MAX_NOTE,
        help_text=_("Where one peak may hide two acids: the other column, its run, and what it showed."),
    )
    specification = models.ForeignKey(
        Specification,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("specification"),
    )
    current = models.OneToOneField("Evaluation", models.PROTECT, null=True, blank=True, related_name="+")
    # What the facts give now, where that differs from results which are signed and so must stay.
    newer = models.OneToOneField("Evaluation", models.PROTECT, null=True, blank=True, related_name="+")
    standing = models.CharField(max_length=12, choices=Standing, default=Standing.WAITING, db_index=True)
    conformity = models.CharField(max_length=10, blank=True)  # as the current evaluation has it

    class Meta:
        ordering = ["pk"]
        verbose_name = _("analysis")
        verbose_name_plural = _("analyses")

    def __str__(self) -> str:
        return f"{self.sample}, {self.method.designation}"

    def get_absolute_url(self) -> str:
        return f"{reverse('samples:sample', args=[self.sample_id])}#analysis-{self.pk}"

    @property
    def setup_url(self) -> str:
        return reverse("samples:setup", args=[self.pk])

    @property
    def has_additions(self) -> bool:
        return self.quantitation in ("internal_standard", "standard_addition")

    @property
    def calibrated(self) -> bool:
        """The other quantitations work by ratios of areas, which no dilution changes."""
        return self.quantitation == "external_standard"

    @property
    def definition(self) -> Method:
        return self.method.definition

    @property
    def unit(self) -> str:
        return self.definition.unit_for(self.quantitation)  # type: ignore[arg-type]


class Determination(Record):
    """One value for each analyte: from a chromatogram, from entered areas, or itself entered."""

    class Role(models.TextChoices):
        ADDED = "added", _("with the standard or addition")
        ALONE = "alone", _("the sample alone")

    audit_owner = "analysis"

    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="determinations")
    number = models.PositiveIntegerField(_("number"))
    chromatogram = models.OneToOneField(Chromatogram, models.PROTECT, null=True, blank=True)
    entered = models.JSONField(
        _("entered values"), default=list, blank=True
    )  # [key, number or None for no peak]
    areas = models.JSONField(
        _("entered areas"), default=list, blank=True
    )  # [key], [key, area] or [key, height, width]
    column = models.ForeignKey(
        Column, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("column")
    )
    role = models.CharField(_("what was injected"), max_length=5, choices=Role, blank=True)
    # Its own weighing, where that is not the analysis's.
    mass_sample = optional_number(_("mass of the sample, g"), positive)
    mass_added = optional_number(_("mass added, g"), positive)
    entered_at = models.DateTimeField(default=timezone.now)
    author = optional_person(_("by"), editable=False)
    note = models.TextField(_("note"), blank=True, max_length=MAX_NOTE)
    excluded = models.TextField(_("excluded because"), blank=True)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["analysis", "number"], name="determination_number")]
        verbose_name = _("determination")
        verbose_name_plural = _("determinations")

    def __str__(self) -> str:
        return f"{self.analysis} #{self.number}"

    def get_absolute_url(self) -> str:
        return self.analysis.get_absolute_url()

    @property
    def made_at(self) -> Any:
        """Determinations are judged in the order made, whatever the order in which their files came."""
        return self.chromatogram.at if self.chromatogram else self.entered_at


class Series(Record):
    """A fresh start for some analytes. The determinations that it closes stay on record.

    Its dilution holds from there until the next that is stated. Without analytes, it changes nothing else.
    """

    audit_owner = "analysis"

    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="series")
    analytes = models.JSONField(_("analytes"), blank=True)
    closed = models.JSONField()  # the numbers of the determinations before it
    passed_over = models.JSONField(default=list, blank=True)  # those of them that were excluded by then
    cause = models.TextField(_("cause"))
    dilution = ExactDecimalField(_("dilution factor"), null=True, blank=True, validators=[positive])
    # The series whose solution it uses, and whose corrections it therefore takes.
    follows = models.ForeignKey("self", models.PROTECT, null=True, blank=True, related_name="followers")
    started_by = optional_person(_("by"), editable=False)
    started_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("series")
        verbose_name_plural = _("series")

    def __str__(self) -> str:
        return str(self.analysis)

    def restart(self, of_sample: Decimal) -> Restart:
        return Restart(self.analytes, self.closed, self.dilution or of_sample, self.passed_over)


class Evaluation(Revision):
    """One revision of an analysis's values, verdicts, working and holds."""

    audit_owner = "analysis"
    audit_hashed = ("content",)

    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="evaluations")
    number = models.PositiveIntegerField(_("revision"))
    made_at = models.DateTimeField(default=timezone.now)
    content = models.JSONField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["analysis", "number"], name="evaluation_number")]
        verbose_name = _("results")
        verbose_name_plural = _("results")

    def __str__(self) -> str:
        return f"{self.analysis} r{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("samples:evaluation", args=[self.pk])

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.from_json(self.content)


class Basis(models.Model):
    """An index of the records that an evaluation's content names as those it rests on."""

    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="bases")
    address = models.CharField(max_length=100, db_index=True)  # as lims.audit.trail.address gives it

    def __str__(self) -> str:
        return self.address


class Deviation(Withdrawable):
    """The acceptance of one hold on one sample. The report prints it."""

    audit_owner = "sample"

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="deviations", verbose_name=_("sample"))
    hold_key = models.CharField(max_length=16)
    hold_code = models.CharField(max_length=60)
    hold_text = SentenceField(_("hold"))
    reason = models.TextField(_("justification"))
    accepted_by = optional_person(_("accepted by"), editable=False)
    accepted_at = models.DateTimeField(_("accepted"), default=timezone.now)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("deviation")
        verbose_name_plural = _("deviations")

    def __str__(self) -> str:
        return f"{self.sample}: {self.hold_code}"

    def get_absolute_url(self) -> str:
        return self.sample.get_absolute_url()

    def covers(self, hold: Hold) -> bool:
        return not self.withdrawn and self.hold_key == hold.key
