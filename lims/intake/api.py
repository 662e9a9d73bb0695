from typing import Any

from django.urls import path
from django.utils.translation import gettext
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import exceptions, parsers, permissions, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.calibration.models import Mix
from lims.catalogue.models import MethodVersion
from lims.core import viewsets
from lims.core.api import IsStaff, TooLarge, valid
from lims.core.filters import by_code, by_id
from lims.core.parsing import JSONParser
from lims.core.roles import Role
from lims.core.serializers import CodeField, ReasonSerializer, RecordSerializer
from lims.core.words import say
from lims.equipment.models import Instrument
from lims.equipment.services import note_agent_heard
from lims.injections.models import Injection
from lims.intake import services
from lims.intake.models import Upload
from lims.samples.determinations import analysis_of
from lims.samples.models import Sample
from methods.text import Text


def own_instrument(user: Any) -> Instrument | None:
    return Instrument.objects.filter(agent=user).first()


class NewUploadSerializer(serializers.Serializer):
    file = serializers.FileField(allow_empty_file=True)
    instrument = CodeField(Instrument, required=False, help_text="An agent may leave it out.")
    sample = serializers.PrimaryKeyRelatedField[Sample](
        queryset=Sample.objects.all(), required=False, allow_null=True, pk_field=serializers.IntegerField()
    )


class UploadSerializer(RecordSerializer):
    name = serializers.CharField(source="raw.name")
    sha256 = serializers.CharField(source="raw.sha256")
    instrument = serializers.CharField(source="instrument.code")
    message = serializers.SerializerMethodField()
    questions = serializers.SerializerMethodField()
    injections = serializers.PrimaryKeyRelatedField(many=True, queryset=Injection.objects.all())

    class Meta:
        model = Upload
        fields = ("id", "status", "message", "name", "sha256", "instrument", "sample", "uploaded_at")
        fields += ("injections", "questions")  # type: ignore[assignment]

    def get_message(self, upload: Upload) -> str:
        return say(upload.message)

    def get_questions(self, upload: Upload) -> list[dict[str, Any]]:
        return [
            {
                "key": question["key"],
                "prompt": say(Text.from_json(question["prompt"])),
                "options": {value: say(Text.from_json(label)) for value, label in question["options"]},
            }
            for question in upload.questions
        ]


class RetrySerializer(serializers.Serializer):
    answers = serializers.DictField(child=serializers.CharField(allow_blank=True), default=dict)
    remember = serializers.BooleanField(default=True)


class UploadFilter(filters.FilterSet):
    status = filters.ChoiceFilter(choices=Upload.Status.choices)
    instrument = by_code(Instrument, "instrument")
    sample = by_id(Sample, "sample")
    sha256 = filters.CharFilter("raw__sha256")


class UploadViewSet(viewsets.Records):
    queryset = Upload.objects.select_related("raw", "instrument").prefetch_related("raw__sources__injection")
    serializer_class = UploadSerializer
    filterset_class = UploadFilter
    permission_classes = (permissions.IsAuthenticated,)
    parser_classes = (parsers.MultiPartParser,)

    def get_queryset(self) -> Any:
        user: Any = self.request.user
        uploads = super().get_queryset()
        return uploads.filter(instrument__agent=user) if getattr(user, "role", "") == Role.AGENT else uploads

    @extend_schema(request=NewUploadSerializer, responses={202: UploadSerializer, 200: UploadSerializer})
    def create(self, request: Request) -> Response:
        """The same bytes again give 200 and the same id."""
        data, own = valid(NewUploadSerializer, request.data), own_instrument(request.user)
        if (instrument := data.get("instrument") or own) is None:
            raise exceptions.ValidationError({"instrument": [gettext("Give the instrument's code.")]})
        file, user = data["file"], request.user
        try:
            upload, new = services.receive(user, file, file.name, instrument, data.get("sample"))  # type: ignore[arg-type]
        except services.TooLarge as error:
            raise TooLarge({"file": [say(error.text)]}) from error
        if own:
            note_agent_heard(own)
        visible = not own or upload.instrument_id == own.pk
        body = UploadSerializer(upload).data if visible else {"id": upload.pk, "status": upload.status}
        return Response(body, status.HTTP_202_ACCEPTED if new else status.HTTP_200_OK)

    @extend_schema(request=RetrySerializer)
    @action(detail=True, methods=["post"], permission_classes=[IsStaff], parser_classes=[JSONParser])
    def retry(self, request: Request, pk: str) -> Response:
        """Read a failed file again, with the answers to its questions if it has any."""
        upload = services.retry(request.user, self.get_object(), **valid(RetrySerializer, request.data))
        return Response(UploadSerializer(upload).data)


class AgentViewSet(viewsets.Routes):
    permission_classes = (permissions.IsAuthenticated,)
    pagination_class = None

    @extend_schema(responses=inline_serializer("Heartbeat", {"instrument": serializers.CharField()}))
    def heartbeat(self, request: Request) -> Response:
        """Tell the lab that the agent is alive, and the agent which instrument it serves."""
        if (instrument := own_instrument(request.user)) is None:
            raise exceptions.PermissionDenied(gettext("This token is not the agent of any instrument."))
        note_agent_heard(instrument)
        return Response({"instrument": instrument.code})


class AssignmentSerializer(serializers.Serializer):
    sample = serializers.PrimaryKeyRelatedField[Sample](queryset=Sample.objects.all(), required=False)
    mix = serializers.PrimaryKeyRelatedField[Mix](queryset=Mix.objects.all(), required=False)
    blank = serializers.BooleanField(default=False)
    method = serializers.CharField(required=False, help_text="For a blank, or a sample with several methods.")

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        if sum(bool(data.get(name)) for name in ("sample", "mix", "blank")) != 1:
            raise serializers.ValidationError(gettext("Give one of sample, mix and blank."))
        return data


class WaitingSerializer(RecordSerializer):
    instrument = serializers.CharField(source="instrument.code")

    class Meta:
        model = Injection
        fields = ("id", "name", "instrument", "injected_at", "purpose")


class InboxViewSet(viewsets.Records):
    """Injections that wait for a person. The actions take the id of any injection."""

    queryset = Injection.objects.select_related("instrument")
    serializer_class = WaitingSerializer

    def get_queryset(self) -> Any:
        every = super().get_queryset()
        return every.filter(purpose=Injection.Purpose.WAITING) if self.action == "list" else every

    def _injection(self) -> Response:
        return Response(WaitingSerializer(self.get_object()).data)

    @extend_schema(request=AssignmentSerializer)
    @action(detail=True, methods=["post"])
    def assign(self, request: Request, pk: str) -> Response:
        data = valid(AssignmentSerializer, request.data)
        owner = data.get("sample") or data.get("mix") or MethodVersion.in_force(data.get("method", ""))
        if isinstance(owner, Sample) and "method" in data:
            owner = analysis_of(owner, data["method"])
        services.assign(request.user, [self.get_object()], owner)
        return self._injection()

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="set-aside")
    def set_aside(self, request: Request, pk: str) -> Response:
        services.set_aside(request.user, [self.get_object()], **valid(ReasonSerializer, request.data))
        return self._injection()

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"], url_path="return")
    def take_back(self, request: Request, pk: str) -> Response:
        """Take an injection from its sample or mix back to the inbox."""
        services.return_to_inbox(request.user, self.get_object(), **valid(ReasonSerializer, request.data))
        return self._injection()


router = SimpleRouter()
router.register("uploads", UploadViewSet)
router.register("inbox", InboxViewSet, basename="inbox")
urlpatterns = [*router.urls, path("agent/", AgentViewSet.as_view({"get": "heartbeat"}), name="agent")]
