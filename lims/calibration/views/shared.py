"""What the pages of this app have in common."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from lims.calibration import services
from lims.calibration.models import Calibration, Mix, ReagentLot, Solvent
from lims.catalogue.models import MethodVersion
from lims.core.forms import ReasonForm
from lims.core.views import RecordAction
from lims.core.words import label

PAGE_SIZE = 40
CONSEQUENCES = {
    Calibration: _("Results that used it fall back on the one before. Its injections can be used again."),
    Mix: _(
        "Its dilutions are withdrawn too, and results that rest on them get a hold. "
        "To correct a slip, enter the mix again under the same code: it takes over the injections."
    ),
    Solvent: _("Results that rest on mixes made with it get a hold."),
    ReagentLot: _("Results that rest on mixes made with it get a hold."),
}


def calibrated_methods() -> list[MethodVersion]:
    return [version for version in MethodVersion.approved() if version.definition.calibration]


class Withdraw(RecordAction):
    form_class = ReasonForm
    button = _("Withdraw")
    done = _("Withdrawn. It stays on file and counts no more.")

    def title(self) -> str:
        return gettext("Withdraw {record}").format(record=label(self.record))

    def intro(self) -> Any:
        return CONSEQUENCES[self.model]

    def act(self, form: Any) -> Any:
        withdraw: Any = services.withdraw_calibration if self.model is Calibration else services.withdraw
        return withdraw(self.user, self.record, reason=form.cleaned_data["reason"])
