"""The state of an instrument at a given time, and the holds that follow from it."""

from collections.abc import Callable, Hashable, Iterator
from datetime import date, datetime
from functools import cached_property
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from lims.core.days import day_around
from lims.core.holds import Hold
from lims.core.prepared import prepared
from lims.core.words import fold
from lims.equipment.models import Balance, Column, Instrument, LogbookEntry, RoomReading, RunConditions
from methods.definition import Method
from methods.room import check_room
from methods.text import Text

Kind = LogbookEntry.Kind
T = TypeVar("T")


def same_channel(first: str, second: str) -> bool:
    """An empty name stands for every channel."""
    return not first or not second or fold(first) == fold(second)


def installed_now() -> list[LogbookEntry]:
    """The entries that put in the columns which are in the lab's instruments now."""
    moves = LogbookEntry.objects.filter(withdrawn="", kind__in=(Kind.INSTALLED, Kind.REMOVED))
    standing: list[LogbookEntry] = []
    for move in moves.select_related("instrument", "column").order_by("at", "pk"):
        standing = [entry for entry in standing if not _displaces(move, entry)]
        if move.kind == Kind.INSTALLED:
            standing.append(move)
    return standing


def _displaces(move: LogbookEntry, entry: LogbookEntry) -> bool:
    if move.instrument_id != entry.instrument_id:
        return False
    if move.kind == Kind.REMOVED:
        return move.column_id == entry.column_id
    return same_channel(move.channel, entry.channel)


def verification_holds(device: Instrument | Balance, day: date) -> list[Hold]:
    if device.verified_on(day):
        return []
    text = Text(
        "{device} had no valid verification on {day}. Record its certificate.", device=device.code, day=day
    )
    return [Hold("verification", text, device.get_absolute_url())]


@prepared
def _logbook(instrument_id: int) -> QuerySet[LogbookEntry]:
    return LogbookEntry.objects.filter(instrument=instrument_id, withdrawn="").select_related("column")


@prepared
def _conditions(instrument_id: int) -> QuerySet[RunConditions]:
    return RunConditions.objects.filter(instrument=instrument_id, withdrawn="")


@prepared
def _readings(room_id: int | None, start: datetime, end: datetime) -> QuerySet[RoomReading]:
    return RoomReading.objects.filter(room=room_id, withdrawn="", at__gte=start, at__lt=end)


class History:
    """One instrument's records, each kind read once."""

    def __init__(self, instrument: Instrument) -> None:
        self.instrument = instrument
        self._read: dict[Hashable, Any] = {}

    @cached_property
    def logbook(self) -> list[LogbookEntry]:
        return self._own(_logbook(self.instrument.pk))

    @cached_property
    def conditions(self) -> list[RunConditions]:
        return self._own(_conditions(self.instrument.pk))

    def _own(self, records: list[T]) -> list[T]:
        for record in records:
            record.instrument = self.instrument  # type: ignore[attr-defined]
        return records

    def once(self, read: Callable[..., T], *arguments: Hashable) -> T:
        """Let a higher app read its own records just once, too."""
        if (read, arguments) not in self._read:
            self._read[read, arguments] = read(*arguments)
        found: T = self._read[read, arguments]
        return found

    @property
    def method_keys(self) -> list[str]:
        return sorted({conditions.method_key for conditions in self.conditions})

    def conditions_at(self, method_key: str, at: datetime) -> RunConditions | None:
        return next((c for c in self.conditions if c.method_key == method_key and c.since <= at), None)

    def change_of_conditions(self, method_key: str, after: datetime, until: datetime) -> RunConditions | None:
        """The first between two times that differ from those at the start, even if those came back."""
        start = self.conditions_at(method_key, after)
        times = sorted({c.since for c in self.conditions if after < c.since <= until})
        later = (self.conditions_at(method_key, time) for time in times)
        return next((c for c in later if start and c and c.settings != start.settings), None)

    def channel_for(self, method_key: str, at: datetime) -> str:
        """An injection older than the first record of conditions is read on that record's channel."""
        first = next((c for c in reversed(self.conditions) if c.method_key == method_key), None)
        conditions = self.conditions_at(method_key, at) or first
        return conditions.channel if conditions else ""

    def column_at(self, at: datetime, channel: str = "") -> Column | None:
        removed = set()
        for entry in self.logbook:  # newest first
            if entry.at <= at and entry.kind == Kind.REMOVED:
                removed.add(entry.column_id)
            elif entry.at <= at and entry.kind == Kind.INSTALLED and same_channel(entry.channel, channel):
                return None if entry.column_id in removed else entry.column
        return None

    def upheaval(self, after: datetime, until: datetime, channel: str = "") -> LogbookEntry | None:
        """The first thing done between two times that ends a calibration."""
        ending = (Kind.INSTALLED, Kind.REPAIR, Kind.REAGENTS)
        between = (entry for entry in reversed(self.logbook) if after < entry.at <= until)
        return next((e for e in between if e.kind in ending and same_channel(e.channel, channel)), None)

    def reading_at(self, at: datetime) -> RoomReading | None:
        """The day's last reading before that time or, if none was taken by then, its first."""
        day = self.once(_readings, self.instrument.room_id, *day_around(at))
        return next((reading for reading in day if reading.at <= at), day[-1] if day else None)

    def holds(self, method: Method, at: datetime, channel: str = "") -> Iterator[Hold]:
        yield from self.once(verification_holds, self.instrument, timezone.localdate(at))
        yield from self._column_holds(method, at, channel)
        yield from self._conditions_holds(method, at)
        yield from self.room_holds(method, at)

    def _column_holds(self, method: Method, at: datetime, channel: str) -> Iterator[Hold]:
        column, day = self.column_at(at, channel), timezone.localdate(at)
        if column is None:
            text = Text(
                "The logbook of {instrument} shows no column on {day}. Record which one was installed.",
                instrument=self.instrument.code,
                day=day,
            )
            yield Hold("no_column", text, self.instrument.get_absolute_url())
        elif method.column.conditioning_required and not self._conditioned(column, at):
            text = Text(
                "Column {column} had not been conditioned by {day}. Record its conditioning in the logbook.",
                column=column.code,
                day=day,
            )
            yield Hold("unconditioned", text, self.instrument.get_absolute_url())

    def _conditioned(self, column: Column, at: datetime) -> bool:
        def shows_it(entry: LogbookEntry) -> bool:
            return entry.kind == Kind.CONDITIONED and entry.column_id == column.pk and entry.at <= at

        return any(map(shows_it, self.logbook)) or any(map(shows_it, column.logbook.filter(withdrawn="")))

    def _conditions_holds(self, method: Method, at: datetime) -> Iterator[Hold]:
        if self.conditions_at(method.key, at) is None:
            text = Text(
                "The run conditions of {instrument} for this method on {day} are not recorded. Record them.",
                instrument=self.instrument.code,
                day=timezone.localdate(at),
            )
            yield Hold("no_conditions", text, self.instrument.get_absolute_url())

    def room_holds(self, method: Method, at: datetime) -> Iterator[Hold]:
        if not method.room.limited:
            return
        reading, day = self.reading_at(at), timezone.localdate(at)
        if reading is None:
            text = Text("The room conditions on {day} are not recorded. Record them.", day=day)
            yield Hold("no_room_reading", text, f"{reverse('equipment:add_reading')}?day={day}")
            return
        for finding in check_room(method.room, **reading.values):
            text = Text("Room on {day}: {finding}", day=day, finding=finding.text)
            yield Hold("room", text, reverse("equipment:rooms"))
