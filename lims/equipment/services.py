from datetime import datetime, timedelta
from typing import TypeVar

from django.utils import timezone

from lims.accounts.models import User
from lims.audit import trail
from lims.catalogue.models import MethodVersion
from lims.core.days import day_around, start_of
from lims.core.errors import Refused, about
from lims.core.roles import STAFF
from lims.core.signals import circumstances_changed
from lims.core.words import clock, fold
from lims.equipment.history import History
from lims.equipment.models import (
    Balance,
    Column,
    Instrument,
    LogbookEntry,
    Room,
    RoomReading,
    RunConditions,
    Verification,
)

Thing = TypeVar("Thing", Room, Instrument, Balance, Column)
Fact = TypeVar("Fact", Verification, LogbookEntry, RunConditions, RoomReading)


@trail.service(STAFF)
def save_equipment(user: User, thing: Thing, *, reason: str = "") -> Thing:
    """Add a room, instrument, balance or column, or with a reason correct one."""
    if thing.pk:
        trail.require_reason(reason)
    if isinstance(thing, Instrument) and not user.is_qa:
        before = Instrument.objects.filter(pk=thing.pk).values_list("agent", flat=True).first()
        if thing.agent_id != before:
            raise Refused("Only a QA manager can change an instrument's agent.").on("agent")
    corrected = bool(thing.pk)
    if corrected and isinstance(thing, Instrument):  # the agent and the inbox may have written meanwhile
        thing.refresh_from_db(fields=["reading_choices", "last_heard_at"])
    _require_distinct(thing)
    thing.checked_save()
    if corrected:
        _announce(thing)
    return thing


@trail.service(STAFF)
def record(user: User, fact: Fact) -> Fact:
    """Add a verification, logbook entry, run conditions or room reading. A wrong one is withdrawn."""
    if fact.pk:
        raise Refused("This cannot be changed. Withdraw it and record it again.")
    fact.full_clean()
    if isinstance(fact, RunConditions):
        with about("method_key"):
            MethodVersion.in_force(fact.method_key)
    if isinstance(fact, LogbookEntry) and fact.kind == LogbookEntry.Kind.INSTALLED:
        _require_free(fact)
    if isinstance(fact, LogbookEntry) and fact.kind == LogbookEntry.Kind.REMOVED:
        _require_installed(fact)
    fact.save()
    _announce(fact)
    return fact


@trail.service(STAFF)
def withdraw(user: User, fact: Fact, *, reason: str) -> Fact:
    fact.withdraw(reason)
    _announce(fact)
    return fact


def note_agent_heard(instrument: Instrument) -> None:
    """To the minute, so that a batch of files does not queue for the writer's lock twice each."""
    now, before = timezone.now(), instrument.last_heard_at
    if before is None or abs(now - before) >= timedelta(minutes=1):
        instrument.last_heard_at = now
        instrument.save(update_fields=["last_heard_at"])


def _require_distinct(thing: Room | Instrument | Balance | Column) -> None:
    """“gc-1” beside “GC-1” would split one instrument's records in two."""
    field = "name" if isinstance(thing, Room) else "code"
    typed = fold(getattr(thing, field))
    for taken in type(thing).objects.exclude(pk=thing.pk).values_list(field, flat=True):
        if fold(taken) == typed:
            raise Refused("“{name}” exists already.", name=taken).on(field)


def _require_free(entry: LogbookEntry) -> None:
    installed = LogbookEntry.objects.filter(column=entry.column, kind=entry.kind, withdrawn="")
    last = installed.filter(at__lte=entry.at).first()
    elsewhere = last and last.instrument_id != entry.instrument_id
    if last and elsewhere and History(last.instrument).column_at(entry.at, last.channel) == entry.column:
        raise Refused(
            "This column has been in {instrument} since {time}. Record its removal there first.",
            instrument=last.instrument.code,
            time=clock(last.at),
        ).on("column")


def _require_installed(entry: LogbookEntry) -> None:
    """Removing the wrong column would leave the right one counting as installed."""
    earlier = LogbookEntry.objects.filter(instrument=entry.instrument, withdrawn="", at__lte=entry.at)
    if not earlier.filter(column=entry.column, kind=LogbookEntry.Kind.INSTALLED).exists():
        raise Refused(
            "The logbook does not show this column installed in {instrument} by then.",
            instrument=entry.instrument.code,
        ).on("column")


def _announce(changed: object) -> None:
    """Have the results that rest on this judged again."""
    instruments = Instrument.objects.all()
    since: datetime | None = None
    until: datetime | None = None
    match changed:
        case Instrument():
            instruments = instruments.filter(pk=changed.pk)
        case RoomReading():
            instruments = instruments.filter(room=changed.room)
            since, until = day_around(changed.at)
        case Verification():
            since = start_of(changed.verified_on)
            if changed.instrument_id:
                instruments = instruments.filter(pk=changed.instrument_id)
        case LogbookEntry():
            since = changed.at
            if changed.kind == LogbookEntry.Kind.CONDITIONED:  # that goes with the column
                hosts = LogbookEntry.objects.filter(column=changed.column_id).values("instrument")
                instruments = instruments.filter(pk__in=hosts)
            else:
                instruments = instruments.filter(pk=changed.instrument_id)
        case RunConditions():
            instruments = instruments.filter(pk=changed.instrument_id)
            # The first record also names the channel of the injections before it.
            earlier = RunConditions.objects.filter(
                instrument=changed.instrument, method_key=changed.method_key
            )
            since = changed.since if earlier.filter(withdrawn="", since__lt=changed.since).exists() else None
        case Room():
            return
    ids = list(instruments.values_list("pk", flat=True))
    circumstances_changed.send(type(changed), instrument_ids=ids, since=since, until=until)
