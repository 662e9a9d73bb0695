"""Form fields and widgets that every page shares."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from django.forms.renderers import TemplatesSetting
from django.utils.translation import gettext_lazy as _

from lims.core.errors import Refused
from lims.core.numbers import parse_decimal
from lims.core.words import label, say


class Renderer(TemplatesSetting):
    form_template_name = "core/fields.html"


class NumberField(forms.Field):
    """A Decimal typed with either decimal mark. A browser's own number input drops the wrong one silently."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off", "class": "number"})

    def to_python(self, value: Any) -> Decimal | None:
        if value is None or not str(value).strip():
            return None
        try:
            return parse_decimal(value)
        except Refused as error:
            raise forms.ValidationError(say(error.text)) from error

    def prepare_value(self, value: Any) -> Any:
        return say(value) if isinstance(value, Decimal) else value


class RecordField(forms.ModelChoiceField[Any]):
    """For records whose names hold a time, a standard or a figure."""

    def label_from_instance(self, obj: Any) -> str:
        return label(obj)


class RecordsField(RecordField, forms.ModelMultipleChoiceField[Any]):
    widget = forms.CheckboxSelectMultiple


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class DateTimeInput(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%dT%H:%M")


def formfield(field: models.Field, **kwargs: Any) -> forms.Field | None:
    """For `Meta.formfield_callback`: the browser's own date pickers, and low text areas."""
    if isinstance(field, models.DateTimeField):
        kwargs.setdefault("widget", DateTimeInput)
    elif isinstance(field, models.DateField):
        kwargs.setdefault("widget", DateInput)
    elif isinstance(field, models.TextField):
        kwargs.setdefault("widget", forms.Textarea(attrs={"rows": 2}))
    return field.formfield(**kwargs)


class ReasonField(forms.CharField):
    widget = forms.Textarea(attrs={"rows": 2})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"label": _("Reason"), "max_length": 2000, **kwargs})


class ReasonForm(forms.Form):
    reason = ReasonField(help_text=_("It goes into the audit trail under your name."))
