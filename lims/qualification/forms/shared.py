"""Fields for an oven programme, an injection and a peak."""

from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.core.days import not_in_the_future
from lims.core.forms import DateTimeInput, NumberField
from lims.core.words import label, say
from lims.injections.models import Injection, PeakList
from lims.qualification.services.shared import STANDARDS
from lims.qualification.setups import make_oven
from methods.definition.procedure import Oven
from methods.figures import rounded
from methods.text import MethodError

MOST_OFFERED = 200


def oven_fields() -> dict[str, forms.Field]:
    return {
        "start_c": NumberField(
            label=_("Oven at the start, °C"),
            required=False,
            help_text=_("As it was really run. Left empty, the instrument's run conditions apply."),
        ),
        "hold_min": NumberField(label=_("Held for, min"), required=False),
        "rate_c_min": NumberField(
            label=_("Ramp, °C/min"), required=False, help_text=_("Empty for an isothermal run.")
        ),
        "to_c": NumberField(label=_("Oven at the end of the ramp, °C"), required=False),
    }


def oven_initial(oven: Oven | None) -> dict[str, Any]:
    if oven is None or len(oven.ramps) > 1:
        return {}
    ramp = oven.ramps[0].model_dump() if oven.ramps else {}
    return {**ramp, "start_c": oven.start_c, "hold_min": oven.hold_min or None}


class OvenForm(forms.Form):
    """`cleaned_data["oven"]` is None where nothing was typed."""

    def clean(self) -> dict[str, Any]:
        start, hold, rate, end = (self.cleaned_data.get(name) for name in oven_fields())
        if self.errors or (start, hold, rate, end) == (None,) * 4:
            return {**self.cleaned_data, "oven": None}
        if start is None:
            raise forms.ValidationError({"start_c": gettext("Give the temperature at the start.")})
        if (rate is None) != (end is None):
            raise forms.ValidationError({"to_c": gettext("A ramp needs both its rate and its end.")})
        try:
            return {
                **self.cleaned_data,
                "oven": make_oven(start, hold, *([] if end is None else [(rate, end, 0)])),
            }
        except MethodError as error:
            raise forms.ValidationError(say(error.text)) from error


def time_field(*, required: bool) -> forms.Field:
    return forms.DateTimeField(
        label=_("Injected"), widget=DateTimeInput, required=required, validators=[not_in_the_future]
    )


class InjectionField(forms.ModelChoiceField):
    """Offers the inbox and the injections of standards, and `also` one that the address names."""

    def __init__(self, among: QuerySet[Injection], also: object = None, **kwargs: Any) -> None:
        free = among.filter(purpose__in=(Injection.Purpose.WAITING, *STANDARDS))
        ids = list(free.values_list("pk", flat=True)[:MOST_OFFERED])
        if str(also).isdecimal() and len(str(also)) < 10:
            ids.append(int(str(also)))
        super().__init__(
            among.filter(pk__in=ids).select_related("instrument"), label=_("Injection"), **kwargs
        )

    def label_from_instance(self, obj: Any) -> str:
        return f"{label(obj)}, {obj.instrument}, {obj.get_purpose_display()}"


def peak_choices(peak_list: PeakList) -> list[tuple[str, str]]:
    """The larger peaks by their time, which stays true when the peaks are numbered anew."""
    peaks = peak_list.peaks
    largest = sorted(range(len(peaks)), key=lambda place: -peaks[place]["area"])[:MOST_OFFERED]
    label = gettext("{time} min, area {area}")
    return [
        (str(peak["rt_min"]), label.format(time=say(rounded(peak["rt_min"], 3)), area=_area(peak["area"])))
        for peak in (peaks[place] for place in sorted(largest))
    ]


def _area(area: float) -> str:
    return say(rounded(area, 0 if area >= 100 else 2))
