from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.catalogue.models import MethodVersion
from lims.core.fields import positive
from lims.core.forms import NumberField, RecordsField
from lims.core.words import cited
from lims.factors import offers
from lims.factors.models import FactorSet
from lims.factors.services import MAX_SUBSTANCES
from lims.factors.working import numbers
from lims.injections.models import Injection

SPARE_ROWS = 5
ESTER_ROWS = 40  # where none is suggested
MOST_SUGGESTED = 100


def methods_with_factors() -> list[tuple[str, str]]:
    return [
        (each.key, cited(each.designation))
        for each in MethodVersion.approved()
        if each.definition.fatty_acids or "internal_standard" in each.definition.quantitations
    ]


class SetForm(forms.Form):
    name = forms.CharField(label=_("Name of the mix"), max_length=200)
    method = forms.ChoiceField(
        label=_("Method"), choices=lambda: [("", _("Choose a method")), *methods_with_factors()]
    )
    standard = forms.CharField(
        label=_("Internal standard"),
        max_length=100,
        required=False,
        help_text=_(
            "For the response factors of an oil. Leave it empty for the correction factors of esters."
        ),
    )


class SubstanceForm(forms.Form):
    name = forms.CharField(label=_("Substance"), max_length=100, required=False)
    mass = NumberField(label=_("Mass"), validators=[positive], required=False)
    area = NumberField(label=_("Area, if there is no file"), validators=[positive], required=False)

    def __init__(self, *args: Any, suggested: Collection[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.suggested = suggested

    def clean(self) -> dict[str, Any]:
        name, mass, area = (self.cleaned_data.get(key) for key in self.fields)
        if name and not (mass or self.errors) and (area or name not in self.suggested):
            self.add_error("mass", gettext("Give the mass, or empty the row."))
        if not name and (mass or area):
            self.add_error("name", gettext("Give this value a name of its own."))
        return self.cleaned_data


class RunsForm(forms.Form):
    made = RecordsField(
        Injection.objects.none(),
        label=_("Injections of the mix"),
        help_text=_("Upload them first: they wait in the inbox."),
        required=False,
    )

    def __init__(self, *args: Any, factor_set: FactorSet, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offered = self.fields["made"].queryset = offers.injections(factor_set)  # type: ignore[attr-defined]
        suggested: list[str] = []
        masses: Mapping[str, Decimal | None]
        if last := factor_set.runs.last():
            masses, spare = numbers(last.masses), 0
        else:
            likely = offers.substances(factor_set, offered.order_by("-pk"))[:MOST_SUGGESTED]
            suggested = [key for key in likely if key != factor_set.reference]
            keys = likely if factor_set.reference in likely else [factor_set.reference, *likely]
            masses = dict.fromkeys(keys)
            spare = SPARE_ROWS if suggested or factor_set.standard else ESTER_ROWS
        formset = forms.formset_factory(SubstanceForm, extra=spare, max_num=MAX_SUBSTANCES, validate_max=True)
        rows = [{"name": key, "mass": mass} for key, mass in masses.items()]
        self.rows = formset(kwargs.get("data"), initial=rows, form_kwargs={"suggested": suggested})

    def clean(self) -> dict[str, Any]:
        if not self.rows.is_valid():
            raise forms.ValidationError(gettext("Correct the marked rows."))
        rows = [row for row in self.rows.cleaned_data if row.get("mass")]
        masses = {row["name"]: row["mass"] for row in rows}
        if len(masses) < len(rows):
            raise forms.ValidationError(gettext("A substance is listed twice."))
        areas = {row["name"]: row["area"] for row in rows if row["area"]}
        return {"made": list(self.cleaned_data.get("made", ())), "masses": masses, "areas": areas}
