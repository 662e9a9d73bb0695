"""The pages on which QA edits a draft."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from pydantic import ValidationError

from lims.audit import trail
from lims.catalogue import services
from lims.catalogue.actions import OnVersion
from lims.catalogue.editor import edits
from lims.catalogue.editor.form import Place, SettingsForm, fill
from lims.catalogue.editor.shape import Setting, shape
from lims.catalogue.forms import AnalyteDraftForm, DecisionForm, DraftForm
from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused
from lims.core.roles import QA, require_role
from lims.core.words import say
from methods import loading
from methods.definition import Analyte, Method


class Editor(View):
    """Edits one part of a draft, and saves it if the whole is still a valid method."""

    title: Any
    setting: Setting

    def stored(self) -> edits.Json | None:
        """The part as it is now."""
        raise NotImplementedError

    def merged(self, values: edits.Json, more: dict[str, Any]) -> tuple[edits.Json, Place]:
        """The whole method with the part as it was typed, and where in the whole the part is."""
        raise NotImplementedError

    def draft_form(self, data: QueryDict | None) -> DraftForm:
        return DraftForm(data, initial={"shown": trail.revision(self.version)})

    @cached_property
    def version(self) -> MethodVersion:
        return get_object_or_404(MethodVersion, pk=self.kwargs["pk"])

    @cached_property
    def whole(self) -> edits.Json:
        return loading.to_json(self.version.definition)

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_role(request.user, QA)
        if request.method != "POST" and self.version.status != MethodVersion.Status.DRAFT:
            messages.warning(request, gettext("Only a draft can be changed. Make the next version."))
            return redirect(self.version)
        return super().dispatch(request, *args, **kwargs)

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        data = QueryDict(mutable=True)
        fill(data, self.setting, self.stored())
        return self._show(SettingsForm(self.setting, data), self.draft_form(None))

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        form, draft = SettingsForm(self.setting, request.POST), self.draft_form(request.POST)
        values = None if form.reshaping else form.values()
        if values is None or not draft.is_valid() or not self._save(form, values, draft.cleaned_data):
            return self._show(form, draft)
        messages.success(request, gettext("The draft is saved."))
        return redirect(request.path if "another" in request.POST else self.version)

    def _save(self, form: SettingsForm, values: edits.Json, more: dict[str, Any]) -> bool:
        data, start = self.merged(values, more)
        try:
            method = Method.model_validate(data)
            services.revise_draft(
                self.request.user, self.version, method, shown=more["shown"], reason=more["reason"]
            )
        except ValidationError as error:
            for place, problem in loading.problems_by_place(error):
                form.blame(place[len(start) :] if place[: len(start)] == start else (), say(problem))
        except Refused as error:
            form.blame((), say(error.text))
        return not form.failed

    def _show(self, form: SettingsForm, draft: DraftForm) -> HttpResponse:
        context = {"view": self, "version": self.version, "form": form, "draft": draft}
        return render(self.request, "catalogue/edit.html", context)


class EditSettings(Editor):
    """All but the analytes on one page, since a change of one section often needs one of another."""

    title = _("Edit the settings")
    setting = shape(Method).without("key", "analytes")

    def stored(self) -> edits.Json:
        return self.whole

    def merged(self, values: edits.Json, more: dict[str, Any]) -> tuple[edits.Json, Place]:
        return {**self.whole, **values}, ()


class EditAnalyte(Editor):
    setting = shape(Analyte)
    unfolded = True

    @cached_property
    def index(self) -> int | None:
        index: int | None = self.kwargs.get("index")
        if index is not None and index >= len(self.whole["analytes"]):
            raise Http404
        return index

    @property
    def adding(self) -> bool:
        return self.index is None

    @property
    def title(self) -> str:
        return gettext("Add an analyte") if self.adding else gettext("Edit the analyte")

    def stored(self) -> edits.Json | None:
        return None if self.index is None else self.whole["analytes"][self.index]

    def draft_form(self, data: QueryDict | None) -> DraftForm:
        analytes = enumerate(self.version.definition.analytes)
        others = [analyte.name.get(get_language()) for index, analyte in analytes if index != self.index]
        initial = {
            "shown": trail.revision(self.version),
            "position": len(others) if self.adding else self.index,
        }
        return AnalyteDraftForm(data, initial=initial, others=others)

    def merged(self, values: edits.Json, more: dict[str, Any]) -> tuple[edits.Json, Place]:
        return edits.with_analyte(self.whole, values, self.index, more["position"]), (
            "analytes",
            more["position"],
        )


class RemoveAnalyte(OnVersion):
    form_class = DecisionForm
    button = _("Remove")
    done = _("The draft is saved.")

    @property
    def title(self) -> str:
        return gettext("Remove {analyte}").format(analyte=self._analyte().name.get(get_language()))

    def _analyte(self) -> Analyte:
        if self.kwargs["index"] >= len(self.record.definition.analytes):
            raise Http404
        return self.record.definition.analytes[self.kwargs["index"]]

    def get_initial(self) -> dict[str, Any]:
        self._analyte()
        return {"shown": trail.revision(self.record)}

    def act(self, form: DecisionForm) -> MethodVersion:
        data = edits.without_analyte(loading.to_json(self.record.definition), self.kwargs["index"])
        return services.revise_draft(self.user, self.record, loading.from_json(data), **form.cleaned_data)
