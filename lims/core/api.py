"""Bases for the REST API."""

from collections.abc import Collection, Iterable, Mapping
from itertools import islice
from typing import Any

from django.conf import settings
from django.core.exceptions import NON_FIELD_ERRORS, RequestDataTooBig, ValidationError
from django.utils.translation import gettext
from rest_framework import exceptions, pagination, permissions, serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from lims.core import rates
from lims.core.roles import STAFF, has_role
from lims.core.views import refusal_by_field
from lims.core.words import printable
from methods.text import MethodError

MOST_NAMED = 20
API_NAMES = {NON_FIELD_ERRORS: "non_field_errors", "method_key": "method"}


class IsStaff(permissions.BasePermission):
    """An instrument agent gets only the few routes that name it."""

    def has_permission(self, request: Request, view: Any) -> bool:
        return has_role(request.user, STAFF)


class TooLarge(exceptions.APIException):
    status_code = status.HTTP_413_REQUEST_ENTITY_TOO_LARGE


class Pages(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500


def refuse_unknown_names(given: Iterable[str], known: Collection[str]) -> None:
    """A mistyped `dilution` that was passed over would give a wrong result, and a filter every record."""
    if unknown := list(islice((name for name in given if name not in known), MOST_NAMED)):
        message = gettext("This is not known here. Known are: {names}.").format(
            names=", ".join(sorted(known))
        )
        raise exceptions.ValidationError({printable(name, 100): [message] for name in unknown})


def refuse_unknown_fields(field: Any, data: Any) -> None:
    inner: Iterable[tuple[Any, Any, Any]] = ()
    if isinstance(field, serializers.Serializer) and isinstance(data, Mapping):
        known = {name: each for name, each in field.fields.items() if not each.read_only}
        refuse_unknown_names((name for name in data if name != "csrfmiddlewaretoken"), known)
        inner = ((name, each, data.get(name)) for name, each in known.items())
    elif isinstance(field, serializers.ListSerializer) and isinstance(data, list):
        inner = ((place, field.child, item) for place, item in enumerate(data))
    for key, child, value in inner:
        try:
            refuse_unknown_fields(child, value)
        except exceptions.ValidationError as error:
            raise exceptions.ValidationError({key: error.detail}) from None


def valid(shape: Any, data: Any, **options: Any) -> dict[str, Any]:
    serializer = shape(data=data, **options)
    refuse_unknown_fields(serializer, data)
    return validated(serializer)


def validated(serializer: serializers.Serializer) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


def created(shape: Any, record: Any, **options: Any) -> Response:
    return Response(shape(record, **options).data, status.HTTP_201_CREATED)


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    """A service's refusal is a 400 in the same shape as a serializer's."""
    from rest_framework.views import exception_handler  # that module reads the settings that name this one

    if isinstance(error, MethodError | ValidationError):
        by_field = refusal_by_field(error)
        error = exceptions.ValidationError({API_NAMES.get(name, name): by_field[name] for name in by_field})
    elif isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20
        error = TooLarge(gettext("A JSON body may be {limit} MB at most.").format(limit=limit))
    unknown = isinstance(error, exceptions.NotAuthenticated | exceptions.AuthenticationFailed)
    if unknown and (wait := rates.count_stranger(context["request"])):
        error = exceptions.Throttled(wait)
    return exception_handler(error, context)
