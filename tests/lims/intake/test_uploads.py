import itertools

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

import instruments
from instruments.formats import aia
from lims.equipment import services as equipment
from lims.injections.models import Injection
from lims.intake.models import Upload
from lims.jobs import queue
from lims.samples import registration
from lims.samples.models import Determination, Sample
from methods.signals import SimulatedPeak, simulate
from tests.forms import inputs
from tests.lab import BEER, ago, equip

_runs = itertools.count(1)


def trace():
    return simulate([SimulatedPeak(1, 100, 1)], end_min=2, noise=0.01, seed=next(_runs))


def cdf(name, points=None, at=None):
    return aia.write(*points or trace(), sample_name=name, injected_at=at or ago(minutes=next(_runs) % 1000))


@pytest.fixture
def register(analyst):
    return lambda code, *methods: registration.register(analyst, Sample(code=code), methods or [BEER])


def owners():
    return [each.analysis.sample.code for each in Determination.objects.filter(excluded="").order_by("pk")]


@pytest.mark.parametrize("name", ["П-17/3", "п-17/3", " П-17/3 ", "П-17/3_2", "П-17/3 #2", "П-17/3 (02)"])
def test_an_injection_finds_its_sample_by_name(send, register, name):
    register("П-17/3")
    assert (send(cdf(name))["status"], owners()) == ("done", ["П-17/3"])


@pytest.mark.parametrize("name", ["B-17-2", "B-170", "B17", "В-17", "C_2"])
def test_a_name_that_is_only_similar_waits_for_a_person(send, register, name):
    for code in ("B-17", "C", "C_1"):
        register(code)
    upload = send(cdf(name))
    assert (upload["status"], owners()) == ("unassigned", [])
    assert name in upload["message"]


def test_the_inbox_suggests_a_code_typed_in_the_other_alphabet(send, register, pages, analyst):
    sample = register("B-17")
    upload, client = send(cdf("В-17")), pages(analyst)
    assert "Assign to B-17" in client.get("/inbox/").text
    client.post("/inbox/", {"injections": upload["injections"], "owner": f"sample:{sample.pk}"})
    assert (Upload.objects.get().status, owners()) == ("done", ["B-17"])


def test_a_sample_registered_later_takes_its_injections(send, register):
    send(cdf("B-17_1"))
    register("b-17")
    assert (Upload.objects.get().status, owners()) == ("done", ["b-17"])


def test_the_sample_named_by_the_uploader_outranks_the_file(send, register):
    assert send(cdf("vial 3"), sample=register("B-17").pk)["status"] == "done"
    assert owners() == ["B-17"]


def test_the_same_bytes_are_one_upload(send, register):
    register("B-17")
    content = cdf("B-17")
    assert send(content)["id"] == send(content, "copy.cdf", expect=200)["id"]
    assert owners() == ["B-17"]


def test_the_same_run_in_another_format_is_one_injection(send, register):
    register("B-17")
    time, signal = points = trace()
    send(cdf("B-17", points))
    rows = "".join(f"{t:.6f},{float(y.astype('f4')):.9g}\n" for t, y in zip(time, signal, strict=True))
    again = send(f"Time (min),Signal\n{rows}".encode(), "B-17.csv")
    assert (again["status"], owners()) == ("done", ["B-17"])
    assert "not counted twice" in again["message"]


def test_a_file_without_name_or_time_takes_its_own_name_and_the_uploads_time(send, register):
    register("B-17")
    send("Время, мин;Площадь\n3,1;120,5\n4,2;88\n".encode("cp1251"), "B-17.csv")
    assert (owners(), Injection.objects.get().time_source) == (["B-17"], "upload")


def test_tables_that_give_only_the_day_are_not_taken_for_one_run(send, register):
    register("B-17")
    for area in (120, 125):
        send(f"Sample;Date;RT (min);Area\nB-17;2026-03-13;3.1;{area}\n".encode(), f"{area}.csv")
    assert owners() == ["B-17", "B-17"]
    assert {each.time_source for each in Injection.objects.all()} == {"file"}


@pytest.mark.parametrize("content", [b"", b"\0\1\2 no chromatogram", cdf("B-17")[:-40]])
def test_a_bad_file_stays_with_its_reason_and_can_be_retried(send, content):
    upload = send(content)
    assert (upload["status"], upload["injections"]) == ("failed", [])
    assert upload["message"]
    assert Upload.objects.get().raw.read() == content
    assert send.client.post(f"/api/v1/uploads/{upload['id']}/retry/", {}).json()["status"] == "queued"


def test_an_answer_is_remembered_for_the_instrument(send):
    first = send(b"RT (min)\tArea\n3\t1,204\n", "a.txt")
    second = send(b"RT (min)\tArea\n4\t2,204\n", "b.txt")
    assert (first["status"], second["status"]) == ("failed", "failed")
    (question,) = first["questions"]
    retry = f"/api/v1/uploads/{first['id']}/retry/"
    assert send.client.post(retry, {"answers": {question["key"]: "nonsense"}}).status_code == 400
    send.client.post(retry, {"answers": {question["key"]: "comma"}})
    send(b"RT (min)\tArea\n5\t3,204\n", "c.txt")
    areas = [each.channels.get().table[0]["area"] for each in Injection.objects.order_by("name")]
    assert areas == [1.204, 2.204, 3.204]


def test_a_reader_that_crashes_leaves_a_visible_failure(send, monkeypatch):
    monkeypatch.setattr(instruments, "read", lambda *_: 1 / 0)
    upload = send(cdf("B-17"))
    assert (upload["status"], "several times" in upload["message"]) == ("failed", True)


def test_a_file_past_the_limit_is_refused(send, gc, monkeypatch):
    monkeypatch.setattr(instruments, "MAX_FILE_BYTES", 10)
    body = {"file": SimpleUploadedFile("a", b"x" * 11), "instrument": gc.code}
    assert send.client.post("/api/v1/uploads/", body, format="multipart").status_code == 413
    assert not Upload.objects.exists()


def test_an_injection_for_a_locked_sample_waits(send, register):
    sample = register("B-17")
    sample.state = Sample.State.APPROVED
    sample.save()
    upload = send(cdf("B-17"))
    assert (upload["status"], "locked" in upload["message"], owners()) == ("unassigned", True, [])


def test_the_instruments_method_decides_among_a_samples_methods(send, register):
    register("B-17", "iso-7609", BEER)
    send(cdf("B-17"))
    assert Determination.objects.get().analysis.method.key == BEER


def test_a_moved_injection_stays_in_view_as_an_exclusion(send, register):
    register("B-17")
    other = register("B-18")
    (injection,) = send(cdf("B-17"))["injections"]
    url = f"/api/v1/inbox/{injection}/"
    assert send.client.post(f"{url}assign/", {"sample": other.pk}).status_code == 400
    send.client.post(f"{url}return/", {"reason": "vials swapped"})
    assert Upload.objects.get().status == "unassigned"
    send.client.post(f"{url}assign/", {"sample": other.pk})
    assert owners() == ["B-18"]
    assert Determination.objects.get(analysis__sample__code="B-17").excluded == "vials swapped"


def test_an_agent_has_its_own_instrument_and_nothing_else(send, api, agent, qa, gc):
    other = equip(qa, "GC-2")
    gc.agent = agent
    equipment.save_equipment(qa, gc, reason="agent installed")
    foreign, client = send(cdf("x"), instrument=other.code), api(agent)

    def upload(**fields):
        return client.post(
            "/api/v1/uploads/", {"file": SimpleUploadedFile("a", cdf("y")), **fields}, format="multipart"
        )

    assert upload(instrument=other.code).status_code == 403
    own = upload().json()
    assert [each["id"] for each in client.get("/api/v1/uploads/").json()["results"]] == [own["id"]]
    assert client.get(f"/api/v1/uploads/{foreign['id']}/").status_code == 404
    assert client.get("/api/v1/samples/").status_code == 403
    assert client.get("/api/v1/agent/").json() == {"instrument": "GC-1"}
    gc.refresh_from_db()
    assert gc.last_heard_at


def test_files_dropped_together_are_numbered_in_order_of_time(send, pages, analyst, gc, register):
    register("B-17")
    files = [SimpleUploadedFile(f"{n}.cdf", cdf("B-17", at=ago(hours=n))) for n in (2, 1, 4, 3)]
    assert pages(analyst).post("/uploads/", {"instrument": gc.pk, "chosen": files}).status_code == 302
    queue.drain()
    send(cdf("B-17", at=ago(hours=5)), "late.cdf")  # results have been shown, so their numbers stay
    names = Determination.objects.values_list("chromatogram__injection__sources__raw__name", flat=True)
    assert list(names) == ["4.cdf", "3.cdf", "2.cdf", "1.cdf", "late.cdf"]


def test_a_pasted_table_goes_to_a_code_with_a_slash(pages, analyst, gc, register):
    register("П-1/26")
    pages(analyst).post("/uploads/", {"instrument": gc.pk, "name": "П-1/26", "table": "RT\tArea\n3.1\t120\n"})
    queue.drain()
    assert owners() == ["П-1/26"]


def test_the_sequence_list_names_come_back_and_are_no_formulas(send, pages, analyst, gc, register):
    register("=B-17")
    register("oil", "iso-7609")
    lines = (
        pages(analyst)
        .get(f"/uploads/instruments/{gc.pk}/sequence.csv")
        .content.decode("utf-8-sig")
        .splitlines()
    )
    assert lines[1:] == [f"{n},{n},'=B-17,{BEER}," for n in (1, 2)]
    send(cdf("'=B-17"))
    assert owners() == ["=B-17"]


@pytest.mark.parametrize("url", ["/uploads/", "/inbox/", "/injections/", "/api/v1/uploads/"])
def test_lists_take_the_same_queries_however_long(send, pages, analyst, django_assert_max_num_queries, url):
    for number in range(15):
        send(cdf(f"run {number}"))
    client = pages(analyst)
    with django_assert_max_num_queries(15):
        assert client.get(url).status_code == 200


def test_a_samples_upload_page_starts_at_an_instrument_that_runs_its_method(
    send, register, analyst, gc, pages
):
    send(cdf("B-1"))
    other, client = equip(analyst, "GC-2", "iso-7609"), pages(analyst)
    for sample, expected in ((register("EO-1", "iso-7609"), other), (register("B-2"), gc)):
        assert inputs(client.get(f"/uploads/?sample={sample.pk}"))["instrument"] == [str(expected.pk)]


def test_a_waiting_injection_leads_to_a_set_of_factors(send, pages, analyst):
    send(cdf("K mix"))
    for address in ("/inbox/", Injection.objects.get().get_absolute_url()):
        assert 'href="/factors/new/"' in pages(analyst).get(address).text
