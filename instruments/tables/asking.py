"""Which column is which, asking a person where the headings do not say."""

from collections.abc import Sequence
from dataclasses import replace

from instruments.errors import Choices, Option, Question, ReadError, Text
from instruments.tables.columns import Column
from instruments.tables.grid import is_number, text_of
from instruments.tables.layout import Layout

ABSENT = "none"


def settle_header(layout: Layout, choices: Choices) -> tuple[Layout, list[Question]]:
    """Words above words could as well be the first row of data."""
    if layout.found or layout.header is None:
        return layout, []
    if any(
        is_number(cell) and layout.heading(at) for row in layout.sample for at, cell in enumerate(row.cells)
    ):
        return layout, []
    question = Question(
        f"header:{layout.key}",
        Text("Does line {line} hold the names of the columns?", line=layout.header.line),
        (Option("yes", Text("Yes, it is a header")), Option("no", Text("No, it is the first row of data"))),
    )
    answer = question.answer(choices)
    if answer == "no":
        return replace(layout, first_line=layout.header.line, unit_row=None), []
    return layout, [] if answer else [question]


def assign(
    layout: Layout, columns: Sequence[Column], choices: Choices, also_ask: Sequence[Question] = ()
) -> dict[str, int]:
    """The place of each column that the table has. Raises Ambiguous with everything that is still open."""
    places = {key: found[0] for key, found in layout.found.items() if len(found) == 1}
    free = [at for at in range(layout.width) if at not in places.values() and _holds_anything(layout, at)]
    unknown = not layout.found or any(each.required and each.key not in layout.found for each in columns)
    questions, open_questions = [], list(also_ask)
    for column in columns:
        options = layout.found.get(column.key, free if unknown else [])
        if column.key in places or not (options or column.required):
            continue
        if not options:
            raise ReadError("The table has no column for “{column}”.", column=column.title)
        questions.append(question := _which_column(layout, column, options))
        answer = question.answer(choices)
        if answer is None:
            open_questions.append(question)
        elif answer != ABSENT:
            places[column.key] = int(answer) - 1
    # An optional column that nobody answered for is absent, once anything has been answered.
    answered = any(question.answer(choices) for question in questions)
    needed = [each for each in open_questions if not answered or each.options[-1].value != ABSENT]
    if needed:
        raise layout.ask(*open_questions)
    if not places or len(set(places.values())) < len(places):
        raise layout.ask(*questions)
    return places


def _holds_anything(layout: Layout, column: int) -> bool:
    return bool(layout.heading(column)) or any(row.at(column) != "" for row in layout.sample)


def _which_column(layout: Layout, column: Column, places: list[int]) -> Question:
    def label(at: int) -> Text:
        example = next((text_of(row.at(at)) for row in layout.sample if row.at(at) != ""), "")
        return Text("Column {number}: {heading}", number=at + 1, heading=layout.heading(at) or example)

    options = [Option(str(at + 1), label(at)) for at in places]
    if not column.required:
        options.append(Option(ABSENT, Text("None of them")))
    prompt = Text("Which column holds “{column}”?", column=column.title)
    return Question(f"column:{layout.key}:{column.key}", prompt, tuple(options))
