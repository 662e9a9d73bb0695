"""Starting a run, and giving it injections, peaks and typed figures."""

from contextlib import suppress
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.core.days import not_in_the_future, plausible
from lims.core.fields import percentage, positive
from lims.core.forms import DateInput, DateTimeInput, NumberField, ReasonField, ReasonForm
from lims.core.words import label, say, substance_title
from lims.equipment.history import History
from lims.injections.models import PeakList
from lims.qualification import figures, overview, setups, suggestions
from lims.qualification.forms.shared import (
    InjectionField,
    OvenForm,
    oven_fields,
    oven_initial,
    peak_choices,
    time_field,
)
from lims.qualification.measuring import peak_near
from lims.qualification.models import Run, Trial
from lims.qualification.services.runs import markers_of
from methods.columns import Kind
from methods.columns.outcome import TITLES
from methods.definition import Method
from methods.definition.procedure import Oven
from methods.text import MethodError

MOST_COMPARED = 200


class RunForm(forms.Form):
    def __init__(self, *args: Any, method: Method, run: Run | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.reagents = method.qualification.reagents if method.qualification else ()
        markers = markers_of(method)
        for place, reagent in enumerate(self.reagents):
            self.fields[f"purity_{place}"] = NumberField(
                label=gettext("Purity of {substance}, %").format(
                    substance=substance_title(reagent.substance)
                ),
                help_text=gettext("As on the label; at least {least} %.").format(
                    least=say(reagent.min_purity_pct)
                ),
                required=reagent.substance not in markers,
                validators=[percentage],
                initial=run and run.stated_purities.get(reagent.substance),
            )
        if markers:
            choices = [(marker, substance_title(marker)) for marker in markers]
            self.fields["marker"] = forms.ChoiceField(
                label=_("Hold-up marker"), choices=choices, initial=run and run.marker
            )
        self.fields["valid_until"] = forms.DateField(
            label=_("Repeat by"),
            help_text=_("If your lab sets an interval. The standards set none."),
            widget=DateInput,
            required=False,
            validators=[plausible],
            initial=run and run.valid_until,
        )
        if run:
            self.fields["reason"] = ReasonField()

    def clean(self) -> None:
        for place, reagent in enumerate(self.reagents):
            name = f"purity_{place}"
            if (
                reagent.substance == self.cleaned_data.get("marker")
                and self.cleaned_data.get(name, 0) is None
            ):
                self.add_error(name, gettext("The chosen marker needs its purity."))

    @property
    def details(self) -> dict[str, Any]:
        typed = self.cleaned_data
        stated = {reagent.substance: typed[f"purity_{place}"] for place, reagent in enumerate(self.reagents)}
        purities = {name: purity for name, purity in stated.items() if purity is not None}
        return {"purities": purities, "marker": typed.get("marker", ""), "valid_until": typed["valid_until"]}


class EndForm(ReasonForm):
    at = forms.DateTimeField(
        label=_("Since"),
        help_text=_("Results injected from then on are held. Empty means now."),
        widget=DateTimeInput,
        required=False,
        validators=[not_in_the_future],
    )


def usual_oven(run: Run, kind: Kind) -> Oven | None:
    method = run.method.definition
    rule = method.qualification.plates if method.qualification else None
    if kind == "plates" and rule and rule.oven_c is not None:
        return Oven(start_c=rule.oven_c)
    conditions = History(run.instrument).conditions_at(method.key, timezone.now())
    return setups.oven_of(conditions) if conditions and not conditions.further_ramps else None


def run_together(run: Run, kind: Kind) -> list[Kind]:
    """The tests still open that the same injection usually serves."""
    rules = run.method.definition.qualification
    alone = {"inertness", *(["plates"] if rules and rules.plates and rules.plates.oven_c is not None else [])}
    done = {key for key, result in run.results.items() if result.test}
    others = [k for k in figures.kinds_of(run.method.definition) if k not in alone | done]
    return [kind] if kind in alone else others


def _all_at_once(run: Run) -> list[Kind]:
    """Every test of the method, if one injection serves them all."""
    kinds = figures.kinds_of(run.method.definition)
    return kinds if run_together(run, kinds[0]) == kinds else []


class TestInjectionForm(OvenForm):
    def __init__(self, *args: Any, run: Run, kind: Kind | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["injection"] = InjectionField(run.instrument.injections.all())
        self.fields["kinds"] = forms.MultipleChoiceField(
            label=_("The tests that it serves"),
            choices=[(each, say(TITLES[each])) for each in figures.kinds_of(run.method.definition)],
            widget=forms.CheckboxSelectMultiple,
        )
        self.fields |= oven_fields()
        if kind is None:
            self.initial = {**self.initial, "kinds": _all_at_once(run)}
        else:
            self.initial = {
                **self.initial,
                "kinds": run_together(run, kind),
                **oven_initial(usual_oven(run, kind)),
            }


class FiguresForm(OvenForm):
    def __init__(self, *args: Any, run: Run, kind: Kind, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.wanted = figures.wanted(run, kind)
        partial = next((t for t in run.live_trials if kind in t.kinds), None)
        read = run.results[kind].figures if kind in run.results else {}
        for place, figure in enumerate(self.wanted):
            self.fields[f"figure_{place}"] = NumberField(
                label=say(figure.label), required=figure.required, initial=read.get(figure.key)
            )
        if kind == "plates":
            self.fields["on_paper"] = forms.BooleanField(
                label=_("These are millimetres of chart paper"), required=False
            )
        self.fields["at"] = time_field(required=True)
        self.fields |= oven_fields()
        oven = partial.oven if partial else usual_oven(run, kind)
        self.initial = {**self.initial, "at": partial.at if partial else timezone.now(), **oven_initial(oven)}

    @property
    def typed(self) -> dict[str, Decimal]:
        every = {figure.key: self.cleaned_data[f"figure_{place}"] for place, figure in enumerate(self.wanted)}
        return {key: value for key, value in every.items() if value is not None}


class TestPeaksForm(forms.Form):
    def __init__(self, *args: Any, trial: Trial, peak_list: PeakList, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.peak_list = peak_list
        self.keys = list(
            dict.fromkeys(key for kind in trial.kinds for key in figures.substances(trial.run, kind))
        )
        self.choices = [("", "–"), *peak_choices(peak_list)]
        times = trial.peaks or suggestions.for_test(trial.run, peak_list, self.keys)
        for place, key in enumerate(self.keys):
            self._peak(f"peak_{place}", substance_title(key), times.get(key), required=True)
        rules = trial.run.method.definition.qualification
        plates = rules.plates if rules and "plates" in trial.kinds else None
        if "inertness" in trial.kinds or (plates and plates.after_solvent_min):
            help_text = _("It and all before it are left out. Empty if no solvent was used.")
            solvent = (
                trial.solvent_min if trial.peaks else suggestions.solvent_before(trial.run, peak_list, times)
            )
            self._peak("solvent_min", _("Solvent"), solvent, required=False, help_text=help_text)
        if plates and plates.adjusted:
            self._peak("marker_min", _("Hold-up marker"), None, required=False)
            self.fields["hold_up_min"] = NumberField(
                label=_("Or the hold-up time, min"),
                required=False,
                validators=[positive],
                initial=trial.hold_up_min,
            )
        if any(result.test for result in trial.results):
            self.fields["reason"] = ReasonField()

    def _peak(self, name: str, label: Any, time: Any, **options: Any) -> None:
        initial = None
        with suppress(MethodError):
            initial = time and str(self.peak_list.peaks[peak_near(self.peak_list.peaks, time)]["rt_min"])
        self.fields[name] = forms.TypedChoiceField(
            label=label, choices=self.choices, coerce=Decimal, empty_value=None, initial=initial, **options
        )

    def clean(self) -> dict[str, Any]:
        marker, typed = self.cleaned_data.get("marker_min"), self.cleaned_data.get("hold_up_min")
        if "marker_min" in self.fields and not self.errors and (marker is None) == (typed is None):
            message = gettext("Either choose the marker's peak or type the hold-up time.")
            raise forms.ValidationError({"marker_min": message})
        return self.cleaned_data

    @property
    def chosen(self) -> dict[str, Any]:
        typed = self.cleaned_data
        return {
            "peaks": {key: typed[f"peak_{place}"] for place, key in enumerate(self.keys)},
            "hold_up_min": typed.get("marker_min") or typed.get("hold_up_min"),
            "solvent_min": typed.get("solvent_min"),
            "reason": typed.get("reason", ""),
        }


class CompareForm(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        latest = Run.with_trials().filter(withdrawn="")[:MOST_COMPARED]
        self.runs = {str(run.pk): run for run in latest if overview.polarity_of(run)}
        choices = [(key, label(run)) for key, run in self.runs.items()]
        for name, title in (("first", _("One column")), ("second", _("The other"))):
            self.fields[name] = forms.TypedChoiceField(
                label=title, choices=choices, coerce=self.runs.__getitem__
            )
