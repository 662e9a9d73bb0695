import io
from decimal import Decimal as D

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from lims.jobs import queue
from lims.qualification import library, services
from lims.qualification.forms.series import OrderForm
from lims.qualification.models import EsterMix, Ladder, LibraryEntry
from tests.lims.injections.kit import settled
from tests.lims.qualification import bench as b


def url(name, *args):
    return reverse(f"qualification:{name}", args=args)


def text(response):
    assert response.status_code == 200
    return response.content.decode()


def test_every_page_opens_for_staff_and_for_no_agent(oil, fat, pages, qa, agent):
    run, mix, sample = oil.qualify_oil_column(), fat.mix(), oil.sample()
    ladder, trial = Ladder.objects.get(), run.live_trials[0]
    own = [
        *map(url, ("home", "compare", "add_ladder", "add_mix", "library", "set_index", "import_library")),
        *(url(name, run.pk) for name in ("run", "correct", "end", "withdraw_run", "add_injection")),
        *(url("type_figures", run.pk, kind) for kind in run.results),
        *(url("test_peaks", each.pk) for each in run.live_trials),
        *(url("withdraw_test", trial.pk), url("ladder", ladder.pk), url("mix", mix.pk)),
        *(url("names", sample.pk), url("names", fat.sample().pk), url("use", sample.injection_id)),
        url("start", oil.column.pk, b.OIL),
    ]
    desk = [
        reverse(f"admin:qualification_{r._meta.model_name}_change", args=[r.pk]) for r in (run, ladder, mix)
    ]
    desk += [reverse(f"admin:qualification_{name}_changelist") for name in ("run", "ladder", "libraryentry")]
    staff, outsider = pages(qa), pages(agent)

    assert [page for page in own + desk if staff.get(page).status_code != 200] == []
    assert [page for page in own if outsider.get(page).status_code == 200] == []
    assert text(staff.get(run.get_absolute_url())).count("<svg") == 3
    assert "Alkane ladder:" in text(staff.get(sample.get_absolute_url()))


def test_the_columns_page_has_status_history_and_trend_in_a_fixed_number_of_queries(fat, pages, qa):
    def visit():
        with CaptureQueriesContext(connection) as queries:
            return text(client.get(fat.column.get_absolute_url())), len(queries)

    client = pages(qa)
    fat.qualify_fat_column()
    _, few = visit()
    fat.qualify_fat_column(width="0.27")
    fat.qualify_fat_column(width="0.5")
    page, many = visit()

    assert many <= few
    assert "It failed the qualification" in page
    assert (page.count("<svg"), page.count("<circle")) == (2, 6)
    assert "It failed the qualification" in text(client.get(reverse("admin:index")))


def test_the_chosen_marker_is_asked_for_its_purity_beside_the_field(oil, pages):
    form = pages(oil.user).post(url("start", oil.column.pk, b.OIL), {"marker": "methane"}).context["form"]
    asked = {field.label: field.errors for field in form if field.errors and not field.field.required}
    assert asked == {"Purity of methane, %": ["The chosen marker needs its purity."]}


def test_typed_figures_take_a_decimal_comma_and_a_refusal_keeps_them(oil, pages):
    run, client = oil.start(), pages(oil.user)
    typed = {"figure_0": "1,5", "figure_1": "2", "figure_2": "0,1", "start_c": "130", "at": oil.tick()}

    refused = text(client.post(url("type_figures", run.pk, "plates"), typed))
    assert "does not come after the hold-up time" in refused
    assert 'value="0,1"' in refused

    client.post(url("type_figures", run.pk, "plates"), typed | {"figure_0": "7,0"})
    assert oil.settled(run).results["plates"].test.value == 40_000


def test_a_ladder_is_typed_and_gives_the_index_of_a_typed_time(oil, pages):
    client = pages(oil.user)
    page = client.post(url("add_ladder"), {"method_key": b.OIL, "instrument": oil.gc.pk}).url
    rows = {
        "key_0": "C10",
        "time_0": "6",
        "key_1": "с10",
        "time_1": "9,0",
        "key_2": "",
        "time_2": "",
        "confirm": "",
    }
    assert "in the list already" in text(client.post(page, rows))

    client.post(page, rows | {"key_1": "11"})

    assert "= 1050.00" in text(client.get(page, {"time": "7,5"}))


def test_a_certificates_list_is_put_on_the_largest_peaks(fat, pages):
    channel = b.table((1.5, 1e7), (3.0, 5.0), 5.0, 9.0, 16.0)
    mix = services.add_mix(fat.user, fat.arrive(channel), b.FAT)
    queue.drain()

    form = pages(fat.user).post(
        mix.get_absolute_url(), {"esters": "14:0, methyl palmitate\nC18:0", "order": ""}
    )

    rows = [(key.value(), time.value()) for key, time in form.context["form"].rows() if key.value()]
    assert rows == [("C14:0", "5.000"), ("C16:0", "9.000"), ("C18:0", "16.000")]
    assert not EsterMix.objects.get().times


@pytest.mark.parametrize(
    ("typed", "esters"),
    [("14:0,16:0,18:1", ["14:0", "16:0", "18:1"]), ("C18:2 9,12; C20:0\r\n", ["C18:2 9,12", "C20:0"])],
)
def test_commas_part_esters_but_not_positions(typed, esters):
    form = OrderForm({"esters": typed})

    assert form.is_valid()
    assert form.cleaned_data["esters"] == esters


def test_only_ticked_names_are_confirmed_and_only_on_the_peaks_that_were_shown(oil, pages):
    sample, client = oil.sample(b.table(6.69, 8.58)), pages(oil.user)
    sent = {"revision": 1, "name_0": "limonene", "name_1": "Линалоол", "tick_1": "on"}
    assert "only one" in text(
        client.post(url("names", sample.pk), sent | {"name_0": "linalool", "tick_0": "on"})
    )

    client.post(url("names", sample.pk), sent)

    assert settled(sample).current.naming.peaks == {"linalool": (1,)}
    assert "have changed" in text(client.post(url("names", sample.pk), sent))


def test_what_is_typed_into_the_library_stays_text(oil, pages):
    services.set_index(oil.user, "linalool", "peg", D(1500), cas="<script>", reason="<script>")

    assert "<script>" not in text(pages(oil.user).get(url("library"), {"q": "linalool"}))


@pytest.mark.parametrize(
    "table",
    [
        b"name,index\nLinalool,1551.5\nnew one,1028\n",
        "Вещество;Индекс удерживания\r\nлиналоол;1551,5\r\nnew one;1 028\r\n".encode("cp1251"),
        'Our library\n\nCompound\tRI\tNote\nlinalool\t1551.5\t\nnew one\t"1,028"\tx\n'.encode("utf-16"),
        b"name,ri_peg,ri_dimethyl\nlinalool,1551.5,\nnew one,1028,\n",
    ],
)
def test_a_library_is_imported_as_people_save_it(analyst, pages, table):
    file = io.BytesIO(table)
    file.name = "library.csv"
    answer = pages(analyst).post(url("import_library"), {"file": file, "phase": "peg", "reason": "Own runs."})

    assert answer.status_code == 302, answer.context["form"].errors
    own = {entry.key: entry.index for entry in library.entries() if entry.record}
    assert own == {"linalool": D("1551.5"), "new one": 1028}


def test_a_bad_library_names_its_line_and_changes_nothing(analyst, pages):
    sent = {
        "table": "name\tindex\n\nlinalool\t1551\nnew one\tabout 9\n",
        "phase": "peg",
        "reason": "Own runs.",
    }

    assert "Line 4" in text(pages(analyst).post(url("import_library"), sent))
    assert not LibraryEntry.objects.exists()
