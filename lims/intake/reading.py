"""From an upload's bytes to stored injections, each on its way to its owner."""

from pathlib import PurePosixPath

from django.db.models import QuerySet

import instruments
from lims.audit import trail
from lims.calibration.jobs import may_split_a_check
from lims.core.prepared import first, prepared
from lims.core.reading import questions_to_json, sentence
from lims.core.words import printable
from lims.injections import merging
from lims.injections import services as injections
from lims.injections.models import Injection
from lims.intake import routing
from lims.intake.models import Upload
from methods.text import MethodError, Text

SLOW_BYTES = 2**20  # a smaller file is read in less time than it takes to say so


def read(upload_id: int) -> None:
    if (upload := first(_unread(upload_id))) is None:
        return
    if upload.raw.size > SLOW_BYTES:
        _show_as_being_read(upload_id)
    choices = {**upload.instrument.reading_choices, **upload.answers}
    try:
        found = instruments.read(upload.raw.read(), upload.raw.name, choices)
        if questions := [question for each in found for question in each.questions]:
            raise instruments.Ambiguous(list(dict.fromkeys(questions)))
        _store(upload_id, [_arrival(upload, position, each, choices) for position, each in enumerate(found)])
    except instruments.Ambiguous as doubt:
        text = Text("The file can be read in more than one way. {question}", question=sentence(doubt.text))
        fail(upload_id, text, doubt)
    except instruments.ReadError as error:
        fail(upload_id, sentence(error.text))
    except MethodError as error:
        fail(upload_id, error.text)


@prepared
def _unread(upload_id: int) -> QuerySet[Upload]:
    uploads = Upload.objects.select_related("raw", "instrument", "sample", "uploaded_by")
    return uploads.filter(pk=upload_id, status__in=Upload.UNREAD)


def _show_as_being_read(upload_id: int) -> None:
    with trail.writing():
        if upload := first(_unread(upload_id)):
            upload.status = Upload.Status.PROCESSING
            upload.save()


def fail(upload_id: int, message: Text, doubt: instruments.Ambiguous | None = None) -> None:
    with trail.writing():
        if upload := Upload.objects.filter(pk=upload_id, status__in=Upload.UNREAD).first():
            upload.status, upload.message = Upload.Status.FAILED, message
            upload.questions = questions_to_json(doubt.questions) if doubt else []
            upload.preview = (
                [[printable(cell, 200) for cell in row] for row in doubt.preview] if doubt else []
            )
            upload.save()


def _arrival(
    upload: Upload, position: int, found: instruments.Injection, choices: dict[str, str]
) -> merging.Arrival:
    name = printable(found.sample_name, 255) or _stem(upload.raw.name)
    channels = merging.prepare(found)
    return merging.Arrival(
        upload.instrument, upload.raw, position, found, channels, name, upload.uploaded_at, choices
    )


def _stem(file_name: str) -> str:
    """A file's name cannot hold the slashes of a code, so look-alikes stand for them."""
    stem = PurePosixPath(file_name).stem.translate(str.maketrans("∕∖", "/\\"))
    return stem[:-2] if stem.lower().endswith(".d") else stem


def _store(upload_id: int, arrivals: list[merging.Arrival]) -> None:
    """The whole file or nothing of it."""
    with trail.writing():
        if (upload := first(_unread(upload_id))) is None:  # another worker had the same job
            return
        # A file of differently named runs cannot all be the sample that the uploader named.
        sample = upload.sample if len({arrival.name for arrival in arrivals}) == 1 else None
        waits, notes = [], []
        for arrival in arrivals:
            injection, new = merging.store(arrival)
            waits.append(routing.route(injection, upload, sample))
            if new and injection.purpose == Injection.Purpose.WAITING:
                may_split_a_check(injection)
            if not new:
                injections.process_again(injection)
                routing.settle(injection)
                notes.append(routing.dispute(injection, arrival.name, sample) or _known(injection))
        why = next(filter(None, waits), None)
        upload.status = Upload.Status.UNASSIGNED if why else Upload.Status.DONE
        upload.message, upload.questions, upload.preview = why or next(iter(notes), None), [], []
        upload.save()


def _known(injection: Injection) -> Text:
    return Text("This is the injection {injection} again, so it is not counted twice.", injection=injection)
