"""Between the file readers, which know nothing of the rest, and the lab's stored sentences and forms."""

from collections.abc import Mapping, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext

import instruments
from lims.core.words import printable, say
from methods.text import Text

ANSWER = "answer-"


def sentence(text: instruments.Text) -> Text:
    values = {
        name: sentence(value) if isinstance(value, instruments.Text) else _storable(value)
        for name, value in text.values.items()
    }
    return Text(text.template, **values)


def _storable(value: Any) -> Any:
    return printable(value, 500) if isinstance(value, str) else value


def questions_to_json(questions: Sequence[instruments.Question]) -> list[dict[str, Any]]:
    return [
        {
            "key": question.key,
            "prompt": sentence(question.prompt).to_json(),
            "options": [[option.value, sentence(option.label).to_json()] for option in question.options],
        }
        for question in questions
    ]


def answer_fields(questions: Sequence[Mapping[str, Any]]) -> dict[str, forms.Field]:
    return {
        ANSWER + question["key"]: forms.ChoiceField(
            label=say(Text.from_json(question["prompt"])),
            choices=[(value, say(Text.from_json(label))) for value, label in question["options"]],
            widget=forms.RadioSelect,
        )
        for question in questions
    }


def answers_in(data: Mapping[str, Any]) -> dict[str, str]:
    return {name.removeprefix(ANSWER): data[name] for name in data if name.startswith(ANSWER)}


def refuse_a_column_twice(answers: Mapping[str, str]) -> None:
    """The reader would only ask the same again. Its questions' keys are `column:<table>:<quantity>`."""
    chosen = [
        (key.rpartition(":")[0], place)
        for key, place in answers.items()
        if key.startswith("column:") and place.isdecimal()
    ]
    if len(set(chosen)) < len(chosen):
        raise forms.ValidationError(gettext("One column is chosen twice."))
