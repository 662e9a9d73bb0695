"""Pages of mixes, solvents and reagent lots."""

from functools import cached_property
from typing import Any

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lims.calibration import forms, presenting, provenance, scoped, services
from lims.calibration.models import Mix, ReagentLot, Solvent
from lims.calibration.views.shared import PAGE_SIZE, calibrated_methods
from lims.catalogue.models import MethodVersion
from lims.core.views import ActionView, RecordAction, page_of
from lims.core.words import fold

SHOWN_USES = 50


def mixes(request: HttpRequest) -> HttpResponse:
    found = Mix.objects.select_related("method")
    if wanted := request.GET.get("q", "").replace("\0", "").strip():
        found = found.filter(Q(folded_code__contains=fold(wanted)) | Q(code__icontains=wanted))
    page = page_of(request, found.order_by("-made_on", "-series", "pk"), PAGE_SIZE)
    return render(request, "calibration/mixes.html", {"page_obj": page, "wanted": wanted})


def solvents(request: HttpRequest) -> HttpResponse:
    page = page_of(request, Solvent.objects.select_related("method", "lot"), PAGE_SIZE)
    return render(request, "calibration/solvents.html", {"page_obj": page})


def lots(request: HttpRequest) -> HttpResponse:
    return render(
        request, "calibration/lots.html", {"page_obj": page_of(request, ReagentLot.objects.all(), PAGE_SIZE)}
    )


def mix(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Mix.objects.select_related("method", "solvent", "balance", "made_by"), pk=pk)
    names = presenting.analyte_names(record.method.definition)
    made_with = {"series": record.series, "made_on": record.made_on, "withdrawn": record.withdrawn}
    together = Mix.objects.filter(**made_with).order_by("pk")
    columns = [each.concentrations for each in together]
    context = {
        "mix": record,
        "steps": presenting.working(record),
        "together": together,
        "table": [
            (names.get(key, key), [column.get(key) for column in columns]) for key in record.concentrations
        ],
        "weighings": [
            (names.get(each.analyte, each.analyte), each) for each in record.weighings.select_related("lot")
        ],
        "remarks": [finding for finding in record.findings if finding.code != "purity"],
        "holds": []
        if record.withdrawn
        else [hold for _key, hold in scoped.distinct(provenance.mix_holds(record))],
        "injections": record.injections.in_use().with_peaks().reverse()[:SHOWN_USES],
    }
    return render(request, "calibration/mix.html", context)


def solvent(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(Solvent.objects.select_related("method", "lot", "made_by"), pk=pk)
    used_in = record.mixes.select_related("method")[:SHOWN_USES]
    context = {"solvent": record, "steps": presenting.working(record), "mixes": used_in}
    return render(request, "calibration/solvent.html", context)


def lot(request: HttpRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(ReagentLot, pk=pk)
    context = {"lot": record, "mixes": record.mixes.select_related("method")[:SHOWN_USES]}
    return render(request, "calibration/lot.html", context)


class AddLot(ActionView):
    template_name = "calibration/add_lot.html"
    form_class = forms.LotForm
    title = _("Add a reagent lot")
    done = _("The lot is recorded. The weighing form now offers it.")

    def substances(self) -> list[str]:
        methods = (version.definition for version in calibrated_methods())
        return sorted({name for method in methods for name in presenting.analyte_names(method).values()})

    def act(self, form: Any) -> Any:
        services.add_lot(self.user, form.instance)
        return reverse("calibration:lots")


class ForMethod(ActionView):
    """The address names the method, since the form has a row for each of its substances."""

    @cached_property
    def methods(self) -> list[MethodVersion]:
        return calibrated_methods()

    @cached_property
    def version(self) -> MethodVersion:
        key = self.request.GET.get("method")
        for version in self.methods:
            if key in (None, version.key):
                return version
        raise Http404

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "version": self.version}


class MakeSolvents(ForMethod):
    template_name = "calibration/make_solvents.html"
    form_class = forms.SolventsForm
    title = _("Make solvents")
    done = _("The solvents are recorded. The table shows how much ethanol each takes.")

    def act(self, form: Any) -> Any:
        services.make_solvents(self.user, self.version.key, **form.arguments())
        return reverse("calibration:solvents")


class Weigh(ForMethod):
    template_name = "calibration/weigh.html"
    form_class = forms.WeighingForm
    title = _("Weigh a set of mixes")
    button = _("Work out the mixes")
    done = _("The mixes are recorded. Name their injections by these codes, and inject the weakest first.")

    def act(self, form: Any) -> Any:
        return services.weigh_mixes(self.user, self.version.key, **form.arguments())[0]


class AddCertified(ForMethod):
    template_name = "calibration/add_certified.html"
    form_class = forms.CertifiedForm
    title = _("Add a certified mix")
    intro = _("Or any mix whose concentrations were worked out elsewhere.")
    done = _("The mix is recorded.")

    def act(self, form: Any) -> Any:
        return services.add_certified_mix(self.user, self.version.key, **form.arguments())


class Dilute(RecordAction):
    model = Mix
    form_class = forms.DilutionForm
    title = _("Dilute a mix")
    intro = _("The dilution keeps no longer than the mix that it is made from.")
    done = _("The mix is recorded.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "parent": self.record}

    def act(self, form: Any) -> Any:
        return services.dilute_mix(self.user, self.record, **form.cleaned_data)
