"""The pages on which QA starts a method and decides on a version."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit import trail
from lims.catalogue import forms, services
from lims.catalogue.changes import changes_in_words
from lims.catalogue.models import MethodVersion
from lims.core.forms import ReasonForm
from lims.core.roles import QA
from lims.core.views import ActionView, RecordAction
from methods import loading


class New(ActionView):
    roles = QA
    form_class = forms.NewMethodForm
    title = _("New method")
    intro = _(
        "This makes a draft, in which you set the rest. To start from a standard, open it and press “Copy”."
    )
    button = _("Make the draft")

    def act(self, form: forms.NewMethodForm) -> MethodVersion:
        return services.start_method(self.user, form.method())


class Import(ActionView):
    roles = QA
    form_class = forms.ImportForm
    title = _("Import a method")
    intro = _(
        "The file becomes a draft: of a new method or, if its key is known, of that method's next version."
    )
    button = _("Import")

    def act(self, form: forms.ImportForm) -> MethodVersion:
        return services.import_method(
            self.user, form.cleaned_data["file"], reason=form.cleaned_data["reason"]
        )


class OnVersion(RecordAction):
    model = MethodVersion
    roles = QA
    form_class: Any = ReasonForm

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(version=self.record, **kwargs)


class Copy(OnVersion):
    form_class = forms.CopyForm
    title = _("Copy as a method of your own")
    intro = _("The copy is a draft under a new key. The original stays as it is.")
    button = _("Make the draft")

    def act(self, form: forms.CopyForm) -> MethodVersion:
        method = loading.from_json({**loading.to_json(self.record.definition), **form.cleaned_data})
        return services.start_method(
            self.user, method, reason=gettext("Copied from {method}").format(method=self.record)
        )


class NextVersion(OnVersion):
    title = _("Make the next version")
    intro = _("It starts as a draft with this version's settings. Nothing changes until you approve it.")
    button = _("Make the draft")

    def act(self, form: ReasonForm) -> MethodVersion:
        return services.draft_method(self.user, self.record.definition, **form.cleaned_data)


class Approve(OnVersion):
    template_name = "catalogue/approve.html"
    form_class = forms.DecisionForm
    title = button = _("Approve")
    intro = _(
        "New samples take this version, and it can never change again. Samples registered before keep theirs."
    )
    done = _("Approved.")

    def get_initial(self) -> dict[str, Any]:
        return {"shown": trail.revision(self.record)}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        base = self.record.predecessor()
        changes = changes_in_words(base.definition, self.record.definition) if base else []
        return super().get_context_data(base=base, changes=changes, **kwargs)

    def act(self, form: forms.DecisionForm) -> MethodVersion:
        return services.approve_method(self.user, self.record, **form.cleaned_data)


class Retire(OnVersion):
    title = button = _("Retire")
    intro = _("No new sample can take this method. Samples registered before keep it.")
    done = _("Retired.")

    def act(self, form: ReasonForm) -> MethodVersion:
        return services.retire_method(self.user, self.record, **form.cleaned_data)


class Discard(OnVersion):
    title = button = _("Discard the draft")
    intro = _("It stays on file, but can no longer be changed or approved.")
    done = _("Discarded.")

    def act(self, form: ReasonForm) -> MethodVersion:
        return services.discard_draft(self.user, self.record, **form.cleaned_data)
