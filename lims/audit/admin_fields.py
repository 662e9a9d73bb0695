"""A record's read-only fields in the reader's language, where Django's admin would show them as stored."""

from collections.abc import Callable
from functools import cache
from typing import Any

from django.contrib import admin
from django.contrib.admin.utils import quote
from django.db import models
from django.urls import NoReverseMatch, reverse
from django.utils.html import format_html

from lims.audit.history import SUBSTANCE_FIELDS, label_for
from lims.core.fields import SentenceField
from lims.core.words import say, substance
from methods.working import unit_text


@cache  # the admin tells one such function from another by identity
def readable(model: type[models.Model], name: str) -> str | Callable[[Any], str]:
    """What stands for a field in an admin's `fields`: its name, or a function that shows it."""
    field = next((each for each in model._meta.concrete_fields if each.name == name), None)
    if field is None or (show := _way_to_show(field)) is None:
        return name

    @admin.display(description=field.verbose_name)
    def shown(record: Any) -> str:
        return show(value) if (value := getattr(record, name)) else "–"

    shown.__name__ = name
    return shown


def _way_to_show(field: models.Field) -> Callable[[Any], str] | None:
    if field.is_relation:
        return _link
    if isinstance(field, SentenceField):
        return say
    if field.name == "unit":
        return lambda unit: say(unit_text(unit))
    return substance if field.name in SUBSTANCE_FIELDS else None


def _link(record: models.Model) -> str:
    route = f"admin:{record._meta.app_label}_{record._meta.model_name}_change"
    try:
        url = reverse(route, args=[quote(record.pk)])
    except NoReverseMatch:
        return label_for(record)
    return format_html('<a href="{}">{}</a>', url, label_for(record))
