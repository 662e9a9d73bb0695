import gettext
import os
from datetime import date
from decimal import Decimal

import pytest
from django.conf import settings
from django.test import Client
from django.urls import reverse
from django.utils import translation

from lims.catalogue.models import MethodVersion
from lims.core import words
from lims.core.holds import Hold
from lims.core.translations import sheets
from lims.core.translations.catalogue import Catalogue
from lims.core.translations.compiling import compiled
from lims.core.translations.extracting import Message, everything, extract
from lims.samples.models import Sample
from methods.text import Text

LANGUAGES = [code for code, _ in settings.LANGUAGES if code != "en"]
HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'


@pytest.fixture(scope="module")
def found():
    return everything()


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def write_catalogue(folder, entries):
    return write(folder / "ru/LC_MESSAGES/django.po", HEADER + entries)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_string_is_translated(found, language):
    """If this fails, docs/languages.md says what to do."""
    assert list(Catalogue(language).faults(found.files)) == []


def test_no_call_hides_its_words(found):
    assert found.hidden == []


def test_extraction_finds_calls_tags_and_subclasses(tmp_path):
    write(
        tmp_path / "lims/a.py",
        """
class Refused(MethodError): pass
class Late(Refused):
    def __init__(self): super().__init__("Too late")
Late("One {x}" if x else "Other", x=instruments.Text("Inner"))
ngettext("cat", "cats", 2), pgettext_lazy("verb", "Run"), Text(stored.template), Text("{a}: {b}")
Refused(f"Hidden {x}")
""",
    )
    write(tmp_path / "instruments/b.py", 'class Refused(Exception): pass\nRefused("For the log")')
    write(
        tmp_path / "templates/a.html",
        """_("Prose") {% translate "Area, %" %} {% badge _("It's late") %}
{% translate "Run" context "noun" %}
{% blocktranslate count n=n %}{{ n }} peak{% plural %}{{ n }} peaks{% endblocktranslate %}""",
    )
    found = extract(tmp_path)
    assert set(found.files) == {
        *map(Message, ["Too late", "One {x}", "Other", "Inner", "Area, %%", "It's late"]),
        Message("cat", plural="cats"),
        Message("%(n)s peak", plural="%(n)s peaks"),
        Message("Run", "verb"),
        Message("Run", "noun"),
    }
    assert found.hidden == ["lims/a.py:7: Refused(f'Hidden {x}')"]


@pytest.mark.parametrize(
    ("text", "entry", "fault"),
    [
        ("Peak", "", "not translated"),
        ("Peak", 'msgid "Peak"\nmsgstr ""', "not translated"),
        ("Peak", '#, fuzzy\nmsgid "Peak"\nmsgstr "Пик"', "not translated"),
        ("Peak", 'msgid "Peak"\nmsgstr "Пик"\n\n#~ msgid "Old"\n#~ msgstr "Было"', "no longer in the code"),
        ("Peak {n}", 'msgid "Peak {n}"\nmsgstr "Пик"', "differs in {n}"),
        ("Peak", 'msgid "Peak"\nmsgstr "<b>Пик"', "differs in <b>"),
        ("%(n)s peaks", 'msgid "%(n)s peaks"\nmsgstr "%(n)s % пиков"', "needs %%"),
        ("Peak", 'msgid "Peak"\nmsgstr "\\"Пик\\""', "has a straight quote"),
    ],
)
def test_each_fault_is_found(tmp_path, text, entry, fault):
    write_catalogue(tmp_path, entry)
    (only,) = Catalogue("ru", tmp_path).faults([Message(text)])
    assert only.startswith(fault)


def test_a_sheet_is_taken_back_but_for_its_bad_lines(tmp_path):
    peak, files, area = Message("Peak\n{n} "), Message("{n} file", plural="{n} files"), Message("Area {n}")
    places = dict.fromkeys([peak, files, area], "a.py")
    catalogue = Catalogue("ru", tmp_path)
    answers = "2 {n} файл || {n} файла || {n} файлов\r\n\n1\tПик\\n{n}\n3 Площадь\n4 Лишнее"
    refused = sheets.take(catalogue, places, "\n".join(sheets.sheet(places, places)), answers)
    catalogue.save(places)
    assert [line[0] for line in refused] == ["3", "4"]
    russian = gettext.translation("django", compiled(tmp_path), ["ru"])
    assert russian.gettext(peak.text) == "Пик\n{n} "
    forms = [russian.ngettext("{n} file", "{n} files", n).format(n=n) for n in (21, 3, 11)]
    assert forms == ["21 файл", "3 файла", "11 файлов"]
    assert Catalogue("ru", tmp_path).untranslated(places) == [area]


def peak_in(folder):
    with (folder / "ru/LC_MESSAGES/django.mo").open("rb") as file:
        return gettext.GNUTranslations(file).gettext("Peak")


def test_a_stale_catalogue_is_compiled_whatever_its_time(tmp_path):
    write_catalogue(tmp_path, 'msgid "Peak"\nmsgstr "Вершина"')
    assert peak_in(compiled(tmp_path)) == "Вершина"
    os.utime(write_catalogue(tmp_path, 'msgid "Peak"\nmsgstr "Пик"'), (0, 0))
    assert peak_in(compiled(tmp_path)) == "Пик"


def test_an_installation_that_cannot_be_written_compiles_elsewhere(tmp_path):
    po = write_catalogue(tmp_path / "installed", 'msgid "Peak"\nmsgstr "Пик"')
    po.with_suffix(".mo").mkdir()  # stops root too, unlike a permission
    assert peak_in(compiled(tmp_path / "installed", spare=tmp_path / "data")) == "Пик"


def test_the_browser_sets_the_language_until_the_user_chooses(db):
    browser, login = Client(headers={"Accept-Language": "ru-RU,ru;q=0.9"}), reverse("accounts:login")
    first_start = browser.get(login).text
    assert "Настроить лабораторию" in first_start
    assert all(f">{name}</button>" in first_start for name in ("English", "Русский", "简体中文"))
    chosen = browser.post(reverse("set_language"), {"language": "en", "next": login}, follow=True)
    assert "Set up the lab" in chosen.text
    assert browser.cookies[settings.LANGUAGE_COOKIE_NAME]["max-age"] > 365 * 24 * 3600


@pytest.mark.parametrize(
    ("text", "english", "russian"),
    [
        (
            Text(
                "No stability check on {day} has passed for {analyte}.",
                day=date(2030, 3, 4),
                analyte="ethyl-acetate",
            ),
            "No stability check on 2030-03-04 has passed for ethyl acetate.",
            "04.03.2030 нет положительного контроля стабильности по компоненту «Этилацетат».",
        ),
        (
            Text("The mix lacks {analytes}.", analytes=["linalool", "C18:1", "Our own"]),
            "The mix lacks linalool, C18:1, Our own.",
            "В смеси нет веществ: линалоол; C18:1; Our own.",
        ),
        (
            Text("Peak area in {mix}", mix="M-1.5 (2030-03-04 09:00)"),
            "Peak area in M-1.5 (2030-03-04 09:00)",
            "Площадь пика в смеси M-1.5 (04.03.2030 09:00)",
        ),
        (
            Text("Peak area in {mix}", mix="2030-03-04"),
            "Peak area in 2030-03-04",
            "Площадь пика в смеси 2030-03-04",
        ),
        (Text("Reason: {reason}", reason="methanol"), "Reason: methanol", "Причина: methanol"),
        (Text("Results by {method}", method="GOST R 1"), "Results by GOST R 1", "Результаты по ГОСТ Р 1"),
        (Text("at most {high}", high=Decimal("0.50")), "at most 0.50", "не более 0,50"),
    ],
)
def test_a_stored_sentence_follows_its_reader_and_leaves_users_words_alone(text, english, russian):
    stored = Hold.from_json(Hold("code", text).to_json()).text
    for language, expected in (("en", english), ("ru", russian)):
        with translation.override(language):
            assert words.say(stored) == expected


@pytest.mark.parametrize(
    ("stored", "russian"),
    [
        ("GOST ISO 7359 v1", "ГОСТ ISO 7359 v1"),
        ("B-1, GOST R 57893-2017 #2", "B-1, ГОСТ Р 57893-2017 #2"),
        ("S.2 (5.0 %)", "S.2 (5,0 %)"),
        ("GOST 5.1", "GOST 5.1"),
    ],
)
def test_a_records_name_follows_its_reader_but_for_a_users_code(stored, russian):
    with translation.override("ru"):
        assert words.label(stored) == russian


def test_the_usual_carrier_gases_are_translated():
    with translation.override("ru"):
        assert [words.gas(typed) for typed in ("nitrogen", "N2 5.0")] == ["азот", "N2 5.0"]


def test_a_methods_page_names_its_reagents_and_units_in_the_readers_language(pages, qa):
    address = MethodVersion.in_force("iso-7609").get_absolute_url()
    page = pages(qa).get(address, headers={"Accept-Language": "ru"}).text
    assert [word for word in ("linalool", "limonene", "methane", "area %") if word in page] == []


def test_a_field_without_a_name_of_its_own_is_translated():
    with translation.override("ru"):
        assert str(Sample._meta.get_field("searched").verbose_name) == "текст для поиска"
