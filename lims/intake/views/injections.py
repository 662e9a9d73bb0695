"""The inbox, and every injection's own page."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.core.days import day_around, start_of
from lims.core.errors import Refused
from lims.core.forms import ReasonForm
from lims.core.views import ActionView, RecordAction, page_of
from lims.core.words import fold
from lims.injections import services as injections
from lims.injections.models import Injection
from lims.intake import forms, matching, routing, services

PAGE = 50


class Inbox(ActionView):
    form_class = forms.InboxForm
    template_name = "intake/inbox.html"
    done = _("Done.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        waiting = Injection.objects.filter(purpose=Injection.Purpose.WAITING).select_related("instrument")
        page = page_of(self.request, waiting.prefetch_related("sources__raw__upload"), PAGE)
        among = matching.candidates()
        rows = [
            (injection, why_waiting(injection), matching.suggestions(injection, among)) for injection in page
        ]
        ticked = self.request.POST.getlist("injections")
        return super().get_context_data(**kwargs, page_obj=page, rows=rows, ticked=ticked)

    def act(self, form: forms.InboxForm) -> Any:
        waiting, owner = list(form.cleaned_data["injections"]), form.cleaned_data["owner"]
        # Enter in the reason's box presses the first button, which is Assign.
        if "aside" in self.request.POST or (owner is None and form.cleaned_data["reason"]):
            services.set_aside(self.user, waiting, reason=form.cleaned_data["reason"])
        elif owner is None:
            raise Refused("Choose what the injections are.").on("owner")
        else:
            services.assign(self.user, waiting, owner)
        return waiting[0] if "stay" in self.request.POST else reverse("intake:inbox")


def why_waiting(injection: Injection) -> Any:
    """An upload's message is about its first waiting injection, so it serves only a file of one."""
    own = (source.raw.upload.message for source in injection.sources.all() if source.position == 0)
    return injection.caution or next(own, None)


def injection_list(request: HttpRequest) -> HttpResponse:
    form, found = forms.InjectionFilter(request.GET), Injection.objects.select_related("instrument")
    form.is_valid()
    wanted = {name: value for name, value in form.cleaned_data.items() if value}
    if day := wanted.pop("day", None):
        start, end = day_around(start_of(day))
        found = found.filter(injected_at__gte=start, injected_at__lt=end)
    if words := wanted.pop("q", None):
        found = found.filter(folded_name__contains=fold(words))
    page = page_of(request, found.filter(**wanted), PAGE)
    return render(request, "intake/injections.html", {"filters": form, "page_obj": page})


def injection_page(request: HttpRequest, pk: int) -> HttpResponse:
    injection = get_object_or_404(Injection.objects.select_related("instrument"), pk=pk)
    waiting = injection.purpose == Injection.Purpose.WAITING
    context = {
        "injection": injection,
        "uploads": routing.uploads_of(injection),
        "channels": injection.channels.defer("table"),
        "chromatograms": injection.chromatograms.select_related("method", "determination__analysis__sample"),
        "form": forms.InboxForm() if waiting else None,
        "why": why_waiting(injection) if waiting else None,
    }
    return render(request, "intake/injection.html", context)


class InjectionAction(RecordAction):
    model = Injection


class ReturnToInbox(InjectionAction):
    form_class = ReasonForm
    title = _("Return the injection to the inbox")
    intro = _("A sample keeps it as an excluded determination, which its reviewer will see.")
    button = _("Return it")

    def act(self, form: ReasonForm) -> Injection:
        return services.return_to_inbox(self.user, self.record, **form.cleaned_data)


class CorrectTime(InjectionAction):
    form_class = forms.TimeForm
    title = _("Correct the time of injection")
    intro = _("The calibration, the holds and the order of determinations all go by this time.")

    def get_initial(self) -> dict[str, Any]:
        return {"injected_at": timezone.localtime(self.record.injected_at)}

    def act(self, form: forms.TimeForm) -> Injection:
        return injections.correct_time(self.user, self.record, **form.cleaned_data)


class CorrectInstrument(InjectionAction):
    form_class = forms.InstrumentForm
    title = _("Correct the instrument")

    def act(self, form: forms.InstrumentForm) -> Injection:
        return services.correct_instrument(self.user, self.record, **form.cleaned_data)
