from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.core import viewsets
from lims.core.api import created, valid
from lims.core.filters import by_method
from lims.core.serializers import NumberField, ReasonSerializer, RecordSerializer
from lims.specifications import services
from lims.specifications.forms import RULES
from lims.specifications.models import Specification


class LimitSerializer(serializers.Serializer):
    of = serializers.CharField(
        source="expression", help_text="Such as linalool, neral + geranial, C18:2 / C14:0."
    )
    min = NumberField(allow_null=True, default=None)
    max = NumberField(allow_null=True, default=None)
    name = serializers.CharField(allow_blank=True, default="")


class SpecificationSerializer(RecordSerializer):
    method = serializers.CharField(source="method_key", max_length=80)
    rule = serializers.ChoiceField(RULES, source="definition.rule", default="rounded")
    limits = LimitSerializer(source="definition.limits", many=True)

    class Meta:
        model = Specification
        fields = ("id", "product", "method", "number", "source", "status", "approved_at", "rule", "limits")
        validators = ()


class SpecificationFilter(filters.FilterSet):
    method = by_method("method_key")

    class Meta:
        model = Specification
        fields = ["product", "status"]


class SpecificationViewSet(mixins.CreateModelMixin, viewsets.Records):
    queryset = Specification.objects.all()
    serializer_class = SpecificationSerializer
    filterset_class = SpecificationFilter

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Draft the product's next version."""
        data = valid(SpecificationSerializer, request.data)
        limits = data.pop("definition")
        for limit in limits["limits"]:
            limit["of"] = limit.pop("expression")
        return created(SpecificationSerializer, services.draft(request.user, limits=limits, **data))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def approve(self, request: Request, pk: str) -> Response:
        done = services.approve(request.user, self.get_object(), **valid(ReasonSerializer, request.data))
        return Response(SpecificationSerializer(done).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def retire(self, request: Request, pk: str) -> Response:
        done = services.retire(request.user, self.get_object(), **valid(ReasonSerializer, request.data))
        return Response(SpecificationSerializer(done).data)


router = SimpleRouter()
router.register("specifications", SpecificationViewSet)
urlpatterns = router.urls
