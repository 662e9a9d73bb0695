"""Adding a ladder or a mix, and saying which peak is which."""

import re
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused
from lims.core.fields import positive
from lims.core.forms import NumberField, ReasonField
from lims.core.words import cited, say
from lims.equipment.models import Instrument
from lims.injections.models import Injection, PeakList
from lims.qualification.forms.shared import InjectionField, OvenForm, oven_fields, peak_choices, time_field
from lims.qualification.models import Series
from lims.qualification.services.series import MOST_ESTERS
from methods.figures import rounded
from methods.indices.ladder import MAX_CARBONS
from methods.text import MethodError

SPARE_ROWS = 3
TYPED_ROWS = 18


class SeriesForm(OvenForm):
    def __init__(self, *args: Any, versions: Sequence[MethodVersion], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["injection"] = InjectionField(
            Injection.objects.all(),
            self.initial.get("injection"),
            required=False,
            empty_label=_("None: I will type the times"),
        )
        choices = [(version.key, cited(version.designation)) for version in versions]
        self.fields["method_key"] = forms.ChoiceField(label=_("Method"), choices=choices)
        typed_only = _("Only for typed times.")
        instruments = Instrument.objects.filter(in_use=True)
        self.fields["instrument"] = forms.ModelChoiceField(
            instruments, label=_("Instrument"), required=False, help_text=typed_only
        )
        self.fields["at"] = time_field(required=False)
        self.fields["at"].help_text = typed_only
        self.fields |= oven_fields()

    def clean(self) -> dict[str, Any]:
        typed = super().clean()
        if not self.errors and not (typed["injection"] or typed["instrument"]):
            raise forms.ValidationError(
                {"injection": gettext("Choose an injection, or the instrument for typed times.")}
            )
        return typed


class AnchorForm(forms.Form):
    carbons = forms.IntegerField(label=_("Carbon number"), min_value=1, max_value=MAX_CARBONS)
    rt_min = forms.TypedChoiceField(label=_("Its peak"), coerce=Decimal)
    step = forms.TypedChoiceField(
        label=_("The mix has"), coerce=int, choices=[(1, _("every alkane")), (2, _("every other alkane"))]
    )

    def __init__(self, *args: Any, peak_list: PeakList, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["rt_min"].choices = [("", "–"), *peak_choices(peak_list)]  # type: ignore[attr-defined]


class OrderForm(forms.Form):
    esters = forms.CharField(
        label=_("The esters in order of elution, from the certificate"),
        help_text=_(
            "One on each line, or parted by commas. They are put on the largest peaks for you to check."
        ),
        widget=forms.Textarea(attrs={"rows": 3}),
        max_length=100 * MOST_ESTERS,
    )

    def clean_esters(self) -> list[str]:
        text = self.cleaned_data["esters"].strip()
        # A comma between two digits belongs to a name, as in "C18:2 9,12", unless a whole acid follows.
        names = re.split(r"[\r\n;；，、\t]|(?<!\d),|,(?!\d+(?![\d:]))", text)
        return [name.strip() for name in names if name.strip()]


class TimesForm(forms.Form):
    """Rows of a substance and its time. A row without a substance is ignored."""

    hold_up_min = NumberField(
        label=_("Hold-up time, min"),
        help_text=_("Of methane, or air with a TCD. An isothermal ladder needs it."),
        required=False,
        validators=[positive],
    )

    def __init__(
        self,
        data: Any = None,
        *,
        series: Series,
        rows: Sequence[tuple[str, float]],
        read_key: Callable[[str], Any],
    ) -> None:
        super().__init__(data, initial={"hold_up_min": series.hold_up_min})
        self.read_key = read_key
        self.times: dict[Any, Decimal] = {}
        sent = sum(name.startswith("key_") for name in data or ())
        self.count = min(
            sent or max(len(rows) + SPARE_ROWS, 0 if series.chromatogram else TYPED_ROWS), 2 * MOST_ESTERS
        )
        for place in range(self.count):
            key, time = rows[place] if place < len(rows) else ("", None)
            self.fields[f"key_{place}"] = forms.CharField(required=False, max_length=120, initial=key)
            self.fields[f"time_{place}"] = NumberField(
                required=False, validators=[positive], initial=time and rounded(time, 3)
            )
            for name, label in (
                ("key", gettext("Substance {number}")),
                ("time", gettext("Time {number}, min")),
            ):
                self.fields[f"{name}_{place}"].widget.attrs["aria-label"] = label.format(number=place + 1)
        if series.confirmed_by_id:
            self.fields["reason"] = ReasonField()

    def rows(self) -> Iterator[tuple[forms.BoundField, forms.BoundField]]:
        return ((self[f"key_{place}"], self[f"time_{place}"]) for place in range(self.count))

    def clean(self) -> dict[str, Any]:
        for place in range(self.count):
            typed, time = self.cleaned_data.get(f"key_{place}"), self.cleaned_data.get(f"time_{place}")
            if typed and f"time_{place}" not in self.errors:
                try:
                    self._take(self.read_key(typed), time)
                except MethodError as error:
                    self.add_error(f"key_{place}", say(error.text))
        return self.cleaned_data

    def _take(self, key: Any, time: Decimal | None) -> None:
        if time is None:
            raise Refused("Give its retention time, or clear the name.")
        if key in self.times:
            raise Refused("This is in the list already.")
        self.times[key] = time


class TimeForm(forms.Form):
    time = NumberField(label=_("Retention time, min"))
