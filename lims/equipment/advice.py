"""What methods say in words about the kinds of column that an instrument has. None of it is checked."""

from collections.abc import Iterable, Iterator

from django.utils.translation import get_language

from lims.catalogue.models import MethodVersion
from lims.core.words import cited
from lims.equipment.history import installed_now
from lims.equipment.models import Column, Instrument


def on_conditions(instrument: Instrument, versions: Iterable[MethodVersion]) -> list[str]:
    return list(_said(instrument, versions, "advice"))


def on_conditioning(instrument: Instrument, versions: Iterable[MethodVersion]) -> list[str]:
    return list(_said(instrument, versions, "conditioning"))


def _said(instrument: Instrument, versions: Iterable[MethodVersion], setting: str) -> Iterator[str]:
    """For every kind, while no column is installed."""
    kinds = {
        entry.column.kind for entry in installed_now() if entry.column and entry.instrument == instrument
    }
    for version in versions:
        for column in version.definition.column.kinds:
            if (words := getattr(column, setting)) and (column.kind in kinds or not kinds):
                kind = Column.Kind(column.kind).label
                yield f"{cited(version.designation)} ({kind}): {words.get(get_language())}"
