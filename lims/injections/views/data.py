"""What the browser fetches: a plot's description, a trace, an uploaded file."""

import io
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import wraps
from typing import Any

import numpy as np
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext

from lims.core.errors import Refused
from lims.core.words import printable, say
from lims.injections import plotting
from lims.injections.models import Channel, PeakList, RawFile
from lims.injections.views.base import chromatogram_or_404, shown_revision

MOST_POINTS = 200_000  # a longer trace goes to the browser as its envelope
View = Callable[..., HttpResponseBase]


def _from_the_store(view: View) -> View:
    """A stored file that is damaged or gone is a message, not a crash."""

    @wraps(view)
    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        try:
            return view(request, **kwargs)
        except Refused as error:
            return HttpResponse(say(error.text), "text/plain; charset=utf-8", status=409)

    return guarded


@_from_the_store
def raw_file(request: HttpRequest, pk: int) -> FileResponse:
    return download(get_object_or_404(RawFile, pk=pk))


def download(raw: RawFile) -> FileResponse:
    name = printable(raw.name.replace("\\", "/").rsplit("/", 1)[-1], 255) or raw.sha256
    content = io.BytesIO(raw.read())
    return FileResponse(content, as_attachment=True, filename=name, content_type="application/octet-stream")


@_from_the_store
def trace(request: HttpRequest, pk: int) -> HttpResponse:
    """Little-endian doubles: all the times, then all the levels."""
    channel = get_object_or_404(Channel, pk=pk)
    if not channel.trace_sha256:
        raise Http404
    points = np.concatenate(plotting.envelope(channel.trace(), MOST_POINTS)).astype("<f8")
    return HttpResponse(points.tobytes(), "application/octet-stream")


@_from_the_store
def channel_plot(request: HttpRequest, pk: int) -> JsonResponse:
    channel = get_object_or_404(Channel, pk=pk)
    return _plot(channel, plotting.vendor_marks(channel))


@_from_the_store
def chromatogram_plot(request: HttpRequest, pk: int) -> JsonResponse:
    chromatogram = chromatogram_or_404(pk)
    if peak_list := shown_revision(chromatogram, request.GET.get("revision")):
        return _plot(peak_list.channel, plotting.marks(peak_list), plotting.windows(peak_list))
    channel = chromatogram.chosen_channel or chromatogram.injection.channels.first()
    if channel is None:
        raise Http404
    return _plot(channel, [] if channel.trace_sha256 else plotting.vendor_marks(channel))


def drawn(peak_list: PeakList) -> dict[str, Any]:
    """The part of a plot that an edit changes."""
    return {"peaks": list(map(asdict, plotting.marks(peak_list))), "windows": plotting.windows(peak_list)}


def _plot(channel: Channel, marks: Sequence[plotting.Mark], windows: Sequence[Any] = ()) -> JsonResponse:
    stored = channel.trace() if channel.trace_sha256 else None
    times, levels = plotting.first_view(channel, stored, marks)
    return JsonResponse(
        {
            "trace": reverse("injections:trace", args=[channel.pk]) if stored else None,
            "axes": [
                gettext("Time, min"),
                (channel.signal_unit or gettext("Signal")) if stored else gettext("Area"),
            ],
            "view": {"x": times, "y": levels},
            "peaks": list(map(asdict, marks)),
            "windows": windows,
        }
    )
