"""The pages that show equipment. Those that change it are in actions.py."""

from datetime import timedelta
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from lims.catalogue.models import MethodVersion, method_choices
from lims.core.days import day_around, start_of
from lims.core.views import page_of
from lims.equipment import rooms
from lims.equipment.forms import ReadingFilter
from lims.equipment.history import installed_now
from lims.equipment.models import Balance, Column, Instrument, Room, RoomReading, RunConditions

ROWS = 30


def equipment(request: HttpRequest) -> HttpResponse:
    instruments = Instrument.objects.select_related("room").prefetch_related("verifications")
    context = {
        "instruments": instruments.order_by("-in_use", "code"),
        "balances": Balance.objects.prefetch_related("verifications").order_by("-in_use", "code"),
        "columns": Column.objects.all(),
        "installed": installed_now(),
    }
    return render(request, "equipment/list.html", context)


def instrument(request: HttpRequest, pk: int) -> HttpResponse:
    gc = get_object_or_404(
        Instrument.objects.select_related("room", "agent").prefetch_related("verifications"), pk=pk
    )
    current, earlier = _conditions(gc)
    context = {
        "instrument": gc,
        "installed": [entry for entry in installed_now() if entry.instrument_id == pk],
        "current": current,
        "earlier": earlier,
        "methods": method_choices(),
        "page_obj": page_of(request, gc.logbook.select_related("column"), ROWS),
    }
    return render(request, "equipment/instrument.html", context)


def _conditions(gc: Instrument) -> tuple[list[Any], list[Any]]:
    """Each method's present conditions and all the others, each with its method's designation."""
    every = list(gc.conditions.all())
    versions = MethodVersion.objects.filter(key__in={conditions.method_key for conditions in every})
    names = {
        version.key: version.designation for version in versions.exclude(approved_at=None).order_by("number")
    }
    present: dict[str, RunConditions] = {c.method_key: c for c in reversed(every) if not c.withdrawn}
    named = [(names.get(conditions.method_key, conditions.method_key), conditions) for conditions in every]
    current = [row for row in named if row[1] in present.values()]
    return current, [row for row in named if row not in current]


def balance(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Balance.objects.prefetch_related("verifications"), pk=pk)
    return render(request, "equipment/balance.html", {"balance": found})


def column(request: HttpRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Column, pk=pk)
    logbook = found.logbook.select_related("instrument")
    context = {
        "column": found,
        "installed": [entry for entry in installed_now() if entry.column_id == pk],
        "conditioned": logbook.filter(kind="conditioned", withdrawn="").first(),
        "page_obj": page_of(request, logbook, ROWS),
    }
    return render(request, "equipment/column.html", context)


def room_conditions(request: HttpRequest) -> HttpResponse:
    form = ReadingFilter(request.GET)
    asked, readings = form.understood(), RoomReading.objects.select_related("room")
    if "room" in asked:
        readings = readings.filter(room=asked["room"])
    if day := asked.get("day"):
        readings = readings.filter(at__gte=start_of(day), at__lt=start_of(day + timedelta(days=1)))
    page = page_of(request, readings, ROWS)
    methods = rooms.methods_by_room()
    versions = {version.key: version for used in methods.values() for version in used}
    context = {
        "form": form,
        "today": _today(methods),
        "page_obj": page,
        "judged": rooms.judge(page.object_list, methods),
        "quantities": [RoomReading._meta.get_field(name) for name in RoomReading.QUANTITIES],
        "limits": [(version, rooms.limits(version)) for version in versions.values()],
    }
    return render(request, "equipment/rooms.html", context)


def _today(methods: dict[int, list[MethodVersion]]) -> list[tuple[Room, rooms.Judged | None]]:
    start, end = day_around(timezone.now())
    readings = RoomReading.objects.filter(withdrawn="", at__gte=start, at__lt=end).order_by("at", "pk")
    last = {judged.reading.room_id: judged for judged in rooms.judge(readings, methods)}
    return [(room, last.get(room.pk)) for room in Room.objects.all()]
