from typing import Any

from django.urls import path
from rest_framework import mixins, permissions, serializers
from rest_framework.routers import SimpleRouter

from lims.accounts.models import Lab, User
from lims.core import viewsets


class UserSerializer(serializers.ModelSerializer):
    class Meta:
        model = User
        fields = ["id", "username", "full_name", "role", "is_active"]


class LabSerializer(serializers.ModelSerializer):
    class Meta:
        model = Lab
        fields = ["name", "time_zone"]

    time_zone = serializers.CharField()


class Users(viewsets.Records):
    """The people and agents that other records name. They are managed at the QA desk."""

    queryset = User.objects.all()
    serializer_class = UserSerializer
    filterset_fields = ["username", "role", "is_active"]


class Me(mixins.RetrieveModelMixin, viewsets.Routes):
    """Whose token this is. Open to agents too."""

    serializer_class = UserSerializer
    permission_classes = [permissions.IsAuthenticated]

    def get_object(self) -> Any:
        return self.request.user


class ThisLab(mixins.RetrieveModelMixin, viewsets.Routes):
    """The lab's name and time zone."""

    serializer_class = LabSerializer

    def get_object(self) -> Lab:
        return Lab.current()


router = SimpleRouter()
router.register("users", Users)
urlpatterns = [
    path("me/", Me.as_view({"get": "retrieve"}), name="me"),
    path("lab/", ThisLab.as_view({"get": "retrieve"}), name="lab"),
    *router.urls,
]
