"""Waiting for the worker, and withdrawing."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _

from lims.core.forms import ReasonForm
from lims.core.live import unchanged
from lims.core.views import RecordAction
from lims.injections.models import Chromatogram
from lims.qualification import services


def poll(request: HttpRequest, busy: bool) -> HttpResponse | None:
    """The answer to qualification/busy.html, which has the page load again once the work is done."""
    if "X-Shown" not in request.headers:
        return None
    return unchanged(request, "busy") if busy else HttpResponse(headers={"HX-Refresh": "true"})


def integrating(chromatogram: Chromatogram | None) -> bool:
    return bool(
        chromatogram and chromatogram.in_use and not (chromatogram.current_id or chromatogram.problem)
    )


class About(RecordAction):
    """A test has no page of its own, so the way back from it is to its run."""

    def back(self) -> Any:
        return getattr(self.record, "run", self.record)


class Withdraw(About):
    form_class = ReasonForm
    title = button = _("Withdraw")
    intro = _(
        "It stays on file but counts no more. Give an assignable cause, such as a leak or a wrong entry."
    )

    def act(self, form: Any) -> Any:
        return services.withdraw(self.user, self.record, **form.cleaned_data)
