from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.tables import values
from lims.catalogue.models import MethodVersion
from lims.comparisons.models import Comparison
from lims.comparisons.outside import ResultsForm, Theirs, read_result
from lims.core.errors import Refused
from lims.core.forms import NumberField, formfield
from lims.core.words import cited, say
from lims.samples.entry_forms import require_same_analytes
from lims.samples.models import Analysis
from lims.samples.presenting import analyte_name
from methods.comparison import MAX_N
from methods.definition.substances import UNIDENTIFIED
from methods.working import unit_text


class MethodField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        words = gettext("{method}, results in {unit}")
        return words.format(method=cited(obj.designation), unit=say(unit_text(obj.definition.unit)))


class MeanField(NumberField):
    """Copied from a report, a result comes with its error."""

    def to_python(self, value: Any) -> Decimal | None:
        return super().to_python(values.without_error(value or ""))


class ComparisonForm(forms.ModelForm):
    method = MethodField(MethodVersion.approved(), label=_("Method"))
    first_mean = MeanField(label=_("First result"))
    second_mean = MeanField(label=_("Second result"))
    analyte = forms.CharField(
        label=_("Analyte"), max_length=100, widget=forms.TextInput(attrs={"list": "analytes"})
    )

    class Meta:
        model = Comparison
        fields = (
            "method",
            "analyte",
            "first_lab",
            "first_mean",
            "first_n",
            "second_lab",
            "second_mean",
            "second_n",
        )
        formfield_callback = formfield

    @property
    def groups(self) -> list[list[forms.BoundField]]:
        fields = list(self)
        return [fields[:2], fields[2:5], fields[5:]]


class ResultField(forms.CharField):
    widget = forms.TextInput(attrs={"autocomplete": "off", "class": "number"})

    def clean(self, value: Any) -> Any:
        typed = super().clean(value)
        try:
            return read_result(typed) if typed else None
        except Refused as error:
            raise forms.ValidationError(say(error.text)) from error


class OtherLabForm(ResultsForm):
    lab = forms.CharField(label=_("The other laboratory"), max_length=200)
    n = forms.IntegerField(
        label=_("Determinations in each result"),
        initial=2,
        min_value=1,
        max_value=MAX_N,
        help_text=_("Unless the table has a column headed n."),
    )

    def __init__(self, *args: Any, analysis: Analysis, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        results = analysis.current.outcome.results if analysis.current else ()
        self.ours = {each.analyte: each for each in results if each.analyte != UNIDENTIFIED}
        for key in self.ours:
            label = analyte_name(analysis.definition, key)
            self.fields[f"value-{key}"] = ResultField(label=label, required=False, max_length=60)
        self.fields["table"].widget.attrs["placeholder"] = gettext("Analyte; Result; n\nMethanol; 10.2; 2")

    @property
    def rows(self) -> list[tuple[forms.BoundField, Any]]:
        return [(self[f"value-{key}"], result) for key, result in self.ours.items()]

    @property
    def lab_fields(self) -> list[forms.BoundField]:
        return [self["lab"], self["n"]]

    @property
    def table_fields(self) -> list[forms.BoundField]:
        shown_apart = ("lab", "n", *(f"value-{key}" for key in self.ours))
        return [field for field in self.visible_fields() if field.name not in shown_apart]

    def clean(self) -> dict[str, Any]:
        """Typed results and a table add up; the service refuses an analyte that is in both."""
        data = self.cleaned_data
        require_same_analytes(self)
        tabled = data.get("table", "").strip() or data.get("file") or data.get("kept_file")
        return super().clean() if tabled else data

    def theirs(self) -> list[Theirs]:
        n = self.cleaned_data["n"]
        typed = ((key, self.cleaned_data[f"value-{key}"]) for key in self.ours)
        return [*(Theirs(key, result, n) for key, result in typed if result), *self.pasted(n)]
