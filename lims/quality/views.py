"""Pages of the charts, their signals and the control materials."""

from collections import defaultdict
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from lims.audit import trail
from lims.core.forms import ReasonForm
from lims.core.roles import QA
from lims.core.views import ActionView, RecordAction, page_of
from lims.quality import drawing, presenting, services
from lims.quality.forms import CloseForm, LimitsForm, MaterialForm
from lims.quality.models import (
    Chart,
    ControlMaterial,
    Limits,
    Signal,
    listed_charts,
    listed_signals,
    open_signals,
)
from lims.samples.presenting import analyte_name
from methods.working import unit_text

PAGE = 50
CHARTS_ON_A_PAGE = 600


def chart_list(request: HttpRequest) -> HttpResponse:
    order = ("method__key", "instrument__code", "kind", "material", "unit", "size", "pk")
    charts = listed_charts().filter(Q(material=None) | Q(material__withdrawn="")).order_by(*order)
    # A method's text is long, so it is read once and not with every chart.
    charts = charts.select_related(None).select_related("instrument", "material").prefetch_related("method")
    page = page_of(request, charts, CHARTS_ON_A_PAGE)
    signals = Signal.objects.filter(closed_at=None)
    tones = dict.fromkeys(signals.values_list("chart", flat=True), "warn")
    tones |= dict.fromkeys(signals.filter(rule="action").values_list("chart", flat=True), "bad")
    groups: dict[Any, dict[Any, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for chart in page:
        groups[chart.method.designation, chart.place][chart.subject, unit_text(chart.unit)].append(
            (chart, tones.get(chart.pk))
        )
    context = {
        "page_obj": page,
        "groups": [(title, list(rows.items())) for title, rows in groups.items()],
        "materials": ControlMaterial.objects.filter(withdrawn="").select_related("method")[:PAGE],
    }
    return render(request, "quality/charts.html", context)


def chart_page(request: HttpRequest, pk: int) -> HttpResponse:
    chart = get_object_or_404(listed_charts(), pk=pk)
    pages = Paginator(presenting.with_owners(chart).reverse(), presenting.SHOWN)
    pages.count = presenting.count(chart)
    page = pages.get_page(request.GET.get("page"))
    rows = presenting.rows(chart, page)
    context = {
        "chart": chart,
        "unit": unit_text(chart.unit),
        "page_obj": page,
        "rows": rows,
        "svg": drawing.svg(chart, rows[::-1]) if rows else "",
        "signals": listed_signals().filter(chart=chart)[:PAGE],
        "open": open_signals().filter(chart=chart)[:PAGE],
        "periods": chart.limits.select_related("fixed_by")[:PAGE],
    }
    return render(request, "quality/chart.html", context)


def signal_list(request: HttpRequest) -> HttpResponse:
    signals = open_signals() if "open" in request.GET else listed_signals()
    page = page_of(request, signals, PAGE)
    return render(request, "quality/signals.html", {"page_obj": page, "only_open": "open" in request.GET})


def signal_page(request: HttpRequest, pk: int) -> HttpResponse:
    signal = get_object_or_404(listed_signals(), pk=pk)
    rows, sources = presenting.around(signal), {source for source, *_ in signal.evidence}
    context = {
        "signal": signal,
        "chart": signal.chart,
        "unit": unit_text(signal.chart.unit),
        "rows": [row for row in reversed(rows) if row.point.source in sources],
        "svg": drawing.svg(signal.chart, rows, sources) if rows else "",
        "changed": presenting.changed_since(signal, rows),
    }
    return render(request, "quality/signal.html", context)


def material_page(request: HttpRequest, pk: int) -> HttpResponse:
    material = get_object_or_404(ControlMaterial, pk=pk)
    method, charts = material.method.definition, list(listed_charts().filter(material=material))
    rows = [
        (analyte_name(method, key), value, [chart for chart in charts if chart.analyte == key])
        for key, value in material.assigned.items()
    ]
    return render(
        request, "quality/material.html", {"material": material, "rows": rows, "unit": unit_text(method.unit)}
    )


class QaAction(RecordAction):
    roles = QA


class Close(QaAction):
    model = Signal
    form_class = CloseForm
    title = _("Record cause and action")
    intro = _("This closes the signal, and lifts any hold that it has put on results.")
    button = _("Close the signal")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "signal": self.record}

    def act(self, form: CloseForm) -> Signal:
        others = form.cleaned_data.pop("others", ())
        with trail.writing():
            for signal in (self.record, *others):
                services.close_signal(self.user, signal, **form.cleaned_data)
        return self.record


class FixLimits(QaAction):
    model = Chart
    form_class = LimitsForm
    title = _("Fix the limits")
    intro = _("They hold from the day you give until the next limits begin.")

    def act(self, form: LimitsForm) -> Limits:
        return services.fix_limits(self.user, self.record, **form.cleaned_data)


class WithdrawLimits(QaAction):
    model = Limits
    form_class = ReasonForm
    title = button = _("Withdraw the limits")
    intro = _("Their points are judged again by the limits before them.")

    def act(self, form: ReasonForm) -> Limits:
        return services.withdraw_limits(self.user, self.record, **form.cleaned_data)


class WithdrawMaterial(QaAction):
    model = ControlMaterial
    form_class = ReasonForm
    title = button = _("Withdraw the material")
    intro = _("For one that was entered wrongly: its points go. If it is used up, just add the next lot.")

    def act(self, form: ReasonForm) -> ControlMaterial:
        return services.withdraw_material(self.user, self.record, **form.cleaned_data)


class AddMaterial(ActionView):
    roles = QA
    template_name = "core/table_form.html"
    form_class = MaterialForm
    title = _("Add a control material")
    intro = _("Test it as an ordinary sample. Each result is charted against its assigned value.")

    def act(self, form: MaterialForm) -> ControlMaterial:
        return services.add_material(self.user, form.material(), form.values())
