"""Forms about a sample as a whole."""

from itertools import islice
from typing import Any

from django.contrib import messages
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from lims.core import live
from lims.core.forms import ReasonForm
from lims.core.roles import QA, REVIEWERS
from lims.core.views import ActionView, RecordAction, show_refusal
from lims.core.words import say
from lims.samples import deviations, forms, registration, sheets
from lims.samples.models import Analysis, Deviation, Sample

MOST_FAULTS = 20


class Register(ActionView):
    form_class = forms.RegisterForm
    template_name = "samples/register.html"
    title = _("Register a sample")
    button = _("Register")

    def get_initial(self) -> dict[str, Any]:
        return {"code": self.request.GET.get("code", ""), "methods": registration.usual_methods()}

    def act(self, form: forms.RegisterForm) -> Sample:
        details = {name: form.cleaned_data[name] for name in registration.DETAILS}
        return registration.register(self.user, Sample(**details), form.cleaned_data["methods"])


class RegisterMany(ActionView):
    form_class = forms.PasteForm
    template_name = "samples/paste.html"
    title = _("Register many samples")
    intro = _(
        "Copy the rows from a spreadsheet. These headings are understood: Code, Name, Product, Batch, "
        "Customer, Sampled, Received, Dilution, Preparation, Notes. "
        "A row without a code gets the next number."
    )

    def get_initial(self) -> dict[str, Any]:
        return {"methods": registration.usual_methods()}

    def form_valid(self, form: Any) -> Any:
        seen = live.fingerprint(list(form.records))
        if form.cleaned_data["seen"] == seen:
            return super().form_valid(form)
        rows = sheets.samples_of(form.records)
        for fault in islice(registration.faults(rows), MOST_FAULTS):
            show_refusal(form, fault)
        form.data["seen"] = "" if form.errors else seen
        return self.render_to_response(self.get_context_data(form=form, rows=() if form.errors else rows))

    def act(self, form: forms.PasteForm) -> str:
        rows = sheets.samples_of(form.records)
        count = len(registration.register_many(self.user, rows, form.cleaned_data["methods"]))
        done = ngettext("{count} sample registered.", "{count} samples registered.", count)
        messages.success(self.request, done.format(count=count))
        return reverse("samples:list")


class SampleAction(RecordAction):
    model = Sample


class Correct(SampleAction):
    form_class = forms.CorrectForm
    template_name = "samples/register.html"
    title = _("Correct the sample's details")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.record}

    def act(self, form: forms.CorrectForm) -> Sample:
        changes = {name: form.cleaned_data[name] for name in form.changed_data}
        return registration.correct(self.user, self.record, changes, reason=form.cleaned_data["reason"])


class AddMethod(SampleAction):
    form_class = forms.AddMethodForm
    title = _("Add a method")

    def act(self, form: forms.AddMethodForm) -> Analysis:
        return registration.add_method(self.user, self.record, form.cleaned_data["methods"])


class AcceptHolds(SampleAction):
    form_class = forms.DeviationForm
    roles = REVIEWERS
    title = _("Accept holds")
    intro = _("This records a deviation: the results can then be approved, though the hold's cause remains.")
    button = _("Record the deviation")

    def get_form(self, form_class: Any = None) -> Any:
        form: Any = super().get_form(form_class)
        holds = [
            hold for hold in deviations.open_holds(self.record) if deviations.may_accept(self.user, hold)
        ]
        form.fields["holds"].choices = [(hold.key, say(hold.text)) for hold in holds]
        return form

    def act(self, form: forms.DeviationForm) -> Sample:
        deviations.accept(
            self.user, self.record, form.cleaned_data["holds"], reason=form.cleaned_data["reason"]
        )
        return self.record


class WithdrawDeviation(RecordAction):
    model = Deviation
    form_class = ReasonForm
    roles = QA
    title = _("Withdraw the deviation")
    button = _("Withdraw")

    @property
    def intro(self) -> str:
        return say(self.record.hold_text)

    def back(self) -> Sample:
        return self.record.sample

    def act(self, form: ReasonForm) -> Deviation:
        return deviations.withdraw(self.user, self.record, reason=form.cleaned_data["reason"])
