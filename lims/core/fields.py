"""Model fields that the apps share. Their values come back exactly as they went in, on both databases."""

import json
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext

from lims.core.errors import Refused
from lims.core.forms import NumberField
from lims.core.numbers import parse_decimal, plain
from lims.core.words import say
from methods.text import Text

if TYPE_CHECKING:
    DecimalBase = models.Field[Any, Any]
    TextBase = models.Field[Text | None, Text | None]
else:
    DecimalBase = TextBase = models.Field


class ExactDecimalField(DecimalBase):
    """Kept as text: SQLite would make a float of a DecimalField, and 10.0 is not 10 in a result."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def to_python(self, value: Any) -> Decimal | None:
        if value is None or (isinstance(value, Decimal) and value.is_finite()):
            return value
        try:
            return parse_decimal(value)
        except Refused as error:
            raise ValidationError(say(error.text)) from error

    def get_prep_value(self, value: Any) -> str | None:
        number = self.to_python(value)
        return None if number is None else plain(number)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(**{"form_class": NumberField, **kwargs})


class SentenceField(TextBase):
    """A `Text`, kept as template and values so that it shows in each reader's language."""

    empty_strings_allowed = False

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"null": True, "blank": True, "editable": False, **kwargs})

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Text | None:
        return self.to_python(value)

    def to_python(self, value: Text | str | None) -> Text | None:
        return Text.from_json(json.loads(value)) if isinstance(value, str) else value

    def get_prep_value(self, value: Text | None) -> str | None:
        return None if value is None else json.dumps(value.to_json(), sort_keys=True)

    def value_to_string(self, obj: models.Model) -> Any:
        return self.get_prep_value(self.value_from_object(obj))


def optional_number(label: Any, *validators: Any, **options: Any) -> ExactDecimalField:
    return ExactDecimalField(label, null=True, blank=True, validators=list(validators), **options)


def person(label: Any = None, **options: Any) -> Any:
    """Who did something. A user is never deleted, and has no list of such records."""
    user = settings.AUTH_USER_MODEL
    return models.ForeignKey(user, models.PROTECT, related_name="+", verbose_name=label, **options)


def optional_person(label: Any = None, **options: Any) -> Any:
    return person(label, null=True, blank=True, **options)


def positive(number: Decimal) -> None:
    if number <= 0:
        raise ValidationError(gettext("This must be more than zero."))


def not_negative(number: Decimal) -> None:
    if number < 0:
        raise ValidationError(gettext("This cannot be negative."))


def percentage(number: Decimal) -> None:
    if not 0 < number <= 100:
        raise ValidationError(gettext("A percentage is more than 0 and at most 100."))
