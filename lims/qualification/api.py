from typing import Any

from django.http import Http404
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.core import viewsets
from lims.core.api import valid
from lims.core.errors import Refused
from lims.core.filters import by_code, by_method
from lims.core.serializers import ReasonSerializer
from lims.equipment.models import Column, Instrument
from lims.injections.models import Chromatogram
from lims.qualification import acids, indices, library, overview, services, suggestions
from lims.qualification import serializers as shapes
from lims.qualification.models import EsterMix, Ladder, Run, Trial
from methods.indices import Entry


class Records(viewsets.Records):
    def answer(self, record: Any, code: int = status.HTTP_200_OK) -> Response:
        self.kwargs["pk"] = record.pk
        return Response(self.get_serializer(self.get_object()).data, code)

    def call(self, service: Any, shape: Any) -> Response:
        record = self.get_object()
        service(self.request.user, record, **valid(shape, self.request.data))
        return self.answer(record)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """It stays on file but counts no more."""
        return self.call(services.withdraw, ReasonSerializer)


class ColumnFilter(filters.FilterSet):
    column = by_code(Column, "column")
    instrument = by_code(Instrument, "instrument")
    method = by_method()


class RunFilter(ColumnFilter):
    class Meta:
        model = Run
        fields = ["status"]


class Runs(Records):
    """Column qualification runs. Start one, give it its tests, and read it until `pending` is false."""

    queryset = Run.with_trials()
    filterset_class = RunFilter

    def get_serializer_class(self) -> Any:
        return (
            shapes.QualificationRunSerializer
            if self.action == "list"
            else shapes.QualificationRunStateSerializer
        )

    def get_object(self) -> Any:
        # The jobs are read first: one that ends in between must not leave an old answer that seems final.
        pending = overview.unfinished(super().get_object()).exists()
        run = super().get_object()
        run.pending = pending
        return run

    @extend_schema(request=shapes.NewQualificationRunSerializer)
    def create(self, request: Any) -> Response:
        run = services.start_run(request.user, **valid(shapes.NewQualificationRunSerializer, request.data))
        return self.answer(run, status.HTTP_201_CREATED)

    @extend_schema(request=shapes.TestInjectionSerializer)
    @action(detail=True, methods=["post"])
    def injections(self, request: Request, pk: str) -> Response:
        """Measure tests from an injection that waits in the inbox."""
        return self.call(services.add_injection, shapes.TestInjectionSerializer)

    @extend_schema(request=shapes.TestFiguresSerializer)
    @action(detail=True, methods=["post"])
    def figures(self, request: Request, pk: str) -> Response:
        """One test from typed figures."""
        return self.call(services.type_figures, shapes.TestFiguresSerializer)

    @extend_schema(request=shapes.RunCorrectionSerializer)
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, pk: str) -> Response:
        """Replace the purities, the marker and the date."""
        return self.call(services.correct_run, shapes.RunCorrectionSerializer)

    @extend_schema(request=shapes.RunEndSerializer)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, pk: str) -> Response:
        """For a column whose separation has worsened."""
        return self.call(services.end_qualification, shapes.RunEndSerializer)

    @extend_schema(responses=shapes.ColumnVerdictSerializer)
    @action(detail=True, query=shapes.OtherRunSerializer)
    def comparison(self, request: Request, pk: str) -> Response:
        """The test mixture's indices against those of another run."""
        other = self.asked()["other"]
        return Response(shapes.ColumnVerdictSerializer(overview.compare(self.get_object(), other)).data)


class Tests(Records):
    """The injections and typed figures of qualification runs."""

    queryset = Trial.objects.select_related("chromatogram")
    serializer_class = shapes.ColumnTestSerializer
    filterset_fields = ["run"]

    @extend_schema(request=shapes.TestPeaksSerializer)
    @action(detail=True, methods=["post"])
    def peaks(self, request: Request, pk: str) -> Response:
        """Say which peak is which."""
        return self.call(services.choose_test_peaks, shapes.TestPeaksSerializer)


class Ladders(Records):
    """Alkane ladders. Add one, have the alkanes found from one that you know, and confirm them."""

    queryset = Ladder.objects.select_related("method", "chromatogram", "column", "instrument")
    serializer_class = shapes.LadderSerializer
    filterset_class = ColumnFilter

    @extend_schema(request=shapes.NewStandardRunSerializer)
    def create(self, request: Any) -> Response:
        ladder = services.add_ladder(request.user, **valid(shapes.NewStandardRunSerializer, request.data))
        return self.answer(ladder, status.HTTP_201_CREATED)

    @extend_schema(request=shapes.AnchorSerializer)
    @action(detail=True, methods=["post"])
    def find(self, request: Request, pk: str) -> Response:
        """The worker then fills in `proposal` or `problem`."""
        return self.call(services.find_alkanes, shapes.AnchorSerializer)

    @extend_schema(request=shapes.LadderTimesSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        return self.call(services.confirm_ladder, shapes.LadderTimesSerializer)

    @extend_schema(responses=shapes.RetentionIndexSerializer)
    @action(detail=True, query=shapes.OneTimeSerializer)
    def index(self, request: Request, pk: str) -> Response:
        """The index of one time, from a run on this ladder's column with its programme."""
        time = self.asked()["rt_min"]
        return Response(shapes.RetentionIndexSerializer(indices.index_at(self.get_object(), time)).data)


class Mixes(Records):
    """FAME standard mixes."""

    queryset = EsterMix.objects.select_related("method", "chromatogram", "column", "instrument")
    serializer_class = shapes.FameMixSerializer
    filterset_class = ColumnFilter

    @extend_schema(request=shapes.NewStandardRunSerializer)
    def create(self, request: Any) -> Response:
        mix = services.add_mix(request.user, **valid(shapes.NewStandardRunSerializer, request.data))
        return self.answer(mix, status.HTTP_201_CREATED)

    @extend_schema(request=shapes.MixTimesSerializer)
    @action(detail=True, methods=["post"])
    def confirm(self, request: Request, pk: str) -> Response:
        """The times of an injected mix then name the injections on its column."""
        return self.call(services.confirm_mix, shapes.MixTimesSerializer)

    @extend_schema(responses=shapes.LogLinesSerializer)
    @action(detail=True)
    def lines(self, request: Request, pk: str) -> Response:
        """log₁₀ t = intercept + slope·carbons, for each number of double bonds."""
        if (lines := acids.lines_of(self.get_object())) is None:
            raise Refused("The lines need a confirmed mix that was run isothermally.")
        return Response(shapes.LogLinesSerializer(lines).data)


class Columns(viewsets.Routes):
    queryset = Column.objects.all()
    pagination_class = None

    @extend_schema(responses=shapes.ColumnStandingSerializer(many=True))
    @action(detail=True)
    def qualification(self, request: Request, pk: str) -> Response:
        """The column's status now, for each method that allows it."""
        column = self.get_object()
        found = overview.standings([column], list(Run.with_trials().filter(column=column)))
        return Response(shapes.ColumnStandingSerializer(found, many=True).data)


class Chromatograms(viewsets.Routes):
    queryset = Chromatogram.objects.select_related("injection__instrument", "method", "current__channel")

    @extend_schema(responses=shapes.RetentionIndicesSerializer)
    @action(detail=True, query=shapes.IndicesQuerySerializer)
    def indices(self, request: Request, pk: str) -> Response:
        """The retention index of each peak."""
        found = indices.indexed(self.get_object(), **self.asked())
        if found.problem:
            raise Refused("{problem}", problem=found.problem)
        return Response(shapes.RetentionIndicesSerializer(found).data)

    @extend_schema(responses=shapes.OffersSerializer)
    @action(detail=True)
    def suggestions(self, request: Request, pk: str) -> Response:
        """The names that the index library or the standard mix suggests."""
        chromatogram = self.get_object()
        offers = suggestions.offers_for(chromatogram)
        return Response(shapes.OffersSerializer(offers, context={"chromatogram": chromatogram}).data)

    @extend_schema(request=shapes.ConfirmedNamesSerializer, responses={202: None})
    @action(detail=True, methods=["post"], url_path="confirm-suggestions")
    def confirm_suggestions(self, request: Any, pk: str) -> Response:
        """The worker then names the peaks."""
        given = valid(shapes.ConfirmedNamesSerializer, request.data)
        if (shown := self.get_object().revisions.filter(number=given.pop("revision")).first()) is None:
            raise Http404
        services.confirm_names(request.user, shown, **given)
        return Response(status=status.HTTP_202_ACCEPTED)


class Library(viewsets.Routes):
    """Retention indices by phase: the shipped ones, with the lab's changes."""

    serializer_class = shapes.LibraryEntrySerializer
    filter_backends = ()
    query = shapes.LibraryQuerySerializer

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(library.entries(self.asked()["phase"]))  # type: ignore[arg-type]
        return self.get_paginated_response(self.get_serializer(page, many=True).data)

    @extend_schema(request=shapes.LibraryImportSerializer, responses=shapes.LibraryChangesSerializer)
    def create(self, request: Any) -> Response:
        """Add indices, and replace those of the same name and phase."""
        given = valid(shapes.LibraryImportSerializer, request.data)
        entries = [Entry(**entry) for entry in given["entries"]]
        return Response({"changed": services.import_library(request.user, entries, reason=given["reason"])})

    @extend_schema(request=shapes.LibraryRemovalSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def remove(self, request: Any) -> Response:
        services.remove_index(request.user, **valid(shapes.LibraryRemovalSerializer, request.data))
        return Response(status=status.HTTP_204_NO_CONTENT)


router = SimpleRouter()
router.register("qualification-runs", Runs)
router.register("qualification-tests", Tests)
router.register("ladders", Ladders)
router.register("fame-mixes", Mixes)
router.register("columns", Columns, "column-qualification")
router.register("chromatograms", Chromatograms, "chromatogram-identification")
router.register("index-library", Library, "index-library")
urlpatterns = router.urls
