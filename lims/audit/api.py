from typing import Any

from django.db.models import QuerySet
from django_filters import rest_framework as filters
from rest_framework import pagination, permissions, serializers
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter

from lims.audit.models import Entry
from lims.core import viewsets
from lims.core.filters import since, until
from lims.core.roles import QA, has_role
from lims.core.words import fold


class IsQa(permissions.BasePermission):
    def has_permission(self, request: Request, view: Any) -> bool:
        return has_role(request.user, QA)


class ByNumber(pagination.CursorPagination):
    """Counting the trail, or skipping into it, would take as long as it is."""

    ordering = "-number"
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500


class AuditEntrySerializer(serializers.ModelSerializer):
    action = serializers.CharField()

    class Meta:
        model = Entry
        exclude = ["words"]


class EntryFilter(filters.FilterSet):
    q = filters.CharFilter(method="with_words", max_length=200)
    since = since("at")
    until = until("at")

    class Meta:
        model = Entry
        fields = ["user", "action", "model", "record", "owner"]

    def with_words(self, entries: QuerySet[Entry], name: str, words: str) -> QuerySet[Entry]:
        for word in fold(words).split():
            entries = entries.filter(words__contains=word)
        return entries


class Entries(viewsets.Records):
    """The audit trail, newest first. For QA managers."""

    queryset = Entry.objects.all()
    serializer_class = AuditEntrySerializer
    permission_classes = [IsQa]
    pagination_class = ByNumber
    filterset_class = EntryFilter


router = SimpleRouter()
router.register("audit-entries", Entries, "audit-entry")
urlpatterns = router.urls
