from collections.abc import Callable, Mapping
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from lims.core.errors import Refused
from lims.core.forms import ReasonForm
from lims.core.roles import QA, REVIEWERS
from lims.core.views import RecordAction, page_of, show_refusal
from lims.core.words import say
from lims.review import describing, lists, services, signing
from lims.review.forms import PasswordForm
from lims.review.models import Decision
from lims.review.reading import Reading
from lims.samples.models import Sample

PAGE = services.MOST_AT_ONCE


def queue(request: HttpRequest) -> HttpResponse:
    context = {
        "page_obj": page_of(request, lists.waiting(), PAGE),
        "complete": Paginator(lists.complete(), PAGE).get_page(1),
    }
    return render(request, "review/queue.html", context)


def _ticked(data: QueryDict) -> list[Sample]:
    """One more than the most, so that the service can say that there are too many."""
    ids = [each for each in data.getlist("sample") if each.isascii() and each.isdigit() and len(each) < 18]
    return list(Sample.objects.filter(pk__in=ids[: PAGE + 1]).order_by("pk"))


def _tell(
    request: HttpRequest, outcomes: Mapping[Sample, Decision | Refused], done: Callable[[int], str]
) -> bool:
    """Returns whether all went through."""
    refused = {sample: outcome for sample, outcome in outcomes.items() if isinstance(outcome, Refused)}
    if count := len(outcomes) - len(refused):
        messages.success(request, done(count).format(count=count))
    for sample, refusal in refused.items():
        messages.error(request, f"{sample.code}: {say(refusal.text)}")
    return not refused


def _submitted(count: int) -> str:
    return ngettext(
        "{count} sample is submitted for review.", "{count} samples are submitted for review.", count
    )


def _approved(count: int) -> str:
    return ngettext(
        "{count} sample is approved and signed.", "{count} samples are approved and signed.", count
    )


@require_POST
def submit(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    user: Any = request.user
    samples = [get_object_or_404(Sample, pk=pk)] if pk else _ticked(request.POST)
    try:
        _tell(request, services.submit_many(user, samples), _submitted)
    except Refused as refusal:
        messages.error(request, say(refusal.text))
    return redirect(samples[0] if pk else "review:queue")


@sensitive_post_parameters("password")
def review(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """One sample in full or, without `pk`, several in brief."""
    user: Any = request.user
    samples = [get_object_or_404(Sample, pk=pk)] if pk else _ticked(request.GET)[:PAGE]
    if not samples:
        messages.error(request, gettext("Tick the samples to review."))
        return redirect("review:queue")
    form = PasswordForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        shown = {each: request.POST.get(f"shown-{each.pk}", "") for each in _ticked(request.POST)}
        try:
            outcomes = services.approve_many(
                user, shown, password=form.cleaned_data["password"], request=request
            )
        except Refused as refusal:
            show_refusal(form, refusal)
        else:
            if _tell(request, outcomes, _approved):
                return redirect(samples[0] if pk else "review:queue")
            return redirect(request.get_full_path())
    readings = [Reading(user, sample) for sample in samples]
    context = {
        "readings": readings,
        "signable": any(not reading.obstacle for reading in readings),
        # The form comes back with new hashes, which must not slip past someone who only types again.
        "changed": [
            r.sample
            for r in readings
            if request.POST.get(f"shown-{r.sample.pk}") not in (None, r.dossier.sha256)
        ],
        "unticked": set(samples) - set(_ticked(request.POST)) if form.is_bound else (),
        "form": form,
        "meaning": signing.MEANING,
    }
    return render(request, "review/one.html" if pk else "review/many.html", context)


def signature(request: HttpRequest, pk: int) -> HttpResponse:
    approval = get_object_or_404(Decision, pk=pk, kind=Decision.Kind.APPROVED)
    dossier = approval.dossier
    context = {
        "approval": approval,
        "details": describing.details(dossier),
        "parts": [
            (describing.sheet_of(t), list(map(describing.apparatus, t.setups))) for t in dossier.testings
        ],
    }
    return render(request, "review/signature.html", context)


def resting(request: HttpRequest, kind: str, pk: int) -> HttpResponse:
    record = get_object_or_404(lists.GROUNDS[kind], pk=pk)
    page = page_of(request, lists.resting_on(record).prefetch_related("signed"), 100)
    return render(request, "review/resting.html", {"record": record, "page_obj": page})


class Decide(RecordAction):
    """A step that needs only its reason."""

    model = Sample
    form_class = ReasonForm
    service: Any

    def act(self, form: ReasonForm) -> Sample:
        self.service(self.user, self.record, reason=form.cleaned_data["reason"])
        return self.record


class SendBack(Decide):
    service = staticmethod(services.send_back)
    title = button = _("Return to the bench")
    intro = _("Say what must be done. The sample can then be changed and submitted again.")


class Reopen(Decide):
    service, roles = staticmethod(services.reopen), REVIEWERS
    title = button = _("Reopen for correction")
    intro = _(
        "Signatures and reports stay as they are. "
        "The next approval issues an amended report, which prints this reason."
    )


class Cancel(Decide):
    service = staticmethod(services.cancel)
    title = button = _("Cancel the sample")
    intro = _("No result will be reported. The sample and its determinations stay on record.")


class Invalidate(Decide):
    service, roles = staticmethod(services.invalidate), QA
    title = button = _("Invalidate the results")
    intro = _(
        "For signed results that cannot be corrected. Their reports are withdrawn: tell whoever has them."
    )
