"""An analysis from its areas to its conformity, by the calculations that the lab itself uses."""

from dataclasses import dataclass, replace
from datetime import datetime
from types import SimpleNamespace

from lims.injections.areas import Measure, MeasureState
from lims.packs import layout, stating
from lims.packs.recheck.findings import Findings
from lims.packs.recheck.standards import Standards, concentration
from lims.samples.areas import PeakAreas, TypedAreas
from lims.samples.concluding import conclude
from lims.samples.judging import Judge, Restart
from lims.samples.outcome import Measured, Place
from lims.samples.ratios import Arithmetic, Run
from methods.figures import rounded
from methods.specifications import Specification
from methods.text import MethodError, Text


def check_analysis(analysis: layout.Analysis, standards: Standards, findings: Findings) -> None:
    method = standards.archive.method(analysis.method)
    with findings.attempt(analysis.title):
        limits = Specification.from_json(analysis.specification.limits) if analysis.specification else None
        judge = Judge(
            method,
            method.unit_for(analysis.quantitation),
            analysis.dilution,
            Measurer(analysis, standards).measure_all(),
            [Restart(each.analytes, each.after, each.dilution, each.passed_over) for each in analysis.series],
            analysis.analytes,
            limits.keys if limits else (),
        )
        findings.compare(analysis.title, analysis.stated, stating.results(conclude(judge, limits)))


@dataclass
class PackedAreas(PeakAreas):
    by_file: bool

    @property
    def named_by_file(self) -> bool:
        return self.by_file


class Measurer:
    def __init__(self, analysis: layout.Analysis, standards: Standards) -> None:
        self.analysis, self.standards = analysis, standards
        self.method = standards.archive.method(analysis.method)
        self.made = [(each, self._run(each)) for each in analysis.determinations]
        settings = SimpleNamespace(
            **dict(analysis),
            definition=self.method,
            mass_sample=analysis.mass_sample_g,
            mass_added=analysis.mass_added_g,
        )
        counted = [run for each, run in self.made if run and not each.excluded]
        self.ratios = Arithmetic(settings, counted, standards.factors.get(analysis.factors or ""))

    def measure_all(self) -> list[Measured]:
        return [self._measure(each, run) for each, run in self.made]

    def _run(self, each: layout.Determination) -> Run | None:
        determination = SimpleNamespace(
            number=each.number,
            role=each.role,
            mass_sample=each.mass_sample_g,
            mass_added=each.mass_added_g,
            areas=[[key, *figures] for key, figures in each.entered_areas.items()],
            column=SimpleNamespace(kind=each.column_kind),
        )
        if each.chromatogram is None:
            return TypedAreas(determination, self.method) if each.entered_areas else None
        by_file = self.standards.archive.pack.chromatograms[each.chromatogram].named_by_file
        return PackedAreas(determination, self.method, self.standards.peak_lists[each.chromatogram], by_file)

    def _measure(self, each: layout.Determination, run: Run | None) -> Measured:
        entered = {
            key: Measure(MeasureState.ABSENT if value is None else MeasureState.FOUND, value)
            for key, value in each.entered_values.items()
        }
        measured = Measured(
            each.number,
            datetime.fromisoformat(each.made_at),
            entered,
            chromatogram=None if entered or each.entered_areas else each.number,
            excluded=each.excluded,
            computed=not entered,
        )
        if run is None:
            return (
                measured if entered else replace(measured, problem=Text("Its peaks are not worked out yet."))
            )
        try:
            values = self._values(each, run)
        except MethodError as error:
            return replace(measured, problem=error.text)
        return replace(measured, values=values, places=self._places(run))

    def _values(self, each: layout.Determination, run: Run) -> dict[str, Measure]:
        if self.analysis.quantitation != "external_standard":
            return self.ratios.quantify(run).values
        if each.chromatogram is None:
            raise MethodError("A calibration cannot be applied to entered areas. Enter the values instead.")
        peak_list, lines = self.standards.peak_lists[each.chromatogram], self.standards.lines
        keys = dict.fromkeys([*(analyte.key for analyte in self.method.analytes), *run.keys])
        return {key: concentration(peak_list, lines.get(each.calibration or "", {}), key) for key in keys}

    def _places(self, run: Run) -> dict[str, Place]:
        if not (self.method.indices and isinstance(run, PeakAreas)):
            return {}
        named = run.peak_list.naming.peaks
        return {
            key: Place(rounded(run.peaks[named[key][0]].rt_min, 3), None) for key in run.keys if key in named
        }
