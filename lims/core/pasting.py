"""A form for a table that is pasted or uploaded. Where the table is ambiguous, the form asks."""

import base64
import binascii
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

import instruments
from instruments.tables import Column, Records, read_records
from lims.core.reading import (
    ANSWER,
    answer_fields,
    answers_in,
    questions_to_json,
    refuse_a_column_twice,
    sentence,
)
from lims.core.words import say

MAX_BYTES = 1_500_000  # it may have to come back in a form field, and Django takes 2.5 MB of those


class TableForm(forms.Form):
    """`records` has the rows once the form is valid. Render it with core/table_form.html."""

    columns: Sequence[Column] = ()

    table = forms.CharField(
        label=_("Paste the table, with its headings"),
        required=False,
        strip=False,
        widget=forms.Textarea(attrs={"rows": 8, "spellcheck": "false", "wrap": "off"}),
    )
    file = forms.FileField(label=_("Or choose a file (CSV, XLSX, XLS)"), required=False)
    # A browser does not send a file a second time, so it travels in the form while questions are asked.
    kept_file = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.data = self.data.copy()  # type: ignore[attr-defined]
        self.records = Records()
        self.preview: Sequence[Sequence[str]] = ()

    def clean(self) -> dict[str, Any]:
        source, answers = self._source(), answers_in(self.data)
        for key in answers:
            self.fields[ANSWER + key] = forms.CharField(widget=forms.HiddenInput, required=False)
        try:
            self.records = read_records(source, self.columns, answers)
        except instruments.Ambiguous as doubt:
            self.fields |= answer_fields(questions_to_json(doubt.questions))
            self.preview = doubt.preview
            refuse_a_column_twice(answers)
            raise forms.ValidationError(gettext("Answer the question below, and send it again.")) from doubt
        except instruments.ReadError as error:
            raise forms.ValidationError(say(sentence(error.text))) from error
        return self.cleaned_data

    def _source(self) -> bytes | str:
        pasted, file = self.cleaned_data.get("table", ""), self.cleaned_data.get("file")
        if file and pasted.strip():
            raise forms.ValidationError(gettext("Paste a table or choose a file, not both."))
        if file:
            if file.size > MAX_BYTES:
                raise forms.ValidationError(gettext("The file is larger than 1.5 MB."))
            data: bytes = file.read()
            self.data["kept_file"] = base64.b64encode(data).decode()  # type: ignore[index]
            return data
        try:
            kept = base64.b64decode(self.cleaned_data.get("kept_file", ""))
        except (binascii.Error, ValueError):
            kept = b""
        if not pasted.strip() and not kept:
            raise forms.ValidationError(gettext("Paste a table or choose a file."))
        return pasted if pasted.strip() else kept
