"""Injections, chromatograms and their peaks, retention times and reprocessing, under /api/v1/."""

from typing import Any

import numpy as np
from django.db.models import Prefetch, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.core import viewsets
from lims.core.api import valid
from lims.core.errors import Refused
from lims.core.filters import by_code, by_method, since, until
from lims.core.words import fold
from lims.equipment.models import Instrument
from lims.injections import editing, naming, plotting, reprocessing, services
from lims.injections import serializers as shapes
from lims.injections.models import Channel, Chromatogram, Injection, PeakList, RawFile, RetentionTable
from lims.injections.views.base import shown_revision
from lims.injections.views.data import download
from methods.text import Text


class _Records(viewsets.Records):
    @property
    def user(self) -> Any:
        return self.request.user

    def paged(self, records: QuerySet[Any], shape: type[serializers.Serializer]) -> Response:
        return self.get_paginated_response(shape(self.paginate_queryset(records), many=True).data)


class InjectionFilter(filters.FilterSet):
    instrument = by_code(Instrument, "instrument")
    name = filters.CharFilter(method="named", help_text="A part of the name in the file.")
    since = since("injected_at")
    until = until("injected_at")

    class Meta:
        model = Injection
        fields = ["purpose"]

    def named(self, injections: QuerySet[Injection], _: str, name: str) -> QuerySet[Injection]:
        return injections.filter(folded_name__contains=fold(name))


class Injections(_Records):
    """The runs of the instruments, each with the files that it came in."""

    queryset = Injection.objects.select_related("instrument").prefetch_related(
        Prefetch("channels", Channel.objects.defer("table")), "sources__raw", "chromatograms"
    )
    serializer_class = shapes.InjectionSerializer
    filterset_class = InjectionFilter


class Files(viewsets.Routes):
    queryset = RawFile.objects.all()

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    def retrieve(self, request: Request, pk: str) -> HttpResponseBase:
        """The bytes as they were uploaded."""
        return download(self.get_object())


def _trace(channel: Channel, asked: dict[str, Any]) -> Response:
    if not channel.trace_sha256:
        raise Refused("The file gave a peak table, but no trace.")
    time_min, signal = channel.trace()
    inside = (time_min >= asked.get("start_min", -np.inf)) & (time_min <= asked.get("end_min", np.inf))
    time_min, signal = plotting.envelope((time_min[inside], signal[inside]), asked["most"])
    about = {"signal_unit": channel.signal_unit, "points": channel.points}
    return Response({**about, "time_min": time_min.tolist(), "signal": signal.tolist()})


class Channels(viewsets.Routes):
    queryset = Channel.objects.all()

    @extend_schema(responses=shapes.TraceSerializer)
    @action(detail=True, query=shapes.TraceQuery)
    def trace(self, request: Request, pk: str) -> Response:
        """The trace of one of an injection's channels."""
        return _trace(self.get_object(), self.asked())


class ChromatogramFilter(filters.FilterSet):
    instrument = by_code(Instrument, "injection__instrument")
    method = by_method()
    manual = filters.BooleanFilter("current__manual")
    since = since("injection__injected_at")
    until = until("injection__injected_at")

    class Meta:
        model = Chromatogram
        fields = ["injection", "in_use"]


class Chromatograms(_Records):
    """An injection as one method sees it. Every change names the revision that it is made to."""

    queryset = (
        Chromatogram.objects.select_related("injection", "method", "current__author")
        .defer("current__peaks", "current__names")
        .order_by("pk")
    )
    serializer_class = shapes.ChromatogramSerializer
    filterset_class = ChromatogramFilter

    def _peak_list(self, number: object = None) -> PeakList:
        chromatogram = get_object_or_404(Chromatogram, pk=self.kwargs["pk"])
        if peak_list := shown_revision(chromatogram, number):
            return peak_list
        why = chromatogram.problem or Text("The worker has not integrated it yet.")
        raise Refused("This chromatogram has no peaks. {why}", why=why)

    def _asked(self, shape: type[serializers.Serializer]) -> tuple[PeakList, Any]:
        asked = valid(shape, self.request.data)
        return self._peak_list(asked["revision"]), asked

    @extend_schema(responses=shapes.PeakListSerializer)
    @action(detail=True, query=shapes.RevisionQuery)
    def peaks(self, request: Request, pk: str) -> Response:
        """The peak table, and what was found of each substance."""
        return Response(shapes.PeakListSerializer(self._peak_list(self.asked().get("revision"))).data)

    @extend_schema(responses=shapes.RevisionSerializer(many=True))
    @action(detail=True)
    def revisions(self, request: Request, pk: str) -> Response:
        """The newest first."""
        revisions = self.get_object().revisions.select_related("author").defer("peaks", "names")
        return self.paged(revisions, shapes.RevisionSerializer)

    @extend_schema(responses=shapes.TraceSerializer)
    @action(detail=True, query=shapes.TraceQuery)
    def trace(self, request: Request, pk: str) -> Response:
        """The trace of the channel that is used."""
        return _trace(self._peak_list().channel, self.asked())

    @extend_schema(request=shapes.PreviewSerializer, responses=shapes.PeakListSerializer)
    @action(detail=True, methods=["post"])
    def preview(self, request: Request, pk: str) -> Response:
        """What these edits would give. Nothing is stored."""
        shown, asked = self._asked(shapes.PreviewSerializer)
        return Response(shapes.PeakListSerializer(editing.preview(shown, asked["edits"])).data)

    @extend_schema(request=shapes.EditsSerializer, responses={201: shapes.PeakListSerializer})
    @action(detail=True, methods=["post"])
    def edits(self, request: Request, pk: str) -> Response:
        """Make these edits, in order, as one manually integrated revision."""
        shown, asked = self._asked(shapes.EditsSerializer)
        return _revised(editing.edit_peaks(self.user, shown, asked["edits"], reason=asked["reason"]))

    @extend_schema(request=shapes.ReasonedRevisionSerializer, responses={201: shapes.PeakListSerializer})
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Go back to the automatic result."""
        shown, asked = self._asked(shapes.ReasonedRevisionSerializer)
        return _revised(editing.restore(self.user, shown, reason=asked["reason"]))

    @extend_schema(request=shapes.CandidateSerializer, responses={201: shapes.PeakListSerializer})
    @action(detail=True, methods=["post"])
    def candidate(self, request: Request, pk: str) -> Response:
        """Choose among the candidates for a substance whose peak is in doubt."""
        shown, asked = self._asked(shapes.CandidateSerializer)
        key, numbers = asked["key"], asked["peaks"]
        return _revised(editing.choose_candidate(self.user, shown, key, numbers, reason=asked["reason"]))

    @extend_schema(request=shapes.OnRevisionSerializer, responses={201: shapes.PeakListSerializer})
    @action(detail=True, methods=["post"], url_path="confirm-naming")
    def confirm_naming(self, request: Request, pk: str) -> Response:
        """Say that names which the drift left in doubt are right."""
        return _revised(services.confirm_naming(self.user, self._asked(shapes.OnRevisionSerializer)[0]))

    @extend_schema(request=shapes.ChannelChoiceSerializer, responses={202: None})
    @action(detail=True, methods=["post"])
    def channel(self, request: Request, pk: str) -> Response:
        """Use another of the injection's channels. The worker then integrates it."""
        asked = valid(shapes.ChannelChoiceSerializer, request.data)
        channel = Channel.objects.filter(pk=asked["channel"]).first() or Channel()
        services.choose_channel(self.user, self.get_object(), channel, reason=asked["reason"])
        return Response(status=202)

    @extend_schema(responses=shapes.RetentionChoiceSerializer)
    @action(detail=True)
    def retention(self, request: Request, pk: str) -> Response:
        """The names that gclims proposes. Check them, and post them back."""
        shown = self._peak_list()
        numbers = {key: [index + 1 for index in own] for key, own in naming.proposal(shown).items()}
        return Response({"revision": shown.number, "peaks": numbers})

    @extend_schema(request=shapes.RetentionChoiceSerializer, responses={201: shapes.RetentionTableSerializer})
    @retention.mapping.post
    def confirm_retention(self, request: Request, pk: str) -> Response:
        """Name the injections of this instrument and column by these peaks' retention times."""
        shown, asked = self._asked(shapes.RetentionChoiceSerializer)
        choices = {key: [number - 1 for number in own] for key, own in asked["peaks"].items()}
        table = services.confirm_retention(self.user, shown, choices)
        return Response(shapes.RetentionTableSerializer(table).data, status=201)


def _revised(peak_list: PeakList) -> Response:
    return Response(shapes.PeakListSerializer(peak_list).data, status=201)


class RetentionFilter(filters.FilterSet):
    instrument = by_code(Instrument, "instrument")
    method = by_method("method_key")


class RetentionTables(_Records):
    """The retention times that analysts have confirmed, the latest first."""

    queryset = RetentionTable.objects.select_related("instrument", "column")
    serializer_class = shapes.RetentionTableSerializer
    filterset_class = RetentionFilter


class Reprocessings(_Records):
    """Batches that are integrated again. One is finished when `done` equals `total`."""

    queryset = reprocessing.batches()
    serializer_class = shapes.ReprocessingSerializer

    @extend_schema(request=shapes.BatchSerializer, responses={202: shapes.ReprocessingSerializer})
    def create(self, request: Request) -> Response:
        asked = valid(shapes.BatchSerializer, request.data)
        found = Chromatogram.objects.filter(pk__in=asked["chromatograms"])
        if unknown := set(asked["chromatograms"]) - set(found.values_list("pk", flat=True)):
            raise Refused("There is no chromatogram {id}.", id=min(unknown)).on("chromatograms")
        batch = services.reprocess(self.user, found, reason=asked["reason"])
        return Response(self.get_serializer(self.get_queryset().get(pk=batch.pk)).data, status=202)

    @extend_schema(responses=shapes.ReprocessedSerializer(many=True))
    @action(detail=True)
    def items(self, request: Request, pk: str) -> Response:
        """What became of each chromatogram so far, with its areas before and after."""
        return self.paged(reprocessing.items(self.get_object()), shapes.ReprocessedSerializer)


router = SimpleRouter()
router.register("injections", Injections)
router.register("files", Files)
router.register("channels", Channels)
router.register("chromatograms", Chromatograms)
router.register("retention-tables", RetentionTables)
router.register("reprocessings", Reprocessings)
urlpatterns = router.urls
