"""Forms for the bench. Those with a row for each substance have `top` and `rows` for their templates."""

from collections.abc import Iterator
from datetime import timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.calibration import presenting, services
from lims.calibration.models import Mix, MixInjection, ReagentLot, Solvent
from lims.calibration.services.mixes import next_code
from lims.catalogue.models import MethodVersion
from lims.core.fields import not_negative, percentage, positive
from lims.core.forms import DateInput, NumberField, RecordField, formfield
from lims.core.live import fingerprint
from lims.core.words import say
from lims.equipment.models import Balance
from methods.definition.procedure import Mixes

CODE_HELP = _("Injections with this name find the mix by themselves.")
SPARE_ROWS = 10  # for a method with an open list of analytes


def day_field(label: Any = None) -> forms.DateField:
    return forms.DateField(label=label or _("Made on"), widget=DateInput, initial=timezone.localdate)


def temperature() -> NumberField:
    return NumberField(label=_("Temperature of the liquids, °C"), required=False)


def usable_lots() -> QuerySet[ReagentLot]:
    """Long expired ones would only lengthen the lists."""
    return ReagentLot.objects.filter(withdrawn="").exclude(
        expires_on__lt=timezone.localdate() - timedelta(days=365)
    )


def solvent_field(label: Any, version: MethodVersion, strength: Decimal | None) -> RecordField:
    recent = Solvent.objects.filter(withdrawn="", method__key=version.key)[:100]
    fitting = [solvent.pk for solvent in recent if strength in (None, solvent.strength_pct)]
    field = RecordField(Solvent.objects.filter(pk__in=fitting), label=label, required=bool(strength))
    field.initial = fitting[0] if fitting and strength else None
    return field


class LotForm(forms.ModelForm[ReagentLot]):
    class Meta:
        model = ReagentLot
        fields = ("substance", "number", "supplier", "grade", "purity_pct", "expires_on")
        formfield_callback = formfield
        widgets = {"substance": forms.TextInput(attrs={"list": "substances", "autocomplete": "off"})}


class RowsForm(forms.Form):
    def __init__(self, *args: Any, version: MethodVersion, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.version, self.method = version, version.definition
        self.rules = self.method.mixes or Mixes()
        self.names = presenting.analyte_names(self.method)
        self._rows: list[tuple[str, list[str]]] = []
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def add_row(self, heading: str, **fields: forms.Field) -> None:
        number = len(self._rows)
        for name, field in fields.items():
            field.widget.attrs["aria-label"] = f"{field.label}, {heading}"
            self.fields[f"{name}-{number}"] = field
        self._rows.append((heading, [f"{name}-{number}" for name in fields]))

    def substance_field(self, initial: str = "") -> forms.Field:
        if self.method.open_analytes:
            return forms.CharField(label=_("Substance"), required=False, initial=initial, max_length=80)
        choices = [("", "–"), *self.names.items()]
        return forms.ChoiceField(label=_("Substance"), choices=choices, required=False, initial=initial)

    def top(self) -> list[forms.BoundField]:
        return [field for field in self if "-" not in field.name]

    def rows(self) -> list[tuple[str, list[forms.BoundField]]]:
        return [(heading, [self[name] for name in names]) for heading, names in self._rows]

    def filled(self, *columns: str) -> Iterator[tuple[int, dict[str, Any]]]:
        """The rows that have something in one of these columns."""
        for number, (_heading, names) in enumerate(self._rows):
            row = {name.partition("-")[0]: self.cleaned_data.get(name) for name in names}
            if any(row.get(column) not in (None, "") for column in columns):
                yield number, row

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: self.cleaned_data.get(name) for name in names}


class SolventsForm(RowsForm):
    ethanol_pct = NumberField(label=_("Strength of the ethanol, % by volume"), validators=[percentage])
    volume_cm3 = NumberField(
        label=_("Volume of each solvent, cm³"), initial=Decimal(1000), validators=[positive]
    )
    strength = forms.Field()
    lot = forms.ModelChoiceField(ReagentLot.objects.none(), label=_("Lot of the ethanol"), required=False)
    made_on = day_field()
    temperature_c = temperature()
    basis = forms.ChoiceField(
        label=_("The ethanol's impurities are given"),
        choices=[("", "–"), *Solvent.Basis.choices],
        required=False,
    )

    def build(self) -> None:
        self.fields["lot"].queryset = usable_lots()  # type: ignore[attr-defined]
        usual = [pct for pct in (self.rules.stock_solvent_pct, self.rules.dilution_solvent_pct) if pct]
        label = _("Strength to make, % by volume")
        self.fields["strength"] = NumberField(label=label, required=not usual, validators=[percentage])
        if usual:
            strengths = "; ".join(map(say, usual))
            self.fields["strength"].help_text = gettext("Empty makes the method's own: {strengths}.").format(
                strengths=strengths
            )
        units = [("", "–"), ("mg_per_dm3", _("mg/dm³")), ("percent_by_volume", _("% by volume"))]
        for analyte in self.method.analytes:
            self.add_row(
                self.names[analyte.key],
                value=NumberField(label=_("Content"), required=False, validators=[not_negative]),
                # Without a density there is only the one unit, and nothing to assume.
                unit=forms.ChoiceField(
                    label=_("Unit"), choices=units if analyte.density_g_cm3 else units[1:2], required=False
                ),
            )

    def clean(self) -> None:
        for number, row in self.filled("value"):
            if not row["unit"]:
                self.add_error(f"unit-{number}", gettext("Choose the unit."))

    def arguments(self) -> dict[str, Any]:
        keys, strength = list(self.names), self.cleaned_data["strength"]
        impurities = [
            services.Impurity(keys[n], row["value"], row["unit"]) for n, row in self.filled("value")
        ]
        given = self.pick("ethanol_pct", "volume_cm3", "lot", "made_on", "temperature_c", "basis")
        return {**given, "impurities": impurities, "strengths_pct": [strength] if strength else []}


class WeighingForm(RowsForm):
    code = forms.CharField(
        label=_("Code of the set"),
        max_length=90,
        help_text=_("The mixes get -1, -2 and so on after it. Name their injections so."),
    )
    made_on = day_field()
    balance = forms.ModelChoiceField(Balance.objects.filter(in_use=True), label=_("Balance"))
    stock_solvent = forms.Field()
    dilution_solvent = forms.Field()
    temperature_c = temperature()
    flask_cm3 = NumberField(label=_("Flasks, cm³"), validators=[positive])
    aliquot_cm3 = NumberField(label=_("Aliquot for each dilution, cm³"), validators=[positive])
    unit = forms.ChoiceField(label=_("The balance reads in"), choices=[("mg", _("mg")), ("g", _("g"))])
    tare = NumberField(label=_("Reading before the first substance"))
    # Two ticks, since the answer to one question must not silence the other.
    partial = forms.BooleanField(label=_("Leave out the substances that have no reading"), required=False)
    confirmed = forms.BooleanField(label=_("I have checked the readings, and they are right"), required=False)

    def build(self) -> None:
        rules, balances = self.rules, Balance.objects.filter(in_use=True)[:2]
        self.initial.update(
            {
                "code": next_code(rules.count),
                "flask_cm3": rules.flask_cm3,
                "aliquot_cm3": rules.aliquot_cm3,
            }
        )
        self.initial["balance"] = balances[0] if len(balances) == 1 else None
        self.fields["stock_solvent"] = solvent_field(
            _("Solvent of mix 1"), self.version, rules.stock_solvent_pct
        )
        self.fields["dilution_solvent"] = solvent_field(
            _("Solvent of the dilutions"), self.version, rules.dilution_solvent_pct
        )
        lots = {str(lot.pk): lot for lot in usable_lots()}
        newest = {self.method.match_analyte(lot.substance): pk for pk, lot in reversed(lots.items())}
        choices = [("", "–"), *((pk, str(lot)) for pk, lot in lots.items())]
        self.lots = lots
        for number, key in enumerate(self._order(), 1):
            self.add_row(
                str(number),
                analyte=self.substance_field(key),
                lot=forms.ChoiceField(
                    label=_("Lot"), choices=choices, required=False, initial=newest.get(key)
                ),
                reading=NumberField(label=_("Reading after it"), required=False),
            )

    def top(self) -> list[forms.BoundField]:
        """A tick shows only once it is asked for; the template puts `confirmed` under the readings."""
        asked = self["partial"].errors or self["partial"].value()
        unseen = ("confirmed",) if asked else ("confirmed", "partial")
        return [field for field in super().top() if field.name not in unseen]

    def lacks_solvents(self) -> bool:
        fields: list[Any] = [self.fields["stock_solvent"], self.fields["dilution_solvent"]]
        return any(field.required and field.initial is None for field in fields)

    def _order(self) -> list[str]:
        """The most volatile last, and a spare row for each substance whose isomers may be weighed apart."""
        keys = sorted(self.names, key=lambda key: key == self.rules.weighed_last)
        spare = sum(analyte.sum_of_peaks for analyte in self.method.analytes)
        return [*keys, *[""] * (SPARE_ROWS if self.method.open_analytes else spare)]

    def clean(self) -> None:
        for number, row in self.filled("reading"):
            if not row["analyte"]:
                self.add_error(f"analyte-{number}", gettext("Say which substance."))
        weighed = {self.method.match_analyte(row["analyte"] or "") for _number, row in self.filled("reading")}
        lacking = [name for key, name in self.names.items() if key not in weighed]
        typed = (name for name in self.fields if name.startswith(("analyte-", "reading-")))
        self._tie("confirmed", [self.data.get(name, "") for name in ("unit", "tare", "flask_cm3", *typed)])
        self._tie("partial", [key for key in self.names if key not in weighed])
        if weighed and lacking and not self.errors and not self.cleaned_data["partial"]:
            message = gettext("There is no reading for: {substances}. If that is right, confirm it.")
            self.add_error("partial", message.format(substances="; ".join(lacking)))

    def _tie(self, tick: str, about: list[str]) -> None:
        """A tick answers for what was asked. Once that is changed, it is asked for again."""
        self.fields[tick].widget.attrs["value"] = asked = fingerprint(about)
        if self.data.get(tick) != asked:
            self.data = {name: self.data[name] for name in self.data if name != tick}
            self.cleaned_data[tick] = False

    def arguments(self) -> dict[str, Any]:
        power = 3 if self.cleaned_data["unit"] == "g" else 0
        readings = [
            services.Reading(row["analyte"], row["reading"].scaleb(power), self.lots.get(row["lot"]))
            for _number, row in self.filled("reading")
        ]
        given = self.pick("code", "made_on", "balance", "stock_solvent", "dilution_solvent", "temperature_c")
        given |= self.pick("flask_cm3", "aliquot_cm3", "confirmed")
        return {**given, "readings": readings, "tare_mg": self.cleaned_data["tare"].scaleb(power)}


class CertifiedForm(RowsForm):
    code = forms.CharField(label=_("Code"), max_length=100, help_text=CODE_HELP)
    certificate = forms.CharField(label=_("Certificate and lot"), max_length=200, required=False)
    made_on = day_field(_("Opened on"))
    expires_on = forms.DateField(label=_("Use by"), widget=DateInput)
    every = NumberField(
        label=_("One concentration for every substance"),
        required=False,
        validators=[positive],
        help_text=_("It fills the rows that you leave empty."),
    )

    def build(self) -> None:
        self.initial["code"] = next_code(0)
        for name in self.names.values():
            self.add_row(name, value=self._value())
        for _row in range(SPARE_ROWS if self.method.open_analytes else 0):
            self.add_row("", analyte=self.substance_field(), value=self._value())

    def _value(self) -> NumberField:
        return NumberField(label=_("Concentration"), required=False, validators=[positive])

    def clean(self) -> None:
        every, listed = self.cleaned_data.get("every"), list(self.names)
        self.concentrations, typed = dict.fromkeys(listed if every else (), every), set()
        for number, row in self.filled("value", "analyte"):
            key = listed[number] if number < len(listed) else self.method.match_analyte(row["analyte"] or "")
            if key is None or key in typed:
                self.add_error(f"analyte-{number}", gettext("Name a substance that has no other row."))
            elif value := row["value"] or every:
                self.concentrations[key] = value
                typed.add(key)
            elif f"value-{number}" not in self.errors:
                self.add_error(f"value-{number}", gettext("Give the concentration, or empty the row."))

    def arguments(self) -> dict[str, Any]:
        return {
            **self.pick("code", "certificate", "made_on", "expires_on"),
            "concentrations": self.concentrations,
        }


class DilutionForm(forms.Form):
    code = forms.CharField(label=_("Code"), max_length=100, help_text=CODE_HELP)
    made_on = day_field()
    aliquot_cm3 = NumberField(label=_("Aliquot, cm³"), validators=[positive])
    flask_cm3 = NumberField(label=_("Flask, cm³"), validators=[positive])
    solvent = forms.Field()
    temperature_c = temperature()

    def __init__(self, *args: Any, parent: Mix, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        rules = parent.method.definition.mixes or Mixes()
        self.initial.update(
            {"code": next_code(0), "flask_cm3": rules.flask_cm3, "aliquot_cm3": rules.aliquot_cm3}
        )
        self.fields["solvent"] = solvent_field(_("Solvent"), parent.method, rules.dilution_solvent_pct)


class CalibrationForm(forms.Form):
    injections = forms.ModelMultipleChoiceField(
        MixInjection.objects.all(), error_messages={"required": _("Tick the injections to calibrate with.")}
    )
