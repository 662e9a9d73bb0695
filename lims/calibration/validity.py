"""Which calibration applies at a given time, and whether it is still good then."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from lims.calibration.models import Calibration, Mix, StabilityCheck
from lims.calibration.scoped import Scoped
from lims.core.days import day_around
from lims.core.holds import Hold
from lims.core.prepared import first, prepared
from lims.core.words import clock
from lims.equipment.history import History, same_channel
from lims.equipment.models import LogbookEntry
from methods.definition import Method
from methods.text import Text

UPHEAVALS = {
    LogbookEntry.Kind.INSTALLED: Text("a change of column"),
    LogbookEntry.Kind.REPAIR: Text("a repair"),
    LogbookEntry.Kind.REAGENTS: Text("a change of reagents"),
}


def calibrations_of(instrument_id: int, method_key: str) -> QuerySet[Calibration]:
    return Calibration.objects.filter(instrument=instrument_id, method__key=method_key, withdrawn="")


def applicable(history: History, method_key: str, at: datetime, channel: str) -> Calibration | None:
    """The latest made by then on that instrument and column. An unrecorded column has a hold of its own."""
    column = history.column_at(at, channel)

    def on_column(made_at: datetime, its_channel: str) -> bool:
        its_column = history.column_at(made_at, its_channel)
        return column is None or its_column is None or its_column == column

    places = _made_by(history.instrument.pk, method_key, at)
    found = next((pk for pk, made_at, its_channel in places if on_column(made_at, its_channel)), None)
    return first(history.once(_whole, found)) if found else None


@prepared
def _made_by(
    instrument_id: int, method_key: str, at: datetime
) -> QuerySet[Calibration, tuple[int, datetime, str]]:
    earlier = calibrations_of(instrument_id, method_key).filter(made_at__lte=at)
    return earlier.values_list("pk", "made_at", "channel")


@prepared
def _whole(calibration_id: int) -> QuerySet[Calibration]:
    return Calibration.objects.filter(pk=calibration_id).select_related("current", "method", "instrument")


def overnight(method: Method) -> timedelta:
    return timedelta(hours=method.stability.overnight_hours if method.stability else 0)


def working_day_start(method: Method, at: datetime) -> datetime:
    """Checks and blanks from then on cover an injection: those of its day and, overnight, the day before."""
    return day_around(at - overnight(method))[0]


def newly_prepared(mix: Mix, failed: StabilityCheck) -> bool:
    """Made on the day of the failure or later, and not together with the mix that failed."""
    together = (mix.series, mix.made_on) == (failed.mix.series, failed.mix.made_on)
    return mix.made_on >= timezone.localdate(failed.at) and not together


@dataclass
class Standing:
    """Where a calibration's stability checks have left it."""

    failing: dict[str, StabilityCheck] = field(default_factory=dict)  # by analyte, the uncleared failure
    passes: dict[str, StabilityCheck] = field(default_factory=dict)  # by analyte, the last pass that counted
    ended_by: StabilityCheck | None = None  # the repeat that failed too
    checks: list[StabilityCheck] = field(default_factory=list)

    @classmethod
    def after(cls, checks: Iterable[StabilityCheck]) -> "Standing":
        standing = cls()
        for check in sorted(checks, key=lambda check: (check.at, check.pk)):
            standing.checks.append(check)
            if standing.ended_by is None:
                standing._take(check)
        return standing

    def failure_holds(self) -> list[Hold]:
        checks = dict.fromkeys(self.failing.values())
        return [
            failure_hold(check, [key for key, by in self.failing.items() if by == check]) for check in checks
        ]

    def _take(self, check: StabilityCheck) -> None:
        if check.failed and any(newly_prepared(check.mix, first) for first in self.failing.values()):
            self.ended_by = check
            return
        for key, result in check.results.items():
            if not result.stable:
                self.failing.setdefault(key, check)
            elif key not in self.failing or newly_prepared(check.mix, self.failing[key]):
                self.failing.pop(key, None)
                self.passes[key] = check


def standing_at(calibration: Calibration, at: datetime) -> Standing:
    if calibration.method.definition.stability is None:
        return Standing()
    checks = _checks(calibration.pk, at)
    for check in checks:
        check.calibration = calibration
    return Standing.after(checks)


@prepared
def _checks(calibration_id: int, until: datetime) -> QuerySet[StabilityCheck]:
    checks = StabilityCheck.objects.filter(calibration=calibration_id, superseded=False, at__lte=until)
    return checks.select_related("mix").defer("steps", "mix__contents")


def _checks_between(
    instrument_id: int, method_key: str, after: datetime, until: datetime
) -> QuerySet[StabilityCheck]:
    return StabilityCheck.objects.filter(
        calibration__instrument=instrument_id,
        calibration__method__key=method_key,
        at__gt=after,
        at__lte=until,
    )


@prepared
def _failed_and_superseded(*where: Any) -> QuerySet[StabilityCheck, int]:
    failed = _checks_between(*where).filter(superseded=True, status=StabilityCheck.Status.FAILED)
    return failed.values_list("pk", flat=True)[:1]


def taken_back(calibration: Calibration, standing: Standing, at: datetime) -> Iterator[Scoped]:
    """Failures that went with an injection or a mix. They last like any other."""
    where = calibration.instrument_id, calibration.method.key, calibration.made_at, at
    if not _failed_and_superseded(*where):
        return
    since = _checks_between(*where)
    checks = list(since.select_related("mix").defer("steps", "mix__contents").order_by("pk"))
    for place, check in enumerate(checks, 1):
        again = [later for later in checks[place:] if {*check.injection_ids} <= {*later.injection_ids}]
        fresh = [each for each in standing.checks if each.at > check.at and newly_prepared(each.mix, check)]
        for key in check.failed if check.superseded else ():
            if not any(key in each.results for each in (*again, *fresh)):
                text = Text(
                    "The stability check of {time} failed for {analyte}, and was then taken back. "
                    "Repeat it with a newly prepared mix.",
                    time=clock(check.at),
                    analyte=key,
                )
                yield Scoped(key, Hold("stability_taken_back", text, check.get_absolute_url()))


def staleness(
    calibration: Calibration, history: History, at: datetime, channel: str, standing: Standing
) -> Iterator[Hold]:
    url = (
        f"{reverse('calibration:new')}?instrument={calibration.instrument_id}&method={calibration.method.key}"
    )
    for reason in _ends(calibration, history, at, channel, standing):
        text = Text(
            "The calibration of {time} does not hold: {reason}. Calibrate again.",
            time=clock(calibration.made_at),
            reason=reason,
        )
        yield Hold("stale_calibration", text, url)


def _ends(
    calibration: Calibration, history: History, at: datetime, channel: str, standing: Standing
) -> Iterator[Text]:
    if at > calibration.valid_until:
        yield Text("it ran out on {time}", time=clock(calibration.valid_until))
    # A calibration chosen by hand may be later than the injection.
    first, last = min(at, calibration.started_at), max(at, calibration.made_at)
    if entry := history.upheaval(first, last, channel):
        what = UPHEAVALS[LogbookEntry.Kind(entry.kind)]
        yield Text("the logbook shows {what} on {time}", what=what, time=clock(entry.at))
    if changed := history.change_of_conditions(calibration.method.key, first, last):
        yield Text("the run conditions changed on {time}", time=clock(changed.since))
    if not same_channel(calibration.channel, channel):
        yield Text("it is of channel {its}, not {this}", its=calibration.channel, this=channel)
    if standing.ended_by:
        yield Text(
            "the stability check failed a second time on {time}, which calls for new mixes",
            time=clock(standing.ended_by.at),
        )


def failure_hold(check: StabilityCheck, analytes: list[str]) -> Hold:
    text = Text(
        "The stability check of {time} failed for {analytes}. Repeat it with a newly prepared mix.",
        time=clock(check.at),
        analytes=analytes,
    )
    return Hold("stability_failed", text, check.get_absolute_url())
