from typing import Any

from drf_spectacular import openapi


class AutoSchema(openapi.AutoSchema):
    """The schema lists the very parameters that `lims.core.viewsets.Routes` lets through."""

    def get_override_parameters(self) -> list[Any]:
        query = getattr(self.view, "query", None)
        return [query] if query and self.method == "GET" else []

    def get_filter_backends(self) -> list[Any]:
        return super().get_filter_backends() if getattr(self.view, "detail", None) is False else []
