import json
from functools import lru_cache
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.audit.records import Record
from lims.core.errors import Refused
from lims.core.fields import optional_person
from lims.core.words import cited
from methods import loading
from methods.definition import Method
from methods.differences import differences
from methods.text import Text


@lru_cache(maxsize=64)
def _parse(content: str) -> Method:
    return loading.from_json(json.loads(content))


def _english(text: Text | None) -> str | None:
    return None if text is None else str(text)


class MethodVersion(Record):
    """A standard or a lab's own method. Only a draft can change; whatever is used is frozen."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("draft")
        APPROVED = "approved", _("approved")
        RETIRED = "retired", _("retired")
        DISCARDED = "discarded", _("discarded")  # a draft that was never approved

    audit_hashed = ("content",)

    key = models.CharField(_("key"), max_length=80, editable=False)
    number = models.PositiveIntegerField(_("version"), editable=False)
    status = models.CharField(
        _("status"), max_length=10, choices=Status, default=Status.DRAFT, editable=False
    )
    content = models.TextField(editable=False)  # JSON as text, since PostgreSQL's jsonb reorders keys
    shipped = models.BooleanField(_("shipped with gclims"), default=False, editable=False)
    approved_by = optional_person(editable=False)
    approved_at = models.DateTimeField(_("approved"), null=True, blank=True, editable=False)

    class Meta:
        ordering = ["key", "-number"]
        verbose_name = _("method")
        verbose_name_plural = _("methods")
        constraints = [
            models.UniqueConstraint(fields=["key", "number"], name="method_version"),
            models.UniqueConstraint(
                fields=["key"], condition=models.Q(status="approved"), name="method_in_force"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.designation} v{self.number}"

    def save(self, **kwargs: Any) -> None:
        frozen = MethodVersion.objects.filter(pk=self.pk).exclude(status=self.Status.DRAFT)
        if self.pk and frozen.exclude(content=self.content).exists():
            raise Refused("This version has been approved, so it cannot change. Make the next version.")
        super().save(**kwargs)

    def get_absolute_url(self) -> str:
        return reverse("catalogue:method", args=[self.pk])

    def audit_details(self, stored: "MethodVersion") -> dict[str, tuple[str | None, str | None]]:
        changes = differences(stored.definition, self.definition)
        return {f"content.{c.field}": (_english(c.before), _english(c.after)) for c in changes}

    def predecessor(self) -> "MethodVersion | None":
        """The version that was last approved before this one, or before now if this one never was."""
        earlier = MethodVersion.objects.filter(
            key=self.key, approved_at__lt=self.approved_at or timezone.now()
        )
        return earlier.order_by("approved_at").last()

    @property
    def definition(self) -> Method:
        return _parse(self.content)

    @property
    def designation(self) -> str:
        return self.definition.designation or self.key

    @classmethod
    def approved(cls) -> models.QuerySet["MethodVersion"]:
        """The version in force of each method."""
        return cls.objects.filter(status=cls.Status.APPROVED)

    @classmethod
    def in_force(cls, key: str) -> "MethodVersion":
        if version := cls.approved().filter(key=key).first():
            return version
        keys = list(cls.approved().values_list("key", flat=True))
        raise Refused("There is no approved method “{key}”. The methods are: {keys}.", key=key, keys=keys)

    @classmethod
    def latest(cls, key: str) -> "MethodVersion":
        """The version in force or, for a retired method, the last that was."""
        return cls.objects.exclude(approved_at=None).filter(key=key).latest("approved_at", "number")


def method_choices() -> list[tuple[str, str]]:
    return [(version.key, cited(version.designation)) for version in MethodVersion.approved()]
