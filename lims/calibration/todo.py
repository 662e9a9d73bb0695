"""What the home page says about calibrations and mixes."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.db.models import Max
from django.urls import reverse
from django.utils import timezone

from lims.calibration import validity
from lims.calibration.models import Calibration, Mix
from lims.catalogue.models import MethodVersion
from lims.core.holds import Hold
from lims.core.words import clock
from lims.equipment.history import History
from methods.text import Text

CALIBRATION_NOTICE = timedelta(days=3)
MIX_NOTICE = timedelta(days=14)


def latest_calibrations() -> list[Calibration]:
    """The last one of each instrument in use and each method in force."""
    in_force = MethodVersion.approved().values("key")
    standing = Calibration.objects.filter(withdrawn="", instrument__in_use=True, method__key__in=in_force)
    lasts = standing.order_by().values("instrument", "method__key").annotate(last=Max("made_at"))
    wanted = {(row["instrument"], row["method__key"], row["last"]) for row in lasts}
    candidates = standing.filter(made_at__in=[last for *_, last in wanted]).select_related(
        "instrument", "method"
    )
    latest = {(each.instrument_id, each.method.key, each.made_at): each for each in candidates.order_by("pk")}
    return sorted((latest[key] for key in wanted), key=lambda each: (each.instrument.code, each.method.key))


def running_out() -> list[Hold]:
    now, latest = timezone.now(), latest_calibrations()
    return [*(hold for each in latest for hold in _of_calibration(each, now)), *_of_mixes(latest)]


def _of_calibration(calibration: Calibration, now: datetime) -> Iterator[Hold]:
    standing = validity.standing_at(calibration, now)
    holds = list(validity.staleness(calibration, History(calibration.instrument), now, "", standing))[:1]
    if not holds:
        holds = standing.failure_holds()
        if calibration.valid_until - now <= CALIBRATION_NOTICE:
            text = Text("The calibration runs out on {time}.", time=clock(calibration.valid_until))
            holds.append(Hold("calibration_runs_out", text, calibration.get_absolute_url()))
    for hold in holds:
        where = {"instrument": calibration.instrument.code, "method": calibration.method.designation}
        yield Hold(hold.code, Text("{instrument}, {method}: {text}", **where, text=hold.text), hold.url)


def _of_mixes(latest: list[Calibration]) -> Iterator[Hold]:
    """Those of the present calibrations, unless a fresher mix has been made since."""
    today = timezone.localdate()
    used = Mix.objects.filter(
        injections__calibrations__in=latest, withdrawn="", expires_on__lte=today + MIX_NOTICE
    )
    sets: dict[tuple[str, object], list[Mix]] = {}
    for mix in used.distinct().select_related("method").order_by("pk"):
        sets.setdefault((mix.method.key, mix.expires_on), []).append(mix)
    for mixes in sets.values():
        first, codes = mixes[0], [mix.code for mix in mixes]
        newer = Mix.objects.filter(method__key=first.method.key, withdrawn="", made_on__gt=first.made_on)
        if newer.filter(expires_on__gt=today + MIX_NOTICE).count() >= len(mixes):
            continue
        if first.expired:
            text = Text("Expired on {day}: {mixes}. Make new mixes.", day=first.expires_on, mixes=codes)
        else:
            text = Text("To be used by {day}: {mixes}. Make new mixes.", day=first.expires_on, mixes=codes)
        yield Hold("mix_runs_out", text, reverse("calibration:mixes"))
