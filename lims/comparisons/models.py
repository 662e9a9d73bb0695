from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Revision
from lims.catalogue.models import MethodVersion
from lims.core.fields import ExactDecimalField, SentenceField, not_negative, optional_person
from lims.samples.models import Analysis, Evaluation, Sample
from lims.samples.presenting import analyte_name
from methods.text import Text
from methods.working import Step, unit_text


class Comparison(Revision):
    """Two laboratories' results for one analyte, against the critical difference."""

    method = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+", verbose_name=_("method"))
    analyte = models.CharField(_("analyte"), max_length=100)
    sample = models.ForeignKey(
        Sample, models.PROTECT, null=True, blank=True, related_name="comparisons", verbose_name=_("sample")
    )
    first_lab = models.CharField(_("first laboratory"), max_length=200, blank=True)
    first_mean = ExactDecimalField(_("first result"), validators=[not_negative])
    first_n = models.PositiveIntegerField(_("its determinations"))
    second_lab = models.CharField(_("second laboratory"), max_length=200, blank=True)
    second_mean = ExactDecimalField(_("second result"), validators=[not_negative])
    second_n = models.PositiveIntegerField(_("its determinations"))
    agree = models.BooleanField(_("agree"), editable=False)
    difference = ExactDecimalField(_("difference"), editable=False)
    limit = ExactDecimalField(_("limit"), editable=False)
    limit_iso = ExactDecimalField(_("limit by ISO 5725-6"), null=True, editable=False)
    final = ExactDecimalField(_("final result"), null=True, editable=False)
    error = ExactDecimalField(_("error"), null=True, editable=False)
    text = SentenceField()
    warning = SentenceField()
    steps = models.JSONField(editable=False)
    made_by = optional_person(_("by"), editable=False)
    made_at = models.DateTimeField(_("made"), default=timezone.now, editable=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("comparison between labs")
        verbose_name_plural = _("comparisons between labs")

    def __str__(self) -> str:
        return f"{self.method.designation}, {self.analyte}"

    def get_absolute_url(self) -> str:
        return reverse("comparisons:pair", args=[self.pk])

    @property
    def name(self) -> str:
        return analyte_name(self.method.definition, self.analyte)

    @property
    def unit(self) -> Text | str:
        return unit_text(self.method.definition.unit)

    @property
    def working(self) -> list[Step]:
        return [Step.from_json(step) for step in self.steps]


class SampleComparison(Revision):
    """One revision of our results against all that another lab gave."""

    audit_owner = "analysis"

    analysis = models.ForeignKey(Analysis, models.PROTECT, related_name="lab_comparisons")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="+", verbose_name=_("results"))
    lab = models.CharField(_("other laboratory"), max_length=200)
    made_by = optional_person(_("by"), editable=False)
    made_at = models.DateTimeField(_("made"), default=timezone.now, editable=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("comparison of a sample")
        verbose_name_plural = _("comparisons of samples")

    def __str__(self) -> str:
        return f"{self.analysis}: {self.lab}"

    def get_absolute_url(self) -> str:
        return reverse("comparisons:sample", args=[self.pk])

    @property
    def outdated(self) -> bool:
        """Whether our results are no longer those that were compared."""
        analysis = self.analysis
        if analysis.withdrawn or analysis.sample.state not in (*Sample.LIVE, *Sample.SIGNED):
            return True
        now = analysis.newer or analysis.current
        return now is None or now.outcome.facts() != self.evaluation.outcome.facts()

    def listed(self) -> list["ComparedLine"]:
        """Those for which the other lab gave nothing come last."""
        return sorted(self.lines.select_related("comparison"), key=lambda line: line.theirs is None)


class ComparedLine(Revision):
    """It has either a comparison, or the reason why there is none."""

    audit_owner = "whole"

    whole = models.ForeignKey(SampleComparison, models.PROTECT, related_name="lines")
    analyte = models.CharField(_("analyte"), max_length=100)  # a key or, if not `known`, the name as typed
    known = models.BooleanField(default=True)
    ours = SentenceField(_("our result"))
    theirs = SentenceField(_("their result"))
    comparison = models.OneToOneField(Comparison, models.PROTECT, null=True, blank=True, related_name="+")
    remark = SentenceField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.whole}, {self.analyte}"

    @property
    def name(self) -> str:
        return analyte_name(self.whole.analysis.definition, self.analyte) if self.known else self.analyte

    @property
    def verdict(self) -> str:
        if self.comparison is None:
            return "not_compared"
        return "agree" if self.comparison.agree else "disagree"

    @property
    def text(self) -> Text | None:
        return self.comparison.text if self.comparison else self.remark

    @property
    def warnings(self) -> list[Text]:
        return [text for text in (self.comparison.warning, self.remark) if text] if self.comparison else []
