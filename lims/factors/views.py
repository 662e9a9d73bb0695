from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lims.core import live
from lims.core.forms import ReasonForm
from lims.core.views import ActionView, RecordAction, page_of
from lims.factors import forms, services
from lims.factors.models import FactorSet
from lims.factors.working import Worked


def set_list(request: HttpRequest) -> HttpResponse:
    page = page_of(request, FactorSet.objects.select_related("method"), 50)
    return render(request, "factors/list.html", {"page_obj": page})


def set_page(request: HttpRequest, pk: int) -> HttpResponse:
    factor_set = get_object_or_404(FactorSet, pk=pk)
    state = live.fingerprint(
        list(factor_set.runs.values_list("chromatogram__current", "chromatogram__problem"))
    )
    context = {"set": factor_set, "state": state}
    return live.unchanged(request, state) or render(
        request, "factors/detail.html", {**context, "worked": Worked(factor_set)}
    )


class MakeSet(ActionView):
    form_class = forms.SetForm
    title = _("New set of factors")
    button = _("Next: the weighings")

    def act(self, form: forms.SetForm) -> str:
        data = form.cleaned_data
        factor_set = services.make_set(self.user, data["method"], data["name"], data["standard"])
        return reverse("factors:add_runs", args=[factor_set.pk])


class AddRuns(RecordAction):
    model = FactorSet
    form_class = forms.RunsForm
    template_name = "factors/runs.html"
    title = _("Add injections of the mix")
    intro = _(
        "Give the masses in any one unit, or as percentages. A suggested row without a mass is left out."
    )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "factor_set": self.record}

    def act(self, form: forms.RunsForm) -> FactorSet:
        return services.add_runs(self.user, self.record, **form.cleaned_data)


class Withdraw(RecordAction):
    model = FactorSet
    form_class = ReasonForm
    title = _("Withdraw the factors")
    intro = _("Results that rest on them go on hold.")
    button = _("Withdraw")

    def act(self, form: ReasonForm) -> FactorSet:
        return services.withdraw(self.user, self.record, **form.cleaned_data)
