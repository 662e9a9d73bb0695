from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.routers import SimpleRouter

from lims.core import viewsets
from lims.packs import packing
from lims.reports.api import AnyFile
from lims.reports.models import listed


class PackViewSet(viewsets.Routes):
    queryset = listed()
    content_negotiation_class: Any = AnyFile

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @action(detail=True)
    def pack(self, request: Request, pk: str) -> HttpResponseBase:
        """The audit pack: the report with all that it rests on, for `gclims recheck`."""
        return packing.download(self.get_object())


router = SimpleRouter()
router.register("reports", PackViewSet, basename="report")
urlpatterns = router.urls
