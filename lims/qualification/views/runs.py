"""A qualification run and what can be done to it."""

from functools import cached_property
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.catalogue.models import MethodVersion
from lims.core.words import cited, say, substance_title
from lims.equipment.models import Column
from lims.jobs.models import Job
from lims.qualification import drawing, figures, overview, services
from lims.qualification.forms import runs as forms
from lims.qualification.models import Run, Trial
from lims.qualification.views.shared import About, integrating, poll
from methods.columns import Kind, required_tests
from methods.columns.outcome import TITLES


def page(request: HttpRequest, pk: int) -> HttpResponse:
    # The jobs are read first: one that ends in between must not leave an old page that does not poll.
    jobs = set(overview.unfinished(get_object_or_404(Run, pk=pk)).values_list("status", flat=True))
    busy = bool(jobs - {Job.Status.FAILED})
    if answer := poll(request, busy):
        return answer
    run = Run.with_trials().get(pk=pk)
    standings = overview.standings([run.column], list(Run.with_trials().filter(column=run.column)))
    context = {
        "run": run,
        "busy": busy,
        "stuck": Job.Status.FAILED in jobs,
        "now": next((each.standing for each in standings if each.version.key == run.method.key), None),
        "purities": [(substance_title(name), purity) for name, purity in run.stated_purities.items()],
        "marker": substance_title(run.marker) if run.marker else "",
        "tests": [_test(run, kind) for kind in figures.kinds_of(run.method.definition)],
        "dropped": [trial for trial in run.trials.all() if not trial.counts],
    }
    return render(request, "qualification/run.html", context)


def _test(run: Run, kind: Kind) -> dict[str, Any]:
    trial = next((trial for trial in run.live_trials if kind in trial.kinds), None)
    result = run.results.get(kind)
    return {
        "kind": kind,
        "title": TITLES[kind],
        "required": kind in required_tests(run.method.definition),
        "substances": figures.substances(run, kind),
        "trial": trial,
        "result": result,
        "svg": drawing.construction(trial, result) if trial and result else "",
    }


class Start(About):
    model = Column
    form_class = forms.RunForm
    button = _("Start the run")
    intro = _("Next you give it the test injections, or type the figures from a recorder.")

    @cached_property
    def version(self) -> MethodVersion:
        return get_object_or_404(MethodVersion.approved(), key=self.kwargs["key"])

    @property
    def title(self) -> str:
        return gettext("Qualify {column} for {method}").format(
            column=self.record, method=cited(self.version.designation)
        )

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "method": self.version.definition}

    def act(self, form: Any) -> Any:
        run = services.start_run(self.user, self.record, self.version.key, **form.details)
        if injection := self.request.GET.get("injection"):
            return reverse("qualification:add_injection", args=[run.pk], query={"injection": injection})
        return run


class Correct(About):
    model = Run
    form_class = forms.RunForm
    title = _("Correct the reagents or the date")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "method": self.record.method.definition, "run": self.record}

    def act(self, form: Any) -> Any:
        return services.correct_run(
            self.user, self.record, **form.details, reason=form.cleaned_data["reason"]
        )


class End(About):
    model = Run
    form_class = forms.EndForm
    title = button = _("End the qualification")
    intro = _("For a column whose separation has worsened. It must then be qualified again.")

    def act(self, form: Any) -> Any:
        return services.end_qualification(self.user, self.record, **form.cleaned_data)


class AboutTest(About):
    model = Run

    @cached_property
    def kind(self) -> Any:
        asked = self.kwargs.get("kind") or self.request.GET.get("kind")
        if asked and asked not in figures.kinds_of(self.record.method.definition):
            raise Http404
        return asked

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "run": self.record, "kind": self.kind}


class AddInjection(AboutTest):
    form_class = forms.TestInjectionForm
    title = _("Measure from an injection")
    intro = _("Upload its file first. It then waits in the inbox, and is offered here.")
    button = _("Next: choose the peaks")

    def get_initial(self) -> dict[str, Any]:
        return {"injection": self.request.GET.get("injection")}

    def act(self, form: Any) -> Any:
        typed = form.cleaned_data
        trial = services.add_injection(
            self.user, self.record, typed["injection"], typed["kinds"], oven=typed["oven"]
        )
        return reverse("qualification:test_peaks", args=[trial.pk])


class TypeFigures(AboutTest):
    form_class = forms.FiguresForm

    @property
    def title(self) -> str:
        return gettext("{test}: type the figures").format(test=say(TITLES[self.kind]))

    @property
    def intro(self) -> str:
        if self.kind == "polarity":
            return gettext("Give the times in the same unit as those of the alkane ladder.")
        return gettext("Minutes or millimetres, as long as all lengths along the chart are in one unit.")

    def act(self, form: Any) -> Any:
        about = {
            name: form.cleaned_data[name] for name in ("at", "oven", "on_paper") if name in form.cleaned_data
        }
        return services.type_figures(self.user, self.record, self.kind, form.typed, **about)


class ChoosePeaks(About):
    model = Trial
    form_class = forms.TestPeaksForm
    template_name = "qualification/test_peaks.html"
    title = _("Which peak is which?")
    intro = _(
        "These are guesses until you confirm them. If a pair did not part, choose its one peak for both."
    )
    button = _("Confirm and measure")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._not_ready() or super().get(request, *args, **kwargs)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self._not_ready() or super().post(request, *args, **kwargs)

    def _not_ready(self) -> HttpResponse | None:
        chromatogram = self.record.chromatogram
        if chromatogram is None or not self.record.counts:
            return redirect(self.record)
        busy = integrating(chromatogram)
        if answer := poll(self.request, busy):
            return answer
        context = {"view": self, "busy": busy}
        return None if chromatogram.current else render(self.request, self.template_name, context)

    def get_form_kwargs(self) -> dict[str, Any]:
        return {
            **super().get_form_kwargs(),
            "trial": self.record,
            "peak_list": self.record.chromatogram.current,
        }

    def act(self, form: Any) -> Any:
        return services.choose_test_peaks(self.user, self.record, **form.chosen)
