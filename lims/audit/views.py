import time
from typing import Any

from django import forms
from django.core.exceptions import BadRequest, PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from lims.audit import export, history, search, services
from lims.audit.models import Entry
from lims.audit.seals import parse_seal
from lims.audit.verifying import Check
from lims.core.roles import QA, require_role
from lims.core.views import ActionView

STEP_S = 1.0
RUNNING = "audit_check"  # in the session


def trail(request: HttpRequest) -> HttpResponse:
    require_role(request.user, QA)
    form = search.SearchForm(request.GET)
    page = search.page_of(form.entries(), *form.span()) if form.is_valid() else search.Page([], None)
    return render(
        request, "audit/trail.html", {"form": form, "page": page, "told": history.tell(page.entries)}
    )


def download(request: HttpRequest, ending: str) -> HttpResponseBase:
    require_role(request.user, QA)
    form = search.SearchForm(request.GET)
    if not form.is_valid():
        return render(request, "audit/trail.html", {"form": form}, status=400)
    entries = export.oldest_first(form.entries(), *form.span())
    if ending == "csv":
        lines, kind = export.as_csv(entries, timezone.get_current_timezone()), "text/csv"
    else:
        lines, kind = export.as_json_lines(entries), "application/jsonl"
    name = content_disposition_header(True, f"audit-trail-{timezone.localdate()}.{ending}") or ""
    return StreamingHttpResponse(lines, f"{kind}; charset=utf-8", headers={"Content-Disposition": name})


def _require_reader(user: Any, kind: str, pk: str) -> None:
    if not history.may_read(user, kind, pk):
        raise PermissionDenied(gettext("This history is for the QA manager."))


def record_history(request: HttpRequest, kind: str, pk: str) -> HttpResponse:
    _require_reader(request.user, kind, pk)
    form = search.PageForm(request.GET)
    if not form.is_valid():
        raise BadRequest
    entries = history.entries_of(kind, pk)
    if before := form.cleaned_data["before"]:
        entries = entries.filter(number__lt=before)
    found = list(entries[: search.PAGE + 1])
    # The record may be gone from the database: its history is wanted all the more then.
    label = Entry.objects.filter(model=kind, record=pk).values_list("label", flat=True).first()
    if label is None:
        raise Http404
    page = search.Page(found[: search.PAGE], found[-2].number if len(found) > search.PAGE else None)
    label = history.label_of(kind, label)
    context = {"label": label, "kind": history.kind_name(kind), "record": _record(kind, pk), "page": page}
    return render(request, "audit/history.html", {**context, "told": history.tell(page.entries)})


def _record(kind: str, pk: str) -> Any:
    model = history.model_of(kind)
    try:
        return model._base_manager.filter(pk=pk).first() if model else None
    except (ValueError, ArithmeticError, ValidationError):
        return None


def entry(request: HttpRequest, number: int) -> HttpResponse:
    found = get_object_or_404(Entry, number=number)
    _require_reader(request.user, found.model, found.record)
    return render(request, "audit/entry.html", {"entry": found, "item": history.tell([found])[0]})


class SealForm(forms.Form):
    seal = forms.CharField(
        label=_("A seal that you noted earlier"),
        required=False,
        max_length=200,
        help_text=_("With a seal, a trail that was rewritten as a whole or cut short is noticed too."),
    )


class Verify(ActionView):
    template_name = "audit/verify.html"
    form_class = SealForm
    roles = QA
    title = _("Verify the audit trail")
    intro = _(
        "Checks that no entry is altered or missing, and that records and stored files are as the trail says."
    )
    button = _("Verify now")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        state = self.request.session.get(RUNNING)
        check = Check.from_json(state) if state else None
        return super().get_context_data(check=check, last=services.last_verified(), **kwargs)

    def act(self, form: SealForm) -> str:
        _advance(self.request, Check(parse_seal(form.cleaned_data["seal"])))
        return "audit:verify"


@require_POST
def verify_on(request: HttpRequest) -> HttpResponse:
    require_role(request.user, QA)
    if state := request.session.get(RUNNING):
        _advance(request, Check.from_json(state))
    return redirect("audit:verify")


def _advance(request: HttpRequest, check: Check) -> None:
    deadline = time.monotonic() + STEP_S
    while not check.done:
        check.step()
        if check.done:
            services.note_verified(request.user, check)
        elif time.monotonic() > deadline:
            break
    request.session[RUNNING] = check.to_json()
