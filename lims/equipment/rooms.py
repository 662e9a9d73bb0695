"""Room readings against the limits of the methods that are run in the room."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.utils import timezone

from lims.catalogue.models import MethodVersion
from lims.core.days import day_around
from lims.equipment.models import Room, RoomReading, RunConditions
from methods.room import check_room
from methods.text import Text


@dataclass(frozen=True)
class Judged:
    reading: RoomReading
    limited: bool  # whether any method run in the room sets limits
    findings: list[tuple[str, Text]]  # each with its method's designation
    cells: list[tuple[Decimal | None, bool]]  # each quantity, and whether it is at fault


def methods_by_room() -> dict[int, list[MethodVersion]]:
    """The methods in force that limit the room and that an instrument in use there is set up for."""
    approved = MethodVersion.approved()
    limiting = {version.key: version for version in approved if version.definition.room.limited}
    set_up = RunConditions.objects.filter(withdrawn="", instrument__in_use=True, method_key__in=limiting)
    methods = defaultdict(list)
    for room, key in set_up.order_by("method_key").values_list("instrument__room", "method_key").distinct():
        methods[room].append(limiting[key])
    return methods


def unread_today() -> list[Room]:
    """The rooms whose results will be held for want of today's reading."""
    start, end = day_around(timezone.now())
    read = RoomReading.objects.filter(withdrawn="", at__gte=start, at__lt=end).values("room")
    return list(Room.objects.filter(pk__in=list(methods_by_room())).exclude(pk__in=read))


def judge(readings: Iterable[RoomReading], methods: dict[int, list[MethodVersion]]) -> list[Judged]:
    return [_judged(reading, methods.get(reading.room_id, [])) for reading in readings]


def _judged(reading: RoomReading, versions: list[MethodVersion]) -> Judged:
    found = [
        (version.designation, finding)
        for version in (() if reading.withdrawn else versions)
        for finding in check_room(version.definition.room, **reading.values)
    ]
    at_fault = {finding.code for _, finding in found}
    cells = [(value, name in at_fault) for name, value in reading.values.items()]
    return Judged(reading, bool(versions), [(name, finding.text) for name, finding in found], cells)


def limits(version: MethodVersion) -> list[Text | None]:
    spans = (getattr(version.definition.room, name) for name in RoomReading.QUANTITIES)
    return [span.text if span else None for span in spans]
