"""The lab's changes to the index library."""

from collections.abc import Sequence
from decimal import Decimal

from lims.accounts.models import User
from lims.audit import trail
from lims.core.errors import Refused
from lims.core.roles import STAFF
from lims.equipment.models import Column
from lims.qualification import jobs, library
from lims.qualification.models import LibraryEntry
from methods.definition.substances import UNIDENTIFIED, substance_key
from methods.indices import Entry
from methods.indices.library import LEAST_INDEX, MOST_INDEX

MOST_IMPORTED = 5000


@trail.service(STAFF)
def set_index(
    user: User, name: str, phase: str, index: Decimal, *, cas: str = "", reason: str = ""
) -> LibraryEntry:
    """Add an index or, with a reason, replace the one that the substance has on that phase."""
    record = _record(name, phase)
    if _present(record) is not None:
        trail.require_reason(reason)
    _fill(record, Entry(name.strip(), phase, index, cas)).checked_save()
    jobs.library_changed()
    return record


@trail.service(STAFF)
def remove_index(user: User, name: str, phase: str, *, reason: str) -> LibraryEntry:
    trail.require_reason(reason)
    record = _record(name, phase)
    if _present(record) is None:
        raise Refused("The library has no index of {name} on this phase.", name=name[:100])
    record.index = None
    record.checked_save()
    jobs.library_changed()
    return record


@trail.service(STAFF)
def import_library(user: User, entries: Sequence[Entry], *, reason: str) -> int:
    """Add these and replace those of the same name and phase. Returns how many were new or different."""
    trail.require_reason(reason)
    if len(entries) > MOST_IMPORTED:
        raise Refused("A table may have {limit} indices at most. Import it in parts.", limit=MOST_IMPORTED)
    changed = 0
    for entry in entries:
        record = _record(entry.name, entry.phase)
        if _present(record) != entry.index or entry.cas not in ("", record.cas):
            _fill(record, entry).save()
            changed += 1
    if changed:
        jobs.library_changed()
    return changed


def _record(name: str, phase: str) -> LibraryEntry:
    if phase not in Column.Phase.values:
        raise Refused(
            "There is no phase “{phase}”. The phases are: {phases}.",
            phase=phase[:50],
            phases=Column.Phase.values,
        ).on("phase")
    key = substance_key(name)
    if key is None or key == UNIDENTIFIED or len(name) > 200:
        raise Refused("“{name}” cannot be the name of a substance.", name=name[:100]).on("name")
    shipped = library.shipped().get((phase, key))
    new = LibraryEntry(key=key, phase=phase, name=name.strip(), cas=shipped.cas if shipped else "")
    return LibraryEntry.objects.filter(key=key, phase=phase).first() or new


def _present(record: LibraryEntry) -> Decimal | None:
    shipped = library.shipped().get((record.phase, record.key))
    index: Decimal | None = record.index if record.pk or not shipped else shipped.index
    return index


def _fill(record: LibraryEntry, entry: Entry) -> LibraryEntry:
    if not LEAST_INDEX <= entry.index <= MOST_INDEX:
        limits = {"low": LEAST_INDEX, "high": MOST_INDEX}
        raise Refused("An index is from {low} to {high}, not {index}.", index=entry.index, **limits).on(
            "index"
        )
    record.name, record.index, record.cas = entry.name, entry.index, entry.cas or record.cas
    return record
