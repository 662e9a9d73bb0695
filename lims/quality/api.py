from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.catalogue.models import MethodVersion
from lims.core import viewsets
from lims.core.api import created, valid
from lims.core.errors import about
from lims.core.filters import by_code, by_id, by_method
from lims.core.roles import QA, require_role
from lims.core.serializers import ReasonSerializer
from lims.equipment.models import Instrument
from lims.quality import presenting, services
from lims.quality import serializers as shapes
from lims.quality.models import Chart, ControlMaterial, Limits, listed_charts, listed_signals


def _from_qa(shape: Any, request: Request) -> dict[str, Any]:
    require_role(request.user, QA)
    return valid(shape, request.data)


class ChartFilter(filters.FilterSet):
    kind = filters.CharFilter()
    method = by_method()
    analyte = filters.CharFilter()
    instrument = by_code(Instrument, "instrument")


class ChartViewSet(viewsets.Records):
    queryset = listed_charts()
    serializer_class = shapes.ChartSerializer
    filterset_class = ChartFilter

    @extend_schema(responses=shapes.ChartPointSerializer(many=True))
    @action(detail=True)
    def points(self, request: Request, pk: str) -> Response:
        """The newest first."""
        chart = self.get_object()
        page: Any = self.paginate_queryset(presenting.with_owners(chart).reverse())
        return self.get_paginated_response(
            shapes.ChartPointSerializer(presenting.rows(chart, page), many=True).data
        )


class LimitsViewSet(mixins.CreateModelMixin, viewsets.Records):
    queryset = Limits.objects.all()
    serializer_class = shapes.ChartLimitsSerializer
    filterset_fields = ("chart",)

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        terms = _from_qa(self.serializer_class, request)
        return created(self.serializer_class, services.fix_limits(request.user, **terms))

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        done = services.withdraw_limits(
            request.user, self.get_object(), **_from_qa(ReasonSerializer, request)
        )
        return Response(self.serializer_class(done).data)


class SignalFilter(filters.FilterSet):
    chart = by_id(Chart, "chart")
    open = filters.BooleanFilter("closed_at", lookup_expr="isnull")


class SignalViewSet(viewsets.Records):
    queryset = listed_signals()
    serializer_class = shapes.ChartSignalSerializer
    filterset_class = SignalFilter

    @extend_schema(request=shapes.CauseSerializer)
    @action(detail=True, methods=["post"])
    def close(self, request: Request, pk: str) -> Response:
        """Record the cause and the action. It lifts the signal's hold."""
        done = services.close_signal(
            request.user, self.get_object(), **_from_qa(shapes.CauseSerializer, request)
        )
        return Response(self.serializer_class(done).data)


class MaterialViewSet(mixins.CreateModelMixin, viewsets.Records):
    queryset = ControlMaterial.objects.select_related("method")
    serializer_class = shapes.ControlMaterialSerializer

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        data = _from_qa(self.serializer_class, request)
        with about("method"):
            data["method"] = MethodVersion.in_force(data["method"]["key"])
        values = data.pop("assigned")
        return created(
            self.serializer_class, services.add_material(request.user, ControlMaterial(**data), values)
        )

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        done = services.withdraw_material(
            request.user, self.get_object(), **_from_qa(ReasonSerializer, request)
        )
        return Response(self.serializer_class(done).data)


router = SimpleRouter()
router.register("charts", ChartViewSet)
router.register("chart-limits", LimitsViewSet)
router.register("chart-signals", SignalViewSet)
router.register("control-materials", MaterialViewSet)
urlpatterns = router.urls
