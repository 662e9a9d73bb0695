"""For QA to look through and withdraw. Things are made on the lab's own pages."""

from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lims.audit.admin_bases import AuditedAdmin, MethodFilter, ReadOnlyAdmin, ServiceAction
from lims.audit.desk import Task, needs_qa
from lims.calibration import models, services, todo
from lims.calibration.views.shared import CONSEQUENCES
from lims.core.words import say


def withdrawal(model: Any, service: Any = services.withdraw) -> list[ServiceAction]:
    def applies(record: Any) -> bool:
        return not record.withdrawn

    return [ServiceAction("withdraw", _("Withdraw"), service, CONSEQUENCES[model], applies=applies)]


@admin.register(models.ReagentLot)
class LotAdmin(AuditedAdmin):
    list_display = ["substance", "number", "supplier", "purity_pct", "expires_on", "withdrawn"]
    search_fields = ["substance", "number", "supplier"]
    sortable_by = ["substance", "number", "supplier", "expires_on"]  # numbers are stored as text
    service_actions = withdrawal(models.ReagentLot)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def save_record(self, user: Any, record: Any, form: Any, *, reason: str) -> None:
        services.add_lot(user, record)


@admin.register(models.Solvent)
class SolventAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "method", "made_on", "expires_on", "made_by", "withdrawn"]
    list_select_related = ["method", "made_by"]
    search_fields = ["code"]
    exclude = ["contents", "ethanol_step", "impurities"]
    service_actions = withdrawal(models.Solvent)

    def links(self, record: Any) -> list[tuple[Any, str]]:
        return [] if record else [(_("Make solvents"), reverse("calibration:make_solvents"))]


@admin.register(models.Mix)
class MixAdmin(ReadOnlyAdmin):
    list_display = ["code", "kind", "method", "made_on", "expires_on", "made_by", "withdrawn"]
    list_filter = ["kind", ("method__key", MethodFilter)]
    list_select_related = ["method", "made_by"]
    search_fields = ["code", "certificate"]
    exclude = ["contents", "remarks", "folded_code"]
    service_actions = withdrawal(models.Mix)

    def links(self, record: Any) -> list[tuple[Any, str]]:
        return [] if record else [(_("Weigh a set of mixes"), reverse("calibration:weigh"))]


@admin.register(models.Calibration)
class CalibrationAdmin(ReadOnlyAdmin):
    list_display = ["made_at", "instrument", "method", "made_by", "hold_count", "withdrawn"]
    list_filter = ["instrument", ("method__key", MethodFilter)]
    list_select_related = ["instrument", "method", "made_by"]
    exclude = ["stored_holds"]
    service_actions = withdrawal(models.Calibration, services.withdraw_calibration)

    @admin.display(description=_("holds"))
    def hold_count(self, calibration: models.Calibration) -> int:
        return len(calibration.stored_holds)


@admin.register(models.StabilityCheck)
class CheckAdmin(ReadOnlyAdmin):
    list_display = ["at", "calibration", "mix", "status", "superseded"]
    list_filter = ["status", "superseded", "calibration__instrument"]
    list_select_related = ["calibration__instrument", "mix"]
    fields = ["at", "calibration", "fit", "mix", "status", "superseded"]


@needs_qa
def lapsed_calibrations() -> Iterator[Task]:
    for hold in todo.running_out():
        if hold.code in ("stale_calibration", "stability_failed"):
            yield Task(say(hold.text), hold.url, "bad")
