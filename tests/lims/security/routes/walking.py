"""Every route of the URL configuration, with real records in its address."""

import copy
import re
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.contrib.contenttypes.models import ContentType
from django.urls import URLResolver, get_resolver, reverse

from lims.demo import handouts
from tests.lab import BEER
from tests.lims.security.routes.scene import undone

# What a page's id stands for. The longest start of the address decides.
MODELS = {
    "audit/": "audit.Entry",
    "calibration/": "calibration.Calibration",
    "calibration/blanks/": "injections.Chromatogram",
    "calibration/checks/": "calibration.StabilityCheck",
    "channels/": "injections.Channel",
    "charts/": "quality.Chart",
    "charts/limits/": "quality.Limits",
    "charts/materials/": "quality.ControlMaterial",
    "charts/signals/": "quality.Signal",
    "chromatograms/": "injections.Chromatogram",
    "comparisons/": "comparisons.Comparison",
    "comparisons/analyses/": "samples.Analysis",
    "comparisons/samples/": "comparisons.SampleComparison",
    "equipment/balances/": "equipment.Balance",
    "equipment/columns/": "equipment.Column",
    "equipment/conditions/": "equipment.RunConditions",
    "equipment/instruments/": "equipment.Instrument",
    "equipment/logbook/": "equipment.LogbookEntry",
    "equipment/verifications/": "equipment.Verification",
    "factors/": "factors.FactorSet",
    "files/": "injections.RawFile",
    "history/": "samples.Sample",
    "injections/": "injections.Injection",
    "methods/": "catalogue.MethodVersion",
    "mixes/": "calibration.Mix",
    "mixes/lots/": "calibration.ReagentLot",
    "mixes/solvents/": "calibration.Solvent",
    "qualification/chromatograms/": "injections.Chromatogram",
    "qualification/columns/": "equipment.Column",
    "qualification/injections/": "injections.Injection",
    "qualification/ladders/": "qualification.Ladder",
    "qualification/mixes/": "qualification.EsterMix",
    "qualification/runs/": "qualification.Run",
    "qualification/tests/": "qualification.Trial",
    "reports/": "reports.Report",
    "reports/calibrations/": "calibration.Calibration",
    "reports/comparisons/": "comparisons.Comparison",
    "reports/qualifications/": "qualification.Run",
    "reports/sample-comparisons/": "comparisons.SampleComparison",
    "reports/samples/": "samples.Sample",
    "reprocessing/": "injections.Reprocessing",
    "retention-times/": "injections.RetentionTable",
    "review/": "samples.Sample",
    "review/calibrations/": "calibration.Calibration",
    "review/factors/": "factors.FactorSet",
    "review/mixes/": "calibration.Mix",
    "review/signatures/": "review.Decision",
    "rooms/": "equipment.Room",
    "rooms/readings/": "equipment.RoomReading",
    "samples/": "samples.Sample",
    "samples/analyses/": "samples.Analysis",
    "samples/determinations/": "samples.Determination",
    "samples/deviations/": "samples.Deviation",
    "samples/results/": "samples.Evaluation",
    "specifications/": "specifications.Specification",
    "uploads/": "intake.Upload",
    "uploads/instruments/": "equipment.Instrument",
}
# Where not just any record will do, by the start of the route's name.
ONLY = {
    "api:blank": {"injection__purpose": "blank"},
    "api:method-": {"status": "draft"},
    "api:review-cancel": {"code": "E-2"},
    "api:review-": {"code": "S-1"},
    "api:upload": {"instrument__code": "GC-1"},
    "audit:entry": {"model": "samples.sample"},
    "calibration:blank": {"injection__purpose": "blank"},
    "catalogue:": {"status": "draft"},
    "injections:candidate": {"method__key": BEER, "injection__purpose": "sample"},
    "review:cancel": {"code": "E-2"},
    "review:one": {"code": "S-1"},
    "review:return": {"code": "S-1"},
    "review:signature": {"kind": "approved"},
    "specifications:": {"status": "draft"},
}
ARGUMENTS = {
    "app_label": "accounts",
    "ending": "csv",
    "index": 0,
    "key": "iso-7359",
    "kind": "samples.sample",
    "revision": 1,
}


@dataclass(frozen=True)
class Route:
    name: str
    pattern: str
    view: Any

    @property
    def is_api(self):
        return self.name.startswith("api:") or self.name == "api-schema"

    @property
    def methods(self):
        if actions := getattr(self.view, "actions", None):
            return [method for method in actions if method != "head"]
        if self.name == "injections:candidate":  # its form is on the chromatogram's page
            return ["post"]
        return ["get"] if self.pattern.startswith("api/") else ["get", "post"]

    @property
    def parameters(self):
        return re.findall(r"<(?:\w+:)?(\w+)>", self.pattern)

    def record(self):
        if self.is_api:
            model = self.view.cls.queryset.model
        elif admin := getattr(self.view, "model_admin", None):
            model = admin.model
        else:
            starts = [start for start in MODELS if self.pattern.startswith(start)]
            assert starts, f"Add to MODELS what the id in {self.pattern} stands for."
            model = apps.get_model(MODELS[max(starts, key=len)])
        only = next((only for start, only in ONLY.items() if self.name.startswith(start)), {})
        return model._base_manager.filter(**only).earliest("pk")

    def arguments(self):
        if self.name == "admin:view_on_site":
            sample = apps.get_model("samples.Sample").objects.earliest("pk")
            return {"content_type_id": ContentType.objects.get_for_model(sample).pk, "object_id": sample.pk}
        known = ARGUMENTS | {"name": handouts.names()[0]}
        if self.name == "qualification:type_figures":
            known["kind"] = self.record().trials.earliest("pk").kinds[0]
        return {name: known[name] if name in known else self.record().pk for name in self.parameters}

    def url(self):
        return reverse(self.name, kwargs=self.arguments())


def _walk(patterns, start="", namespace=""):
    for each in patterns:
        pattern = start + str(each.pattern).lstrip("^")
        if isinstance(each, URLResolver):
            yield from _walk(
                each.url_patterns, pattern, f"{each.namespace}:" if each.namespace else namespace
            )
        elif each.name or namespace != "admin:":  # the admin's unnamed routes only add a slash, or redirect
            yield Route(f"{namespace}{each.name}", pattern, each.callback)


ROUTES = list(_walk(get_resolver().url_patterns))


def call(client, method, url, body=None, **options):
    """One request, after which the lab and the client's cookies are as before."""
    cookies = copy.deepcopy(client.cookies)
    with undone():
        response = getattr(client, method)(url, body, **options)
        if response.streaming:
            response.getvalue()
    client.cookies = cookies
    return response
