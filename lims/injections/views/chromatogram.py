"""The workbench: one chromatogram, and the edits that its page sends."""

import json
from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template import loader
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from lims.core import live
from lims.core.words import printable, say
from lims.injections import comparing, editing, jobs, labels, overlays, processing, table
from lims.injections.models import Chromatogram, PeakList
from lims.injections.serializers import PreviewSerializer
from lims.injections.views.base import chromatogram_or_404, revision_or_404, shown_revision
from lims.injections.views.data import drawn
from lims.jobs.models import Job
from methods.figures import plain, rounded
from methods.identification import State
from methods.text import MethodError

WITHOUT_A_PEAK = {
    State.ABSENT: ("plain", _("not detected")),
    State.AMBIGUOUS: ("warn", _("in doubt")),
    State.NOT_COVERED: ("warn", _("outside the run")),
    State.NO_RETENTION_TIME: ("warn", _("no retention time")),
}


def page(request: HttpRequest, pk: int) -> HttpResponse:
    state = _work_to_come(pk)  # read first: work that ends after this shows at the next poll
    if answer := live.unchanged(request, state):
        return answer
    if request.headers.get("X-Shown") == "integrating":
        return HttpResponse(status=204, headers={"HX-Refresh": "true"})
    chromatogram = chromatogram_or_404(pk)
    shown = shown_revision(chromatogram, request.GET.get("revision"))
    refusal, earlier = processing.refusal(chromatogram), bool(shown and shown != chromatogram.current)
    context = {
        "chromatogram": chromatogram,
        "injection": chromatogram.injection,
        "shown": shown,
        "earlier": earlier,
        "refusal": refusal,
        "open": not (refusal or earlier or state == "integrating"),
        "state": state,
        "channels": chromatogram.injection.channels.defer("table"),
        "sources": chromatogram.injection.sources.select_related("raw"),
        "revisions": chromatogram.revisions.select_related("author").defer("peaks", "names"),
    }
    return render(request, "injections/chromatogram.html", context | (_about(shown) if shown else {}))


def _work_to_come(chromatogram_id: int) -> str:
    unfinished = Job.objects.exclude(status=Job.Status.FAILED)
    if unfinished.filter(kind=jobs.process.name, target=chromatogram_id).exists():
        return "integrating"
    return "recalculating" if unfinished.exists() else "settled"


def _about(shown: PeakList) -> dict[str, Any]:
    method, matches = shown.chromatogram.method.definition, shown.naming.matches
    names, figures = labels.names_in(shown), _peak_table(shown)
    before = shown.chromatogram.revisions.filter(number=shown.number - 1).first()
    return {
        **figures,
        "revision": shown.number,
        "names": names,
        "open_list": method.open_analytes,
        "needs_retention": all(match.state is State.NO_RETENTION_TIME for match in matches.values()),
        "doubtful": [
            {"key": key, "name": names[key], "rows": [figures["rows"][i] for i in match.candidates]}
            for key, match in matches.items()
            if match.state is State.AMBIGUOUS
        ],
        "drift": [(names[key], rounded(shift, 3)) for key, shift in shown.naming.drift.items()],
        "overlays": overlays.around(shown.channel),
        "changes": comparing.changes(method, before, shown) if before else [],
    }


def _peak_table(peak_list: PeakList) -> dict[str, Any]:
    rows = table.rows(peak_list)
    names = labels.names_in(peak_list)
    return {
        "peak_list": peak_list,
        "rows": rows,
        "total_area": plain(sum(row.area for row in rows)) if rows else None,
        "integrated": peak_list.origin == PeakList.Origin.INTEGRATE,
        "has_vendor": bool(table.vendor_peaks(peak_list)),
        "vendor_comparable": table.vendor_comparable(peak_list),
        "vendor_only": [
            (rounded(peak["rt_min"], 3), plain(peak["area"])) for peak in table.vendor_only(peak_list)
        ],
        "without_a_peak": [
            (names[key], *WITHOUT_A_PEAK[match.state], match.window)
            for key, match in peak_list.naming.matches.items()
            if match.state in WITHOUT_A_PEAK
        ],
    }


@require_POST
def edit(request: HttpRequest, pk: int) -> JsonResponse:
    """With a reason the edits are saved; without one they are only shown."""
    try:
        sent = json.loads(request.body)
    except (ValueError, RecursionError):
        sent = {}
    asked = PreviewSerializer(data=sent)
    if not asked.is_valid():
        return JsonResponse({"problem": " ".join(dict.fromkeys(_sentences(asked.errors)))}, status=400)
    chromatogram, edits = chromatogram_or_404(pk), asked.validated_data["edits"]
    shown = revision_or_404(chromatogram, asked.validated_data["revision"])
    try:
        if "reason" in sent:
            return _save(request, shown, edits, printable(str(sent["reason"]), len(request.body)))
        return _preview(chromatogram, shown, edits)
    except MethodError as error:
        return JsonResponse({"problem": say(error.text)}, status=400)


def _save(request: Any, shown: PeakList, edits: list[editing.Edit], reason: str) -> JsonResponse:
    saved = editing.edit_peaks(request.user, shown, edits, reason=reason)
    done = gettext("Revision {number} is saved. Whatever rests on it is being recalculated.")
    messages.success(request, done.format(number=saved.number))
    return JsonResponse({"next": shown.chromatogram.get_absolute_url()})


def _preview(chromatogram: Chromatogram, shown: PeakList, edits: list[editing.Edit]) -> JsonResponse:
    edited = editing.preview(shown, edits)
    changes = comparing.changes(chromatogram.method.definition, shown, edited)
    return JsonResponse(
        {
            **drawn(edited),
            "table": loader.render_to_string("injections/peak_table.html", _peak_table(edited)),
            "changes": loader.render_to_string("injections/changes.html", {"changes": changes}),
        }
    )


def _sentences(errors: Any) -> Iterator[str]:
    if isinstance(errors, str):
        yield errors
    else:
        for inner in errors.values() if isinstance(errors, dict) else errors:
            yield from _sentences(inner)
