"""The views of the REST API. A name that a request does not take is refused, never passed over."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext
from rest_framework import exceptions, mixins, serializers, viewsets
from rest_framework.request import Request

from lims.core.api import refuse_unknown_fields, refuse_unknown_names, validated


class Routes(viewsets.GenericViewSet):
    lookup_value_regex = "[0-9]{1,18}"
    query: type[serializers.Serializer] | None = None  # a GET's own parameters

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if given := request.query_params:
            refuse_unknown_names(given, self._parameters())
        if twice := [name for name, values in given.lists() if len(values) > 1]:
            raise exceptions.ValidationError({twice[0]: [gettext("Give this parameter once.")]})

    def _parameters(self) -> set[str]:
        names = {"format"}
        if self.request.method not in ("GET", "HEAD"):
            return names
        if self.query:
            names |= set(self.query().fields)
        if self.paginator:
            names |= {each["name"] for each in self.paginator.get_schema_operation_parameters(self)}
        if self.detail is False:
            backends: Any = self.filter_backends
            filters = (each().get_filterset_class(self, self.queryset) for each in backends)
            names = names.union(*(each.base_filters for each in filters if each))
        return names

    def asked(self) -> dict[str, Any]:
        shape: Any = self.query
        return validated(shape(data=self.request.query_params))

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return super().filter_queryset(queryset) if self.detail is False else queryset

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        serializer = super().get_serializer(*args, **kwargs)
        if "data" in kwargs:
            refuse_unknown_fields(serializer, kwargs["data"])
        return serializer


class Records(mixins.RetrieveModelMixin, mixins.ListModelMixin, Routes):
    pass
