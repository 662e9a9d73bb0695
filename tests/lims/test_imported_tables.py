"""Index libraries and specifications, from the bytes that a person uploads."""

from decimal import Decimal as D

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from instruments import ReadError
from instruments.tables import read_records
from lims.qualification.forms.library import ImportForm as LibraryForm
from lims.specifications.forms import ImportForm as LimitsForm
from methods.indices import Entry
from methods.specifications import load_specification
from methods.text import MethodError
from tests.methods.kit import OIL


def imported(table, phase=""):
    """The entries, or else what the person is told."""
    file = SimpleUploadedFile("library.csv", table if isinstance(table, bytes) else table.encode())
    form = LibraryForm({"phase": phase, "reason": "Own runs."}, {"file": file})
    try:
        return form.entries() if form.is_valid() else " ".join(form.non_field_errors())
    except MethodError as error:
        return str(error)


@pytest.mark.parametrize(
    "table",
    [
        'name,ri_peg\n"1,8-cineole",1213.5\nnerol,\nTotal,1213.5\n',
        "Библиотека\r\n\r\nНазвание;Индекс\r\n1,8-cineole;1 213,5\r\n;\r\n".encode("utf-16"),
        '\ufeffsep=,\nRI, Compound, Phase\n"1,213.5", "1,8-cineole", PEG\n',
        "name\tCAS\tRI peg\tRI dimethyl\n1,8-cineole\t\t1213.5\t-",
        "name;index\n# Oxides;1000\nИтого:;1000\n1,8-cineole;１２１３.５\n",
    ],
)
def test_a_library_reads_the_same_however_it_is_saved(table):
    assert imported(table, "peg") == [Entry("1,8-cineole", "peg", D("1213.5"))]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,ri_peg\n1,8-cineole,1213", "Line 2 has 3 cells"),
        ("name,ri_peg\nnerol,abc", "Line 2: “abc” is not a number"),
        ("name,ri_peg\nnerol,17.97", "Line 2: An index is from 100"),
        ("name,ri_peg\nnerol,1797\nNerol,1800", "Line 3: Nerol already has the index 1797"),
        ("name,ri\nnerol,1797", "which stationary phase"),
        ('name,ri_peg\n"nerol,1797\ngeraniol,1847', 'Line 2: “"nerol” cannot be the name'),
        ("nerol,1797", "Answer the question"),
        ("name,cas\nnerol,106-25-2", "needs a column “name” and a column “index”"),
        ("name,ri_peg\n", "a header but no rows"),
        ("name,ri_peg\nnerol,\n", "no retention index"),
    ],
)
def test_a_bad_library_names_the_line(table, words):
    assert words in imported(table)


def limits_in(table):
    rows = [record.values for record in read_records(table, LimitsForm.columns)]
    return [(limit.label, str(limit.text)) for limit in load_specification(OIL, {"limits": rows}).limits]


@pytest.mark.parametrize(
    "table",
    [
        "Компонент\tНе менее, %\tНе более, %\nлиналоол\t20,5\t43\nкамфора\t–\t1,5\n",
        "component;min;max\n;%;%\nlinalool;20.5;43\ncamphor;;1.5",
    ],
)
def test_limits_pasted_from_a_spreadsheet(table):
    assert limits_in(table) == [("linalool", "20.5 to 43"), ("camphor", "at most 1.5")]


def test_a_letter_written_as_two_characters_is_the_same_letter():
    assert limits_in("component;max\nтуи\u0306ен;2") == limits_in("component;max\nтуйен;2")


def test_a_unit_within_a_cell_is_refused_as_it_may_not_be_the_methods():
    with pytest.raises(ReadError, match="Line 2: “1,5 %” is not a number"):
        limits_in("component;min;max\ncamphor;–;1,5 %")


def test_limits_in_the_wrong_order_are_refused():
    with pytest.raises(MethodError, match="The lower limit 5 is above"):
        limits_in("component,min,max\nnerol,5,4")


def test_a_column_of_limits_is_never_dropped_for_its_heading(db):
    form = LimitsForm({"table": "component,min,ceiling\nnerol,5,12"})

    assert form.non_field_errors() == ["These columns are not understood: ceiling. Rename or remove them."]
