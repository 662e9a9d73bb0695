from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.catalogue.models import MethodVersion
from lims.comparisons import serializers as shapes
from lims.comparisons import services
from lims.comparisons.models import Comparison, SampleComparison
from lims.comparisons.outside import Theirs
from lims.core import viewsets
from lims.core.api import created, valid
from lims.core.errors import about
from lims.core.filters import by_id
from lims.samples.determinations import analysis_of
from lims.samples.models import Sample


class ComparisonViewSet(mixins.CreateModelMixin, viewsets.Records):
    queryset = Comparison.objects.select_related("method")
    serializer_class = shapes.ComparisonSerializer
    filterset_fields = ("sample", "analyte", "agree")

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        data = valid(shapes.ComparisonSerializer, request.data)
        labs = {
            f"{side}_{name}": value for side in ("first", "second") for name, value in data.pop(side).items()
        }
        with about("method"):
            version = MethodVersion.in_force(data.pop("method")["key"])
        comparison = services.compare(request.user, Comparison(method=version, **data, **labs))
        return created(shapes.ComparisonSerializer, comparison)


class SampleComparisonFilter(filters.FilterSet):
    sample = by_id(Sample, "analysis__sample")


class SampleComparisonViewSet(mixins.CreateModelMixin, viewsets.Records):
    queryset = SampleComparison.objects.select_related("analysis__method").prefetch_related(
        "lines__comparison"
    )
    serializer_class = shapes.SampleComparisonSerializer
    filterset_class = SampleComparisonFilter

    @extend_schema(request=shapes.NewSampleComparisonSerializer)
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """Our results for a sample against all those of another laboratory."""
        data = valid(shapes.NewSampleComparisonSerializer, request.data)
        theirs = [Theirs(row["analyte"], row["mean"], row["n"], row["unit"]) for row in data["results"]]
        whole = services.compare_sample(
            request.user, analysis_of(data["sample"], data["method"]), data["lab"], theirs
        )
        return created(self.serializer_class, self.get_queryset().get(pk=whole.pk))


router = SimpleRouter()
router.register("comparisons", ComparisonViewSet)
router.register("sample-comparisons", SampleComparisonViewSet)
urlpatterns = router.urls
