"""Forms for QA's work on the charts."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.catalogue.models import MethodVersion
from lims.comparisons.outside import ResultsForm
from lims.core.errors import Refused
from lims.core.forms import ReasonField, RecordField, formfield
from lims.core.units import same_unit
from lims.core.words import say
from lims.quality.models import ControlMaterial, Limits, Signal, open_signals
from methods.working import unit_text

TERMS = ("since", "basis", "sigma", "relative", "base_from", "base_until", "run", "trend")


class LimitsForm(forms.ModelForm):
    class Meta:
        model = Limits
        fields = (*TERMS, "reason")
        formfield_callback = formfield
        help_texts = {
            "sigma": _("For a typed σ."),
            "relative": _("Untick it for a σ in the unit of the result."),
            "base_until": _("A base period needs 10 points; 20 or more are better."),
        }


class CauseForm(forms.Form):
    cause = ReasonField(label=_("Cause"))
    action_taken = ReasonField(
        label=_("Action taken"), help_text=_("Say also what it means for the results made since.")
    )


class SignalChoices(forms.ModelMultipleChoiceField):
    def label_from_instance(self, signal: Any) -> str:
        return f"{signal}: {say(signal.text)}"


class CloseForm(CauseForm):
    """One fault often trips several charts with the same runs."""

    def __init__(self, *args: Any, signal: Signal, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = open_signals().filter(source=signal.source).exclude(pk=signal.pk)
        if others.exists():
            self.fields["others"] = SignalChoices(
                others,
                label=_("Close these signals of the same runs too"),
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )


class MaterialForm(ResultsForm):
    """Its values are pasted from the certificate, or typed as a table of two columns."""

    field_order = ["name", "method", "product", "code_start", "since", "source"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= forms.fields_for_model(ControlMaterial, self.field_order, formfield_callback=formfield)  # type: ignore[arg-type]
        in_force = MethodVersion.approved()
        self.fields["method"] = RecordField(in_force, label=_("Method"))
        self.fields["table"].label = _("Assigned values: paste or type a table")
        self.fields["table"].widget.attrs["placeholder"] = gettext("Analyte; Value\nMethanol; 10.2")
        self.order_fields(self.field_order)

    def material(self) -> ControlMaterial:
        return ControlMaterial(**{name: self.cleaned_data[name] for name in self.field_order})

    def values(self) -> dict[str, Any]:
        unit, values = self.cleaned_data["method"].definition.unit, {}
        for row in self.pasted(1):
            if row.result.kind != "number" or row.name in values:
                raise Refused("{analyte} needs one assigned value, as a number.", analyte=row.name[:100])
            if row.unit and not same_unit(row.unit, unit):
                raise Refused("The values must be in {unit}, as the method's are.", unit=unit_text(unit))
            values[row.name] = row.result.value
        return values
