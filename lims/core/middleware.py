"""What every request and every answer passes through."""

from collections.abc import Callable
from itertools import chain

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.middleware.common import CommonMiddleware
from django.shortcuts import render
from django.utils.translation import gettext
from django.views import defaults

from lims.core.words import storable

Handler = Callable[[HttpRequest], HttpResponse]

NO_FRAMES = "frame-ancestors 'none'"
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    f"form-action 'self'; base-uri 'none'; {NO_FRAMES}"
)


def is_api(request: HttpRequest) -> bool:
    return request.path_info.startswith("/api/")


def refusal(request: HttpRequest, status: int, detail: str, *, retry_after: int = 0) -> HttpResponse:
    """JSON for a program, a page for a person."""
    response = (
        JsonResponse({"detail": detail}, status=status)
        if is_api(request)
        else render(request, "400.html", {"detail": detail}, status=status)
    )
    if retry_after:
        response["Retry-After"] = str(retry_after)
    return response


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if not is_api(request):
        return defaults.page_not_found(request, exception)
    return refusal(request, 404, gettext("The API has no such address. Each ends with a slash."))


class Common(CommonMiddleware):
    def should_redirect_with_slash(self, request: HttpRequest) -> bool:
        """A client would follow with a GET, and take its 200 for success."""
        return request.method in ("GET", "HEAD") and super().should_redirect_with_slash(request)


def protect(get_response: Handler) -> Handler:
    """Pages load only our own files, and no shared cache keeps a lab's records."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # A browser shows a PDF in a plug-in, which the pages' policy would block.
        is_pdf = response.get("Content-Type") == "application/pdf"
        response.setdefault("Content-Security-Policy", NO_FRAMES if is_pdf else POLICY)
        response.setdefault("Cache-Control", "private, no-cache")
        return response

    return middleware


def refuse_oversized(get_response: Handler) -> Handler:
    """Django limits every part of a request but its files."""

    def middleware(request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH") or 0)
        if length.isdecimal() and int(length[:20]) > settings.MAX_REQUEST_BYTES:
            limit = settings.MAX_REQUEST_BYTES // 2**20 - 1
            return refusal(request, 413, gettext("One upload may be {limit} MB at most.").format(limit=limit))
        return get_response(request)

    return middleware


def refuse_garbled(get_response: Handler) -> Handler:
    """Text that the database cannot be asked about. Forms and the JSON parser look after the body."""

    def middleware(request: HttpRequest) -> HttpResponse:
        query = chain.from_iterable((name, *values) for name, values in request.GET.lists())
        if not all(map(storable, (request.path_info, *query))):
            return refusal(request, 400, gettext("The address has a character that is not text."))
        token = request.headers.get("Authorization", "")
        if not (token.isascii() and storable(token)):
            return refusal(
                request, 400, gettext("The Authorization header has a character that no token has.")
            )
        return get_response(request)

    return middleware
