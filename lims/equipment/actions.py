"""The pages that add to, correct or withdraw equipment records."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.audit import trail
from lims.audit.history import label_for
from lims.catalogue.models import MethodVersion
from lims.core.days import start_of
from lims.core.errors import about
from lims.core.forms import ReasonForm
from lims.core.views import ActionView, RecordAction
from lims.core.words import cited, printable, say
from lims.equipment import advice, forms, rooms, services
from lims.equipment.history import History, installed_now
from lims.equipment.models import Column, Instrument, LogbookEntry, Room, RunConditions, Verification

MORNING = timedelta(hours=9)


class Save(ActionView):
    """Adds a room, instrument, balance or column or, given its key, corrects it."""

    form_class: Any

    @cached_property
    def stored(self) -> Any:
        """Apart from the form's own copy, which takes on whatever was typed."""
        return self._load()

    def _load(self) -> Any:
        pk = self.kwargs.get("pk")
        return None if pk is None else get_object_or_404(self.form_class._meta.model, pk=pk)

    def back(self) -> Any:
        return self.stored

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self._load()}

    def act(self, form: Any) -> Any:
        with trail.writing():
            form.require_fresh()
            self.complete(form)
            return services.save_equipment(self.user, form.instance, reason=form.cleaned_data["reason"])

    def complete(self, form: Any) -> None:
        """Fill in what the form does not set on the record by itself."""


class SaveInstrument(Save):
    form_class = forms.InstrumentForm

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "may_set_agent": self.user.is_qa}

    def complete(self, form: Any) -> None:
        if name := form.cleaned_data["new_room"]:
            with about("new_room"):
                form.instance.room = services.save_equipment(self.user, Room(name=name))


class AddTo(RecordAction):
    """Records a fact about the instrument or balance that the address names."""

    model: Any = Instrument
    done = _("Recorded.")

    def blank(self) -> Any:
        raise NotImplementedError

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "instance": self.blank()}

    def act(self, form: Any) -> Any:
        services.record(self.user, form.instance)
        return self.record


class AddVerification(AddTo):
    form_class = forms.VerificationForm
    title = _("Record a verification")

    def blank(self) -> Verification:
        return Verification(**{self.model._meta.model_name: self.record})


class AddToLogbook(AddTo):
    form_class = forms.LogbookForm
    template_name = "equipment/add_to_logbook.html"
    title = _("Add to the logbook")
    intro = _("A new column, a repair or a change of reagents ends the calibration.")

    def blank(self) -> LogbookEntry:
        return LogbookEntry(instrument=self.record)

    def advice(self) -> list[str]:
        if self.request.GET.get("kind") != LogbookEntry.Kind.CONDITIONED:
            return []
        keys = History(self.record).method_keys  # none yet on an instrument that is being set up
        versions = [each for each in MethodVersion.approved() if each.key in keys or not keys]
        return advice.on_conditioning(self.record, versions)

    def get_initial(self) -> dict[str, Any]:
        kind = self.request.GET.get("kind")
        present = [entry.column_id for entry in installed_now() if entry.instrument_id == self.record.pk]
        about_it = kind in (LogbookEntry.Kind.CONDITIONED, LogbookEntry.Kind.REMOVED) and len(present) == 1
        if kind == LogbookEntry.Kind.INSTALLED:  # most likely the one that has just been added
            return {"kind": kind, "column": Column.objects.filter(logbook=None).order_by("pk").last()}
        return {"kind": kind, "column": present[0] if about_it else None}


class AddConditions(AddTo):
    form_class = forms.ConditionsForm
    intro = _("These are the conditions last recorded, or else the method's. Enter what is really set.")

    @cached_property
    def version(self) -> MethodVersion:
        key = printable(self.request.GET.get("method", ""), 80)
        return get_object_or_404(MethodVersion.approved(), key=key)

    @property
    def title(self) -> str:
        return gettext("Run conditions for {method}").format(method=cited(self.version.designation))

    def advice(self) -> list[str]:
        return advice.on_conditions(self.record, [self.version])

    def blank(self) -> RunConditions:
        return RunConditions(instrument=self.record, method_key=self.version.key)

    def get_initial(self) -> dict[str, Any]:
        if last := History(self.record).conditions_at(self.version.key, timezone.now()):
            return {**last.settings, "data_system": last.data_system}
        return forms.recommended(self.version.definition.conditions)


class AddReading(ActionView):
    form_class = forms.ReadingForm
    title = _("Record room conditions")
    intro = _("An injection is judged by the day's last reading before it, or else by the day's first.")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not Room.objects.exists():
            messages.warning(request, gettext("Add the room first."))
            return redirect("equipment:add_room")
        return super().get(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        asked, known = forms.ReadingFilter(self.request.GET).understood(), Room.objects.all()[:2]
        initial = {"room": asked.get("room") or (known[0] if len(known) == 1 else None)}
        if "day" in asked and asked["day"] < timezone.localdate():
            initial["at"] = start_of(asked["day"]) + MORNING
        return initial

    def act(self, form: Any) -> str:
        reading = services.record(self.user, form.instance)
        findings = rooms.judge([reading], rooms.methods_by_room())[0].findings
        if findings:
            found = " ".join(f"{method}: {say(finding)}" for method, finding in findings)
            text = gettext("Recorded, but results that rest on this reading are put on hold. {findings}")
            messages.warning(self.request, text.format(findings=found))
        else:
            messages.success(self.request, gettext("Recorded."))
        return "equipment:rooms"


class Withdraw(RecordAction):
    form_class = ReasonForm
    button = _("Withdraw")
    intro = _("It stays on file but counts no more, and the results that rest on it are judged again.")
    done = _("Withdrawn.")

    @property
    def title(self) -> str:
        return gettext("Withdraw {kind}: {record}").format(
            kind=self.model._meta.verbose_name, record=label_for(self.record)
        )

    def back(self) -> Any:
        return getattr(self.record, self.record.audit_owner)

    def act(self, form: ReasonForm) -> Any:
        services.withdraw(self.user, self.record, reason=form.cleaned_data["reason"])
        return self.back()
