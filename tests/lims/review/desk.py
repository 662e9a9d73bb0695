"""Samples at each stage of review. The chromatograms are simulated."""

import io
from decimal import Decimal

from pypdf import PdfReader

from lims.jobs import queue
from lims.review import services
from lims.review.gathering import gather
from lims.samples import determinations, registration
from lims.samples.models import Sample
from methods.signals import SimulatedPeak
from tests.lab import BEER, PASSWORD
from tests.lims.calibration.bench import ANALYTES, RESPONSE, Bench, at, day
from tests.lims.injections import kit


def fresh(record):
    return type(record).objects.get(pk=record.pk)


def register(user, code="B-17", method=BEER, **details):
    return registration.register(user, Sample(code=code, **details), [method])


def entered(user, code="B-17", values=("10.2", "10.4"), **details):
    sample = register(user, code, **details)
    for value in values:
        determinations.enter(user, sample.analyses.get(), {"methanol": value})
    queue.drain()
    return fresh(sample)


def submitted(user, code="B-17", **details):
    sample = entered(user, code, **details)
    services.submit(user, sample)
    return sample


def sign(user, sample):
    """As someone does who has just read the review page."""
    return services.approve(user, sample, shown=gather(fresh(sample)).sha256, password=PASSWORD)


def reported(analyst, reviewer, sample):
    services.submit(analyst, sample)
    approval = sign(reviewer, sample)
    queue.drain()
    sample.refresh_from_db()
    return approval.reports.get()


def pdf_pages(pdf):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]


def pdf_text(pdf):
    return " ".join(pdf_pages(pdf))


class TraceBench(Bench):
    """Its injections come as traces, so that they can be integrated and drawn."""

    rate_hz, end_min = 10, 14

    def arrive(self, when, concentrations, name="run"):
        areas = {key: RESPONSE * float(value) for key, value in concentrations.items() if value} | {
            "ethanol": 2e5
        }
        peaks = [SimulatedPeak(kit.RETENTION[key], area, 1.0, 0.3) for key, area in areas.items()]
        channel = kit.trace_channel(peaks, end_min=self.end_min, rate_hz=self.rate_hz)
        return kit.arrive(self.gc, channel, name=name, at=when)


def injected(bench, code="B-17", names=None, minute=0, found=None, **details):
    """Two injections, on the day of the bench's calibration, of a beer with 10 mg/dm³ of everything."""
    sample = register(bench.user, code, **{"received_on": day(3)} | details)
    for later, name in zip((0, 30), names or (code, f"{code}_2"), strict=True):
        amounts = dict.fromkeys(ANALYTES, Decimal(10)) | (found or {})
        injection = bench.arrive(at(3, 10, minute + later), amounts)
        injection.name, injection.folded_name = name, name.casefold()
        injection.save()
        determinations.assign(bench.user, injection, sample.analyses.get())
    queue.drain()
    return fresh(sample)
