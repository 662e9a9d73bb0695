"""Packs of every kind, made once from the demo lab and a few more simulated samples."""

import io

import pytest
from django.db import transaction

from lims.demo import filling, history
from lims.packs import packing
from lims.reports.models import Report
from tests.lims.packs import cases


def packed(report):
    target = io.BytesIO()
    packing.write(Report.objects.get(pk=report.pk), target)
    return target.getvalue()


@pytest.fixture(scope="session")
def packs(django_db_setup, django_db_blocker):
    """Zips by name. The database is empty again afterwards."""
    with django_db_blocker.unblock(), transaction.atomic():
        filling.prepare(lambda *step: None)
        demos = Report.objects.exclude(sample__code__in=history.CODES[1:])  # the control runs are alike
        made = {f"{each.sample.code} r{each.approval.revision}": packed(each) for each in demos}
        more = cases.Cases()
        reports = dict(more.reports())
        made |= {name: packed(report) for name, report in reports.items()}
        more.change_everything()
        made |= {f"{name}, later": packed(report) for name, report in reports.items()}
        transaction.set_rollback(True)
    return made
