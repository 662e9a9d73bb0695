"""Forms for typing a determination, and for the quantitation that turns areas into values."""

from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.core.forms import ReasonField
from lims.core.words import say
from lims.equipment.models import Column
from lims.factors.models import FactorSet
from lims.samples import setup
from lims.samples.determinations import read_value
from lims.samples.forms import AnalysisForm
from lims.samples.models import QUANTITATIONS, Analysis, Determination
from lims.samples.presenting import analyte_name, known_analytes
from methods.text import MethodError
from methods.working import unit_text

SPARE_ROWS = 4
FIRST_ROWS = 20
SETUP_HELP = {
    "standard": _("Response factors bring their own. A normalisation leaves this substance out of the sum."),
    "neighbour": _("Needed for a standard addition."),
    "factors": _("Needed for an oil's internal standard, and for acids under 8 carbons."),
    "solvent_until_min": _("Peaks up to this time are left out of the sum. 0 means no solvent."),
    **dict.fromkeys(("mass_sample", "mass_added"), _("Needed for an internal standard or an addition.")),
}


def require_same_analytes(form: forms.BaseForm) -> None:
    """A value that was typed into a field which has since gone must not be dropped unsaid."""
    if any(name.startswith("value-") and name not in form.fields and form.data[name] for name in form.data):
        raise forms.ValidationError(
            gettext("The list of analytes has changed. Check the form and send it again.")
        )


class ValuesForm(AnalysisForm):
    """A field for each known analyte and, where the method's list is open, spare rows for others."""

    def build(self) -> None:
        self.keys = known_analytes(self.analysis)
        spare = SPARE_ROWS if self.keys else FIRST_ROWS
        self.spare = range(spare if self.analysis.definition.open_analytes else 0)
        # Fields are named by key, since the list may have grown by the time the form comes back.
        for key, name in self.named(self.keys):
            self.fields[f"value-{key}"] = self.value_field(name)
        for row in range(FIRST_ROWS if self.is_bound and self.spare else len(self.spare)):
            self.fields[f"name{row}"] = forms.CharField(label=_("Analyte"), required=False, max_length=100)
            self.fields[f"other{row}"] = self.value_field(self.unit)
        self.fields["note"] = forms.CharField(
            label=_("Where the figures come from"), required=False, max_length=500
        )

    @property
    def unit(self) -> str:
        return say(unit_text(self.analysis.unit))

    def check(self, typed: str) -> None:
        try:
            read_value(typed, self.analysis.unit)
        except MethodError as error:
            raise forms.ValidationError(say(error.text)) from error

    def value_field(self, label: str) -> forms.Field:
        widget = forms.TextInput(attrs={"autocomplete": "off", "class": "number"})
        return forms.CharField(label=label, required=False, validators=[self.check], widget=widget)

    @property
    def known_fields(self) -> list[forms.BoundField]:
        return [self[f"value-{key}"] for key in self.keys]

    @property
    def spare_fields(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        rows = (row for row in range(FIRST_ROWS) if f"name{row}" in self.fields)
        return [(self[f"name{row}"], self[f"other{row}"]) for row in rows]

    @property
    def other_fields(self) -> list[forms.BoundField]:
        return [field for field in self if not field.name.startswith(("value-", "name", "other"))]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        require_same_analytes(self)
        values = {key: data[f"value-{key}"] for key in self.keys if data.get(f"value-{key}")}
        for name_field, value_field in self.spare_fields:
            name, value = data.get(name_field.name), data.get(value_field.name)
            if value and (not name or name in values):
                self.add_error(name_field.name, gettext("Give this value a name of its own."))
            elif value and name:
                values[name] = value
        return {**data, "values": values}


class AreasForm(ValuesForm):
    def build(self) -> None:
        super().build()
        last = self.analysis.determinations.filter(column__isnull=False).last()
        self.fields["column"] = forms.ModelChoiceField(
            Column.objects.all(), label=_("Column"), initial=last and last.column
        )
        if self.analysis.quantitation != "normalisation":
            self.fields |= forms.fields_for_model(Determination, setup.WEIGHING)

    @property
    def unit(self) -> str:
        return gettext("area")

    def check(self, typed: str) -> None:
        """The service does, since it depends on the column."""


class SetupForm(AnalysisForm):
    def build(self) -> None:
        analysis, method = self.analysis, self.analysis.definition
        self.fields |= forms.fields_for_model(Analysis, setup.SETTINGS)
        self.initial.update(forms.model_to_dict(analysis, setup.SETTINGS))
        self.initial.update({name: self._typed(self.initial[name]) for name in ("standard", "neighbour")})
        allowed = [choice for choice in QUANTITATIONS if choice[0] in method.quantitations]
        self.fields["quantitation"] = forms.ChoiceField(
            label=_("Quantitation"), choices=allowed, widget=forms.RadioSelect
        )
        self.fields["factors"].queryset = FactorSet.objects.filter(method__key=method.key).filter(  # type: ignore[attr-defined]
            Q(withdrawn="") | Q(pk=analysis.factors_id)
        )
        for name, words in SETUP_HELP.items():
            self.fields[name].help_text = words
        if "standard_addition" not in method.quantitations:
            del self.fields["neighbour"]
        self.fields["second_phase"].widget.attrs["rows"] = 2
        if not method.fatty_acids:
            del self.fields["second_phase"]
        self.fields["reason"] = ReasonField(required=setup.has_verdict(analysis))
        made = analysis.determinations.filter(excluded="", entered=[]).select_related(
            "chromatogram__injection"
        )
        self.made = sorted(made, key=lambda each: each.made_at)  # files may arrive in another order
        for determination in self.made:  # by id, since a number may still change
            for name, field in forms.fields_for_model(Determination, setup.WEIGHING).items():
                self.fields[f"{determination.pk}-{name}"] = field
                self.initial[f"{determination.pk}-{name}"] = getattr(determination, name)

    def _typed(self, key: str) -> str:
        """A substance's name in the reader's language, if the form reads that back as the same one."""
        method = self.analysis.definition
        name = key and analyte_name(method, key)
        return name if method.match_analyte(name) == key else key

    @property
    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in setup.SETTINGS if name in self.fields]

    @property
    def rows(self) -> list[tuple[Determination, list[forms.BoundField]]]:
        return [(each, [self[f"{each.pk}-{name}"] for name in setup.WEIGHING]) for each in self.made]

    def weighings(self) -> dict[int, dict[str, Any]]:
        """Of those that the form showed. Ask under the writer's lock, as a late file may renumber them."""
        shown = self.analysis.determinations.filter(
            pk__in=[each.pk for each in self.made if f"{each.pk}-role" in self.data]
        )
        return {
            each.number: {name: self.cleaned_data[f"{each.pk}-{name}"] for name in setup.WEIGHING}
            for each in shown
        }
