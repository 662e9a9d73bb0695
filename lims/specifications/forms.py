from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from instruments.tables import Column
from lims.audit.forms import ShownField
from lims.catalogue.models import MethodVersion, method_choices
from lims.core.forms import NumberField
from lims.core.pasting import TableForm
from lims.core.units import same_unit
from lims.core.words import say, substance
from methods import specifications as science
from methods.definition import Method
from methods.definition.substances import substance_key
from methods.text import MethodError, Text
from methods.working import unit_text

RULES = [
    ("rounded", _("Compare the rounded value with the limits")),
    ("guarded", _("The value must be within the limits together with its error")),
]
KeyOf = Callable[[str], str | None]
SPARE_ROWS = 6
MAX_ROWS = 500 + SPARE_ROWS


class AboutForm(forms.Form):
    product = forms.CharField(
        label=_("Product"),
        max_length=255,
        help_text=_("It applies to the samples that are registered as this product."),
    )
    method_key = forms.ChoiceField(
        label=_("Method"), choices=lambda: [("", _("Choose a method")), *method_choices()]
    )
    source = forms.CharField(label=_("Product standard"), max_length=255, required=False)
    rule = forms.ChoiceField(
        label=_("Decision rule"), choices=RULES, initial="rounded", widget=forms.RadioSelect
    )

    @cached_property
    def method(self) -> Method | None:
        key = self.cleaned_data.get("method_key")
        return MethodVersion.latest(key).definition if key else None

    def fault(self, limit: dict[str, Any]) -> Text | None:
        try:
            if self.method:
                science.check_limit(self.method, limit)
        except MethodError as error:
            return error.text
        return None

    def definition(self) -> dict[str, Any]:
        """Once a subclass has cleaned the `limits`."""
        return {"rule": self.cleaned_data["rule"], "limits": self.cleaned_data["limits"]}


class LimitForm(forms.Form):
    of = forms.CharField(label=_("Analyte, sum or ratio"), max_length=1000, required=False)
    min = NumberField(label=_("At least"), required=False)
    max = NumberField(label=_("At most"), required=False)
    name = forms.CharField(label=_("Shown as"), max_length=200, required=False)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        limited = data.get("min") is not None or data.get("max") is not None
        if not self.errors and bool(data.get("of")) != limited:
            self.add_error("of", gettext("Give both the analyte and a limit, or empty the row."))
        return data


LimitForms = forms.formset_factory(LimitForm, extra=SPARE_ROWS, max_num=MAX_ROWS, validate_max=True)


class EditForm(AboutForm):
    shown = ShownField()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.rows = LimitForms(kwargs.get("data"), initial=self.initial.get("limits"))

    def clean(self) -> dict[str, Any]:
        for row in self.rows.forms if self.rows.is_valid() else ():
            if row.cleaned_data.get("of") and (fault := self.fault(row.cleaned_data)):
                row.add_error("of", say(fault))
        if not self.rows.is_valid():
            raise forms.ValidationError(gettext("Correct the marked rows."))
        return {**self.cleaned_data, "limits": [row for row in self.rows.cleaned_data if row.get("of")]}


def as_rows(specification: science.Specification, method: Method | None = None) -> dict[str, Any]:
    key_of = partial(science.match_term, method) if method else substance_key
    rows = [
        {"of": _expression(each, key_of), "min": each.min, "max": each.max, "name": each.name}
        for each in specification.limits
    ]
    return {"rule": specification.rule, "limits": rows}


def _expression(limit: science.Limit, key_of: KeyOf) -> str:
    """With the reader's name for each substance, if saving the form would turn it back into the key."""

    def named(keys: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name if key_of(name := substance(key)) == key else key for key in keys)

    return limit.model_copy(update={"terms": named(limit.terms), "over": named(limit.over)}).expression


class ImportForm(TableForm, AboutForm):
    columns = (
        Column(
            "of",
            ("Analyte", "Component", "Компонент", "Показатель", "组分"),
            required=True,
            fallbacks=("Name",),
        ),
        Column(
            "min", ("Min", "Minimum", "At least", "From", "Мин", "Не менее", "От", "下限", "最小值"), "number"
        ),
        Column(
            "max", ("Max", "Maximum", "At most", "To", "Макс", "Не более", "До", "上限", "最大值"), "number"
        ),
    )

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        # A column of limits under an unknown heading would otherwise leave them all one-sided.
        if unused := self.records.unused_columns:
            text = gettext("These columns are not understood: {columns}. Rename or remove them.")
            raise forms.ValidationError(text.format(columns=", ".join(unused)))
        if self.method:
            self._check_units(self.method)
        for record in self.records:
            if fault := self.fault(record.values):
                raise forms.ValidationError(
                    say(Text("Line {line}: {problem}", line=record.line, problem=fault))
                )
        return {**data, "limits": [record.values for record in self.records]}

    def _check_units(self, method: Method) -> None:
        ours = method.unit, method.normalisation_unit
        for stated in filter(None, map(self.records.units.get, ("min", "max"))):
            if not any(same_unit(stated, unit) for unit in ours):
                text = gettext(
                    "The limits are in {stated}, but the method's results are in {unit}. "
                    "Convert them, and correct the heading."
                )
                raise forms.ValidationError(text.format(stated=stated, unit=say(unit_text(method.unit))))
