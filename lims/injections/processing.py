"""From a stored channel to a named peak list. Each call starts from the stored facts, so it can repeat."""

import json
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from lims.audit import trail
from lims.core.errors import Refused
from lims.core.prepared import first, only, prepared
from lims.core.signals import injection_changing, peaks_changed
from lims.core.words import fold
from lims.equipment.history import History
from lims.injections import naming
from lims.injections.models import Channel, Chromatogram, Injection, PeakList, Reprocessing
from methods import integrate
from methods.figures import rounded
from methods.signals import Peak
from methods.text import MethodError, Text

Rows = list[dict[str, Any]]

# Two peak lists that agree in these are one revision.
CONTENT = ("channel_id", "data_sha256", "area_unit", "peaks", "manual", "chosen", "confirmed", "names")


@dataclass(frozen=True)
class Data:
    """The trace or table from which a chromatogram's peaks are to come."""

    channel: Channel
    origin: str
    sha256: str

    def gave(self, peak_list: PeakList | None) -> bool:
        return bool(
            peak_list and (peak_list.channel_id, peak_list.data_sha256) == (self.channel.pk, self.sha256)
        )


def load(chromatogram_id: int) -> Chromatogram:
    return only(_whole(chromatogram_id), Chromatogram)


@prepared
def _whole(chromatogram_id: int) -> QuerySet[Chromatogram]:
    related = ("injection__instrument", "method", "current__channel", "chosen_channel")
    return Chromatogram.objects.select_related(*related).filter(pk=chromatogram_id)


def process(chromatogram_id: int, *, afresh: bool = False, batch: Reprocessing | None = None) -> None:
    """Integrate unless that is done, and name. `afresh` integrates again, unless manual or locked."""
    try:
        while not _attempt(load(chromatogram_id), afresh, batch):
            pass
    except MethodError as error:
        note_problem(chromatogram_id, error.text)


def _attempt(chromatogram: Chromatogram, afresh: bool, batch: Reprocessing | None) -> bool:
    """False if the data or the peaks changed while this was integrating."""
    if not chromatogram.in_use:
        return True
    data, before = data_for(chromatogram), chromatogram.current
    kept = before and data.gave(before) and (before.manual or not afresh)
    peaks = None if kept else automatic_peaks(chromatogram, data)  # slow, so outside the lock
    with trail.writing():
        chromatogram = load(chromatogram.pk)
        if data_for(chromatogram) != data or chromatogram.current != before:
            return False
        if afresh and before and refusal(chromatogram):  # it may have been signed in the meantime
            return True
        revision = draft(chromatogram, data, peaks)
        if batch:
            revision.author, revision.reason = batch.author, batch.reason
        store(revision)
    return True


def refusal(chromatogram: Chromatogram) -> Text | None:
    """Why a person may not change this chromatogram, if they may not."""
    try:
        require_open(chromatogram)
    except Refused as error:
        return error.text
    return None


def require_open(chromatogram: Chromatogram) -> None:
    if not chromatogram.in_use:
        raise Refused("This injection has been moved elsewhere, so this chromatogram cannot change.")
    injection_changing.send(Injection, injection=chromatogram.injection)


def note_problem(chromatogram_id: int, problem: Text) -> None:
    with trail.writing():
        chromatogram = load(chromatogram_id)
        if chromatogram.current or chromatogram.problem != problem:
            chromatogram.current, chromatogram.problem = None, problem
            chromatogram.save()
            peaks_changed.send(Chromatogram, chromatogram=chromatogram)


def data_for(chromatogram: Chromatogram) -> Data:
    """A method that integrates takes the file's table where there is no trace; the origin is kept with it."""
    channel = chromatogram.chosen_channel or _channel(chromatogram)
    if chromatogram.method.definition.peaks.source == "integrate" and channel.trace_sha256:
        return Data(channel, PeakList.Origin.INTEGRATE, channel.trace_sha256)
    if channel.table is None:
        raise Refused(
            "The method takes the file's own peak table, but this file has none. Upload the report."
        )
    return Data(channel, PeakList.Origin.FILE, channel.table_sha256)


@prepared
def _channels(injection_id: int) -> QuerySet[Channel]:
    return Channel.objects.filter(injection=injection_id).select_related("trace_source", "table_source")


def _channel(chromatogram: Chromatogram) -> Channel:
    channels = _channels(chromatogram.injection_id)
    history = History(chromatogram.injection.instrument)
    if wanted := history.channel_for(chromatogram.method.key, chromatogram.at):
        named = [channel for channel in channels if fold(channel.name) == fold(wanted)]
        channels = named or [channel for channel in channels if not channel.name]
        if not channels:
            raise Refused("The file has no channel {channel}. Choose the one to use.", channel=wanted)
    if len(channels) != 1:
        names = [str(channel) for channel in channels]
        raise Refused("The file has the channels {channels}. Choose the one to use.", channels=names)
    return channels[0]


def automatic_peaks(chromatogram: Chromatogram, data: Data) -> Rows:
    if data.origin == PeakList.Origin.INTEGRATE:
        return as_rows(integrate(*data.channel.trace(), chromatogram.method.definition.peaks.events))
    table = sorted(data.channel.table or [], key=lambda peak: peak["rt_min"])
    for peak in table:
        if peak["area"] is None or peak["area"] < 0:
            time = rounded(peak["rt_min"], 3)
            raise Refused("The file's peak table gives no usable area for the peak at {time} min.", time=time)
    return [peak for peak in table if peak["area"]]  # an area of 0 lists a compound that was not found


def as_rows(peaks: list[Peak]) -> Rows:
    """As they come back from the database, so that an unchanged list compares equal."""
    rows: Rows = json.loads(json.dumps([vars(peak) for peak in peaks], allow_nan=False))
    return rows


def as_peaks(rows: Rows) -> list[Peak]:
    return [Peak(**row) for row in rows]


def draft(chromatogram: Chromatogram, data: Data, peaks: Rows | None = None) -> PeakList:
    """The next revision: the present one carried over, with these automatic peaks if any are given."""
    before = chromatogram.current or first(_latest(chromatogram.pk))
    revision = PeakList(
        chromatogram=chromatogram,
        channel=data.channel,
        origin=data.origin,
        data_sha256=data.sha256,
        area_unit=_area_unit(data),
        peaks=peaks,
    )
    if before and before.channel_id == data.channel.pk:
        revision.chosen = before.chosen
    # Manual work also outlasts a spell without peaks, as when the run conditions named a wrong channel.
    if before and data.gave(before) and (peaks is None or (before.manual and not chromatogram.current)):
        revision.peaks, revision.manual = before.peaks, before.manual
    return revision


@prepared
def _latest(chromatogram_id: int) -> QuerySet[PeakList]:
    return PeakList.objects.filter(chromatogram=chromatogram_id)[:1]


def _area_unit(data: Data) -> str:
    channel = data.channel
    if data.origin == PeakList.Origin.INTEGRATE:
        unit, source = channel.signal_unit and f"{channel.signal_unit}·s", channel.trace_source
    else:
        unit, source = channel.area_unit, channel.table_source
    return unit or f"? ({source.format if source else ''})"


def store(revision: PeakList) -> PeakList:
    """Name the peaks and make this the current revision, unless nothing has changed."""
    chromatogram, before = revision.chromatogram, revision.chromatogram.current
    naming.name(revision)
    if before and before.confirmed and before.names == revision.names:
        revision.confirmed = True
    if before and all(getattr(before, name) == getattr(revision, name) for name in CONTENT):
        return before
    revision.number = chromatogram.revisions.count() + 1
    revision.save()
    chromatogram.current, chromatogram.problem = revision, None
    chromatogram.save()
    peaks_changed.send(Chromatogram, chromatogram=chromatogram)
    return revision
