from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record
from lims.catalogue.models import MethodVersion
from lims.core.fields import optional_person
from lims.core.words import fold
from methods import specifications as science

Status = MethodVersion.Status


class Specification(Record):
    """One version of a product's limits under one method. Only a draft can change."""

    audit_skipped = ("folded_product",)

    product = models.CharField(_("product"), max_length=255)
    folded_product = models.TextField(editable=False)
    method_key = models.CharField(_("method"), max_length=80)
    number = models.PositiveIntegerField(_("version"), editable=False)
    source = models.CharField(_("product standard"), max_length=255, blank=True)
    content = models.JSONField(_("limits"), editable=False)
    status = models.CharField(
        _("status"), max_length=10, choices=Status, default=Status.DRAFT, editable=False
    )
    approved_by = optional_person(editable=False)
    approved_at = models.DateTimeField(_("approved"), null=True, blank=True, editable=False)

    class Meta:
        ordering = ["folded_product", "method_key", "-number"]
        verbose_name = _("specification")
        verbose_name_plural = _("specifications")
        constraints = [
            models.UniqueConstraint(
                fields=["folded_product", "method_key", "number"], name="specification_version"
            ),
            models.UniqueConstraint(
                fields=["folded_product", "method_key"],
                condition=models.Q(status="approved"),
                name="specification_in_force",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.product} v{self.number}"

    def save(self, **kwargs: Any) -> None:
        self.folded_product = fold(self.product)
        super().save(**kwargs)

    def get_absolute_url(self) -> str:
        return reverse("specifications:detail", args=[self.pk])

    @cached_property
    def definition(self) -> science.Specification:
        return science.Specification.from_json(self.content)

    @property
    def tone(self) -> str:
        return {"approved": "good", "draft": "busy"}.get(self.status, "plain")

    @classmethod
    def versions(cls, product: str, method_key: str) -> models.QuerySet["Specification"]:
        return cls.objects.filter(folded_product=fold(product), method_key=method_key)

    @classmethod
    def in_force(cls, product: str, method_key: str) -> "Specification | None":
        return cls.versions(product, method_key).filter(status=Status.APPROVED).first() if product else None
