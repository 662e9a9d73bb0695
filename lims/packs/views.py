from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from lims.packs import packing
from lims.reports.models import listed
from lims.reports.views import or_back_to


@or_back_to("reports:report")
def pack(request: HttpRequest, pk: int) -> HttpResponseBase:
    return packing.download(get_object_or_404(listed(), pk=pk))
