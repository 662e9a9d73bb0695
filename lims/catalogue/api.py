from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics, parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.catalogue import services
from lims.catalogue.models import MethodVersion
from lims.catalogue.views import as_toml
from lims.core import viewsets
from lims.core.api import created, valid
from lims.core.roles import QA, require_role
from lims.core.serializers import ReasonSerializer
from lims.core.words import say
from methods import loading
from methods.differences import differences


class MethodSummarySerializer(serializers.ModelSerializer):
    designation = serializers.CharField(read_only=True)
    title = serializers.CharField(source="definition.title.en", read_only=True)
    status = serializers.CharField(read_only=True, help_text="draft, approved, retired or discarded")

    class Meta:
        model = MethodVersion
        fields = [
            "id",
            "key",
            "number",
            "designation",
            "title",
            "status",
            "shipped",
            "approved_by",
            "approved_at",
        ]


class MethodSerializer(MethodSummarySerializer):
    definition = serializers.SerializerMethodField(help_text="Every setting, named as in a method file.")

    class Meta(MethodSummarySerializer.Meta):
        fields = [*MethodSummarySerializer.Meta.fields, "definition"]

    def get_definition(self, version: MethodVersion) -> dict[str, Any]:
        return loading.to_json(version.definition)


class MethodDraftSerializer(serializers.Serializer):
    definition = serializers.DictField(help_text="Settings named as in a method file, decimals as strings.")
    reason = serializers.CharField(max_length=2000, default="", allow_blank=True)


class MethodFileSerializer(serializers.Serializer):
    file = serializers.FileField(help_text="A method file (TOML).")
    reason = serializers.CharField(max_length=2000, default="", allow_blank=True)


class MethodChangeSerializer(serializers.Serializer):
    field = serializers.CharField()
    before = serializers.CharField(allow_null=True)
    after = serializers.CharField(allow_null=True)


class MethodBaseSerializer(serializers.Serializer):
    base = serializers.IntegerField(help_text="The id of the version to compare with.")


class Methods(viewsets.Records):
    """Versions of standards and of the lab's own methods. Only a QA manager changes them."""

    queryset = MethodVersion.objects.all()
    filterset_fields = ["key", "status", "shipped"]

    def get_serializer_class(self) -> type[serializers.Serializer]:
        return MethodSummarySerializer if self.action == "list" else MethodSerializer

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method in ("POST", "PUT"):
            require_role(request.user, QA)

    @extend_schema(request=MethodDraftSerializer, responses={201: MethodSerializer})
    def create(self, request: Request) -> Response:
        """A draft: of a new method or, if its key is known, of the next version."""
        sent = valid(MethodDraftSerializer, request.data)
        version = services.draft_method(
            request.user, loading.from_json(sent["definition"]), reason=sent["reason"]
        )
        return created(MethodSerializer, version)

    @extend_schema(request=MethodDraftSerializer)
    def update(self, request: Request, pk: str) -> Response:
        """Replace a draft's settings."""
        sent = valid(MethodDraftSerializer, request.data)
        method = loading.from_json(sent["definition"])
        version = services.revise_draft(request.user, self.get_object(), method, reason=sent["reason"])
        return Response(MethodSerializer(version).data)

    @extend_schema(request=MethodFileSerializer, responses={201: MethodSerializer})
    @action(
        detail=False,
        methods=["post"],
        url_path="import",
        url_name="import",
        parser_classes=[parsers.MultiPartParser],
    )
    def from_file(self, request: Request) -> Response:
        """A draft from a method file."""
        version = services.import_method(request.user, **valid(MethodFileSerializer, request.data))
        return created(MethodSerializer, version)

    @extend_schema(responses={(200, "application/toml"): OpenApiTypes.STR})
    @action(detail=True)
    def export(self, request: Request, pk: str) -> HttpResponse:
        """The version as a method file."""
        return as_toml(self.get_object())

    @extend_schema(responses=MethodChangeSerializer(many=True))
    @action(detail=True, pagination_class=None, query=MethodBaseSerializer)
    def changes(self, request: Request, pk: str) -> Response:
        """What this version changes from another."""
        base = generics.get_object_or_404(MethodVersion, pk=self.asked()["base"])
        found = differences(base.definition, self.get_object().definition)
        return Response(
            [
                {"field": c.field, "before": say(c.before) or None, "after": say(c.after) or None}
                for c in found
            ]
        )

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        """Put a draft in force, and retire the version that was."""
        return self._decide(services.approve_method)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, pk: str) -> Response:
        """No new sample can take it."""
        return self._decide(services.retire_method)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def discard(self, request: Request, pk: str) -> Response:
        """Give up a draft."""
        return self._decide(services.discard_draft)

    def _decide(self, service: Callable[..., MethodVersion]) -> Response:
        version = service(self.request.user, self.get_object(), **valid(ReasonSerializer, self.request.data))
        return Response(MethodSerializer(version).data)


router = SimpleRouter()
router.register("methods", Methods, "method")
urlpatterns = router.urls
