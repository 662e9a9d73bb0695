"""Two months of a simulated control oil: a drift that the chart catches, and a warning that is still open."""

from lims.catalogue.models import MethodVersion
from lims.demo import fats, signing
from lims.demo.lab import DemoLab, day
from lims.jobs import queue
from lims.quality import services as quality
from lims.quality.models import ControlMaterial, open_signals

PRODUCT = "Control oil"
CONTROL_OIL = {"C16:0": 10.6, "C18:0": 4.2, "C18:1": 23.4, "C18:2": 54.0, "C18:3": 7.8}
DAYS_AGO = range(61, 4, -4)
CODES = [f"QC-{number:02}" for number in range(1, len(DAYS_AGO) + 1)]

# Percent by which each run is off. Linolenate is lost in a liner that grows dirty, until it is changed.
LINOLENATE = (1.2, -2.0, 2.6, 1.5, -0.4, -2.2, -4.6, -7.9, -9.8, -13.2, 0.9, -1.6, 2.1, -0.5, 1.4)
PALMITATE = (-1.5, 2.2, -0.6, 1.1, -2.8, 0.7, -1.9, 1.6, -2.4, -0.3, 1.8, -1.2, 8.9, 3.4, 9.6)

DRIFT = {
    "cause": "Residue in the inlet liner was breaking down the most unsaturated esters.",
    "action_taken": "Liner and septum changed. No customer's sample was tested during the drift.",
}
LEAK = {
    "cause": "The vial's cap was not crimped tight, so acetaldehyde escaped between the injections.",
    "action_taken": "Crimper adjusted. The sample gets a new series; other vials of the day were tight.",
}


def control_oil(bench: fats.FatBench) -> None:
    lab = bench.lab
    material = ControlMaterial(
        name="Control soybean oil, lot 1",
        method=MethodVersion.in_force(fats.METHOD),
        product=PRODUCT,
        since=day(DAYS_AGO[0]),
        source="Simulated: these are the values that the runs are made from.",
    )
    quality.add_material(lab.qa, material, CONTROL_OIL)
    for code, days_ago, *errors in zip(CODES, DAYS_AGO, LINOLENATE, PALMITATE, strict=True):
        found = dict(CONTROL_OIL)
        for key, percent in zip(("C18:3", "C16:0"), errors, strict=True):
            found[key] *= 1 + percent / 100
        lab.register(code, material.name, fats.METHOD, days_ago, product=PRODUCT)
        for _ in range(2):
            bench.inject(code, {key: share * lab.scatter(0.004) for key, share in found.items()}, days_ago)
        queue.drain()
        if open_signals().filter(rule="action").exists():
            _close(lab, "C18:3", DRIFT)
    signing.report(lab, CODES)  # or they would bury the day's samples among those to submit


def explain_leak(lab: DemoLab) -> None:
    """The beer from a leaking vial trips its range chart, which would hold every beer after it."""
    _close(lab, "acetaldehyde", LEAK)


def _close(lab: DemoLab, analyte: str, findings: dict[str, str]) -> None:
    for signal in open_signals().filter(chart__analyte=analyte):
        quality.close_signal(lab.qa, signal, **findings)
