"""Simulated samples with what the demo's own reports lack."""

import io
from decimal import Decimal as D

from django.core.files.storage import default_storage

from lims.accounts.models import User
from lims.calibration import services as calibration
from lims.calibration.models import Calibration, Mix
from lims.demo import fats, handouts
from lims.equipment.models import Column, Instrument
from lims.factors import services as factors
from lims.injections.editing import Edit, edit_peaks
from lims.intake import services as intake
from lims.jobs import queue
from lims.review import services as review
from lims.samples import determinations, deviations, registration, series, setup
from lims.samples.models import Sample
from tests.lab import PASSWORD
from tests.lims.review import desk

AWKWARD = "../=Пиво\n<b>"


def sample(code):
    return Sample.objects.get(code=code)


def analysis(code):
    return sample(code).analyses.get()


class Cases:
    def __init__(self):
        self.analyst, self.qa = (User.objects.get(username=name) for name in ("analyst", "qa"))
        self.reviewer = User.objects.create_user("signer", PASSWORD, role="reviewer")

    def report(self, code):
        queue.drain()
        if sample(code).state != "submitted":
            review.submit(self.analyst, sample(code))
        if holds := deviations.open_holds(sample(code)):
            deviations.accept(self.qa, sample(code), [hold.key for hold in holds], reason="Simulated.")
        approval = desk.sign(self.reviewer, sample(code))
        queue.drain()
        return approval.reports.get()

    def upload(self, instrument, content, name):
        upload, _ = intake.receive(
            self.analyst, io.BytesIO(content), name, Instrument.objects.get(code=instrument)
        )
        queue.drain()
        upload.refresh_from_db()
        assert upload.status == "done", upload.message

    def reports(self):
        for name in handouts.names():
            with default_storage.open(f"{handouts.FOLDER}/{name}") as file:
                if not name.startswith("B-106"):
                    self.upload("GC-1", file.read(), name)
        self.edit(analysis("B-105").determinations.first().chromatogram, "methanol")
        for name, code in {
            "four determinations and a blank": "B-102",
            "a deviation": "B-104",
            "a manual integration": "B-105",
            "a packed column": "EO-202",
            "standard addition": "EO-204",
            "out of specification": "F-302",
        }.items():
            yield name, self.report(code)
        yield "an exclusion", self.exclusion()
        yield "a new series", self.new_series()
        yield "entered areas", self.entered_areas()
        yield "a file's own table", self.table()

    def edit(self, chromatogram, key):
        chromatogram.refresh_from_db()
        shown = chromatogram.current
        (index,) = shown.naming[key].peaks
        peak = shown.peaks[index]
        edit = Edit("move", index + 1, start_min=peak["start_min"], end_min=peak["rt_min"] + 0.05)
        edit_peaks(self.analyst, shown, [edit], reason="The tail is not its own.")

    def exclusion(self):
        for number in (2, 3, 4):
            leaked = analysis("B-103").determinations.get(number=number)
            determinations.exclude(self.analyst, leaked, reason=AWKWARD)
        determinations.enter(self.analyst, analysis("B-103"), self.values_of(analysis("B-103")))
        return self.report("B-103")

    @staticmethod
    def values_of(done):
        values = done.current.outcome.determinations[0].values
        return {key: "nd" if each.value is None else f"{each.value:.4g}" for key, each in values.items()}

    def new_series(self):
        desk.register(self.analyst, "T-1", dilution=D(2))
        for values in (("1300", "5.1"), ("1310", "5.2")):
            determinations.enter(
                self.analyst, analysis("T-1"), dict(zip(("methanol", "acetone"), values, strict=True))
            )
        series.start(self.analyst, analysis("T-1"), ["methanol"], reason="Diluted.", dilution=D(200))
        series.correct_dilution(self.analyst, analysis("T-1").series.get(), D(20), reason="Mistyped.")
        for value in ("13.0", "13.2"):
            determinations.enter(self.analyst, analysis("T-1"), {"methanol": value})
        series.change_dilution(self.analyst, analysis("T-1"), D(2), reason="The distillate again.")
        for value in ("7.0", "7.1"):
            determinations.enter(self.analyst, analysis("T-1"), {"propan-1-ol": value})
        return self.report("T-1")

    def entered_areas(self):
        desk.register(self.analyst, "T-2", "iso-7359")
        mix = factors.make_set(self.analyst, "iso-7359", AWKWARD.replace("\n", " "), "nonan-2-one")
        for area in (1000, 1002, 1001):
            masses, areas = (
                {"linalool": D("0.50"), "nonan-2-one": D("0.49")},
                {"linalool": D(area), "nonan-2-one": D(900)},
            )
            factors.add_runs(self.analyst, mix, masses, areas=areas)
        settings = {
            "quantitation": "internal_standard",
            "factors": mix,
            "mass_sample": D(1),
            "mass_added": D("0.4"),
        }
        setup.set_up(self.analyst, analysis("T-2"), settings)
        column = Column.objects.get(code="SE30-3M")
        for height in ("100", "100.4", "100.2"):
            areas = {"linalool": f"{height} × 8", "nonan-2-one": "790"}
            determinations.enter_areas(self.analyst, analysis("T-2"), areas, column, role="added")
        return self.report("T-2")

    def table(self):
        desk.register(self.analyst, "T-3", fats.METHOD)
        for run in range(2):
            rows = [
                f"{fats.ESTERS[key][0]},{share * 1000 + run:.2f},{key}"
                for key, share in fats.SUNFLOWER.items()
            ]
            content = "\n".join(["Sample name,T-3", "Retention time (min),Area,Name", *rows])
            self.upload("GC-4", content.encode(), f"T-3 ({run}) =&;.csv")
        return self.report("T-3")

    def change_everything(self):
        """None of this may show in the pack of a report that was issued before it."""
        for code in ("B-105", "T-1", "T-2", "EO-204"):
            review.reopen(self.reviewer, sample(code), reason="Later.")
        self.edit(analysis("B-105").determinations.last().chromatogram, "isobutanol")
        determinations.exclude(self.analyst, analysis("B-105").determinations.first(), reason="Later.")
        registration.correct(self.analyst, sample("T-1"), {"dilution": D(3), "code": "T-9"}, reason="Later.")
        series.correct_dilution(self.analyst, analysis("T-9").series.first(), D(30), reason="Later.")
        registration.choose_analytes(self.analyst, analysis("T-9"), ["acetone"], reason="Later.")
        setup.set_up(
            self.analyst,
            analysis("EO-204"),
            {"mass_added": D("0.5")},
            {1: {"role": "added"}},
            reason="Later.",
        )
        masses = {"linalool": D("0.50"), "nonan-2-one": D("0.49")}
        factors.add_runs(
            self.analyst, analysis("T-2").factors, masses, areas={"linalool": D(1003), "nonan-2-one": D(900)}
        )
        line = Calibration.objects.get()
        self.edit(line.injections.last().chromatogram, "methanol")
        queue.drain()
        calibration.withdraw_calibration(self.analyst, line, reason="Later.")
        calibration.withdraw(self.analyst, Mix.objects.get(code="MIX-1"), reason="Later.")
        queue.drain()
