from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit import trail
from lims.catalogue.forms import DecisionForm
from lims.catalogue.models import MethodVersion, method_choices
from lims.core.forms import ReasonForm
from lims.core.roles import QA
from lims.core.translations.examples import example_name
from lims.core.views import ActionView, RecordAction
from lims.specifications import forms, services
from lims.specifications.models import Specification, Status
from methods import specifications as science
from methods.differences import differences


def examples() -> dict[str, science.Profile]:
    return {
        profile.name: profile for fats in (False, True) for profile in science.example_profiles(fats=fats)
    }


def specification_list(request: HttpRequest) -> HttpResponse:
    context = {
        "specifications": Specification.objects.all(),
        "methods": dict(method_choices()),
        "examples": examples(),
    }
    return render(request, "specifications/list.html", context)


def specification_page(request: HttpRequest, pk: int) -> HttpResponse:
    specification = get_object_or_404(Specification, pk=pk)
    versions = Specification.versions(specification.product, specification.method_key)
    earlier = versions.filter(number__lt=specification.number).first()
    context = {
        "specification": specification,
        "method": MethodVersion.latest(specification.method_key),
        "rule": dict(forms.RULES)[specification.definition.rule],
        "versions": versions,
        "earlier": earlier,
        "changes": differences(earlier.definition, specification.definition) if earlier else (),
    }
    return render(request, "specifications/detail.html", context)


class Draft(ActionView):
    form_class: Any = forms.EditForm
    template_name = "specifications/edit.html"
    roles = QA
    title = _("New specification")
    button = _("Save the draft")

    def get_initial(self) -> dict[str, Any]:
        if example := examples().get(self.request.GET.get("example", "")):
            product = example_name(example.name)
            source = f"{example_name(example.standard)} {example.edition}".strip()
            return {"product": product, "source": source, **forms.as_rows(example.specification)}
        return {"product": self.request.GET.get("product", "")}

    def act(self, form: Any) -> Any:
        data = form.cleaned_data
        return services.draft(
            self.user, data["product"], data["method_key"], form.definition(), data["source"]
        )


class Import(Draft):
    form_class = forms.ImportForm
    template_name = "core/table_form.html"
    title = _("Import a specification")
    intro = _("A row for each limit, under the headings Analyte, Min and Max.")

    def act(self, form: Any) -> Any:
        draft = super().act(form)
        if skipped := form.records.skipped_lines:  # a last row "Total" may well be meant as a limit
            text = gettext("These lines were taken for titles or totals, and left out: {lines}.")
            messages.warning(self.request, text.format(lines=", ".join(map(str, skipped))))
        return draft


class SpecificationAction(RecordAction):
    model = Specification
    form_class: Any = ReasonForm
    roles = QA

    def get_initial(self) -> dict[str, Any]:
        return {"shown": trail.revision(self.record)}


class Revise(SpecificationAction):
    form_class = forms.EditForm
    template_name = "specifications/edit.html"
    button = _("Save the draft")

    @property
    def title(self) -> Any:
        return _("Edit the draft") if self.record.status == Status.DRAFT else _("Draft the next version")

    def get_initial(self) -> dict[str, Any]:
        about = {name: getattr(self.record, name) for name in ("product", "method_key", "source")}
        method = MethodVersion.latest(self.record.method_key).definition
        return super().get_initial() | about | forms.as_rows(self.record.definition, method)

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        form.fields["product"].disabled = form.fields["method_key"].disabled = True
        return form

    def act(self, form: Any) -> Specification:
        data = form.cleaned_data
        return services.revise(self.user, self.record, form.definition(), data["source"], shown=data["shown"])


class Approve(SpecificationAction):
    form_class = DecisionForm
    title = _("Approve the specification")
    intro = _(
        "Check each limit against the product standard first. "
        "It then applies to every sample of this product that is not signed yet."
    )
    button = _("Approve")

    def act(self, form: DecisionForm) -> Specification:
        return services.approve(self.user, self.record, **form.cleaned_data)


class Retire(SpecificationAction):
    title = _("Retire the specification")
    button = _("Retire")

    def act(self, form: ReasonForm) -> Specification:
        return services.retire(self.user, self.record, **form.cleaned_data)
