"""A small lab with each kind of record. All of its data is simulated."""

from decimal import Decimal

import numpy as np
from django.db import transaction

from instruments.formats import aia
from lims.accounts.services import issue_token
from lims.audit.search import record_models
from lims.calibration import services as calibration
from lims.calibration.models import ReagentLot
from lims.catalogue.models import MethodVersion
from lims.comparisons import services as comparisons
from lims.comparisons.models import Comparison
from lims.comparisons.outside import Theirs, read_result
from lims.demo import beer, fats, oils
from lims.demo.lab import DemoLab, day, numbers
from lims.injections import services as injections
from lims.injections.models import Chromatogram
from lims.jobs import queue
from lims.qualification import services as qualification
from lims.quality import services as quality
from lims.quality.models import Chart, ControlMaterial
from lims.reports import services as reports
from lims.review import services as review
from lims.samples import determinations, deviations, series
from lims.samples.models import Analysis
from methods.signals import simulate
from tests.lab import PASSWORD
from tests.lims.review import desk


class SmallLab(DemoLab):
    def file(self, name, when, peaks, end_min):
        """Whole counts at a low rate, which compress well."""
        time, signal = simulate(peaks, end_min=end_min, rate_hz=2.5, noise=0.002, seed=next(self._seeds))
        return aia.write(
            time, np.round(signal * 64) / 64, sample_name=name, injected_at=when, signal_unit="pA"
        )


@transaction.atomic
def fill():
    lab = SmallLab()
    lab.reviewer.set_password(PASSWORD)
    lab.reviewer.save()
    issue_token(lab.agent)
    review.set_policy(lab.qa, one_person=True, reason="A small lab")
    reports.set_letterhead(lab.qa, {"address": "Улица Пивоваров, 1"})
    calibration.add_lot(
        lab.analyst, ReagentLot(substance="Метанол", number="L-1", **numbers(purity_pct="99.90"))
    )
    qualification.set_index(lab.qa, "芳樟醇", "peg", Decimal(1547), reason="From the lab's own runs")
    oils.packed(lab)
    fats.fats(lab, lambda bench: None)
    brewery = beer.Brewery(lab)
    _injected(lab, brewery)
    _entered(lab, brewery)
    _quality(lab)
    queue.drain()
    if absent := [model._meta.label for model in record_models() if not model._base_manager.exists()]:
        print(f"The lab has no record of: {', '.join(absent)}.")


def _injected(lab, brewery):
    brewery.calibrate(3)
    brewery.check_stability(2)
    signed = brewery.test("B-101", "Светлое", 2, 9, {}, {}).sample
    review.submit(lab.analyst, signed)
    desk.sign(lab.reviewer, signed)
    held = brewery.test("B-102", "Ale, on a day without a stability check", 1, 9, {}, {})
    own = Chromatogram.objects.filter(determination__analysis=held)
    injections.reprocess(lab.analyst, own, reason="To see that nothing changes")
    queue.drain()
    holds = [hold.key for hold in deviations.open_holds(desk.fresh(held.sample))]
    deviations.accept(lab.qa, held.sample, holds[:1], reason="Checked on the day before")


def _entered(lab, brewery):
    method = MethodVersion.in_force(beer.METHOD)
    material = ControlMaterial(name="Control beer", method=method, code_start="QC-", since=day(30))
    quality.add_material(lab.qa, material, {"methanol": "10.0"})
    entered = {"QC-1": ["10.0", "10.10"], "E-1": ["nd", "nd"], "E-2": ["10"], "E-3": ["8", "10", "12", "14"]}
    for code, values in entered.items():
        analysis = brewery.register(code, "Entered values", 0)
        for value in values:
            determinations.enter(lab.analyst, analysis, {"methanol": value})
        queue.drain()
    series.start(lab.analyst, desk.fresh(analysis), ["methanol"], reason="The vial leaked")
    means = numbers(first_mean="10.0", second_mean="10.6")
    comparisons.compare(
        lab.analyst, Comparison(method=method, analyte="methanol", first_n=2, second_n=2, **means)
    )


def _quality(lab):
    queue.drain()
    chart = Chart.objects.filter(kind="control").first()
    quality.fix_limits(lab.qa, chart, basis="typed", sigma=Decimal("0.2"), reason="From the validation")
    theirs = [Theirs("methanol", read_result("3,3"), 2)]
    comparisons.compare_sample(lab.analyst, Analysis.objects.get(sample__code="B-101"), "Another lab", theirs)
