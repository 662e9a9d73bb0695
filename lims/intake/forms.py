from typing import Any

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.calibration.models import Mix
from lims.catalogue.models import MethodVersion
from lims.core.days import plausible
from lims.core.forms import DateTimeInput, ReasonField
from lims.core.reading import answer_fields, answers_in, refuse_a_column_twice
from lims.core.words import cited, label
from lims.equipment.models import Instrument
from lims.injections.models import Injection
from lims.intake import matching
from lims.intake.models import Upload
from lims.samples.models import Analysis, Sample

OFFERED_SAMPLES = 500


class ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = ManyFiles

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [super(FilesField, self).clean(each, initial) for each in data or ()]


class UploadForm(forms.Form):
    instrument = forms.ModelChoiceField(Instrument.objects.all(), label=_("Instrument"), empty_label=None)
    sample = forms.ModelChoiceField(Sample.objects.all(), required=False, widget=forms.HiddenInput)
    chosen = FilesField(label=_("Files"), required=False, allow_empty_file=True)
    name = forms.CharField(label=_("Sample or mix code"), required=False, max_length=100)
    table = forms.CharField(
        label=_("Peak table or trace, with its headings"),
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 6, "wrap": "off", "spellcheck": "false"}),
    )

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("table", "").strip():
            # The stem of a file without a sample name stands for one, and a stem has no slashes.
            name = (data.get("name") or "pasted").translate({ord("/"): "∕", ord("\\"): "∖"})
            data["chosen"] = [
                *data.get("chosen", ()),
                SimpleUploadedFile(f"{name}.txt", data["table"].encode("utf-8-sig")),
            ]
        if not data.get("chosen"):
            raise forms.ValidationError(gettext("Choose a file, or paste a table."))
        return data


class AnswerForm(forms.Form):
    def __init__(self, *args: Any, upload: Upload, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields |= answer_fields(upload.questions)
        if upload.questions:
            label = gettext("Read files of this layout from {instrument} in the same way")
            self.fields["remember"] = forms.BooleanField(
                label=label.format(instrument=upload.instrument), initial=True, required=False
            )

    def clean(self) -> None:
        refuse_a_column_twice(answers_in(self.cleaned_data))


class OwnerField(forms.ChoiceField):
    """Open samples, usable mixes and blanks in one list. It cleans to the record."""

    KINDS: dict[str, Any] = {"analysis": Analysis, "mix": Mix, "blank": MethodVersion}

    def __init__(self) -> None:
        super().__init__(label=_("It is"), choices=self.offered, required=False)

    @staticmethod
    def offered() -> list[Any]:
        analyses = Analysis.objects.filter(withdrawn="", sample__state__in=Sample.OPEN).order_by(
            "-sample", "pk"
        )
        analyses = analyses.select_related("sample").prefetch_related("method")[:OFFERED_SAMPLES]
        methods = MethodVersion.approved()
        blank = gettext("Blank, {method}")
        groups = [
            (_("Samples"), [(f"analysis:{each.pk}", label(each)) for each in analyses]),
            (_("Mixes"), [(f"mix:{each.pk}", str(each)) for each in Mix.objects.filter(withdrawn="")[:100]]),
            (
                _("Blanks"),
                [(f"blank:{each.pk}", blank.format(method=cited(each.designation))) for each in methods],
            ),
        ]
        return [("", _("Choose a sample, mix or blank")), *(group for group in groups if group[1])]

    def validate(self, value: Any) -> None:
        """Any record will do, listed or not: the service says whether it can take the injection."""

    def clean(self, value: Any) -> matching.Owner | Sample | None:
        kind, _colon, pk = str(value or "").partition(":")
        model = {**self.KINDS, "sample": Sample}.get(kind)
        owner = model.objects.filter(pk=pk).first() if model and pk.isascii() and pk.isdigit() else None
        if value and owner is None:
            raise forms.ValidationError(self.error_messages["invalid_choice"], params={"value": value})
        return owner


class InboxForm(forms.Form):
    injections = forms.ModelMultipleChoiceField(
        Injection.objects.all(), error_messages={"required": _("Tick at least one injection.")}
    )
    owner = OwnerField()
    reason = forms.CharField(label=_("Reason"), required=False, max_length=2000)


class TimeForm(forms.Form):
    injected_at = forms.DateTimeField(label=_("Injected"), widget=DateTimeInput)
    reason = ReasonField()


class InstrumentForm(forms.Form):
    instrument = forms.ModelChoiceField(Instrument.objects.all(), label=_("Instrument"))
    reason = ReasonField()


class InjectionFilter(forms.Form):
    q = forms.CharField(required=False)
    purpose = forms.ChoiceField(choices=[("", _("Any purpose")), *Injection.Purpose.choices], required=False)
    instrument = forms.ModelChoiceField(
        Instrument.objects.all(), required=False, empty_label=_("Any instrument")
    )
    day = forms.DateField(required=False, validators=[plausible])
