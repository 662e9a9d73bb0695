from django.contrib import messages
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from lims.audit.models import Entry
from lims.core.live import fingerprint, unchanged
from lims.core.roles import QA, has_role
from lims.intake import today
from lims.jobs import queue
from lims.jobs.models import Job


def home(request: HttpRequest) -> HttpResponse:
    if not request.lab.pk and has_role(request.user, QA):  # type: ignore[attr-defined]
        # Made by `createsuperuser`. Files read before the zone is set would keep the wrong times.
        messages.warning(request, gettext("First name the lab and choose its time zone."))
        return redirect("admin:accounts_lab_add")
    # Every change that the page could show is on the audit trail, or is the end of a job.
    unfinished = Job.objects.exclude(status=Job.Status.FAILED).count()
    state = fingerprint(Entry.objects.aggregate(Max("pk")), unfinished, timezone.localdate())
    return unchanged(request, state) or render(
        request,
        "intake/home.html",
        {"state": state, "unfinished_jobs": unfinished, **today.lists(request.user)},
    )


@require_POST
def retry_jobs(request: HttpRequest) -> HttpResponse:
    queue.retry_failed(request.user)
    return redirect("home")
