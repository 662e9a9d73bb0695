"""An approval's analyses, set up as they were when it was signed."""

import json
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, cast

from lims.calibration.models import Fit
from lims.injections.models import PeakList
from lims.packs import layout, stating
from lims.packs.gathering import standards
from lims.packs.gathering.past import Past
from lims.packs.gathering.shelf import Shelf
from lims.reports.models import Report
from lims.review.dossier import Testing
from lims.samples.models import Analysis, Evaluation
from lims.samples.outcome import Measured
from lims.specifications.models import Specification


def gather(report: Report) -> Shelf:
    """An approval works the results out again under the writer's lock, so its moment is the one to show."""
    approval = report.approval
    shelf = Shelf(layout.Pack(report=_report(report)), Past.at_making_of(approval))
    shelf.files[layout.PDF] = report.read
    shelf.files[layout.SIGNATURE] = lambda: _as_signed(approval.content)
    shelf.cite(report.sample)
    dilution = shelf.past.of(report.sample).dilution
    shelf.pack.analyses = [_analysis(shelf, testing, dilution) for testing in approval.dossier.testings]
    return shelf


def _as_signed(content: Any) -> bytes:
    """In the form that is hashed, so that the file's SHA-256 is the fingerprint."""
    return json.dumps(content, sort_keys=True, separators=(",", ":")).encode()


def _moment(at: datetime | None) -> str:
    return at.astimezone(UTC).isoformat(timespec="seconds") if at else ""


def _report(report: Report) -> layout.Report:
    approval = report.approval
    return layout.Report(
        number=report.number,
        issued_at=_moment(report.issued_at),
        sample=approval.dossier.details.get("code") or "",
        revision=approval.revision,
        approved_by=approval.name,
        approved_at=_moment(approval.at),
        fingerprint=approval.sha256,
        deviations=[
            f"{each.hold} Accepted by {each.by}: {each.reason}" for each in approval.dossier.deviations
        ],
    )


def _analysis(shelf: Shelf, testing: Testing, dilution: Decimal) -> layout.Analysis:
    evaluation = Evaluation.objects.select_related("analysis").get(pk=testing.evaluation or 0)
    analysis, outcome = shelf.past.of(evaluation.analysis), evaluation.outcome
    signed = shelf.key("signed/results-", evaluation) + ".json"
    shelf.files[signed] = lambda: _as_signed(evaluation.content)
    dilution = dilution if analysis.calibrated else Decimal(1)
    return layout.Analysis(
        title=str(analysis.method),
        method=shelf.method(analysis.method),
        signed=signed,
        quantitation=cast(Any, testing.quantitation),
        analytes=analysis.analytes,
        dilution=dilution,
        standard=analysis.standard,
        neighbour=analysis.neighbour,
        solvent_until_min=analysis.solvent_until_min,
        mass_sample_g=analysis.mass_sample,
        mass_added_g=analysis.mass_added,
        determinations=[_determination(shelf, analysis, each) for each in outcome.determinations],
        factors=standards.factor_set(shelf, analysis.factors) if analysis.factors else None,
        specification=_specification(shelf, outcome.specification) if outcome.specification else None,
        series=[
            layout.Series(
                analytes=each.analytes,
                after=each.closed,
                passed_over=each.passed_over,
                dilution=each.dilution or dilution,
                cause=each.cause,
            )
            for each in map(shelf.past.of, filter(shelf.past.had, analysis.series.all()))
        ],
        stated=stating.results(outcome),
    )


def _specification(shelf: Shelf, pk: int) -> layout.Specification:
    specification = Specification.objects.get(pk=pk)
    shelf.cite(specification)
    return layout.Specification(
        title=str(specification), source=specification.source, limits=specification.definition.to_json()
    )


def _determination(shelf: Shelf, analysis: Analysis, measured: Measured) -> layout.Determination:
    then = shelf.past.of(analysis.determinations.get(number=measured.number))
    chromatogram = calibration = None
    if measured.peak_list:
        peak_list = PeakList.objects.select_related("chromatogram__injection").get(pk=measured.peak_list)
        chromatogram = shelf.chromatogram(peak_list)
        if measured.fit:
            fit = Fit.objects.get(pk=measured.fit)
            calibration = standards.calibration(shelf, fit, peak_list, measured.made_at)
    elif then.chromatogram:  # its file gave no peaks, but belongs to the story
        shelf.injection(then.chromatogram.injection)
    return layout.Determination(
        number=measured.number,
        made_at=_moment(measured.made_at),
        chromatogram=chromatogram,
        calibration=calibration,
        entered_values=dict(then.entered),
        entered_areas={key: figures for key, *figures in then.areas},
        column_kind=shelf.past.of(then.column).kind if then.column else "",
        role=cast(Any, then.role),
        mass_sample_g=then.mass_sample,
        mass_added_g=then.mass_added,
        excluded=measured.excluded,
    )
