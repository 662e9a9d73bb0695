"""Comparing one result, or all of a sample's, with another laboratory's."""

from collections.abc import Sequence

from lims.accounts.models import Lab, User
from lims.audit import trail
from lims.comparisons.models import ComparedLine, Comparison, SampleComparison
from lims.comparisons.outside import Theirs
from lims.core.errors import Refused
from lims.core.roles import STAFF
from lims.core.units import same_unit
from lims.core.words import printable
from lims.samples import deviations, jobs
from lims.samples.determinations import MAX_VALUE, MAX_VALUES
from lims.samples.models import Analysis, Sample
from lims.samples.outcome import Result
from methods import comparison as science
from methods.acceptance import Status
from methods.comparison import MAX_N
from methods.definition.substances import UNIDENTIFIED
from methods.text import MethodError, Text
from methods.working import unit_text

FOUND = ("agree", "difference", "limit", "limit_iso", "final", "error", "text", "warning")


@trail.service(STAFF)
def compare(user: User, comparison: Comparison) -> Comparison:
    """Fill in the verdict of an unsaved comparison, and store it."""
    method = comparison.method.definition
    if not (key := method.match_analyte(comparison.analyte)):
        raise Refused("The method has no analyte “{name}”.", name=comparison.analyte[:100]).on("analyte")
    found = science.compare(
        method, key, comparison.first_mean, comparison.first_n, comparison.second_mean, comparison.second_n
    )
    for name in FOUND:
        setattr(comparison, name, getattr(found, name))
    comparison.analyte, comparison.made_by = key, user
    comparison.steps = [step.to_json() for step in found.working]
    return comparison.checked_save()


@trail.service(STAFF)
def compare_sample(user: User, analysis: Analysis, lab: str, theirs: Sequence[Theirs]) -> SampleComparison:
    """Our results go in as they are reported, so that both labs can redo the sum from the two reports."""
    analysis.refresh_from_db()
    if analysis.withdrawn or analysis.sample.state not in (*Sample.LIVE, *Sample.SIGNED):
        raise Refused("The results of {sample} no longer count.", sample=analysis.sample.code)
    if analysis.current is None:
        raise Refused("Sample {code} has no results yet.", code=analysis.sample.code)
    if jobs.unfinished(analysis.sample).filter(kind="evaluate").exists():
        raise Refused("Our results are being worked out. Send this again in a moment.")
    known, unknown = _by_analyte(analysis, theirs)
    whole = SampleComparison(analysis=analysis, evaluation=analysis.current, lab=lab.strip(), made_by=user)
    pairing = _Pairing(user, whole.checked_save())
    ours = {result.analyte: result for result in analysis.current.outcome.results}
    for key in dict.fromkeys([*(key for key in ours if key != UNIDENTIFIED), *known]):
        pairing.line(key, ours.get(key), known.get(key)).save()
    for each in unknown:
        remark = Text("The method has no analyte of this name.")
        name = printable(each.name, 100)
        ComparedLine(
            whole=whole, analyte=name, known=False, theirs=pairing.wording(each), remark=remark
        ).save()
    return whole


def _by_analyte(analysis: Analysis, theirs: Sequence[Theirs]) -> tuple[dict[str, Theirs], list[Theirs]]:
    if not 0 < len(theirs) <= MAX_VALUES:
        raise Refused("Give from 1 to {limit} results of the other laboratory.", limit=MAX_VALUES)
    known: dict[str, Theirs] = {}
    unknown = []
    for each in theirs:
        name, key = each.name[:100], analysis.definition.match_analyte(each.name)
        if not 1 <= each.n <= MAX_N:
            raise Refused(
                "{analyte}: the number of determinations is from 1 to {limit}.", analyte=name, limit=MAX_N
            )
        if not 0 <= (each.result.value or 0) <= MAX_VALUE:
            raise Refused("{analyte}: {value} is not possible.", analyte=name, value=each.result.value)
        if key in known:
            raise Refused("{analyte} is given twice. Give the mean, once.", analyte=name)
        if key:
            known[key] = each
        else:
            unknown.append(each)
    if not known:
        raise Refused(
            "None of these names is an analyte of the method: {names}.",
            names=[each.name[:40] for each in unknown[:10]],
        )
    return known, unknown


class _Pairing:
    def __init__(self, user: User, whole: SampleComparison) -> None:
        self.user, self.whole, self.analysis = user, whole, whole.analysis
        self.our_name = Lab.current().name
        self.open_holds = {hold.key for hold in deviations.open_holds(self.analysis.sample)}

    def wording(self, theirs: Theirs) -> Text:
        kind, value = theirs.result.kind, theirs.result.value
        unit = printable(theirs.unit, 40) or unit_text(self.analysis.unit)
        if value is None:
            return {
                "not_detected": Text("not detected"),
                "below": Text("below their limit"),
                "above": Text("above their limit"),
            }.get(kind, Text("not determined"))
        return {
            "below": Text("less than {bound} {unit}", bound=value, unit=unit),
            "above": Text("more than {bound} {unit}", bound=value, unit=unit),
        }.get(kind, Text("{value} {unit}", value=value, unit=unit))

    def line(self, key: str, ours: Result | None, theirs: Theirs | None) -> ComparedLine:
        line = ComparedLine(whole=self.whole, analyte=key)
        line.ours = ours.verdict.text if ours and ours.final else None
        line.theirs = self.wording(theirs) if theirs else None
        try:
            if theirs is None or theirs.result.kind == "not_available":
                raise Refused("The other laboratory gave no result.")
            if ours is None:
                raise Refused("We have not determined it.")
            line.comparison = self._compare(ours, theirs)
            if any(hold.key in self.open_holds for hold in ours.holds):
                line.remark = Text("Our result was on hold when it was compared.")
        except MethodError as error:
            line.remark = error.text
        return line

    def _compare(self, ours: Result, theirs: Theirs) -> Comparison:
        self._require_comparable(ours, theirs)
        comparison = Comparison(
            method=self.analysis.method,
            analyte=ours.analyte,
            sample=self.analysis.sample,
            first_lab=self.our_name,
            first_mean=ours.verdict.value,
            first_n=ours.verdict.n,
            second_lab=self.whole.lab,
            second_mean=theirs.result.value,
            second_n=theirs.n,
        )
        return compare(self.user, comparison)

    def _require_comparable(self, ours: Result, theirs: Theirs) -> None:
        method, verdict, unit = self.analysis.definition, ours.verdict, self.analysis.unit
        if not ours.final:
            raise Refused("We have no accepted result yet. {advice}", advice=verdict.text)
        figures = (verdict.status is Status.ACCEPTED, theirs.result.kind == "number")
        if not any(figures):
            raise Refused("Neither laboratory gives a figure, so there is no difference to judge.")
        if not all(figures):
            raise Refused(
                "Only one laboratory gives a figure. If the two contradict each other, look for the cause."
            )
        if theirs.unit and not same_unit(theirs.unit, unit):
            raise Refused(
                "Their result is in {theirs} and ours in {ours}. Convert it.",
                theirs=printable(theirs.unit, 40),
                ours=unit_text(unit),
            )
        band = method.band(ours.analyte, verdict.value or 0)
        if (band.R or band.sigma_R) and unit != method.unit:
            raise Refused(
                "The method's limit is for results in {unit}, and ours is not.", unit=unit_text(method.unit)
            )
        if verdict.statistic == "median" and not band.R:
            raise Refused("Our result is a median, and the critical difference holds only for means.")
