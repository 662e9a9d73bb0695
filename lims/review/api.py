from typing import Any

from django.utils.decorators import method_decorator
from django.views.decorators.debug import sensitive_variables
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from lims.core import viewsets
from lims.core.api import valid
from lims.core.serializers import ReasonSerializer, Sentence
from lims.core.words import say
from lims.review import services, signing
from lims.review.models import Decision
from lims.review.reading import Reading
from lims.samples.models import Sample


class DecisionSerializer(serializers.ModelSerializer):
    meaning = Sentence(allow_null=True)

    class Meta:
        model = Decision
        fields = ("id", "sample", "revision", "kind", "name", "at", "reason", "meaning", "own_work", "sha256")


class PointSerializer(serializers.Serializer):
    code = serializers.CharField()
    text = Sentence()
    concerns = serializers.ListField(child=serializers.CharField(), source="names")


class ReviewSerializer(serializers.Serializer):
    state = serializers.CharField(source="sample.state")
    revision = serializers.IntegerField(source="dossier.revision")
    sha256 = serializers.CharField(
        source="dossier.sha256", help_text="Send it back to approve what you have read."
    )
    points = PointSerializer(many=True, source="dossier.points")
    authors = serializers.ListField(child=serializers.CharField(), help_text="Those who may not approve it.")
    obstacle = Sentence(allow_null=True, help_text="Why you cannot approve it now.")
    meaning = serializers.SerializerMethodField()

    def get_meaning(self, reading: Reading) -> str:
        return say(signing.MEANING)


class SignatureSerializer(serializers.Serializer):
    sha256 = serializers.CharField(max_length=64)
    password = serializers.CharField(max_length=4096, trim_whitespace=False, write_only=True)


def step(request: type[serializers.Serializer] | None, **options: Any) -> Any:
    def decorate(method: Any) -> Any:
        routed = action(detail=True, methods=["post"], **options)(method)
        return extend_schema(request=request, responses={201: DecisionSerializer})(routed)

    return decorate


class ReviewViewSet(viewsets.Routes):
    queryset = Sample.objects.all()
    serializer_class = ReviewSerializer

    def _decided(self, service: Any, **given: Any) -> Response:
        decision = service(self.request.user, self.get_object(), **given)
        return Response(DecisionSerializer(decision).data, status.HTTP_201_CREATED)

    @action(detail=True)
    def review(self, request: Request, pk: str) -> Response:
        """What a reviewer must see. Its hash also covers the results, so read it before them."""
        user: Any = request.user
        return Response(ReviewSerializer(Reading(user, self.get_object())).data)

    @step(None)
    def submit(self, request: Request, pk: str) -> Response:
        return self._decided(services.submit)

    @step(SignatureSerializer)
    @method_decorator(sensitive_variables())
    def approve(self, request: Request, pk: str) -> Response:
        """Sign the results, and so issue the report."""
        data = valid(SignatureSerializer, request.data)
        return self._decided(
            services.approve, shown=data["sha256"], password=data["password"], request=request._request
        )

    @step(ReasonSerializer, url_path="return")
    def send_back(self, request: Request, pk: str) -> Response:
        return self._decided(services.send_back, **valid(ReasonSerializer, request.data))

    @step(ReasonSerializer)
    def reopen(self, request: Request, pk: str) -> Response:
        """Begin the next revision of a locked sample."""
        return self._decided(services.reopen, **valid(ReasonSerializer, request.data))

    @step(ReasonSerializer)
    def cancel(self, request: Request, pk: str) -> Response:
        return self._decided(services.cancel, **valid(ReasonSerializer, request.data))

    @step(ReasonSerializer)
    def invalidate(self, request: Request, pk: str) -> Response:
        return self._decided(services.invalidate, **valid(ReasonSerializer, request.data))


class DecisionViewSet(viewsets.Records):
    queryset = Decision.objects.defer("content").order_by("-pk")
    serializer_class = DecisionSerializer
    filterset_fields = ("sample", "kind")


router = SimpleRouter()
router.register("samples", ReviewViewSet, basename="review")
router.register("decisions", DecisionViewSet)
urlpatterns = router.urls
