from typing import Any

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.calibration import blanks, models, presenting, serializers, services
from lims.core import viewsets
from lims.core.api import Pages, valid
from lims.core.errors import Refused
from lims.core.filters import by_code, by_id, by_method, first_day, last_day, since, until
from lims.core.serializers import ReasonSerializer
from lims.core.words import fold
from lims.equipment.models import Instrument

INJECTED = "chromatogram__injection__injected_at"


class Records(viewsets.Records):
    def created(self, made: Any) -> Response:
        return Response(self.get_serializer(made, many=isinstance(made, list)).data, status.HTTP_201_CREATED)


class Withdrawables(Records):
    withdrawal: Any = staticmethod(services.withdraw)

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """It stays on file but counts no more."""
        record = self.withdrawal(request.user, self.get_object(), **valid(ReasonSerializer, request.data))
        return Response(self.get_serializer(record).data)


class ExpiryFilter(filters.FilterSet):
    expires_from = first_day("expires_on")
    expires_to = last_day("expires_on")


class LotFilter(ExpiryFilter):
    substance = filters.CharFilter()
    number = filters.CharFilter()


class Lots(mixins.CreateModelMixin, Withdrawables):
    """Lots of the substances that mixes are weighed from, and of ethanol."""

    queryset = models.ReagentLot.objects.all()
    serializer_class = serializers.ReagentLotSerializer
    filterset_class = LotFilter

    def perform_create(self, serializer: Any) -> None:
        serializer.instance = services.add_lot(
            self.request.user, models.ReagentLot(**serializer.validated_data)
        )


class SolutionFilter(ExpiryFilter):
    method = by_method()


class Solvents(Withdrawables):
    """Aqueous ethanol. `concentrations` are the ethanol's own impurities in it, in mg/dm³."""

    queryset = models.Solvent.objects.select_related("method")
    serializer_class = serializers.SolventSerializer
    filterset_class = SolutionFilter

    @extend_schema(
        request=serializers.NewSolventsSerializer,
        responses={201: serializers.SolventSerializer(many=True)},
        filters=False,
    )
    def create(self, request: Request) -> Response:
        """One solvent of each strength."""
        given = valid(serializers.NewSolventsSerializer, request.data)
        given["impurities"] = [services.Impurity(**row) for row in given.get("impurities", ())]
        return self.created(services.make_solvents(request.user, given.pop("method"), **given))

    @property
    def pagination_class(self) -> Any:  # type: ignore[override]
        return None if self.action == "create" else Pages


class MixFilter(SolutionFilter):
    code = filters.CharFilter(method="with_code")
    kind = filters.CharFilter()
    series = filters.CharFilter()

    def with_code(self, mixes: Any, name: str, code: str) -> Any:
        return mixes.filter(folded_code=fold(code))


class Mixes(Withdrawables):
    """Mixes for calibrations and stability checks. An injection named by a mix's code is linked to it."""

    queryset = models.Mix.objects.select_related("method", "balance").prefetch_related("weighings")
    serializer_class = serializers.MixSerializer
    filterset_class = MixFilter

    @extend_schema(
        request=serializers.WeighedMixesSerializer,
        responses={201: serializers.MixSerializer(many=True)},
        filters=False,
    )
    @action(detail=False, methods=["post"], pagination_class=None)
    def weighed(self, request: Request) -> Response:
        """From balance readings in weighing order: the weighed mix and its dilutions, strongest first."""
        given = valid(serializers.WeighedMixesSerializer, request.data)
        given["readings"] = [services.Reading(**row) for row in given["readings"]]
        return self.created(services.weigh_mixes(request.user, given.pop("method"), **given))

    @extend_schema(request=serializers.CertifiedMixSerializer, responses={201: serializers.MixSerializer})
    @action(detail=False, methods=["post"])
    def certified(self, request: Request) -> Response:
        """A mix whose concentrations are given."""
        given = valid(serializers.CertifiedMixSerializer, request.data)
        return self.created(services.add_certified_mix(request.user, given.pop("method"), **given))

    @extend_schema(request=serializers.MixDilutionSerializer, responses={201: serializers.MixSerializer})
    @action(detail=True, methods=["post"])
    def dilute(self, request: Request, pk: str) -> Response:
        """A new mix made from this one."""
        given = valid(serializers.MixDilutionSerializer, request.data)
        return self.created(services.dilute_mix(request.user, self.get_object(), **given))


class MixInjectionFilter(filters.FilterSet):
    mix = by_id(models.Mix, "mix")
    instrument = by_code(Instrument, "chromatogram__injection__instrument")
    since = since(INJECTED)
    until = until(INJECTED)
    spare = filters.BooleanFilter(method="in_no_calibration", help_text="Whether it is in no calibration.")

    def in_no_calibration(self, injections: Any, name: str, spare: bool) -> Any:
        return injections.spare() if spare else injections.exclude(pk__in=injections.spare())


class MixInjections(mixins.CreateModelMixin, Records):
    """Injections of mixes. Posting one takes the injection from the inbox."""

    queryset = models.MixInjection.objects.in_use().select_related("chromatogram__injection")
    serializer_class = serializers.MixInjectionSerializer
    filterset_class = MixInjectionFilter

    def perform_create(self, serializer: Any) -> None:
        given = serializer.validated_data
        serializer.instance = services.assign_to_mix(
            self.request.user, given["chromatogram"]["injection"], given["mix"]
        )


class CalibrationFilter(filters.FilterSet):
    instrument = by_code(Instrument, "instrument")
    method = by_method()
    since = since("made_at")
    until = until("made_at")


class Calibrations(mixins.CreateModelMixin, Withdrawables):
    """Calibrations. The worker fits the lines; a single calibration's answer has them."""

    queryset = models.Calibration.objects.select_related("method", "instrument").prefetch_related("points")
    filterset_class = CalibrationFilter
    withdrawal = staticmethod(services.withdraw_calibration)

    def get_serializer_class(self) -> Any:
        return (
            serializers.CalibrationDetailSerializer
            if self.action == "retrieve"
            else serializers.CalibrationSerializer
        )

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        # Read first, or a stale fit could pass as final.
        pending = bool(presenting.waiting_jobs(int(kwargs["pk"])))
        return Response(self.get_serializer(self.get_object(), context={"pending": pending}).data)

    def perform_create(self, serializer: Any) -> None:
        ids = serializer.validated_data["injection_ids"]
        found = models.MixInjection.objects.in_bulk(ids)
        if unknown := [pk for pk in ids if pk not in found]:
            raise Refused("There is no injection of a mix with the id {id}.", id=unknown[0]).on("injections")
        serializer.instance = services.calibrate(self.request.user, found.values())


class CheckFilter(filters.FilterSet):
    instrument = by_code(Instrument, "calibration__instrument")
    status = filters.CharFilter()
    since = since("at")
    until = until("at")

    class Meta:
        model = models.StabilityCheck
        fields = ("calibration", "mix")


class Checks(Records):
    """Stability checks, found by the worker among the injections. Lists leave out superseded ones."""

    queryset = models.StabilityCheck.objects.all()
    serializer_class = serializers.StabilityCheckSerializer
    filterset_class = CheckFilter

    def get_queryset(self) -> Any:
        return (
            super().get_queryset().filter(superseded=False)
            if self.action == "list"
            else super().get_queryset()
        )


class BlankFilter(filters.FilterSet):
    instrument = by_code(Instrument, "injection__instrument")
    since = since("injection__injected_at")
    until = until("injection__injected_at")


class Blanks(mixins.CreateModelMixin, Records):
    """Blank injections, by their chromatogram's id. A single blank's answer has its carry-over."""

    queryset = blanks.all_blanks()
    filterset_class = BlankFilter

    def get_serializer_class(self) -> Any:
        return serializers.BlankDetailSerializer if self.action == "retrieve" else serializers.BlankSerializer

    def perform_create(self, serializer: Any) -> None:
        given = serializer.validated_data
        serializer.instance = services.assign_as_blank(
            self.request.user, given["injection"], given["method"]["key"]
        )


router = SimpleRouter()
router.register("reagent-lots", Lots)
router.register("solvents", Solvents)
router.register("mixes", Mixes)
router.register("mix-injections", MixInjections)
router.register("calibrations", Calibrations)
router.register("stability-checks", Checks)
router.register("blanks", Blanks, basename="blank")
urlpatterns = router.urls
