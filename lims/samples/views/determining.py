"""Forms about one analysis and its determinations."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _

from lims.audit import trail
from lims.core.forms import ReasonForm
from lims.core.views import RecordAction
from lims.samples import determinations, entry_forms, forms, registration, series, setup
from lims.samples.models import Analysis, Determination
from lims.samples.presenting import Sheet


class AnalysisAction(RecordAction):
    model = Analysis

    def get_form_kwargs(self) -> dict[str, Any]:
        own = {"analysis": self.record} if issubclass(self.get_form_class(), forms.AnalysisForm) else {}
        return super().get_form_kwargs() | own


class Enter(AnalysisAction):
    form_class: Any = entry_forms.ValuesForm
    template_name = "samples/enter.html"
    title = _("Enter a determination")
    intro = _(
        "Values of the solution as injected: the dilution factor is applied afterwards. "
        "Write nd where there is no peak, and leave empty what was not measured."
    )
    done = _("The determination is recorded.")

    def dilution(self) -> Decimal | None:
        """Unless there is nothing to say."""
        if not self.record.calibrated:
            return None
        of_sample = self.record.sample.dilution
        return Sheet(self.record, ()).next_dilution or (None if of_sample == 1 else of_sample)

    def act(self, form: Any) -> Any:
        determinations.enter(self.user, self.record, form.cleaned_data["values"], form.cleaned_data["note"])
        return self.request.path if "another" in self.request.POST else self.record


class EnterAreas(Enter):
    form_class = entry_forms.AreasForm
    title = _("Enter the areas of a run")
    intro = _(
        "Every peak but the solvent's; put those without a name together as “unidentified”. "
        "For a packed column, height × width at half height can be written as 84*2.5."
    )

    def act(self, form: Any) -> Any:
        data = form.cleaned_data
        weighing = {name: data[name] for name in setup.WEIGHING if name in data}
        determinations.enter_areas(
            self.user, self.record, data["values"], data["column"], data["note"], **weighing
        )
        return self.request.path if "another" in self.request.POST else self.record


class SetUp(AnalysisAction):
    form_class = entry_forms.SetupForm
    template_name = "samples/setup.html"
    title = _("Quantitation")

    def act(self, form: entry_forms.SetupForm) -> Analysis:
        data = form.cleaned_data
        with trail.writing():
            return setup.set_up(self.user, self.record, data, form.weighings(), reason=data["reason"])


class ChooseAnalytes(AnalysisAction):
    form_class = forms.AnalytesForm
    title = _("Analytes to report")

    def act(self, form: forms.AnalytesForm) -> Analysis:
        data = form.cleaned_data
        return registration.choose_analytes(self.user, self.record, data["analytes"], reason=data["reason"])


class ChooseCalibration(AnalysisAction):
    form_class = forms.CalibrationForm
    title = _("Choose the calibration")
    intro = _("Any other than the latest before the injection puts the results on hold.")

    def act(self, form: forms.CalibrationForm) -> Analysis:
        chosen = form.offered.get(form.cleaned_data["calibration"])
        registration.choose_calibration(self.user, self.record, chosen, reason=form.cleaned_data["reason"])
        return self.record


class StartSeries(AnalysisAction):
    form_class = forms.SeriesForm
    title = _("Start a new series")
    intro = _("The determinations so far stay on record, but count no more for these analytes.")
    button = _("Start the series")

    def act(self, form: forms.SeriesForm) -> Analysis:
        series.start(self.user, self.record, **form.cleaned_data)
        return self.record


class CorrectSeries(AnalysisAction):
    form_class = forms.SeriesDilutionForm
    title = _("Correct a series' dilution factor")
    intro = _("Give the whole dilution, with that of the sample itself.")

    def act(self, form: forms.SeriesDilutionForm) -> Analysis:
        data = form.cleaned_data
        series.correct_dilution(
            self.user, form.offered[data["series"]], data["dilution"], reason=data["reason"]
        )
        return self.record


class ChangeDilution(AnalysisAction):
    form_class = forms.ChangeDilutionForm
    title = _("Change the dilution")
    intro = _("A determination counts only for the analytes whose series has its dilution.")

    def act(self, form: forms.ChangeDilutionForm) -> Analysis:
        series.change_dilution(self.user, self.record, **form.cleaned_data)
        return self.record


class DropMethod(AnalysisAction):
    form_class = ReasonForm
    title = _("Drop this method from the sample")
    button = _("Drop it")

    def act(self, form: ReasonForm) -> Analysis:
        return registration.drop_method(self.user, self.record, reason=form.cleaned_data["reason"])


class Exclude(RecordAction):
    model = Determination
    form_class = ReasonForm
    title = _("Exclude the determination")
    intro: Any = _(
        "This needs a cause that you can name, such as a leak or a bad injection. "
        "The results go on hold until a reviewer accepts it."
    )
    button = _("Exclude")

    def act(self, form: ReasonForm) -> Determination:
        return determinations.exclude(self.user, self.record, reason=form.cleaned_data["reason"])


class Include(Exclude):
    title = _("Count the determination again")
    intro = ""
    button = _("Count it")

    def act(self, form: ReasonForm) -> Determination:
        return determinations.include(self.user, self.record, reason=form.cleaned_data["reason"])
