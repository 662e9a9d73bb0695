"""The internal standard: its free place, the response factor K, and the content that they give."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from methods.acceptance import MAX_DETERMINATIONS, Status
from methods.definition import Method
from methods.drift import PeakLike, Pool
from methods.figures import Number, apart, as_given, exact, mean, plain, positive, rounded
from methods.precision import at_most
from methods.spread import check_growing_set, mean_step
from methods.text import MethodError, Text
from methods.working import Finding, Step, Stored, Worked

COMPLETE_SEPARATION_PCT = 95


@dataclass(frozen=True)
class FactorRun:
    """One injection of a mix of the internal standard and the reference substance. Masses are in one unit."""

    area_standard: Number | None
    area_reference: Number | None
    mass_reference: Number
    mass_standard: Number


@dataclass(frozen=True)
class ResponseFactor(Stored):
    """`value` is None unless the status is accepted. `values` has K of each run."""

    status: Status
    value: Decimal | None
    values: tuple[Decimal, ...]
    more: int
    text: Text
    working: tuple[Step, ...]
    notes: tuple[Text, ...] = ()


def response_factor(method: Method, runs: Sequence[FactorRun]) -> ResponseFactor:
    """K from its own replicates, in the order made, under the method's rule for replicates."""
    if len(runs) > MAX_DETERMINATIONS:
        raise MethodError("A series can have at most {limit} determinations.", limit=MAX_DETERMINATIONS)
    each = [_factor(method, number, run) for number, run in enumerate(runs, 1)]
    values, exacts = tuple(one.value for one in each), [exact(one.value) for one in each]
    checks = check_growing_set(method, exacts, "K")
    working = (*(step for one in each for step in one.working), *(check.step for check in checks))
    notes = tuple(dict.fromkeys(note for one in each for note in one.notes))
    if (more := method.acceptance.count - len(runs)) > 0:
        text = Text("Injections of the mix still needed for the response factor: {count}.", count=more)
        return ResponseFactor(Status.NEEDS_MORE, None, values, more, text, working, notes)
    if not all(check.passed for check in checks):
        text = Text("The response factors disagree. Withdraw them with the cause, and make a new set.")
        return ResponseFactor(Status.REJECTED, None, values, 0, text, working, notes)
    value = plain(mean(exacts), 12)
    working = (*working, mean_step(method.clauses.response_factor, exacts, "K"))
    text = Text("K = {value}", value=plain(value, 5))
    return ResponseFactor(Status.ACCEPTED, value, values, 0, text, working, notes)


def internal_standard(
    method: Method,
    *,
    factor: Number | None,
    area: Number,
    area_standard: Number | None,
    mass_standard: Number,
    mass_sample: Number,
) -> Worked:
    """Percent by mass of one component. Masses are in one unit."""
    if factor is None:
        raise MethodError("There is no accepted response factor for this component and internal standard.")
    own, standard = plain(positive(area, Text("Area of the component"))), standard_area(area_standard)
    k = positive(factor, Text("Response factor"))
    value = plain(100 * exact(own) * mass_ratio(mass_standard, mass_sample) * k / exact(standard))
    calculation = Text(
        "100·{area}·{added}·{k}/({standard}·{mass}) = {result} %",
        area=own,
        added=as_given(mass_standard),
        k=as_given(factor),
        standard=standard,
        mass=as_given(mass_sample),
        result=value,
    )
    title, formula = Text("Content by internal standard"), "c = 100·AX·mE·K/(AE·m)"
    step = Step(method.clauses.internal_standard, title, formula, calculation)
    return Worked(value, (step,), over_hundred(value), _unequal(method, own, standard))


def check_interference(
    method: Method,
    oil_peaks: Sequence[PeakLike],
    *,
    standard_min: float,
    area_standard: Number,
    run_end_min: float | None = None,
) -> Worked:
    """What the oil alone has at the internal standard's place, in percent of that standard's area."""
    pool, window, time = Pool(oil_peaks, with_dips=True), method.peaks.window_min, rounded(standard_min, 3)
    if run_end_min is not None and run_end_min < standard_min + window:
        raise MethodError(
            "The run of the oil alone ends before the internal standard at {time} min.", time=time
        )
    # A broad peak covers the place although its apex is outside the window.
    covering = [i for i, p in enumerate(oil_peaks) if abs(p.rt_min - standard_min) < (_width(p) or 0) / 2]
    found = plain(pool.area({*pool.near([standard_min], window), *covering}))
    standard, limit = standard_area(area_standard), method.internal_standard.interference_pct
    share = 100 * exact(found) / exact(standard)
    (shown, allowed), passed = apart(share, limit), share <= exact(limit)
    step = Step(
        method.clauses.internal_standard,
        Text("The oil alone at {time} min", time=time),
        "100·A/AE",
        Text("100·{a}/{b} = {result} {unit}", a=found, b=standard, result=shown, unit="%"),
        at_most(allowed),
        passed,
    )
    text = Text(
        "The oil has a peak of its own at {time} min, {share} % of the internal standard's. "
        "Choose another standard, or use standard addition.",
        time=time,
        share=shown,
    )
    return Worked(shown, (step,), () if passed else (Finding("interference", text),))


def check_neighbours(method: Method, name: str, peaks: Sequence[PeakLike], index: int) -> list[Finding]:
    """Whether a measured peak is separated from those beside it. A table without widths shows nothing."""
    peak, negligible = peaks[index], float(method.peaks.negligible_pct) / 100
    notable = [
        p for i, p in enumerate(peaks) if i != index and (p.area or 0) >= negligible * (peak.area or 0)
    ]
    before = max((p for p in notable if p.rt_min <= peak.rt_min), key=lambda p: p.rt_min, default=None)
    after = min((p for p in notable if p.rt_min > peak.rt_min), key=lambda p: p.rt_min, default=None)
    pairs = [(first, second) for first, second in ((before, peak), (peak, after)) if first and second]
    return [
        Finding(
            "not_separated",
            Text(
                "{name} is not separated from the peak at {time} min.",
                name=name,
                time=rounded((second if first is peak else first).rt_min, 3),
            ),
        )
        for first, second in pairs
        if _fused(method, first, second)
    ]


def standard_area(area: Number | None) -> Decimal:
    if not area:
        raise MethodError("The internal standard's peak was not found. Check that it was added, and name it.")
    return plain(positive(area, Text("Area of the internal standard")))


def mass_ratio(mass_standard: Number, mass_sample: Number) -> Fraction:
    added = positive(mass_standard, Text("Mass of the internal standard"))
    return added / positive(mass_sample, Text("Mass of the sample"))


def over_hundred(value: Decimal) -> tuple[Finding, ...]:
    text = Text(
        "{value} % is more than the whole sample. Check the masses and their unit.", value=plain(value, 5)
    )
    return (Finding("over_100", text),) * (value > 100)


def _factor(method: Method, number: int, run: FactorRun) -> Worked:
    standard = standard_area(run.area_standard)
    reference = plain(positive(run.area_reference or 0, Text("Area of the reference substance")))
    mass = positive(run.mass_reference, Text("Mass of the reference substance"))
    value = plain(exact(standard) / exact(reference) / mass_ratio(run.mass_standard, mass))
    calculation = Text(
        "{a}·{b}/({c}·{d}) = {result}",
        a=standard,
        b=as_given(run.mass_reference),
        c=reference,
        d=as_given(run.mass_standard),
        result=value,
    )
    title = Text("Response factor, injection {number}", number=number)
    step = Step(method.clauses.response_factor, title, "K = AE·mR/(AR·mE)", calculation)
    return Worked(value, (step,), notes=_unequal(method, reference, standard))


def _unequal(method: Method, first: Decimal, second: Decimal) -> tuple[Text, ...]:
    limit, ratio = method.internal_standard.area_ratio, exact(max(first, second)) / exact(min(first, second))
    if limit is None or ratio <= exact(limit):
        return ()
    text = Text(
        "The component's and the internal standard's areas differ by a factor of {ratio}. "
        "They should be about equal.",
        ratio=apart(ratio, limit, 2)[0],
    )
    return (text,)


def _width(peak: PeakLike) -> float | None:
    return getattr(peak, "width_base_min", None)


def _fused(method: Method, first: PeakLike, second: PeakLike) -> bool:
    front, back = _width(first), _width(second)
    if front and back:
        resolution = 2 * (second.rt_min - first.rt_min) / (front + back)
        return resolution < method.internal_standard.least_resolution
    # Peaks so fused that a tangent cannot be drawn still have a valley between them.
    separation = getattr(second, "separation_pct", None)
    return separation is not None and separation < COMPLETE_SEPARATION_PCT
