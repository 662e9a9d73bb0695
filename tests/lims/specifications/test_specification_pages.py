from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils.http import urlencode

from lims.catalogue.models import MethodVersion
from lims.core.translations.examples import NAMES
from lims.specifications import services
from lims.specifications.models import Specification
from methods.specifications import example_profiles, load_specification
from tests.forms import submit
from tests.lab import BEER


def url(name, *records):
    return reverse(f"specifications:{name}", args=[record.pk for record in records])


def at_most(limit):
    return {"limits": [{"of": "methanol", "max": limit}]}


@pytest.fixture
def draft(qa):
    return services.draft(qa, "Lager", BEER, at_most("20"))


@pytest.mark.parametrize(
    ("unit", "taken"),
    [("", True), (", мг/дм³", True), (" (mg/L)", True), (", %", False), (" (mg/100 ml)", False)],
)
@pytest.mark.parametrize("headings", ["Analyte\tMax{}", "Показатель{}\tНе более"])
def test_imported_limits_must_be_in_the_methods_unit(pages, qa, headings, unit, taken):
    table = f"{headings.format(unit)}\nmethanol\t0,05"
    page = submit(pages(qa), url("import"), table=table, product="Lager", method_key=BEER, rule="rounded")
    assert Specification.objects.exists() == taken
    assert taken or "but the method&#x27;s results are in mg/dm³" in page.text


def test_a_limit_on_the_total_is_not_left_out_unsaid(pages, qa):
    client, table = pages(qa), "Analyte;Max\nmethanol;20\nacetone;5\nTotal;22"
    answer = submit(client, url("import"), table=table, product="Lager", method_key=BEER, rule="rounded")
    assert "taken for titles or totals, and left out: 4." in client.get(answer.url).text


@pytest.mark.parametrize("language", ["en", "ru", "zh-hans"])
@pytest.mark.parametrize(("method", "fats"), [("iso-7609", False), ("gost-31663", True)])
def test_an_example_comes_through_the_form_and_an_edit_unchanged(pages, qa, settings, method, fats, language):
    client, example = pages(qa), example_profiles(fats=fats)[0]
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = language
    submit(
        client, f"{url('draft')}?{urlencode({'example': example.name})}", method_key=method, rule="rounded"
    )
    assert submit(client, url("revise", Specification.objects.get()), rule="rounded").status_code == 302
    stored = Specification.objects.get().definition.limits
    assert (
        stored == load_specification(MethodVersion.in_force(method).definition, example.specification).limits
    )


def test_a_draft_is_edited_under_the_readers_names_for_substances(pages, qa, draft):
    assert 'value="Метанол"' in pages(qa).get(url("revise", draft), headers={"Accept-Language": "ru"}).text


def test_every_example_is_offered_and_drafted_under_a_name_in_the_readers_language(pages, qa):
    client, russian = pages(qa), {"Accept-Language": "ru"}
    assert {each.name for fats in (False, True) for each in example_profiles(fats=fats)} <= set(NAMES)
    assert ">Масло соевое (" in client.get(url("list"), headers=russian).text
    assert 'value="Масло соевое"' in client.get(url("draft"), {"example": "soybean"}, headers=russian).text


@pytest.mark.parametrize("action", ["revise", "approve"])
def test_a_draft_that_has_changed_since_it_was_shown_stays_as_it_is(pages, qa, draft, action):
    client = pages(qa)
    opened = client.get(url(action, draft))
    services.revise(qa, draft, at_most("200"))
    page = submit(client, url(action, draft), page=opened, reason="Checked", rule="rounded")
    assert "Someone has changed this" in page.text
    stored = Specification.objects.get()
    assert (stored.status, stored.definition.limits[0].max) == ("draft", Decimal(200))
    assert submit(client, url(action, draft), reason="Checked", rule="rounded").status_code == 302


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (("acetone", "5", "1"), "The lower limit 5 is above the upper limit 1."),
        (("hops", "", "1"), "The method gost-r-57893 has no analyte “hops”."),
    ],
)
def test_a_faulty_limit_is_found_by_its_line_or_row(pages, qa, row, fault):
    client, about = pages(qa), {"product": "Lager", "method_key": BEER, "rule": "rounded"}
    table = f"Analyte;Min;Max\nmethanol;;20\n{';'.join(row)}"
    assert f"Line 3: {fault}" in submit(client, url("import"), table=table, **about).text
    typed = dict(zip(("form-2-of", "form-2-min", "form-2-max"), row, strict=True))
    assert submit(client, url("draft"), typed, **about).context["form"].rows.forms[2].errors == {
        "of": [fault]
    }


@pytest.mark.parametrize(
    ("method", "of", "russian"),
    [
        ("iso-7609", "(neral + geranial) / (Z)-beta-ocimene", "(нераль + гераниаль) / цис-бета-оцимен"),
        ("iso-7609", "other", "прочие"),
        ("gost-31663", "polyunsaturated / saturated", "полиненасыщенные кислоты / насыщенные кислоты"),
    ],
)
def test_sums_and_ratios_are_shown_and_edited_in_the_readers_language(pages, qa, method, of, russian):
    draft = services.draft(qa, "Oil", method, {"limits": [{"of": of, "max": 5}]})
    shown, edited = (
        pages(qa).get(path, headers={"Accept-Language": "ru"}).text
        for path in (draft.get_absolute_url(), url("revise", draft))
    )
    assert f">{russian}<" in shown
    assert f'value="{russian}"' in edited
