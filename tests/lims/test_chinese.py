from datetime import date

import pytest
from django import forms
from django.utils import translation

from lims.core import words
from methods.definition.substances import reference_table, substance_key, substance_names


@pytest.mark.parametrize("typed", ["2030-03-04", "2030/3/4", "2030.3.4", "2030年3月4日"])
def test_a_date_is_read_as_a_chinese_lab_types_it(typed):
    with translation.override("zh-hans"):
        assert forms.DateField().clean(typed) == date(2030, 3, 4)


def test_every_substance_of_the_library_is_found_by_its_translated_names():
    for row in reference_table("retention-indices.csv"):
        names = substance_names(row["name"])
        assert substance_key(names.zh) == substance_key(names.ru) == row["name"].lower()


@pytest.mark.parametrize(
    ("key", "english", "chinese"),
    [("", "", ""), ("C18:1", "C18:1", "C18:1"), ("(Z)-beta-ocimene", "(Z)-beta-ocimene", "顺式-β-罗勒烯")],
)
def test_a_substance_is_named_where_it_is_known(key, english, chinese):
    for language, expected in (("en", english), ("zh-hans", chinese)):
        with translation.override(language):
            assert words.substance(key) == expected
