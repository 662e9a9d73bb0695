from collections.abc import Iterator
from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit.admin_bases import MethodFilter, ReadOnlyAdmin, ServiceAction
from lims.audit.desk import Task, needs_qa
from lims.core.words import say
from lims.quality import services
from lims.quality.forms import CauseForm, LimitsForm
from lims.quality.models import (
    CHART_PARTS,
    Chart,
    ControlMaterial,
    Limits,
    Signal,
    open_signals,
)

ON_THE_DESK = 10
ITS_CHART = tuple(f"chart__{part}" for part in CHART_PARTS)


@needs_qa
def _signals() -> Iterator[Task]:
    signals = list(open_signals()[: ON_THE_DESK + 1])
    for signal in signals[:ON_THE_DESK]:
        text = gettext("{chart}: {signal} Record the cause and the action.")
        words = text.format(chart=signal.chart, signal=say(signal.text))
        yield Task(words, signal.get_absolute_url(), "bad" if signal.is_action else "warn")
    if len(signals) > ON_THE_DESK:
        yield Task(gettext("More chart signals are open."), f"{reverse('quality:signals')}?open")


def _withdrawal(service: Any) -> ServiceAction:
    return ServiceAction("withdraw", _("Withdraw"), service, applies=lambda record: not record.withdrawn)


class QualityAdmin(ReadOnlyAdmin):
    def links(self, record: Any) -> list[tuple[Any, str]]:
        return [(_("Open its page"), record.get_absolute_url())] if record else []


@admin.register(Chart)
class ChartAdmin(QualityAdmin):
    list_display = ("name", "kind", "material", "method", "instrument")
    list_filter = ("kind", ("method__key", MethodFilter), "instrument")
    list_select_related = CHART_PARTS
    search_fields = ("analyte", "material__name")
    exclude = ("identity",)
    service_actions = [ServiceAction("fix_limits", _("Fix the limits"), services.fix_limits, form=LimitsForm)]  # type: ignore[arg-type]

    @admin.display(description=_("analyte"), ordering="analyte")
    def name(self, chart: Chart) -> str:
        return chart.name


@admin.register(Limits)
class LimitsAdmin(QualityAdmin):
    list_display = ("chart", "since", "basis", "sigma", "relative", "fixed_by", "withdrawn")
    list_filter = ("basis", "chart__kind", "chart__instrument")
    list_select_related = ("fixed_by", *ITS_CHART)
    search_fields = ("chart__analyte", "reason")
    exclude = ("worked",)
    service_actions = [_withdrawal(services.withdraw_limits)]

    def links(self, record: Any) -> list[tuple[Any, str]]:
        return super().links(record) or [
            (_("Choose charts to fix limits for"), reverse("admin:quality_chart_changelist"))
        ]


class OpenFilter(admin.SimpleListFilter):
    title = _("state")
    parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("open", _("open")), ("closed", _("closed"))]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(closed_at__isnull=self.value() == "open") if self.value() else queryset


@admin.register(Signal)
class SignalAdmin(QualityAdmin):
    list_display = ("chart", "what", "at", "closed_at", "cause")
    list_filter = (OpenFilter, "chart__kind", "chart__instrument")
    list_select_related = ITS_CHART
    search_fields = ("chart__analyte", "cause", "action_taken")
    fields = ("chart", "what", "at", "raised_at", "cause", "action_taken", "closed_by", "closed_at")
    service_actions = [
        ServiceAction(
            "close",
            _("Record cause and action"),
            services.close_signal,
            form=CauseForm,
            applies=lambda signal: not signal.closed_at,
        )
    ]

    @admin.display(description=_("what happened"))
    def what(self, signal: Signal) -> str:
        return say(signal.text)


@admin.register(ControlMaterial)
class ControlMaterialAdmin(QualityAdmin):
    list_display = ("name", "method", "product", "code_start", "since", "withdrawn")
    list_select_related = ("method",)
    search_fields = ("name", "product", "code_start")
    exclude = ("values",)
    service_actions = [_withdrawal(services.withdraw_material)]

    def links(self, record: Any) -> list[tuple[Any, str]]:
        return super().links(record) or [(_("Add a control material"), reverse("quality:add_material"))]
