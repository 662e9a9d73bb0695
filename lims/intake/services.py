"""Taking files in, and a person's decisions about uploads and the inbox."""

from collections.abc import Mapping, Sequence
from pathlib import PureWindowsPath
from typing import IO

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext

import instruments
from lims.accounts.models import User
from lims.audit import trail
from lims.calibration import services as calibration
from lims.calibration.models import Mix
from lims.core.days import day_around
from lims.core.errors import Refused, attempt
from lims.core.roles import EVERYONE, STAFF, Role, require_role
from lims.core.words import printable
from lims.equipment.models import Instrument
from lims.injections import services as injections
from lims.injections import storage
from lims.injections.models import Injection, RawFile
from lims.intake import jobs, matching, routing
from lims.intake.models import Upload
from lims.samples import determinations
from lims.samples.models import Analysis, Sample
from methods.text import Text


class TooLarge(Refused):
    pass


def receive(
    user: User, file: IO[bytes], name: str, instrument: Instrument, sample: Sample | None = None
) -> tuple[Upload, bool]:
    """Keep the bytes and queue them for reading. Returns the upload, and whether it is new."""
    return _record(user, _keep(user, file, name, instrument), instrument, sample)


def receive_together(
    user: User, files: Sequence[UploadedFile], instrument: Instrument, sample: Sample | None = None
) -> list[tuple[Upload, bool] | Refused]:
    """One bad file does not stop the others.

    All are queued at once, and so are read before any is judged: they can then be numbered in order of time.
    """
    kept = [attempt(_keep, user, file, file.name or "", instrument) for file in files]
    with trail.writing():
        return [
            raw if isinstance(raw, Refused) else attempt(_record, user, raw, instrument, sample)
            for raw in kept
        ]


def _keep(user: User, file: IO[bytes], name: str, instrument: Instrument) -> RawFile:
    require_role(user, EVERYONE)
    if user.role == Role.AGENT and instrument.agent_id != user.pk:
        raise PermissionDenied(gettext("An agent can upload only for its own instrument."))
    data = file.read(instruments.MAX_FILE_BYTES + 1)
    if len(data) > instruments.MAX_FILE_BYTES:
        limit = instruments.MAX_FILE_BYTES // 2**20
        raise TooLarge("A file can be {limit} MB at most.", limit=limit).on("file")
    sha256 = storage.keep("raw", data)  # before the record that points to it, and outside the lock
    return RawFile(sha256=sha256, size=len(data), name=printable(PureWindowsPath(name).name, 255) or "file")


@trail.service(EVERYONE)
def _record(user: User, raw: RawFile, instrument: Instrument, sample: Sample | None) -> tuple[Upload, bool]:
    if known := Upload.objects.filter(raw__sha256=raw.sha256).first():
        if sample and known.status != Upload.Status.DONE:
            _readdress(known, sample)
        return known, False
    if sample:
        sample.require_open()
    raw.save()
    upload = Upload(raw=raw, instrument=instrument, sample=sample, uploaded_by=user)
    upload.save()
    jobs.read.enqueue(upload.pk)
    return upload, True


def _readdress(upload: Upload, sample: Sample) -> None:
    """A file that had found no owner is sent again, this time for a sample."""
    upload.sample = sample
    upload.save()
    if len({injection.name for injection in upload.injections}) == 1:
        for injection in upload.injections:
            routing.route(injection, upload, sample)
            routing.settle(injection)
        upload.refresh_from_db()


@trail.service(STAFF)
def retry(
    user: User, upload: Upload, answers: Mapping[str, str] | None = None, remember: bool = True
) -> Upload:
    """Read a failed file again. Remembered answers serve the instrument's other files of that layout."""
    upload.refresh_from_db()
    if upload.status != Upload.Status.FAILED:
        raise Refused("Only a file that failed can be tried again.")
    allowed = {each["key"]: [value for value, _label in each["options"]] for each in upload.questions}
    if any(value not in allowed.get(key, ()) for key, value in (answers or {}).items()):
        raise Refused("Answer each question with one of its options.").on("answers")
    upload.answers |= answers or {}
    _queue(upload)
    # Which of a folder's reports is the right one is a fact about that folder alone.
    answers = {key: value for key, value in (answers or {}).items() if not key.startswith("report:")}
    if answers and remember:
        upload.instrument.reading_choices |= answers
        upload.instrument.save()
        failed = Upload.objects.filter(
            instrument=upload.instrument, status=Upload.Status.FAILED, set_aside=""
        )
        for other in failed:
            if any(question["key"] in answers for question in other.questions):
                _queue(other)
    return upload


def _queue(upload: Upload) -> None:
    upload.status, upload.message, upload.set_aside = Upload.Status.QUEUED, None, ""
    upload.save()
    jobs.read.enqueue(upload.pk)


@trail.service(STAFF)
def forget_answers(user: User, instrument: Instrument, *, reason: str) -> None:
    """Later files are asked about again. Those already read stay as they were read."""
    trail.require_reason(reason)
    instrument.refresh_from_db()
    instrument.reading_choices = {}
    instrument.save()


@trail.service(STAFF)
def set_upload_aside(user: User, upload: Upload, *, reason: str) -> Upload:
    upload.refresh_from_db()
    if upload.status != Upload.Status.FAILED:
        raise Refused("Only a file that failed can be set aside.")
    upload.set_aside = trail.require_reason(reason)
    upload.save()
    return upload


@trail.service(STAFF)
def assign(user: User, waiting: Sequence[Injection], owner: matching.Owner | Sample) -> None:
    """Give injections of the inbox to a sample or one of its analyses, to a mix, or to a method as blanks."""
    for injection in sorted(waiting, key=lambda each: each.injected_at):
        own = matching.analysis_for(owner, injection) if isinstance(owner, Sample) else owner
        if isinstance(own, Analysis):
            determinations.assign(user, injection, own)
        elif isinstance(own, Mix):
            calibration.assign_to_mix(user, injection, own)
        else:
            calibration.assign_as_blank(user, injection, own.key)
        routing.settle(injection)


@trail.service(STAFF)
def set_aside(user: User, waiting: Sequence[Injection], *, reason: str) -> None:
    for injection in waiting:
        injection.refresh_from_db()
        if injection.purpose != Injection.Purpose.WAITING:
            raise Refused("Only an injection in the inbox can be set aside.")
        injection.purpose, injection.dismissed = Injection.Purpose.DISMISSED, trail.require_reason(reason)
        injection.save()
        routing.settle(injection)
    for instrument_id, day in {(each.instrument_id, day_around(each.injected_at)[0]) for each in waiting}:
        injections.announce_gone(instrument_id, day)


@trail.service(STAFF)
def return_to_inbox(user: User, injection: Injection, *, reason: str) -> Injection:
    reason = trail.require_reason(reason)
    injection.refresh_from_db()
    if injection.purpose == Injection.Purpose.WAITING:
        raise Refused("It is in the inbox already.")
    determinations.note_moved(injection, reason)
    injections.release(injection)
    injection.caution = Text("Returned to the inbox: “{reason}”", reason=reason)
    injection.save()
    routing.settle(injection)
    return injection


@trail.service(STAFF)
def correct_instrument(user: User, injection: Injection, instrument: Instrument, *, reason: str) -> Injection:
    trail.require_reason(reason)
    injection.refresh_from_db()
    if injection.purpose != Injection.Purpose.WAITING:
        raise Refused("Return the injection to the inbox first.")
    injections.announce_gone(injection.instrument_id, injection.injected_at)
    injection.instrument = instrument
    injection.save()
    return injection
