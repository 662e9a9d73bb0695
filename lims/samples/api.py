from typing import Any

from django.utils.translation import gettext
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.core import viewsets
from lims.core.api import created, valid
from lims.core.filters import by_id, by_method
from lims.core.serializers import ReasonSerializer
from lims.jobs.models import Job
from lims.samples import determinations, deviations, jobs, registration, series, setup
from lims.samples import serializers as shapes
from lims.samples.filters import SampleFilter, listed
from lims.samples.models import Analysis, Determination, Sample
from lims.samples.presenting import offered_calibrations, sheets

DETERMINATIONS = Determination.objects.select_related(
    "analysis__method", "author", "column", "chromatogram__injection"
)


class SampleViewSet(mixins.CreateModelMixin, viewsets.Records):
    queryset = listed()
    serializer_class = shapes.SampleSerializer
    filterset_class = SampleFilter

    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        details = valid(shapes.SampleSerializer, request.data)
        methods = details.pop("methods")
        sample = registration.register(request.user, Sample(**details), methods)
        return created(shapes.SampleSerializer, listed().get(pk=sample.pk))

    @extend_schema(request=shapes.CorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        changes = valid(shapes.CorrectionSerializer, request.data, partial=True)
        registration.correct(request.user, self.get_object(), changes, reason=changes.get("reason", ""))
        return self._sample()

    def _sample(self) -> Response:
        return Response(shapes.SampleSerializer(self.get_object()).data)

    def _analysis(self, shape: Any) -> tuple[Analysis, dict[str, Any]]:
        sample, data = self.get_object(), valid(shape, self.request.data)
        return determinations.analysis_of(sample, data.pop("method")), data

    @extend_schema(responses=shapes.ResultsSerializer)
    @action(detail=True)
    def results(self, request: Request, pk: str) -> Response:
        sample = self.get_object()
        # In the order in which work moves, so that none can slip between two questions. A file that has
        # not been read yet may be this sample's.
        unread = sample.is_open and Job.objects.filter(kind="read").exists()
        pending = unread or jobs.unfinished(sample).exists()
        own = list(sheets(sample))
        rows = [row for sheet in own for row in sheet.stored_rows]
        return Response(shapes.ResultsSerializer({"pending": pending, "results": rows, "analyses": own}).data)

    @extend_schema(responses=shapes.DeterminationSerializer(many=True))
    @action(detail=True, pagination_class=None)
    def determinations(self, request: Request, pk: str) -> Response:
        own = DETERMINATIONS.filter(analysis__sample=self.get_object()).order_by("pk")
        return Response(shapes.DeterminationSerializer(own, many=True).data)

    @extend_schema(request=shapes.EntrySerializer, responses={201: shapes.DeterminationSerializer})
    @determinations.mapping.post
    def enter(self, request: Request, pk: str) -> Response:
        """One determination whose values were worked out elsewhere."""
        analysis, data = self._analysis(shapes.EntrySerializer)
        return created(shapes.DeterminationSerializer, determinations.enter(request.user, analysis, **data))

    @extend_schema(request=shapes.AreasSerializer, responses={201: shapes.DeterminationSerializer})
    @action(detail=True, methods=["post"])
    def areas(self, request: Request, pk: str) -> Response:
        """One determination from the areas of a run that has no file."""
        analysis, data = self._analysis(shapes.AreasSerializer)
        return created(
            shapes.DeterminationSerializer, determinations.enter_areas(request.user, analysis, **data)
        )

    @extend_schema(request=shapes.SetupSerializer)
    @action(detail=True, methods=["post"])
    def quantitation(self, request: Request, pk: str) -> Response:
        """Change the quantitation, its standards, factors and weighings. What is left out stays."""
        analysis, data = self._analysis(shapes.SetupSerializer)
        weighings = {each["number"]: each for each in data.get("determinations", ())}
        setup.set_up(request.user, analysis, data, weighings, reason=data["reason"])
        return self._sample()

    @extend_schema(request=shapes.NewSeriesSerializer, responses={201: shapes.SeriesSerializer})
    @action(detail=True, methods=["post"])
    def series(self, request: Request, pk: str) -> Response:
        """Record the cause of a rejection, and start a new series."""
        analysis, data = self._analysis(shapes.NewSeriesSerializer)
        return created(shapes.SeriesSerializer, series.start(request.user, analysis, **data))

    @extend_schema(request=shapes.SeriesCorrectionSerializer, responses=shapes.SeriesSerializer)
    @action(detail=True, methods=["post"], url_path="series-dilution")
    def series_dilution(self, request: Request, pk: str) -> Response:
        """Correct the dilution factor of an analyte's latest series."""
        analysis, data = self._analysis(shapes.SeriesCorrectionSerializer)
        latest = series.latest(analysis, data.pop("analyte"))
        return Response(shapes.SeriesSerializer(series.correct_dilution(request.user, latest, **data)).data)

    @extend_schema(request=shapes.DilutionChangeSerializer, responses={201: shapes.SeriesSerializer})
    @action(detail=True, methods=["post"])
    def dilution(self, request: Request, pk: str) -> Response:
        """Say that the determinations go on at the dilution of the sample, or of another of its series."""
        analysis, data = self._analysis(shapes.DilutionChangeSerializer)
        return created(shapes.SeriesSerializer, series.change_dilution(request.user, analysis, **data))

    @extend_schema(request=shapes.MethodSerializer)
    @action(detail=True, methods=["post"], url_path="methods")
    def add_method(self, request: Request, pk: str) -> Response:
        registration.add_method(
            request.user, self.get_object(), valid(shapes.MethodSerializer, request.data)["method"]
        )
        return self._sample()

    @extend_schema(request=shapes.AnalytesSerializer)
    @action(detail=True, methods=["post"])
    def analytes(self, request: Request, pk: str) -> Response:
        """Choose the analytes to report. An empty list means all that are measured."""
        analysis, data = self._analysis(shapes.AnalytesSerializer)
        registration.choose_analytes(request.user, analysis, data["analytes"], reason=data["reason"])
        return self._sample()

    @extend_schema(request=shapes.CalibrationChoiceSerializer)
    @action(detail=True, methods=["post"])
    def calibration(self, request: Request, pk: str) -> Response:
        """Choose the calibration by hand or, with null, leave it to the time of each injection."""
        analysis, data = self._analysis(shapes.CalibrationChoiceSerializer)
        offered = {None: None} | {each.pk: each for each in offered_calibrations(analysis)}
        if data["calibration"] not in offered:
            raise exceptions.ValidationError(
                {"calibration": [gettext("It cannot be used for these injections.")]}
            )
        registration.choose_calibration(
            request.user, analysis, offered[data["calibration"]], reason=data["reason"]
        )
        return self._sample()

    @extend_schema(
        request=shapes.NewDeviationSerializer, responses={201: shapes.DeviationSerializer(many=True)}
    )
    @action(detail=True, methods=["post"], pagination_class=None)
    def deviations(self, request: Request, pk: str) -> Response:
        """Accept holds, given by their keys."""
        data = valid(shapes.NewDeviationSerializer, request.data)
        recorded = deviations.accept(request.user, self.get_object(), data["holds"], reason=data["reason"])
        return created(shapes.DeviationSerializer, recorded, many=True)


class DeterminationFilter(filters.FilterSet):
    sample = by_id(Sample, "analysis__sample")
    method = by_method("analysis__method__key")


class DeterminationViewSet(viewsets.Records):
    queryset = DETERMINATIONS.order_by("-pk")
    serializer_class = shapes.DeterminationSerializer
    filterset_class = DeterminationFilter

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def exclude(self, request: Request, pk: str) -> Response:
        done = determinations.exclude(
            request.user, self.get_object(), **valid(ReasonSerializer, request.data)
        )
        return Response(shapes.DeterminationSerializer(done).data)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def include(self, request: Request, pk: str) -> Response:
        done = determinations.include(
            request.user, self.get_object(), **valid(ReasonSerializer, request.data)
        )
        return Response(shapes.DeterminationSerializer(done).data)


router = SimpleRouter()
router.register("samples", SampleViewSet)
router.register("determinations", DeterminationViewSet)
urlpatterns = router.urls
