from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.audit import trail
from lims.core import viewsets
from lims.core.api import valid
from lims.core.filters import by_code, by_id, by_method, first_day, last_day, since, until
from lims.core.serializers import ReasonSerializer
from lims.equipment import models, serializers, services


class Things(mixins.CreateModelMixin, mixins.UpdateModelMixin, viewsets.Records):
    http_method_names = ["get", "post", "patch", "head", "options"]

    def perform_create(self, serializer: Any) -> None:
        self._save(serializer, serializer.Meta.model())

    def perform_update(self, serializer: Any) -> None:
        with trail.writing():  # read under the lock, so that the fields not sent stay as they are now
            self._save(serializer, self.get_object())

    def _save(self, serializer: Any, thing: Any) -> None:
        reason = serializer.validated_data.pop("reason", "")
        for name, value in serializer.validated_data.items():
            setattr(thing, name, value)
        serializer.instance = services.save_equipment(self.request.user, thing, reason=reason)


class Facts(mixins.CreateModelMixin, viewsets.Records):
    def perform_create(self, serializer: Any) -> None:
        fact = serializer.Meta.model(**serializer.validated_data)
        serializer.instance = services.record(self.request.user, fact)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """It stays on file but counts no more."""
        fact = services.withdraw(request.user, self.get_object(), **valid(ReasonSerializer, request.data))
        return Response(self.get_serializer(fact).data)


class Rooms(Things):
    """Rooms in which instruments stand."""

    queryset = models.Room.objects.all()
    serializer_class = serializers.RoomSerializer
    filterset_fields = ["name"]


class Instruments(Things):
    """Gas chromatographs. Only a QA manager may set `agent`."""

    queryset = models.Instrument.objects.prefetch_related("verifications")
    serializer_class = serializers.InstrumentSerializer
    filterset_fields = ["code", "room", "in_use"]


class Balances(Things):
    """Balances on which mixes and samples are weighed."""

    queryset = models.Balance.objects.prefetch_related("verifications")
    serializer_class = serializers.BalanceSerializer
    filterset_fields = ["code", "in_use"]


class Columns(Things):
    """Columns. The logbook says where each was installed, and when."""

    queryset = models.Column.objects.all()
    serializer_class = serializers.ColumnSerializer
    filterset_fields = ["code", "kind", "phase"]


class VerificationFilter(filters.FilterSet):
    instrument = by_code(models.Instrument, "instrument")
    balance = by_code(models.Balance, "balance")
    expires_from = first_day("valid_until")
    expires_to = last_day("valid_until")


class Verifications(Facts):
    """Verifications, each of one instrument or one balance."""

    queryset = models.Verification.objects.select_related("instrument", "balance")
    serializer_class = serializers.VerificationSerializer
    filterset_class = VerificationFilter


class LogbookFilter(filters.FilterSet):
    instrument = by_code(models.Instrument, "instrument")
    column = by_code(models.Column, "column")
    since = since("at")
    until = until("at")

    class Meta:
        model = models.LogbookEntry
        fields = ["kind"]


class Logbook(Facts):
    """What was done to an instrument."""

    queryset = models.LogbookEntry.objects.select_related("instrument", "column")
    serializer_class = serializers.LogbookEntrySerializer
    filterset_class = LogbookFilter


class ConditionsFilter(filters.FilterSet):
    instrument = by_code(models.Instrument, "instrument")
    method = by_method("method_key")


class Conditions(Facts):
    """How an instrument runs a method from a given time on."""

    queryset = models.RunConditions.objects.select_related("instrument")
    serializer_class = serializers.RunConditionsSerializer
    filterset_class = ConditionsFilter


class ReadingFilter(filters.FilterSet):
    room = by_id(models.Room, "room")
    since = since("at")
    until = until("at")


class Readings(Facts):
    """A room's conditions at a given time."""

    queryset = models.RoomReading.objects.all()
    serializer_class = serializers.RoomReadingSerializer
    filterset_class = ReadingFilter


router = SimpleRouter()
router.register("rooms", Rooms)
router.register("room-readings", Readings)
router.register("instruments", Instruments)
router.register("balances", Balances)
router.register("columns", Columns)
router.register("verifications", Verifications)
router.register("logbook-entries", Logbook)
router.register("run-conditions", Conditions)
urlpatterns = router.urls
