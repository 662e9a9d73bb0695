"""Confirming retention times from an injection, and the tables that this makes."""

from collections import defaultdict
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.core.words import say
from lims.injections import editing, labels, naming, services, table
from lims.injections.models import Chromatogram, PeakList, RetentionTable
from lims.injections.views.decisions import OnRevision
from methods.figures import rounded
from methods.text import MethodError, Text


class NamesForm(forms.Form):
    """A name for each peak. A method with an open list of analytes takes any that is typed."""

    def __init__(self, peak_list: PeakList, proposed: dict[str, list[int]], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.method = peak_list.chromatogram.method.definition
        self.names = labels.substance_names(self.method)
        self.rows = table.rows(peak_list)
        keys = {index + 1: key for key, indices in proposed.items() for index in indices}
        for row in self.rows:
            self.fields[f"peak_{row.number}"] = self._field(row.number, keys.get(row.number, ""))

    def _field(self, number: int, key: str) -> forms.Field:
        attrs = {"aria-label": gettext("Name of peak {number}").format(number=number)}
        if self.method.open_analytes:
            typed = forms.TextInput({**attrs, "list": "substances", "autocomplete": "off"})
            name = labels.substance_names(self.method, [key])[key]
            return forms.CharField(required=False, max_length=300, widget=typed, initial=name)
        choices = [("", "–"), *self.names.items()]
        return forms.ChoiceField(choices=choices, required=False, widget=forms.Select(attrs), initial=key)

    def lines(self) -> list[tuple[table.Row, forms.BoundField]]:
        return [(row, self[f"peak_{row.number}"]) for row in self.rows]

    def substances(self) -> list[tuple[str, str, bool]]:
        summed = naming.summed(self.method)
        return [(key, name, key in summed) for key, name in self.names.items()]

    def clean(self) -> dict[str, Any]:
        choices = defaultdict(list)
        for row, field in self.lines():
            try:
                if key := editing.key_for(self.method, self.cleaned_data.get(field.name, "")):
                    choices[key].append(row.number - 1)
            except MethodError as error:
                self.add_error(field.name, say(error.text))
        return {"choices": dict(choices)}


class ConfirmRetention(OnRevision):
    form_class = NamesForm
    template_name = "injections/retention.html"
    title = _("Confirm the retention times")
    button = _("Confirm these retention times")
    done = _("The retention times are confirmed. Injections on this column are being named by them.")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not self.chromatogram.current or not self.chromatogram.current.peaks:
            messages.warning(request, _("This chromatogram has no peaks to take retention times from."))
            return redirect(self.chromatogram)
        return super().get(request, *args, **kwargs)

    @cached_property
    def proposal(self) -> tuple[dict[str, list[int]], Text | None]:
        """The names to offer, or why there are none."""
        try:
            return naming.proposal(self.shown), None
        except MethodError as error:
            return {}, error.text

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "peak_list": self.shown, "proposed": self.proposal[0]}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        proposed, no_proposal = self.proposal
        analytes = self.chromatogram.method.definition.analytes
        return super().get_context_data(
            notes={each.key: each.note for each in analytes if each.note},
            chromatogram=self.chromatogram,
            in_force=self.shown.retention,
            proposed=proposed,
            left_out=self._left_out(proposed),
            no_proposal=no_proposal,
            **kwargs,
        )

    def _left_out(self, proposed: dict[str, list[int]]) -> list[str]:
        """A mix of a few substances would take the names from every later sample."""
        times = self.shown.retention.times if self.shown.retention else {}
        names = labels.substance_names(self.chromatogram.method.definition, times)
        return [names[key] for key in times if not proposed.get(key)]

    def act(self, form: Any) -> Chromatogram:
        services.confirm_retention(self.user, self.shown, form.cleaned_data["choices"])
        return self.chromatogram


def retention_table(request: HttpRequest, pk: int) -> HttpResponseBase:
    tables = RetentionTable.objects.select_related("instrument", "column", "read_from__method")
    found = get_object_or_404(tables, pk=pk)
    names = labels.substance_names(found.read_from.method.definition, found.times)
    rows = [
        (names[key], [rounded(time, 3) for time in times])
        for key, times in sorted(found.times.items(), key=lambda entry: entry[1])
    ]
    missing = [name for key, name in names.items() if key not in found.times]
    return render(
        request, "injections/retention_table.html", {"table": found, "rows": rows, "missing": missing}
    )
