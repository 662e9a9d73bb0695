"""What is made at the bench. None of it changes: a wrong entry is withdrawn and made again."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Revision, Withdrawable
from lims.catalogue.models import MethodVersion
from lims.core.days import not_in_the_future, plausible
from lims.core.fields import ExactDecimalField, optional_number, percentage, person, positive
from lims.core.numbers import plain
from lims.core.words import fold
from lims.equipment.models import Balance
from methods import figures
from methods.text import Text
from methods.working import Finding, Step, unit_text


class ReagentLot(Withdrawable):
    substance = models.CharField(_("substance"), max_length=200)
    number = models.CharField(_("lot number"), max_length=100)
    supplier = models.CharField(_("supplier"), max_length=200, blank=True)
    grade = models.CharField(_("grade"), max_length=100, blank=True)
    purity_pct = optional_number(
        _("purity, %"), percentage, help_text=_("It corrects the weighed mass. Empty counts as 100 %.")
    )
    expires_on = models.DateField(_("use by"), null=True, blank=True, validators=[plausible])

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("reagent lot")
        verbose_name_plural = _("reagent lots")

    def __str__(self) -> str:
        return f"{self.substance}, {self.number}"

    def get_absolute_url(self) -> str:
        return reverse("calibration:lot", args=[self.pk])

    @property
    def expired(self) -> bool:
        return self.expires_on is not None and self.expires_on < timezone.localdate()

    @property
    def mixes(self) -> models.QuerySet["Mix"]:
        """Those that it was weighed into, or whose solvent was made of it."""
        return Mix.objects.filter(models.Q(weighings__lot=self) | models.Q(solvent__lot=self)).distinct()


class Solution(Withdrawable):
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    made_on = models.DateField(_("made on"), validators=[not_in_the_future])
    expires_on = models.DateField(_("use by"), validators=[plausible])
    made_by = person()
    temperature_c = optional_number(_("made at, °C"))
    # A list, since a database may reorder an object's keys: analyte, value and, if calculated, step.
    contents = models.JSONField(blank=True, editable=False)

    class Meta:
        abstract = True

    def clean(self) -> None:
        if self.made_on and self.expires_on and self.expires_on < self.made_on:
            raise ValidationError({"expires_on": gettext("This is before the day it was made or opened.")})

    def fill(self, values: Mapping[str, Decimal], steps: Mapping[str, Step]) -> None:
        self.contents = [
            {"analyte": key, "value": plain(value), "step": steps[key].to_json() if key in steps else None}
            for key, value in values.items()
        ]

    @property
    def concentrations(self) -> dict[str, Decimal]:
        return {row["analyte"]: Decimal(row["value"]) for row in self.contents}

    @property
    def steps(self) -> dict[str, Step]:
        return {row["analyte"]: Step.from_json(row["step"]) for row in self.contents if row["step"]}

    @property
    def unit(self) -> str:
        return self.method.definition.unit

    @property
    def unit_text(self) -> Text | str:
        return unit_text(self.unit)

    @property
    def expired(self) -> bool:
        return self.expires_on < timezone.localdate()


class Solvent(Solution):
    """Aqueous ethanol. Its concentrations are the ethanol's own impurities, Cp."""

    class Basis(models.TextChoices):
        AS_IS = "as_is", _("per dm³ of the ethanol as it is")
        ANHYDROUS = "anhydrous", _("per dm³ of anhydrous alcohol")

    code = models.CharField(_("code"), max_length=60, unique=True)
    lot = models.ForeignKey(
        ReagentLot,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="solvents",
        verbose_name=_("ethanol lot"),
    )
    ethanol_pct = ExactDecimalField(_("strength of the ethanol, % by volume"), validators=[percentage])
    strength_pct = ExactDecimalField(_("strength, % by volume"), validators=[percentage])
    volume_cm3 = ExactDecimalField(_("volume, cm³"), validators=[positive])
    ethanol_cm3 = ExactDecimalField(_("ethanol to take, cm³"))
    ethanol_step = models.JSONField(editable=False)
    basis = models.CharField(_("impurities are given"), max_length=10, choices=Basis, blank=True)
    impurities = models.JSONField(blank=True, editable=False)  # as typed: analyte, value, unit

    class Meta:
        ordering = ["-made_on", "-pk"]
        verbose_name = _("solvent")
        verbose_name_plural = _("solvents")

    def __str__(self) -> str:
        return f"{self.code} ({plain(self.strength_pct)} %)"

    def get_absolute_url(self) -> str:
        return reverse("calibration:solvent", args=[self.pk])


class Mix(Solution):
    class Kind(models.TextChoices):
        WEIGHED = "weighed", _("weighed")
        DILUTED = "diluted", _("diluted")
        CERTIFIED = "certified", _("certified")

    audit_skipped = ("folded_code",)

    code = models.CharField(_("code"), max_length=100)
    # Null once withdrawn, so that the corrected mix can have the code that is on the vials.
    folded_code = models.TextField(null=True, blank=True, unique=True, editable=False)
    series = models.CharField(_("set"), max_length=100)  # shared by the mixes that were made in one go
    kind = models.CharField(_("kind"), max_length=10, choices=Kind)
    parent = models.ForeignKey(
        "self", models.PROTECT, null=True, blank=True, related_name="dilutions", verbose_name=_("made from")
    )
    solvent = models.ForeignKey(
        Solvent, models.PROTECT, null=True, blank=True, related_name="mixes", verbose_name=_("solvent")
    )
    balance = models.ForeignKey(
        Balance, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("balance")
    )
    tare_mg = optional_number(_("reading before the first substance, mg"))
    flask_cm3 = optional_number(_("flask, cm³"), positive)
    aliquot_cm3 = optional_number(_("aliquot, cm³"), positive)
    certificate = models.CharField(_("certificate"), max_length=200, blank=True)
    remarks = models.JSONField(default=list, blank=True, editable=False)  # findings of the weighing

    class Meta:
        ordering = ["-made_on", "-pk"]
        verbose_name = _("mix")
        verbose_name_plural = _("mixes")

    def __str__(self) -> str:
        return self.code

    def save(self, **kwargs: Any) -> None:
        self.folded_code = None if self.withdrawn else fold(self.code)
        super().save(**kwargs)

    def get_absolute_url(self) -> str:
        return reverse("calibration:mix", args=[self.pk])

    @property
    def findings(self) -> list[Finding]:
        return [Finding.from_json(remark) for remark in self.remarks]

    @cached_property
    def lineage(self) -> list["Mix"]:
        """This mix, the one it was made from, and so on."""
        return [self, *self.parent.lineage] if self.parent else [self]

    @property
    def span(self) -> Text:
        """Roughly how strong it is."""
        low, high = (figures.plain(pick(self.concentrations.values()), 3) for pick in (min, max))
        if low == high:
            return Text("{value} {unit}", value=low, unit=self.unit_text)
        return Text("{low} to {high} {unit}", low=low, high=high, unit=self.unit_text)


class Weighing(Revision):
    """The balance reading after one substance went into the flask."""

    audit_owner = "mix"

    mix = models.ForeignKey(Mix, models.PROTECT, related_name="weighings")
    analyte = models.CharField(_("substance"), max_length=80)
    reading_mg = ExactDecimalField(_("reading, mg"))
    lot = models.ForeignKey(
        ReagentLot, models.PROTECT, null=True, blank=True, related_name="weighings", verbose_name=_("lot")
    )
    purity_pct = optional_number(_("purity, %"), percentage)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("weighing")
        verbose_name_plural = _("weighings")

    def __str__(self) -> str:
        return f"{self.mix}, {self.analyte}"
