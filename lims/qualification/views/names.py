"""The page on which a person confirms the names that indices or a mix suggest."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext

from lims.core.errors import Refused
from lims.core.views import errand_from
from lims.core.words import say, substance_title
from lims.injections.models import Chromatogram
from lims.injections.views.base import chromatogram_or_404, revision_or_404
from lims.qualification import services, suggestions
from lims.qualification.suggestions import Offer
from methods.figures import rounded
from methods.quantitation import find_solvent
from methods.text import MethodError

MOST_ROWS = 1000


def page(request: HttpRequest, pk: int) -> HttpResponse:
    chromatogram, refusal = chromatogram_or_404(pk), None
    try:
        offers = suggestions.offers_for(chromatogram)
    except MethodError as error:
        messages.error(request, say(error.text))
        return redirect(chromatogram)
    if request.method == "POST":
        try:
            _confirm(request, chromatogram)
        except MethodError as error:
            refusal = error.text
        else:
            messages.success(request, gettext("The names are confirmed."))
            return redirect(errand_from(request) or chromatogram)
    context = {"chromatogram": chromatogram, "offers": offers, "refusal": refusal}
    return render(
        request, "qualification/names.html", {**context, "rows": _rows(request, chromatogram, offers.peaks)}
    )


def _confirm(request: HttpRequest, chromatogram: Chromatogram) -> None:
    shown = revision_or_404(chromatogram, request.POST.get("revision"))
    names = {}
    for place, peak in enumerate(shown.peaks):
        if f"tick_{place}" in request.POST:
            names[place] = request.POST.get(f"name_{place}", "").strip()
            if not names[place]:
                raise Refused(
                    "The peak at {time} min is ticked, but has no name.", time=rounded(peak["rt_min"], 3)
                )
    user: Any = request.user
    services.confirm_names(user, shown, names, only_here="only_here" in request.POST)


def _rows(request: HttpRequest, chromatogram: Chromatogram, offers: list[Offer]) -> list[dict[str, Any]]:
    solvent = set(find_solvent(chromatogram.method.definition, chromatogram.current.rows).peaks)  # type: ignore[union-attr]
    total = sum(offer.area for place, offer in enumerate(offers) if place not in solvent) or 1
    by_interest = sorted(
        range(len(offers)), key=lambda place: (not offers[place].standing, -offers[place].area)
    )
    # What was typed is kept only while the peaks are numbered as they were.
    again = request.POST.get("revision") == str(chromatogram.current.number)  # type: ignore[union-attr]
    rows = []
    for place in sorted(by_interest[:MOST_ROWS]):
        offer = offers[place]
        name = request.POST.get(f"name_{place}", "") if again else offer.key and substance_title(offer.key)
        share = None if place in solvent else rounded(100 * offer.area / total, 2)
        ticked = f"tick_{place}" in request.POST if again else offer.sure
        rows.append({"place": str(place), "offer": offer, "name": name, "ticked": ticked, "share": share})
    return rows
