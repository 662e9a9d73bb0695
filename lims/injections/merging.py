"""Storing what a file holds so that one injection never counts twice.

A run may arrive as a trace and a report, or be exported again in another format or under another
name. It is known by its trace, which no two runs share, or else by its time and name.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone

import instruments
from lims.audit.models import digest
from lims.core.prepared import prepared
from lims.core.words import fold, printable
from lims.equipment.models import Instrument
from lims.injections import services, storage
from lims.injections.models import Channel, Injection, RawFile, Source
from methods.text import Text

SAME_TIME = timedelta(seconds=2)
SAME_MINUTE = timedelta(seconds=60)  # for a format that drops the seconds
NAMESAKES = 20  # so many earlier injections of one name are compared with a table
SAME_SHAPE = 1e-6  # of the signal's range: what storing it as float32 can change


@dataclass(frozen=True)
class ReadChannel:
    """A channel whose trace is in the store already, as that is too slow to do under the writer's lock."""

    read: instruments.Channel
    trace_sha256: str

    @cached_property
    def name(self) -> str:
        return printable(self.read.name, 100)

    @cached_property
    def table(self) -> list[dict[str, object]] | None:
        if self.read.peaks is None:
            return None
        return [{**asdict(peak), "name": printable(peak.name, 200)} for peak in self.read.peaks]

    @cached_property
    def table_sha256(self) -> str:
        """Of the figures alone, which stay the same when a compound is renamed or the columns reordered."""
        if self.read.peaks is None:
            return ""
        return digest([sorted((p.rt_min, p.area or 0) for p in self.read.peaks), self.read.area_unit])


def prepare(read: instruments.Injection) -> list[ReadChannel]:
    return [
        ReadChannel(
            channel, storage.keep_trace(channel.time_min, channel.signal) if channel.signal.size else ""
        )
        for channel in read.channels
    ]


@dataclass(frozen=True)
class Arrival:
    """One injection of an uploaded file."""

    instrument: Instrument
    raw: RawFile
    position: int
    read: instruments.Injection
    channels: list[ReadChannel]
    name: str
    uploaded_at: datetime
    choices: dict[str, str]

    @cached_property
    def time(self) -> datetime | None:
        at = self.read.injected_at
        return timezone.make_aware(at) if at and timezone.is_naive(at) else at


def store(arrival: Arrival) -> tuple[Injection, bool]:
    """The injection, and whether it is new."""
    twins = dict(_same_data(arrival))
    known = next((channel.injection for channel in twins.values()), None) or _same_time_and_name(arrival)
    injection = known or _new_injection(arrival)
    source = Source(
        injection=injection,
        raw=arrival.raw,
        position=arrival.position,
        format=arrival.read.format,
        choices=arrival.choices,
    )
    source.clean_fields(exclude=["injection", "raw"])  # the database checks these, without a query of ours
    source.save()
    if known:
        _complete(known, arrival)
    stored = list(injection.channels.all()) if known else []
    for index, read in enumerate(arrival.channels):
        twin = twins.get(index)
        channel = twin if twin and twin.injection_id == injection.pk else _partner(read, stored, arrival)
        _fill(channel or Channel(injection=injection, name=read.name), read, source)
    return injection, known is None


def _same_data(arrival: Arrival) -> Iterator[tuple[int, Channel]]:
    for index, read in enumerate(arrival.channels):
        if twin := _same_trace(read) or _same_table(read, arrival):
            yield index, twin


def _same_trace(read: ReadChannel) -> Channel | None:
    signal = read.read.signal
    if not signal.size or np.ptp(signal) == 0:  # a detector that is switched off looks the same in every run
        return None
    apex = int(signal.argmax())
    # The apex of a solvent hardly moves from run to run, so a sketch rules most candidates out unread.
    sketch = _sketch(signal)
    total, slack = sum(sketch), 2 * len(sketch) * SAME_SHAPE
    alike = _alike(apex, total - slack, total + slack, signal.size - 1, signal.size + 1)
    for pk, sha256, other in alike:
        near = all(abs(theirs - ours) <= SAME_SHAPE for theirs, ours in zip(other, sketch, strict=True))
        if sha256 == read.trace_sha256 or (near and _same_shape(storage.fetch_trace(sha256)[1], signal)):
            return Channel.objects.get(pk=pk)
    return None


@prepared
def _alike(
    apex: int, low: float, high: float, fewest: int, most: int
) -> QuerySet[Channel, tuple[int, str, list[float]]]:
    channels = Channel.objects.filter(apex_index=apex, sketch_sum__gte=low, sketch_sum__lte=high)
    channels = channels.filter(points__gte=fewest, points__lte=most)
    return channels.values_list("pk", "trace_sha256", "sketch")


def _scaled(signal: np.ndarray) -> np.ndarray:
    return (signal - signal.min()) / (np.ptp(signal) or 1)


def _sketch(signal: np.ndarray) -> list[float]:
    """The shape of the highest peak, whatever the unit: the points 1, 2, 4, … 128 to either side of it."""
    steps = 2 ** np.arange(8)
    return _scaled(signal).take(signal.argmax() + np.concatenate([-steps, steps]), mode="clip").tolist()


def _same_shape(first: np.ndarray, second: np.ndarray) -> bool:
    """The same noise, point for point. Replicates under a huge solvent peak differ in little else."""
    size = min(first.size, second.size)
    a, b = _scaled(first[:size]), _scaled(second[:size])
    steps = np.abs(np.diff(a))
    noise = np.median(steps[steps > 0]) if steps.any() else 0
    return bool(np.abs(a - b).max() <= SAME_SHAPE and np.median(np.abs(np.diff(a - b))) <= noise / 10)


def _same_table(read: ReadChannel, arrival: Arrival) -> Channel | None:
    """Equal figures are one run, unless both files state their times or traces and those differ."""
    if not read.read.peaks:
        return None
    for channel in Channel.objects.filter(table_sha256=read.table_sha256).select_related("injection"):
        other_time = _told_apart(arrival.time, channel.injection.time_in_file)
        if not other_time and not (read.trace_sha256 and channel.trace_sha256):
            return channel
    return None


def _day_only(time: datetime) -> bool:
    """A table that gives only the day has midnight, which all of that day's replicates share."""
    return timezone.localtime(time).time() == datetime.min.time()


def _told_apart(first: datetime | None, second: datetime | None) -> bool:
    if first is None or second is None:
        return False
    if _day_only(first) or _day_only(second):
        return timezone.localdate(first) != timezone.localdate(second)
    return not _simultaneous(first, second)


def _simultaneous(first: datetime, second: datetime) -> bool:
    to_the_minute = first.second == 0 or second.second == 0
    return abs(first - second) < SAME_MINUTE if to_the_minute else abs(first - second) <= SAME_TIME


@prepared
def _timed(since: datetime, until: datetime) -> QuerySet[Injection]:
    """Of every instrument and picked by id, or SQLite would read all the injections of one."""
    near = Injection.objects.filter(time_in_file__gte=since, time_in_file__lte=until)
    return Injection.objects.filter(pk__in=near.values("pk"))


def _at_the_same_time(arrival: Arrival) -> list[Injection]:
    if arrival.time is None or _day_only(arrival.time):
        return []
    around = _timed(arrival.time - SAME_MINUTE, arrival.time + SAME_MINUTE)
    near = (other for other in around if other.instrument_id == arrival.instrument.pk)
    return [other for other in near if other.time_in_file and _simultaneous(other.time_in_file, arrival.time)]


def _same_time_and_name(arrival: Arrival) -> Injection | None:
    for other in _at_the_same_time(arrival):
        named_alike = not arrival.read.sample_name or other.folded_name == fold(arrival.name)
        if (named_alike or not other.name) and not _rival_traces(other, arrival):
            return other
    return None


def _rival_traces(other: Injection, arrival: Arrival) -> bool:
    """Both have a trace of one detector. Were it the same trace, `_same_trace` would have found it."""
    theirs = {fold(channel.name) for channel in other.channels.all() if channel.points}
    return any(fold(read.name) in theirs for read in arrival.channels if read.trace_sha256)


def _new_injection(arrival: Arrival) -> Injection:
    injection = Injection(
        instrument=arrival.instrument,
        name=arrival.name,
        folded_name=fold(arrival.name),
        injected_at=arrival.time or arrival.uploaded_at,
        time_in_file=arrival.time,
        time_source=Injection.TimeSource.FILE if arrival.time else Injection.TimeSource.UPLOAD,
        caution=_caution(arrival),
    )
    injection.clean_fields(exclude=["instrument"])
    injection.save()
    return injection


def _caution(arrival: Arrival) -> Text | None:
    if arrival.time and arrival.time > arrival.uploaded_at + timedelta(hours=1):
        return Text("Its time is in the future. Check the instrument's clock and the lab's time zone.")
    names = {fold(read.name) for read in arrival.channels}
    for other in _at_the_same_time(arrival):
        if any(fold(channel.name) in names for channel in other.channels.all()):  # not a second injector
            return Text(
                "The injection {other} has the same time. Check that this is not the same run again.",
                other=other,
            )
    if twin := _nearly_same_table(arrival):
        return Text(
            "Most of its peaks are those of {other}, digit for digit. "
            "Check that this is not the same run again.",
            other=twin,
        )
    return None


def _nearly_same_table(arrival: Arrival) -> Injection | None:
    """A report with a peak integrated again would pass for a replicate, where no time tells them apart."""
    tables = [{(p.rt_min, p.area) for p in each.read.peaks or () if p.area} for each in arrival.channels]
    namesakes = Channel.objects.filter(
        injection__instrument=arrival.instrument, injection__folded_name=fold(arrival.name)
    )
    latest = namesakes.exclude(table_sha256="").select_related("injection").reverse()[:NAMESAKES]
    for channel in latest if any(tables) else ():
        theirs = {(peak["rt_min"], peak["area"]) for peak in channel.table or ()}
        alike = any(len(own & theirs) > max(1, len(own) / 2) for own in tables)
        if alike and not _told_apart(arrival.time, channel.injection.time_in_file):
            return channel.injection
    return None


def _complete(known: Injection, arrival: Arrival) -> None:
    """A second file may state what the first did not."""
    was, stated = known.injected_at, known.time_in_file
    if arrival.time and (stated is None or (_day_only(stated) and not _told_apart(arrival.time, stated))):
        known.time_in_file = arrival.time
        if known.time_source != Injection.TimeSource.ENTERED:
            known.injected_at, known.time_source = arrival.time, Injection.TimeSource.FILE
    if arrival.read.sample_name and known.purpose == Injection.Purpose.WAITING:
        known.name, known.folded_name = arrival.name, fold(arrival.name)
    known.save()
    if known.injected_at != was:
        services.announce_time(known, was)


def _partner(read: ReadChannel, stored: list[Channel], arrival: Arrival) -> Channel | None:
    """The stored channel of the same detector."""
    named = next((channel for channel in stored if fold(channel.name) == fold(read.name)), None)
    if named is None and len(stored) == len(arrival.channels) == 1:
        unnamed = not stored[0].name or not read.name
        if unnamed and not (stored[0].points and read.trace_sha256):
            return stored[0]
    return named


def _fill(channel: Channel, read: ReadChannel, source: Source) -> None:
    """The first trace stays. A later table replaces the earlier: the vendor's software integrated again."""
    given = read.read
    if read.trace_sha256 and not channel.trace_sha256:
        channel.trace_source, channel.trace_sha256 = source, read.trace_sha256
        channel.points, channel.apex_index = given.signal.size, int(given.signal.argmax())
        channel.sketch = _sketch(given.signal)
        channel.sketch_sum = sum(channel.sketch)
        channel.start_min, channel.end_min = float(given.time_min[0]), float(given.time_min[-1])
        channel.signal_unit = printable(given.signal_unit, 30)
    if read.table is not None and read.table_sha256 != channel.table_sha256:
        channel.table_source, channel.table, channel.table_sha256 = source, read.table, read.table_sha256
        channel.area_unit = printable(given.area_unit, 40)
    if channel.end_min is None:
        channel.end_min = given.run_end_min
    channel.save()
