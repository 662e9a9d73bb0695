"""From a chromatogram's areas to concentrations, with every hold that the calibration brings."""

from dataclasses import replace

from django.urls import reverse

from lims.calibration import areas, scoped, validity
from lims.calibration.doubts import Doubts
from lims.calibration.models import Calibration, Mix
from lims.calibration.scoped import ALL
from lims.core.holds import Hold
from lims.core.words import clock
from lims.equipment.history import History
from lims.injections.measures import Measure, Quantified, area_of
from lims.injections.models import Chromatogram, PeakList
from methods.definition import Method
from methods.definition.base import folded
from methods.text import Text

State = Measure.State


def quantify(chromatogram: Chromatogram, history: History, chosen: Calibration | None = None) -> Quantified:
    """Each analyte's concentration in the solution as injected, before any dilution factor."""
    method, peak_list = chromatogram.method.definition, chromatogram.current
    if peak_list is None:
        waiting = Measure(State.UNDECIDED, why=areas.no_peaks(chromatogram))
        return Quantified({analyte.key: waiting for analyte in method.analytes})
    own = validity.applicable(history, method.key, chromatogram.at, peak_list.channel.name)
    calibration = chosen or own
    if calibration is None:
        return _uncalibrated(peak_list, method, _none_applies(chromatogram, history))
    fit = calibration.current
    why = _unusable(chromatogram, calibration)
    if why or fit is None:
        why = why or Text("The calibration is still being worked out.")
        return _uncalibrated(peak_list, method, Hold("no_calibration", why, calibration.get_absolute_url()))
    values = {key: areas.concentration(peak_list, fit, key) for key in _keys(peak_list, method)}
    doubts = Doubts(chromatogram, peak_list.channel.name, history, calibration, fit, values)
    holds = scoped.by_analyte(doubts.all(by_hand=calibration != own))
    return Quantified(
        {
            key: replace(measure, holds=(*measure.holds, *holds.get(key, ())))
            for key, measure in values.items()
        },
        holds.get(ALL, []),
        [calibration, *history.once(_mixes, *fit.mix_ids)],
        fit.pk,
    )


def _mixes(*ids: int) -> list[Mix]:
    return list(Mix.objects.filter(pk__in=ids).order_by("pk"))


def calibration_choices(chromatogram: Chromatogram) -> list[Calibration]:
    """Those that could be chosen for it by hand, the latest first."""
    candidates = validity.calibrations_of(chromatogram.injection.instrument_id, chromatogram.method.key)
    fitted = candidates.exclude(current=None).select_related("method", "instrument")
    return [each for each in fitted if abs(each.made_at - chromatogram.at) <= each.reach]


def _keys(peak_list: PeakList, method: Method) -> list[str]:
    listed = [analyte.key for analyte in method.analytes]
    others = {*listed, *(peak.key for peak in method.matrix_peaks)}
    return [*listed, *(key for key in peak_list.naming.matches if key not in others)]


def _none_applies(chromatogram: Chromatogram, history: History) -> Hold:
    text = Text(
        "{instrument} has no calibration from before this injection on this column. "
        "Make one, or choose another by hand.",
        instrument=history.instrument.code,
    )
    query = f"instrument={history.instrument.pk}&method={chromatogram.method.key}"
    return Hold("no_calibration", text, f"{reverse('calibration:new')}?{query}")


def _unusable(chromatogram: Chromatogram, calibration: Calibration) -> Text | None:
    time, method, its = (
        clock(calibration.made_at),
        chromatogram.method.definition,
        calibration.method.definition,
    )
    if calibration.withdrawn:
        return Text("The chosen calibration, of {time}, is withdrawn. Choose another.", time=time)
    if (calibration.instrument_id, its.key) != (chromatogram.injection.instrument_id, method.key):
        return Text("The chosen calibration is of another instrument or method. Choose another.")
    if folded(its.unit) != folded(method.unit):
        return Text(
            "The calibration is in {its}, not {unit}. Calibrate again.", its=its.unit, unit=method.unit
        )
    if calibration.made_at - chromatogram.at > calibration.reach:
        return Text("The chosen calibration, of {time}, is too long after this injection.", time=time)
    return areas.unreadable(chromatogram, calibration.current) if calibration.current else None


def _uncalibrated(peak_list: PeakList, method: Method, hold: Hold) -> Quantified:
    """An absence needs a calibration too, to mean anything; hence the hold."""
    found = {key: area_of(peak_list, key) for key in _keys(peak_list, method)}
    values = {
        key: Measure(State.UNDECIDED, why=hold.text, holds=area.holds) if area.state is State.FOUND else area
        for key, area in found.items()
    }
    return Quantified(values, [hold])
