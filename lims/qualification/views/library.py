"""The index library's pages."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.core.forms import ReasonForm
from lims.core.views import ActionView, page_of
from lims.core.words import fold, substance_title
from lims.equipment.models import Column
from lims.qualification import library, services
from lims.qualification.forms.library import ImportForm, IndexForm

ROWS = 200


def _address(**query: str) -> str:
    return f"{reverse('qualification:library')}?{urlencode(query)}"


def page(request: HttpRequest) -> HttpResponse:
    phase, words = request.GET.get("phase", ""), fold(request.GET.get("q", ""))
    listed = library.entries(phase if phase in Column.Phase.values else "")
    found = [e for e in listed if words in fold(f"{e.name} {e.key} {e.cas} {substance_title(e.key)}")]
    context = {
        "page_obj": page_of(request, found, ROWS),
        "phases": dict(Column.Phase.choices),
    }
    return render(request, "qualification/library.html", context)


class SetIndex(ActionView):
    form_class = IndexForm
    title = _("Enter a retention index")
    done = _("Recorded.")

    def get_initial(self) -> dict[str, Any]:
        return self.request.GET.dict()

    def act(self, form: Any) -> Any:
        entry = services.set_index(self.user, **form.cleaned_data)
        return _address(phase=entry.phase, q=entry.name)


class RemoveIndex(ActionView):
    form_class = ReasonForm
    button = _("Remove")
    intro = _("It is suggested no more on this phase. Names that were confirmed stay.")

    @property
    def title(self) -> str:
        name = substance_title(self.request.GET.get("name", ""))
        return gettext("Remove {name} from the library").format(name=name)

    def act(self, form: Any) -> Any:
        name, phase = (self.request.GET.get(key, "") for key in ("name", "phase"))
        return _address(phase=services.remove_index(self.user, name, phase, **form.cleaned_data).phase)


class Import(ActionView):
    form_class = ImportForm
    template_name = "core/table_form.html"
    title = _("Import retention indices")
    intro = _(
        "The headings are “name” and “index”, with “cas” and “phase” if you like, or a column for each "
        "phase: ri_dimethyl, ri_5phenyl, ri_peg. An index replaces the substance's own on that phase."
    )
    button = _("Import")

    def act(self, form: Any) -> Any:
        entries = form.entries()
        changed = services.import_library(self.user, entries, reason=form.cleaned_data["reason"])
        done = gettext("Indices read: {read}. New or changed: {changed}.")
        messages.success(self.request, done.format(read=len(entries), changed=changed))
        if unused := form.records.unused_columns:
            messages.warning(
                self.request,
                gettext("Columns that were not read: {columns}.").format(columns=", ".join(unused)),
            )
        return _address(phase=form.cleaned_data["phase"])
