"""Checks of input that several services share."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone

from lims.audit.records import Withdrawable
from lims.catalogue.models import MethodVersion
from lims.core.days import not_in_the_future
from lims.core.errors import Refused, about
from methods.definition import Method


def method_in_force(key: str) -> MethodVersion:
    with about("method"):
        return MethodVersion.in_force(key)


def analyte_key(method: Method, typed: str) -> str:
    key = method.match_analyte(typed)
    if key is None:
        raise Refused("The method {method} has no analyte “{key}”.", method=method.key, key=typed[:100])
    return key


def day_made(made_on: date | None) -> date:
    try:
        not_in_the_future(made_on := made_on or timezone.localdate())
    except ValidationError as error:
        raise ValidationError({"made_on": error}) from None
    return made_on


def require_standing(record: Withdrawable, field: str) -> None:
    record.refresh_from_db(fields=["withdrawn"])
    if record.withdrawn:
        raise Refused("{record} is withdrawn.", record=str(record)).on(field)
