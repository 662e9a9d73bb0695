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
from lims.core.serializers import (
    HoldSerializer,
    NumberField,
    ReasonSerializer,
    RecordSerializer,
    Sentence,
    StepSerializer,
)
from lims.factors import services
from lims.factors.models import FactorSet
from lims.factors.working import Worked
from lims.injections.models import Injection


class FactorSetSerializer(RecordSerializer):
    method = serializers.CharField(source="method.key", max_length=80)

    class Meta:
        model = FactorSet
        fields = ("id", "name", "method", "standard", "made_at", "withdrawn")
        read_only_fields = ("made_at",)


class FactorRunsSerializer(serializers.Serializer):
    masses = serializers.DictField(child=NumberField(), help_text="By substance, in any one unit.")
    injections = serializers.PrimaryKeyRelatedField[Injection](
        source="made",
        queryset=Injection.objects.all(),
        many=True,
        required=False,
        pk_field=serializers.IntegerField(),
    )
    areas = serializers.DictField(
        child=NumberField(), required=False, help_text="Of one injection that has no file."
    )


class FactorSerializer(serializers.Serializer):
    analyte = serializers.CharField()
    value = NumberField(allow_null=True, help_text="K or K′; null until it is accepted.")
    working = StepSerializer(many=True)


class FactorsSerializer(serializers.Serializer):
    problem = Sentence(allow_null=True)
    factors = FactorSerializer(many=True)
    holds = HoldSerializer(many=True)


class FactorSetFilter(filters.FilterSet):
    method = by_method()
    standard = filters.CharFilter()


class FactorSetViewSet(mixins.CreateModelMixin, viewsets.Records):
    queryset = FactorSet.objects.select_related("method")
    serializer_class = FactorSetSerializer
    filterset_class = FactorSetFilter

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        data = valid(FactorSetSerializer, request.data)
        return created(
            FactorSetSerializer, services.make_set(request.user, data.pop("method")["key"], **data)
        )

    @extend_schema(request=FactorRunsSerializer, responses={201: FactorsSerializer})
    @action(detail=True, methods=["post"])
    def runs(self, request: Request, pk: str) -> Response:
        factor_set = services.add_runs(
            request.user, self.get_object(), **valid(FactorRunsSerializer, request.data)
        )
        return created(FactorsSerializer, Worked(factor_set))

    @extend_schema(responses=FactorsSerializer)
    @action(detail=True)
    def factors(self, request: Request, pk: str) -> Response:
        return Response(FactorsSerializer(Worked(self.get_object())).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        done = services.withdraw(request.user, self.get_object(), **valid(ReasonSerializer, request.data))
        return Response(FactorSetSerializer(done).data)


router = SimpleRouter()
router.register("factor-sets", FactorSetViewSet)
urlpatterns = router.urls
