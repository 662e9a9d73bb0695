from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from lims.catalogue.models import MethodVersion
from lims.core.forms import NumberField, ReasonField, formfield
from lims.core.numbers import plain
from lims.core.pasting import TableForm
from lims.core.words import cited, label, say
from lims.samples import series, sheets
from lims.samples.models import Analysis, Sample, Series
from lims.samples.outcome import Outcome, Result
from lims.samples.presenting import analyte_name, known_analytes, offered_calibrations
from lims.samples.registration import DETAILS
from lims.specifications.models import Specification
from methods.acceptance import Status


def titled_methods() -> list[tuple[str, str]]:
    """A designation alone does not say what the method is for."""
    approved = MethodVersion.approved()
    return [
        (each.key, f"{cited(each.designation)} · {each.definition.title.get(get_language())}")
        for each in approved
    ]


class MethodsField(forms.MultipleChoiceField):
    def __init__(self) -> None:
        super().__init__(label=_("Methods"), choices=titled_methods, widget=forms.CheckboxSelectMultiple)


class DetailsForm(forms.ModelForm):
    class Meta:
        model = Sample
        fields = DETAILS
        formfield_callback = formfield

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["product"].widget.attrs["list"] = "products"

    def products(self) -> Any:
        """Those that have a specification, which applies only under the very same name."""
        return Specification.objects.filter(status="approved").values_list("product", flat=True)

    def _post_clean(self) -> None:
        """The service validates the sample, once it has given it a code."""


class RegisterForm(DetailsForm):
    code = forms.CharField(
        label=_("Code"),
        required=False,
        max_length=100,
        help_text=_(
            "Leave it empty for the next number. Injections named with it find the sample by themselves."
        ),
    )
    methods = MethodsField()
    field_order = ("code", "name", "methods")


class CorrectForm(DetailsForm):
    reason = ReasonField()


class PasteForm(TableForm):
    columns = sheets.COLUMNS
    methods = MethodsField()
    # What the person saw in the preview, so that a changed table is shown again before it is registered.
    seen = forms.CharField(required=False, widget=forms.HiddenInput)


class AddMethodForm(forms.Form):
    methods = forms.ChoiceField(label=_("Method"), choices=titled_methods, widget=forms.RadioSelect)


class AnalysisForm(forms.Form):
    def __init__(self, *args: Any, analysis: Analysis, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.analysis = analysis
        self.build()

    def build(self) -> None:
        raise NotImplementedError

    def named(self, keys: list[str]) -> list[tuple[str, str]]:
        return [(key, analyte_name(self.analysis.definition, key)) for key in keys]


class AnalytesForm(AnalysisForm):
    def build(self) -> None:
        self.fields["analytes"] = forms.MultipleChoiceField(
            label=_("Analytes to report"),
            help_text=_("With none ticked, every analyte that is measured is reported."),
            choices=self.named(known_analytes(self.analysis, every=True)),
            initial=self.analysis.analytes,
            required=False,
            widget=forms.CheckboxSelectMultiple,
        )
        self.fields["reason"] = ReasonField(required=self.analysis.determinations.exists())


class SeriesForm(AnalysisForm):
    def build(self) -> None:
        outcome = self.analysis.current.outcome if self.analysis.current else None
        failed = (
            [result for result in outcome.results if series.may_restart(result.verdict.status)]
            if outcome
            else []
        )
        rejected = [result.analyte for result in failed if result.verdict.status is Status.REJECTED]
        self.fields["analytes"] = forms.MultipleChoiceField(
            label=_("Analytes"),
            choices=self.named([result.analyte for result in failed]),
            initial=rejected or [result.analyte for result in failed],
            widget=forms.CheckboxSelectMultiple,
        )
        self.fields["reason"] = ReasonField(label=_("The cause, and what was done about it"))
        if self.analysis.calibrated:
            self.fields["dilution"] = self._dilution_field(failed, required=bool(failed) and not rejected)
        if outcome and (later := _after_a_failure(outcome, failed)):
            self.fields["first"] = _first_field(later)

    def _dilution_field(self, failed: Sequence[Result], required: bool) -> forms.Field:
        so_far = sorted({result.dilution for result in failed}) or [self.analysis.sample.dilution]
        words = gettext("The whole dilution of the sample, not only the further step. So far: {factors}.")
        return NumberField(
            label=_("Dilution factor of the new series"),
            help_text=words.format(factors="; ".join(map(say, so_far))),
            required=required,
        )


def _after_a_failure(outcome: Outcome, failed: Sequence[Result]) -> list[int]:
    """Where a series may begin for at least one analyte, even if another has used those determinations."""
    numbers = [each.number for each in outcome.determinations]
    ends = [max(map(numbers.index, result.used)) for result in failed if result.used]
    return numbers[min(ends) + 1 :] if ends else []


def _first_field(numbers: list[int]) -> forms.Field:
    label = gettext("determination {number}")
    return forms.TypedChoiceField(
        label=_("It begins with"),
        choices=[("", _("the next determination")), *((n, label.format(number=n)) for n in numbers)],
        coerce=int,
        empty_value=None,
        required=False,
    )


class SeriesDilutionForm(AnalysisForm):
    def build(self) -> None:
        self.offered = {str(each.pk): each for each in series.restarts(self.analysis)}
        self.fields["series"] = forms.ChoiceField(
            label=_("Series"),
            choices=[(pk, self._label(each)) for pk, each in self.offered.items()],
            initial=next(reversed(self.offered), None),
            widget=forms.RadioSelect,
        )
        self.fields["dilution"] = NumberField(label=_("Dilution factor of the new series"))
        self.fields["reason"] = ReasonField()

    def _label(self, begun: Series) -> str:
        names = ", ".join(name for _key, name in self.named(begun.analytes))
        factor = say(begun.dilution or self.analysis.sample.dilution)
        return gettext("{analyte}: dilution factor {factor}.").format(analyte=names, factor=factor)


class ChangeDilutionForm(AnalysisForm):
    def build(self) -> None:
        self.fields["dilution"] = forms.TypedChoiceField(
            label=_("Dilution factor"),
            choices=[(plain(each), self._label(each)) for each in series.dilutions(self.analysis)],
            coerce=Decimal,
            widget=forms.RadioSelect,
        )
        made = self.analysis.current.outcome.determinations if self.analysis.current else ()
        undiluted = series.undiluted(self.analysis)
        self.fields["first"] = _first_field([each.number for each in made if each.number not in undiluted])
        self.fields["reason"] = ReasonField()

    def _label(self, dilution: Decimal) -> str:
        results = self.analysis.current.outcome.results if self.analysis.current else ()
        own = (each for each in results if each.dilution == dilution)
        waiting = self.named([each.analyte for each in own if each.verdict.status is Status.NEEDS_MORE])
        if not waiting:
            return say(dilution)
        names = ", ".join(name for _key, name in waiting)
        return gettext("{factor}, still needed for {names}").format(factor=say(dilution), names=names)


class CalibrationForm(AnalysisForm):
    def build(self) -> None:
        self.offered = {str(each.pk): each for each in offered_calibrations(self.analysis)}
        self.fields["calibration"] = forms.ChoiceField(
            label=_("Calibration"),
            choices=[
                ("", _("the latest before each injection")),
                *((pk, label(each)) for pk, each in self.offered.items()),
            ],
            initial=self.analysis.calibration_id or "",
            required=False,
            widget=forms.RadioSelect,
        )
        self.fields["reason"] = ReasonField()


class DeviationForm(forms.Form):
    holds = forms.MultipleChoiceField(label=_("Holds"), widget=forms.CheckboxSelectMultiple)
    reason = ReasonField(
        label=_("Why the results are sound all the same"), help_text=_("The test report prints this.")
    )
