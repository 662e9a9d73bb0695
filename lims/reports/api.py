from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.core import viewsets
from lims.core.api import valid
from lims.core.serializers import Sentence
from lims.reports import downloads, services
from lims.reports.models import LANGUAGES, Report, listed
from lims.samples.filters import SampleFilter
from lims.samples.models import Sample


class AnyFile(DefaultContentNegotiation):
    """A client may ask for the file's own type. An error is still JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class ReportSerializer(serializers.ModelSerializer):
    revision = serializers.IntegerField(source="approval.revision")
    status = serializers.ChoiceField(Report.Standing.choices, source="standing")
    problem = Sentence(allow_null=True)

    class Meta:
        model = Report
        fields = (
            *("id", "number", "sample", "revision", "approval", "language", "annex"),
            *("status", "problem", "issued_at", "sha256", "replaces", "replaced_by"),
        )


class NewReportSerializer(serializers.Serializer):
    sample = serializers.PrimaryKeyRelatedField(
        queryset=Sample.objects.all(), pk_field=serializers.IntegerField(min_value=1, max_value=2**63 - 1)
    )
    language = serializers.ChoiceField(LANGUAGES, required=False)
    annex = serializers.BooleanField(allow_null=True, default=None)


class ReportViewSet(viewsets.Records):
    queryset = listed()
    serializer_class = ReportSerializer
    filterset_fields = ("sample", "number", "sha256")

    @extend_schema(request=NewReportSerializer, responses={202: ReportSerializer})
    def create(self, request: Request) -> Response:
        """Another report on an approved sample. Its approval has issued the first."""
        user: Any = request.user
        report = services.issue(user, **valid(NewReportSerializer, request.data))
        return Response(ReportSerializer(report).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    @action(detail=True, content_negotiation_class=AnyFile)
    def pdf(self, request: Request, pk: str) -> HttpResponseBase:
        """The PDF/A file as it was issued."""
        return downloads.issued(self.get_object())


class ExportViewSet(viewsets.Routes):
    """The results of the samples that the filters choose, a row for each analyte."""

    queryset = Sample.objects.all()
    filterset_class = SampleFilter
    pagination_class = None
    content_negotiation_class: Any = AnyFile

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR}, filters=True)
    @action(detail=False)
    def csv(self, request: Request) -> HttpResponseBase:
        return downloads.spreadsheet(self.filter_queryset(self.get_queryset()), "csv")

    @extend_schema(responses={(200, downloads.XLSX): OpenApiTypes.BINARY}, filters=True)
    @action(detail=False)
    def xlsx(self, request: Request) -> HttpResponseBase:
        return downloads.spreadsheet(self.filter_queryset(self.get_queryset()), "xlsx")


router = SimpleRouter()
router.register("reports", ReportViewSet)
router.register("exports", ExportViewSet, basename="export")
urlpatterns = router.urls
