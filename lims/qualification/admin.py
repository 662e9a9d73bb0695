from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit.admin_bases import ReadOnlyAdmin, ServiceAction
from lims.audit.desk import Task, needs_qa
from lims.core.words import cited, say
from lims.equipment.history import installed_now
from lims.qualification import models, overview, services
from lims.qualification.forms.runs import EndForm
from lims.qualification.status import State
from lims.qualification.views.runs import End
from lims.qualification.views.shared import Withdraw

WITHDRAW = ServiceAction(
    "withdraw", _("Withdraw"), services.withdraw, Withdraw.intro, applies=lambda record: not record.withdrawn
)


@admin.register(models.Run)
class RunAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "instrument", "tested_at", "status", "valid_until", "ended_at", "withdrawn"]
    list_filter = ["status", "column", "instrument"]
    list_select_related = ["column", "instrument", "method"]
    search_fields = ["column__code"]
    service_actions = [
        ServiceAction(
            "end",
            End.title,
            services.end_qualification,
            End.intro,
            EndForm,
            applies=lambda run: (
                run.status == models.Run.Status.QUALIFIED and not (run.ended_at or run.withdrawn)
            ),
        ),
        WITHDRAW,
    ]


@admin.register(models.Ladder, models.EsterMix)
class SeriesAdmin(ReadOnlyAdmin):
    list_display = ["at", "column", "instrument", "confirmed_by", "withdrawn"]
    list_filter = ["column", "instrument"]
    list_select_related = ["column", "instrument", "confirmed_by"]
    search_fields = ["column__code"]
    exclude = ["programme", "proposal", "problem"]
    service_actions = [WITHDRAW]


@admin.register(models.LibraryEntry)
class LibraryAdmin(ReadOnlyAdmin):
    """The lab's changes to the shipped library."""

    list_display = ["name", "phase", "index", "cas"]
    list_filter = ["phase"]
    search_fields = ["name", "cas"]
    sortable_by = ["name", "phase"]  # numbers are stored as text

    def links(self, record: Any) -> list[tuple[Any, str]]:
        return [(_("Edit or import in the index library"), reverse("qualification:library"))]


@needs_qa
def columns_out_of_qualification() -> Iterator[Task]:
    columns = [entry.column for entry in installed_now() if entry.column]
    runs = list(models.Run.with_trials().filter(column__in=columns, withdrawn=""))
    tested = {run.column for run in runs}
    for each in overview.standings(tested, runs) if tested else ():
        if each.standing.state in (State.FAILED, State.LAPSED):
            text = gettext("Column {column}, {method}: {why}").format(
                column=each.column, method=cited(each.version.designation), why=say(each.standing.text)
            )
            yield Task(
                text, each.column.get_absolute_url(), "bad" if each.standing.state == State.FAILED else "warn"
            )
