"""The trail is stored in English, and read in the reader's language."""

import io

from django.urls import reverse
from django.utils import timezone, translation

from lims.audit import history
from lims.audit.models import Entry
from lims.core.words import say
from lims.equipment import services
from lims.equipment.models import Room
from lims.intake import services as intake
from lims.jobs import queue


def in_russian(**which):
    with translation.override("ru"):
        (told,) = history.tell([Entry.objects.filter(**which).latest("number")])
        return told.label, told.reason, [change.after for change in told.changes]


def test_a_label_has_the_readers_date_and_word_for_its_kind(gc, pages, analyst):
    record = gc.logbook.earliest("pk")
    with translation.override("ru"):
        expected = f"GC-1, {timezone.localtime(record.at):%d.%m.%Y %H:%M}: {record.get_kind_display()}"
    page = pages(analyst).get(history.history_url(record), headers={"Accept-Language": "ru"})
    assert page.context["label"] == page.context["told"][0].label == expected


def test_the_page_that_withdraws_a_record_names_it_likewise(gc, pages, analyst):
    record = gc.logbook.earliest("pk")
    address = reverse("equipment:withdraw_logbook", args=[record.pk])
    assert f": {record.kind}" not in pages(analyst).get(address, headers={"Accept-Language": "ru"}).text


def test_a_stored_sentence_is_said_in_the_readers_language(gc, analyst):
    upload, _ = intake.receive(analyst, io.BytesIO(b"Not a chromatogram"), "note.txt", gc)
    queue.drain()
    upload.refresh_from_db()
    *_, values = in_russian(model="intake.upload")
    assert str(upload.message) not in values
    with translation.override("ru"):
        assert say(upload.message) in values


def test_our_own_reasons_are_translated_and_a_users_words_are_not(gc, analyst):
    assert "shipped" not in in_russian(reason="shipped with gclims")[1]
    services.save_equipment(analyst, Room(name="Cellar r2: installed"), reason="seal")
    assert in_russian(model="equipment.room")[:2] == ("Cellar r2: installed", "seal")
