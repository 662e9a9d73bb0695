"""Papers and spreadsheets as answers, for pages and the API alike."""

import io
import re

from django.db.models import QuerySet
from django.http import FileResponse, HttpResponseBase, QueryDict, StreamingHttpResponse
from django.utils import timezone

from lims.core.errors import Refused
from lims.reports import export
from lims.reports.models import Report
from lims.samples.filters import SampleFilter
from lims.samples.models import Sample

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def pdf(content: bytes, name: str, *, attached: bool = False) -> FileResponse:
    name = re.sub(r"[^\w.-]+", "-", name).strip(".-")
    return FileResponse(io.BytesIO(content), as_attachment=attached, filename=f"{name}.pdf")


def issued(report: Report) -> FileResponse:
    """One that may no longer be relied on says so in its file name; its bytes stay as issued."""
    if report.status != Report.Status.ISSUED:
        raise Refused("Report {number} has not been issued.", number=report.number)
    valid = report.standing == Report.Standing.VALID
    return pdf(
        report.read(), report.number if valid else f"{report.number} {report.standing.label}", attached=True
    )


def filtered(query: QueryDict) -> QuerySet[Sample]:
    """A filter that is not understood must not widen the choice unseen."""
    filters = SampleFilter(query, Sample.objects.all())
    if not filters.is_valid():
        raise Refused("This filter is not understood: {names}.", names=list(filters.errors))
    return filters.qs


def spreadsheet(samples: QuerySet[Sample], kind: str) -> HttpResponseBase:
    rows, name = export.rows(samples), f"results-{timezone.localdate()}.{kind}"
    if kind == "xlsx":
        return FileResponse(
            io.BytesIO(export.as_xlsx(rows)), as_attachment=True, filename=name, content_type=XLSX
        )
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return StreamingHttpResponse(export.as_csv(rows), content_type="text/csv; charset=utf-8", headers=headers)
