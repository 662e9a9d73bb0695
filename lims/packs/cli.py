"""`gclims recheck`: whether an audit pack's results follow from its raw files."""

import argparse
import io
import sys
from collections.abc import Iterator, Sequence

from lims.packs.layout import Pack
from lims.packs.recheck import Damaged, Findings, recheck
from lims.packs.working import one_line

AGREES, DIFFERS, UNREADABLE = 0, 1, 2


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        allow_abbrev=False,
        prog="gclims recheck",
        description="Recompute a report's results from the raw files in its audit pack.",
        epilog="The exit status is 0 if all agrees, 1 if anything differs, and 2 if the pack cannot be read.",
    )
    parser.add_argument("pack", metavar="PACK", help="the zip, as it was downloaded")
    path = parser.parse_args(arguments).pack
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Windows console may lack the letters
    try:
        findings = recheck(path)
    except Damaged as error:
        print(one_line(f"{path} cannot be rechecked. {error}"), file=sys.stderr)
        return UNREADABLE
    for line in _lines(findings):
        print(one_line(line))
    return DIFFERS if findings.differences else AGREES


def _lines(findings: Findings) -> Iterator[str]:
    pack, report = findings.pack, findings.pack.report
    yield f"Report {report.number}: sample {report.sample}, revision {report.revision}"
    yield f"Fingerprint, to compare with the one under the report's signature: {report.fingerprint}"
    yield from _listed("Recomputed", [", ".join(f"{what}: {n}" for what, n in _counts(pack).items() if n)])
    yield from _listed("Taken on trust", list(_trusted(pack)))
    traced = any(each.areas_from == "trace" for each in pack.chromatograms.values())
    same = (
        ["Today's automatic integration gives the same peaks."] if traced and not findings.differences else []
    )
    yield from _listed("For information", findings.notes or same)
    yield from _listed("Differences", list(map(str, findings.differences)))
    yield ""
    yield (
        f"DIFFERS. Differences found: {len(findings.differences)}." if findings.differences else "All agrees."
    )


def _listed(title: str, items: Sequence[str]) -> list[str]:
    return ["", f"{title}:", *(f"  - {item}" for item in items)] if items else []


def _counts(pack: Pack) -> dict[str, int]:
    stated = [analysis.stated for analysis in pack.analyses]
    return {
        "chromatograms": len(pack.chromatograms),
        "peaks": sum(len(each.peaks) for each in pack.chromatograms.values()),
        "mixes": sum(mix.kind != "certified" for mix in pack.mixes.values()),
        "calibration lines": sum(len(each.stated) for each in pack.calibrations.values()),
        "stability checks": sum(len(each.stability_checks) for each in pack.calibrations.values()),
        "factors": sum(len(each.stated) for each in pack.factor_sets.values()),
        "determinations": sum(len(each.determinations) for each in stated),
        "results": sum(len(each.results) for each in stated),
        "sums": sum(len(each.sums) for each in stated),
        "limits": sum(len(each.conformity.limits) for each in stated if each.conformity),
    }


def _trusted(pack: Pack) -> Iterator[str]:
    for analysis in pack.analyses:
        for each in analysis.determinations:
            place = f"{analysis.title}, determination {each.number}"
            if each.entered_values or each.entered_areas:
                yield f"{place}: its {'values' if each.entered_values else 'areas'} were entered by hand."
            if each.excluded:
                yield f"{place} is excluded: “{each.excluded}”"
    for factors in pack.factor_sets.values():
        if any(run.entered_areas for run in factors.runs):
            yield f"The areas of the mix {factors.title} that were entered by hand."
    if any(each.areas_from == "table" for each in pack.chromatograms.values()):
        yield "The integration behind the areas that come from a file's own peak table."
    if pack.chromatograms:
        yield "Which peak has which name, the peaks' limits and baselines, and retention times and indices."
        yield "That each file is a run of the sample or mix that it is assigned to."
    yield "What people recorded: balance readings, purities, certified values, volumes and dilution factors."
    yield "Holds, such as for the room, the column or a blank, and the deviations that accept them."
    yield "That the method is the version which the lab had approved."
