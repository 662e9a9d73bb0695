from datetime import datetime

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from lims.audit.records import Revision, Withdrawable
from lims.catalogue.models import MethodVersion
from lims.core.fields import person
from lims.injections.models import Chromatogram


class FactorSet(Withdrawable):
    """Runs of a weighed mix. With a `standard` they give response factors; without, correction factors."""

    name = models.CharField(_("name of the mix"), max_length=200)
    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    standard = models.CharField(pgettext_lazy("substance", "internal standard"), max_length=100, blank=True)
    made_by = person(_("by"))
    made_at = models.DateTimeField(_("made"), default=timezone.now)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("set of factors")
        verbose_name_plural = _("sets of factors")

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("factors:detail", args=[self.pk])

    @property
    def reference(self) -> str:
        """The substance that the factors are relative to."""
        rules = self.method.definition.fatty_acids
        return rules.factor_reference if rules else self.standard


class FactorRun(Revision):
    """One injection of the mix: a chromatogram, or areas read off a recorder's chart."""

    audit_owner = "factor_set"

    factor_set = models.ForeignKey(FactorSet, models.PROTECT, related_name="runs")
    chromatogram = models.ForeignKey(Chromatogram, models.PROTECT, null=True, blank=True, related_name="+")
    # Pairs of key and number, since a database may reorder an object's keys.
    masses = models.JSONField(_("masses"))
    areas = models.JSONField(_("areas"), default=list, blank=True)
    entered_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.chromatogram or self.factor_set)

    @property
    def at(self) -> datetime:
        return self.chromatogram.at if self.chromatogram else self.entered_at
