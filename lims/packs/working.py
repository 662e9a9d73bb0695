"""working.txt: pack.json as a person reads it. A recheck writes it again, so its layout is fixed."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from lims.packs import layout
from lims.packs.layout import Pack

Lines = Iterator[str]
UNITS = {"g": "g", "mg": "mg", "cm3": "cm³", "pct": "%", "min": "min"}  # as the ends of names have them


def one_line(text: str) -> str:
    """Users' text must not start a line of its own, nor steer a terminal."""
    return "".join(" " if c < " " or "\x7f" <= c <= "\x9f" or c in "\u2028\u2029" else c for c in text)


def text(pack: Pack) -> str:
    return "".join(one_line(line).rstrip() + "\n" for line in _lines(pack))


def _lines(pack: Pack) -> Lines:
    report = pack.report
    yield f"The working of report {report.number}: sample {report.sample}, revision {report.revision}"
    yield f"Approved by {report.approved_by}, {report.approved_at}"
    yield "A step reads: title (clause): formula | numbers | limit | verdict"
    yield from (f"Deviation: {deviation}" for deviation in report.deviations)
    for analysis in pack.analyses:
        yield from _section(f"Results by {analysis.title}", _analysis(analysis, pack))
    for key, factors in pack.factor_sets.items():
        yield from _section(f"Factors {key}: {factors.title}", _factors(factors))
    for key, calibration in pack.calibrations.items():
        yield from _section(f"Calibration {key}: {calibration.title}", _calibration(calibration))
    for key, solvent in pack.solvents.items():
        strength = _facts(strength_pct=solvent.strength_pct, ethanol_pct=solvent.ethanol_pct)
        yield from _section(f"Solvent {key}: {solvent.code}", [strength, *solvent.stated.working])
    for key, mix in pack.mixes.items():
        yield from _section(f"Mix {key}: {mix.code}, {mix.kind}, {mix.made_on}", _mix(mix))
    for key, chromatogram in pack.chromatograms.items():
        yield from _section(f"Chromatogram {key}: {chromatogram.title}", _peaks(chromatogram, pack))


def _section(title: str, lines: Iterable[str]) -> Lines:
    yield from ("", title, "=" * min(len(title), 100), *lines)


def _indented(lines: Iterable[str]) -> Lines:
    return (f"    {line}" for line in lines)


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(map(_shown, value))
    return format(value, "f") if isinstance(value, Decimal) else str(value)


def _facts(**facts: object) -> str:
    given = {name: value for name, value in facts.items() if value not in (None, "", [])}
    return "; ".join(_fact(name, _shown(value)) for name, value in given.items())


def _fact(name: str, value: str) -> str:
    *words, last = name.split("_")
    return (
        f"{' '.join(words)}: {value} {UNITS[last]}"
        if last in UNITS
        else f"{' '.join([*words, last])}: {value}"
    )


def _analysis(analysis: layout.Analysis, pack: Pack) -> Lines:
    stated = analysis.stated
    factors = pack.factor_sets[analysis.factors].stated.values() if analysis.factors else ()
    shown_below = {step for factor in factors for step in factor.working}
    yield _facts(
        method=analysis.method,
        quantitation=analysis.quantitation.replace("_", " "),
        unit=stated.unit,
        dilution=analysis.dilution,
        standard=analysis.standard,
        neighbour=analysis.neighbour,
        solvent_until_min=analysis.solvent_until_min,
        factors=analysis.factors,
    )
    for determination in analysis.determinations:
        yield from _determination(analysis, determination)
    for series in analysis.series:
        yield ("New series. " if series.analytes else "Change of dilution. ") + _facts(
            analytes=series.analytes, after=series.after, dilution=series.dilution, cause=series.cause
        )
    for key, result in stated.given_up.items():
        yield from ("", f"Series given up, {key}: {result.text}", *_indented(result.working))
    for key, result in stated.results.items():
        yield from ("", f"{key}: {result.text}", *_indented(_result(key, result, stated, shown_below)))
    for key, total in stated.sums.items():
        yield from ("", f"Sum, {key}: {total.value or 'not given'}", *_indented(total.working))
    if stated.conformity and analysis.specification:
        yield from ("", f"Specification {analysis.specification.title}: {stated.conformity.text}")
        for key, limit in stated.conformity.limits.items():
            yield from _indented([f"{key}: {limit.text}: {limit.status}", *_indented(limit.working)])


def _determination(analysis: layout.Analysis, each: layout.Determination) -> Lines:
    yield f"Determination {each.number}, {each.made_at}. " + _facts(
        chromatogram=each.chromatogram,
        calibration=each.calibration,
        role=each.role,
        sample_weighed_g=each.mass_sample_g or analysis.mass_sample_g,
        added_g=each.mass_added_g or analysis.mass_added_g,
        excluded=each.excluded,
    )
    for key, value in each.entered_values.items():
        yield f"    entered value of {key}: {'no peak' if value is None else _shown(value)}"
    for key, figures in each.entered_areas.items():
        yield f"    entered area of {key}: {' × '.join(map(_shown, figures)) or 'no peak'}"
    if values := analysis.stated.determinations.get(str(each.number)):
        yield from _indented(values.working)


def _result(key: str, result: layout.Result, stated: layout.Results, shown_below: set[str]) -> Lines:
    for number, determination in stated.determinations.items():
        if value := determination.values.get(key):
            counted = "" if number in map(str, result.determinations) else " (not counted)"
            yield f"Determination {number}: {value.value or value.state}{counted}"
            yield from _indented(step for step in value.working if step not in shown_below)
    yield from result.working


def _factors(factors: layout.FactorSet) -> Lines:
    for number, run in enumerate(factors.runs, 1):
        yield f"Run {number}: {run.chromatogram or 'areas entered by hand'}"
        for key, mass in run.masses.items():
            yield f"    {key}. {_facts(mass=mass, area=run.entered_areas.get(key))}"
    for key, factor in factors.stated.items():
        yield from (f"{key}: {factor.value or 'no factor'}", *_indented(factor.working))


def _calibration(calibration: layout.Calibration) -> Lines:
    yield _facts(
        injections=[f"{each.chromatogram} of {each.mix}" for each in calibration.injections],
        blanks=calibration.blanks,
    )
    for key, line in calibration.stated.items():
        yield from ("", f"{key}. {_facts(slope=line.slope, intercept=line.intercept)}")
        yield f"    {'concentration':>16}{'area':>16}{'read back':>16}"
        for point in line.points:
            figures = "".join(f"{each!s:>16}" for each in (point.concentration, point.area, point.read_back))
            yield f"    {figures}  {'passed' if point.passed else 'failed'}"
        yield from _indented(line.working)
    for check in calibration.stability_checks:
        yield from (
            "",
            f"Stability check {check.title}. {_facts(mix=check.mix, injections=check.chromatograms)}",
        )
        for key, verdict in check.stated.items():
            state = "stable" if verdict.stable else "not stable"
            yield from _indented([f"{key}: {state}", *_indented(verdict.working)])


def _mix(mix: layout.Mix) -> Lines:
    yield _facts(
        certificate=mix.certificate,
        made_from=mix.made_from,
        solvent=mix.solvent,
        tare_mg=mix.tare_mg,
        aliquot_cm3=mix.aliquot_cm3,
        flask_cm3=mix.flask_cm3,
    )
    for each in mix.weighings:
        facts = _facts(reading_mg=each.reading_mg, purity_pct=each.purity_pct, lot=each.lot)
        yield f"Weighing of {each.analyte}. {facts}"
    yield from mix.stated.working or (
        f"{key}: {value} {mix.unit}" for key, value in mix.stated.concentrations.items()
    )


def _peaks(chromatogram: layout.Chromatogram, pack: Pack) -> Lines:
    integrated = "integrated by hand" if chromatogram.manual else "integrated automatically"
    yield _facts(
        file=chromatogram.file,
        uploaded_as=pack.raw_files.get(chromatogram.file),
        channel=chromatogram.channel,
        areas=integrated if chromatogram.areas_from == "trace" else "from the file's own table",
        unit=chromatogram.area_unit,
    )
    names = {number: key for key, name in chromatogram.names.items() for number in name.peaks}
    yield f"{'peak':>6}{'min':>10}{'from':>10}{'to':>10}{'area':>18}  name"
    for number, peak in enumerate(chromatogram.peaks, 1):
        limits = "".join(f"{time:10.3f}" for time, _ in (*peak.baseline[:1], *peak.baseline[-1:]))
        yield f"{number:6}{peak.rt_min:10.3f}{limits:20}{_shown(peak.area):>18}  {names.get(number, '')}"
