"""Bases for pages. A page gathers input and calls a service; it decides nothing."""

from collections.abc import Collection
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.core.paginator import Page, Paginator
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.generic import FormView

from lims.core.roles import STAFF, Role, require_role
from lims.core.words import say
from methods.text import MethodError


def errand_from(request: HttpRequest) -> str:
    """The page that sent the user here with `?next=`, and gets them back afterwards."""
    url = request.GET.get("next", "")
    own = url.startswith("/") and url.isprintable() and url_has_allowed_host_and_scheme(url, None)
    return url if own else ""


class ActionView(FormView):
    """A form whose valid input goes to a service. A refusal comes back on the form, with the input kept."""

    template_name = "core/action.html"
    roles: Collection[Role] = STAFF
    title: Any = ""
    intro: Any = ""
    button: Any = _("Save")
    done: Any = ""

    def act(self, form: Any) -> Any:
        """Call the service, and return where to go next: an object with a page, or a URL."""
        raise NotImplementedError

    def back(self) -> Any:
        """The object that the action is about, for the link back to it."""
        return None

    @property
    def errand_from(self) -> str:
        return errand_from(self.request)

    @property
    def user(self) -> Any:
        return self.request.user

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_role(request.user, self.roles)
        return super().dispatch(request, *args, **kwargs)

    def form_valid(self, form: BaseForm) -> HttpResponse:
        try:
            destination = self.act(form)
        except (MethodError, ValidationError) as error:
            show_refusal(form, error)
            return self.form_invalid(form)
        if self.done:
            messages.success(self.request, self.done)
        return redirect(self.errand_from or destination)


class RecordAction(ActionView):
    """An action on the record that the address names."""

    model: Any = None

    @cached_property
    def record(self) -> Any:
        return get_object_or_404(self.model, pk=self.kwargs["pk"])

    def back(self) -> Any:
        return self.record


def page_of(request: HttpRequest, rows: Any, size: int) -> Page[Any]:
    """The page that `?page=` asks for, or the nearest. See templates/core/pages.html."""
    pages = Paginator(rows, size)
    if number := request.GET.get("page"):
        return pages.get_page(number)
    if len(first := list(rows[:size])) < size:
        pages.count = len(first)  # counting would repeat the search
    return Page(first, 1, pages)


def show_refusal(form: BaseForm, error: MethodError | ValidationError) -> None:
    for field, texts in refusal_by_field(error).items():
        form.add_error(field if field in form.fields else None, ValidationError(list(texts)))


def refusal_by_field(error: MethodError | ValidationError) -> dict[str, list[str]]:
    if isinstance(error, MethodError):
        return {getattr(error, "field", None) or NON_FIELD_ERRORS: [say(error.text)]}
    return error.message_dict if hasattr(error, "error_dict") else {NON_FIELD_ERRORS: error.messages}
