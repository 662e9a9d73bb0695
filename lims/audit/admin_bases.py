"""Bases for the admin. It writes through the services, asks why, and never deletes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.helpers import ACTION_CHECKBOX_NAME
from django.contrib.admin.utils import unquote
from django.contrib.admin.widgets import RelatedFieldWidgetWrapper
from django.core.exceptions import ValidationError
from django.db import models
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.translation import gettext

from lims.audit import trail
from lims.audit.admin_fields import readable
from lims.audit.forms import RecordForm
from lims.audit.history import history_url, label_for
from lims.core.forms import DateInput, DateTimeInput, ReasonForm
from lims.core.views import show_refusal
from lims.core.words import fold
from methods.text import MethodError

MAX_SELECTED = 500
MAX_FOLDED_SEARCH = 20_000


@dataclass(frozen=True)
class ServiceAction:
    """An action of the list and a button on the record's page, with a page that asks for the reason.

    It calls `service(user, record, **form.cleaned_data)` on each record: all succeed or none does.
    """

    name: str
    label: Any
    service: Callable[..., Any]
    intro: Any = ""
    form: type[forms.Form] = ReasonForm
    applies: Callable[[Any], bool] = lambda record: True
    singly: bool = False  # it makes no sense for several records at once

    do_not_call_in_templates = True

    def __call__(self, model_admin: "ReadOnlyAdmin", request: HttpRequest, selected: Any) -> Any:
        limit = 1 if self.singly else MAX_SELECTED
        records = list(selected[: limit + 1])
        if not 0 < len(records) <= limit:
            messages.error(request, gettext("Select at most {limit} at a time.").format(limit=limit))
            return None
        form = self.form(request.POST if "confirmed" in request.POST else None)
        if form.is_valid() and self._run(request.user, records, form):
            done = gettext("{action}: done for {records}.")
            messages.success(
                request, done.format(action=self.label, records=", ".join(map(label_for, records[:10])))
            )
            return None
        hidden = [("action", self.name), ("confirmed", "yes")]
        hidden += [(ACTION_CHECKBOX_NAME, record.pk) for record in records]
        return model_admin.ask(request, self.label, form, intro=self.intro, records=records, hidden=hidden)

    def _run(self, user: Any, records: list[Any], form: forms.Form) -> bool:
        try:
            with trail.writing():
                for record in records:
                    self.service(user, record, **form.cleaned_data)
        except (MethodError, ValidationError) as error:
            show_refusal(form, error)
            if len(records) > 1:
                form.add_error(
                    None, gettext("Nothing was changed, because of {record}.").format(record=record)
                )
            return False
        return True


class MethodFilter(admin.AllValuesFieldListFilter):
    """For `method__key`, which Django would head “key”."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.title = gettext("method")


class ReadOnlyAdmin(admin.ModelAdmin):
    """Lists, filters and shows records. Only its `service_actions` change anything."""

    service_actions: Sequence[ServiceAction] = ()
    list_per_page = 50
    show_full_result_count = False
    empty_value_display = "–"

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def _writable(self, request: HttpRequest, obj: Any) -> bool:
        return self.has_change_permission(request, obj) if obj else self.has_add_permission(request)

    def links(self, record: Any) -> list[tuple[Any, str]]:
        """Buttons, as label and URL, on a record's page or, for None, on the list."""
        return []

    def ask(self, request: HttpRequest, title: Any, form: forms.BaseForm | None, **more: Any) -> HttpResponse:
        """A page of the desk with one form."""
        back = reverse(f"admin:{self.opts.app_label}_{self.opts.model_name}_changelist")
        context = {**self.admin_site.each_context(request), "opts": self.opts, "back": back}
        return TemplateResponse(request, "admin/ask.html", {**context, "title": title, "form": form, **more})

    def get_actions(self, request: HttpRequest) -> dict[str, Any]:
        own = {action.name: (action, action.name, action.label) for action in self.service_actions}
        return {**super().get_actions(request), **own}

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if self._writable(request, obj):
            return super().get_fields(request, obj)
        hidden = (*getattr(self.model, "audit_hashed", ()), *(self.exclude or ()))
        every = (f.name for f in self.opts.concrete_fields if not f.primary_key and f.name not in hidden)
        model: Any = self.model
        return [readable(model, str(name)) for name in self.fields or every]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if self._writable(request, obj):
            return super().get_readonly_fields(request, obj)
        return self.get_fields(request, obj)

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> tuple[Any, bool]:
        """SQLite folds the case of ASCII alone, so other letters are compared here, in the newest rows."""
        found, repeats = super().get_search_results(request, queryset, search_term)
        if search_term.isascii():
            return found, repeats
        names = [name.lstrip("^=@") for name in self.get_search_fields(request)]
        rows = queryset.order_by("-pk").values_list("pk", *names)[:MAX_FOLDED_SEARCH]
        words = fold(search_term).split()
        texts = ((pk, fold(" ".join(str(value or "") for value in values))) for pk, *values in rows)
        more = [pk for pk, text in texts if all(word in text for word in words)]
        return queryset.filter(models.Q(pk__in=more) | models.Q(pk__in=found.values("pk"))), False

    def changelist_view(
        self, request: HttpRequest, extra_context: dict[str, Any] | None = None
    ) -> HttpResponse:
        title = str(self.opts.verbose_name_plural)
        context = {"title": title[:1].upper() + title[1:], "links": self.links(None), **(extra_context or {})}
        return super().changelist_view(request, context)

    def render_change_form(self, request: HttpRequest, context: dict[str, Any], *args: Any, **kw: Any) -> Any:
        if record := context.get("original"):
            context["subtitle"], context["links"] = label_for(record), self.links(record)
            context["service_actions"] = [action for action in self.service_actions if action.applies(record)]
        return super().render_change_form(request, context, *args, **kw)

    def get_view_on_site_url(self, obj: Any = None) -> str | None:
        return obj.get_absolute_url() if self.view_on_site and hasattr(obj, "get_absolute_url") else None

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        record = self.get_object(request, unquote(object_id))
        if record is None:
            raise Http404
        return redirect(history_url(record))


class AuditedAdmin(ReadOnlyAdmin):
    """Also adds and corrects records, through `save_record`."""

    form = RecordForm
    formfield_overrides = {
        models.DateField: {"widget": DateInput},
        models.DateTimeField: {"form_class": forms.DateTimeField, "widget": DateTimeInput},
        models.TextField: {"widget": forms.Textarea(attrs={"rows": 3})},
    }

    def save_record(self, user: Any, record: Any, form: Any, *, reason: str) -> None:
        """Call the service. A refusal comes back on the form."""
        raise NotImplementedError

    def has_add_permission(self, request: HttpRequest) -> bool:
        return admin.ModelAdmin.has_add_permission(self, request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return admin.ModelAdmin.has_change_permission(self, request, obj)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        why = ("reason", "shown")
        fieldsets = [
            (name, {**options, "fields": [field for field in options["fields"] if field not in why]})
            for name, options in super().get_fieldsets(request, obj)
        ]
        return [*fieldsets, (None, {"fields": why})] if self._writable(request, obj) else fieldsets

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if request.method != "POST":
            return super().changeform_view(request, *args, **kwargs)
        try:
            with trail.writing():
                return super().changeform_view(request, *args, **kwargs)
        except (MethodError, ValidationError) as error:
            # Django's admin cannot fail in saving. So the form is filled in again, this time to fail.
            request.refusal = error  # type: ignore[attr-defined]
            return super().changeform_view(request, *args, **kwargs)

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        refusal: Any = getattr(request, "refusal", None)
        if refusal is None:
            return form

        class RefusedForm(form):
            def full_clean(self) -> None:
                super().full_clean()
                show_refusal(self, refusal)

        return RefusedForm

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field = super().formfield_for_dbfield(db_field, request, **kwargs)
        if field and isinstance(field.widget, RelatedFieldWidgetWrapper):
            field.widget.can_change_related = field.widget.can_view_related = False
        return field

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        form.require_fresh()
        self.save_record(request.user, obj, form, reason=form.cleaned_data["reason"])

    def log_addition(self, *args: Any, **kwargs: Any) -> Any:
        """The trail has it already."""

    log_change = log_addition
