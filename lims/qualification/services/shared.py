"""What runs, ladders and mixes have in common."""

from typing import TypeVar

from lims.accounts.models import User
from lims.audit import trail
from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused, about
from lims.core.roles import STAFF
from lims.core.signals import circumstances_changed
from lims.injections.models import Chromatogram, Injection
from lims.injections.services import use
from lims.qualification import evaluating, jobs
from lims.qualification.models import EsterMix, Ladder, Observed, Run, Trial

Kept = TypeVar("Kept", Run, Trial, Ladder, EsterMix)

Purpose = Injection.Purpose
STANDARDS = (Purpose.COLUMN_TEST, Purpose.LADDER, Purpose.ESTER_MIX)


def take(injection: Injection, version: MethodVersion, purpose: str) -> Chromatogram:
    """One injection of standards may serve several ends, and an oil may have the alkanes mixed in."""
    injection.refresh_from_db()
    mixed_in = injection.purpose == Purpose.SAMPLE and purpose == Purpose.LADDER
    shared = mixed_in or injection.purpose in STANDARDS
    with about("injection"):
        return injection.chromatograms.get(in_use=True) if shared else use(injection, version, purpose)


def require_counting(record: Run | Observed) -> None:
    record.refresh_from_db()
    if record.withdrawn:
        raise Refused("This is withdrawn, so it cannot change.")
    if isinstance(record, Observed) and not record.counts:
        raise Refused("This injection has been moved elsewhere, so this chromatogram cannot change.")


def announce_mix(mix: EsterMix) -> None:
    """A mix tells which peaks may hide a second acid."""
    circumstances_changed.send(EsterMix, instrument_ids=[mix.instrument_id], since=None, until=None)


@trail.service(STAFF)
def withdraw(user: User, record: Kept, *, reason: str) -> Kept:
    """It stays on file and counts no more. Names that a person confirmed with its help stay."""
    record.withdraw(reason)
    if isinstance(record, Ladder):
        jobs.ladder_changed(record)
    elif isinstance(record, EsterMix):
        announce_mix(record)
    else:
        run = record.run if isinstance(record, Trial) else record
        jobs.qualify.enqueue(run.pk)
        evaluating.announce(run)
    return record
