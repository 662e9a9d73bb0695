"""The filters of the API's lists, so that one name means one thing in all of them."""

from typing import Any

import django_filters
from django.db.models import Model, QuerySet
from django.utils.translation import gettext
from django_filters.rest_framework import DjangoFilterBackend
from drf_spectacular.utils import extend_schema_field
from rest_framework import exceptions


class Backend(DjangoFilterBackend):
    def get_filterset(self, request: Any, queryset: QuerySet[Any], view: Any) -> Any:
        filters = super().get_filterset(request, queryset, view)
        if filters is not None:
            refuse_unread(filters)
        return filters


def refuse_unread(filters: Any) -> None:
    """django-filter takes a yes or no that it cannot read for no filter at all."""
    for name, field in filters.filters.items():
        unread = isinstance(field, django_filters.BooleanFilter) and filters.data.get(name)
        if unread and filters.is_valid() and filters.form.cleaned_data[name] is None:
            raise exceptions.ValidationError({name: [gettext("Give true or false.")]})


def by_id(model: type[Model], path: str) -> django_filters.Filter:
    return django_filters.ModelChoiceFilter(path, queryset=model._default_manager.all())


def by_code(model: type[Model], path: str) -> django_filters.Filter:
    chosen = django_filters.ModelChoiceFilter(
        path, queryset=model._default_manager.all(), to_field_name="code", help_text="Its code."
    )
    return extend_schema_field(str)(chosen)


def by_method(path: str = "method__key") -> django_filters.Filter:
    return django_filters.CharFilter(path, help_text="Its key.")


def since(path: str) -> django_filters.Filter:
    return django_filters.IsoDateTimeFilter(path, "gte", help_text="At this time or later.")


def until(path: str) -> django_filters.Filter:
    return django_filters.IsoDateTimeFilter(path, "lt", help_text="Before this time.")


def first_day(path: str) -> django_filters.Filter:
    return django_filters.DateFilter(path, "gte", help_text="On this day or later.")


def last_day(path: str) -> django_filters.Filter:
    return django_filters.DateFilter(path, "lte", help_text="On this day or earlier.")
