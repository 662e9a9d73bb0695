"""Reprocessing: asking for it, and watching it."""

from typing import Any

from django import forms
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from lims.catalogue.models import method_choices
from lims.core import live
from lims.core.days import plausible, start_of
from lims.core.forms import DateInput, ReasonField, ReasonForm
from lims.core.views import ActionView, page_of
from lims.equipment.models import Instrument
from lims.injections import reprocessing, services
from lims.injections.models import Chromatogram, Reprocessed, Reprocessing
from lims.injections.views.decisions import OnChromatogram

PER_PAGE = 50
RECENT = 20
TONES = {"started": "busy", "changed": "warn", "unchanged": "good", "skipped": "plain", "failed": "bad"}
INTRO = _(
    "The worker integrates again and names the peaks afresh. "
    "Manual integrations and locked samples are left as they are."
)


def _day(label: Any) -> forms.DateField:
    return forms.DateField(label=label, widget=DateInput, validators=[plausible], initial=timezone.localdate)


class BatchForm(forms.Form):
    instrument = forms.ModelChoiceField(Instrument.objects.all(), label=_("Instrument"), empty_label=None)
    method = forms.ChoiceField(
        label=_("Method"), required=False, choices=lambda: [("", _("every method")), *method_choices()]
    )
    since = _day(_("Injected from"))
    until = _day(_("Up to and including"))
    reason = ReasonField()


class Reprocess(ActionView):
    form_class = BatchForm
    template_name = "injections/reprocess.html"
    title = _("Reprocess a batch")
    intro = INTRO
    button = _("Reprocess")

    def get_initial(self) -> dict[str, Any]:
        return {"instrument": self.request.GET.get("instrument")}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(batches=reprocessing.batches()[:RECENT], **kwargs)

    def act(self, form: Any) -> Reprocessing:
        asked = form.cleaned_data
        found = Chromatogram.between([asked["instrument"].pk], start_of(asked["since"]), None)
        found = found.filter(injection__injected_at__date__lte=asked["until"])
        found = found.filter(method__key=asked["method"]) if asked["method"] else found
        return services.reprocess(self.user, found, reason=asked["reason"])


class ReprocessOne(OnChromatogram):
    form_class = ReasonForm
    title = _("Reprocess this injection")
    intro = INTRO
    button = _("Reprocess")

    def act(self, form: Any) -> Reprocessing:
        alone = Chromatogram.objects.filter(pk=self.chromatogram.pk)
        return services.reprocess(self.user, alone, reason=form.cleaned_data["reason"])


def progress(request: HttpRequest, pk: int) -> HttpResponse:
    batch: Any = get_object_or_404(reprocessing.batches(), pk=pk)
    state = live.fingerprint(batch.done)
    if answer := live.unchanged(request, state):
        return answer
    counts = dict(batch.items.order_by().values_list("outcome").annotate(Count("pk")))
    items = reprocessing.items(batch)
    if (outcome := request.GET.get("outcome")) in Reprocessed.Outcome.values:
        items = items.filter(outcome=outcome)
    page = page_of(request, items, PER_PAGE)
    context = {
        "batch": batch,
        "state": state,
        "busy": batch.done < batch.total,
        "counts": [(kind, counts[kind]) for kind in Reprocessed.Outcome if kind in counts],
        "page_obj": page,
        "items": [(item, TONES[item.outcome], reprocessing.changes(item)) for item in page],
    }
    return render(request, "injections/reprocessing.html", context)
