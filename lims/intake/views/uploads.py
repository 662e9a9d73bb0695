"""Sending files in, and seeing how they fared."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from lims.core import live
from lims.core.errors import Refused
from lims.core.forms import ReasonForm
from lims.core.reading import answers_in
from lims.core.views import ActionView, RecordAction, page_of
from lims.core.words import say
from lims.equipment.models import Instrument, RunConditions
from lims.injections.models import Injection
from lims.intake import forms, services
from lims.intake.models import Upload
from lims.samples.models import Sample

PAGE = 50
UPLOADS = Upload.objects.select_related("raw", "instrument", "uploaded_by").prefetch_related(
    "raw__sources__injection"
)


class Uploads(ActionView):
    form_class = forms.UploadForm
    template_name = "intake/uploads.html"

    @cached_property
    def sample(self) -> Sample | None:
        pk = self.request.GET.get("sample", "")
        return get_object_or_404(Sample, pk=pk) if pk.isascii() and pk.isdigit() else None

    @cached_property
    def page(self) -> Any:
        status = self.request.GET.get("status")
        shown = (
            UPLOADS.filter(status=status, set_aside="") if status in Upload.Status.values else UPLOADS.all()
        )
        return page_of(self.request, shown, PAGE)

    @property
    def state(self) -> str:
        return live.fingerprint([(upload.pk, upload.status) for upload in self.page])

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return live.unchanged(request, self.state) or super().get(request, *args, **kwargs)

    def get_initial(self) -> dict[str, Any]:
        return {"instrument": self._likely_instrument(), "sample": self.sample}

    def _likely_instrument(self) -> int | None:
        """A dropped file is sent at once, so the last one used stands only if it runs the method."""
        last = Upload.objects.filter(uploaded_by=self.user).values_list("instrument", flat=True).first()
        if self.sample is None:
            return last
        methods = self.sample.analyses.filter(withdrawn="").values("method__key")
        conditions = RunConditions.objects.filter(method_key__in=methods, withdrawn="").order_by("-since")
        able = list(conditions.values_list("instrument", flat=True))
        return able[0] if able and last not in able else last

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        unread = Upload.objects.filter(status__in=Upload.UNREAD).count()
        own = {
            "page_obj": self.page,
            "state": self.state,
            "busy": unread,
            "inbox": Injection.objects.filter(purpose=Injection.Purpose.WAITING).count(),
            "equipped": Instrument.objects.exists(),
        }
        return super().get_context_data(**kwargs, **own)

    def act(self, form: forms.UploadForm) -> Any:
        data = form.cleaned_data
        outcomes = services.receive_together(self.user, data["chosen"], data["instrument"], data["sample"])
        count = sum(map(self._tell, data["chosen"], outcomes))
        if count:
            done = ngettext("{count} file received.", "{count} files received.", count)
            messages.success(self.request, done.format(count=count))
        return reverse("intake:uploads") + (f"?sample={data['sample'].pk}" if data["sample"] else "")

    def _tell(self, file: Any, outcome: tuple[Upload, bool] | Refused) -> bool:
        """Returns whether the file is new."""
        if isinstance(outcome, Refused):
            messages.error(self.request, f"{file.name}: {say(outcome.text)}")
            return False
        upload, new = outcome
        if not new:
            known = gettext("{file} has been uploaded before, as {name}. It is not counted twice.")
            messages.warning(self.request, known.format(file=file.name, name=upload))
        return new


class UploadPage(ActionView):
    form_class = forms.AnswerForm
    template_name = "intake/upload.html"

    @cached_property
    def upload(self) -> Upload:
        return get_object_or_404(UPLOADS, pk=self.kwargs["pk"])

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return live.unchanged(request, self.upload.status) or super().get(request, *args, **kwargs)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "upload": self.upload}

    def act(self, form: forms.AnswerForm) -> Upload:
        data = form.cleaned_data
        return services.retry(self.user, self.upload, answers_in(data), data.get("remember", False))


class SetUploadAside(RecordAction):
    model = Upload
    form_class = ReasonForm
    title = _("Set the file aside")
    intro = _("It stays on record, but leaves the list of things to do.")
    button = _("Set aside")

    def act(self, form: ReasonForm) -> Upload:
        return services.set_upload_aside(self.user, self.record, reason=form.cleaned_data["reason"])


class ForgetAnswers(RecordAction):
    model = Instrument
    form_class = ReasonForm
    title = _("Forget how this instrument's tables are read")
    intro = _(
        "You will be asked again about the next ambiguous file. Files that have been read stay as they are."
    )
    button = _("Forget")

    def act(self, form: ReasonForm) -> Instrument:
        services.forget_answers(self.user, self.record, reason=form.cleaned_data["reason"])
        return self.record
