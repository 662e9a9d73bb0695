"""What an empty lab has to do before its first result."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from lims.accounts.models import User
from lims.calibration.models import Calibration, Mix, MixInjection
from lims.catalogue.models import MethodVersion
from lims.equipment.models import Balance, Instrument, LogbookEntry, RunConditions
from lims.qualification.models import Run
from lims.reports.models import Letterhead
from lims.samples.models import Determination, Sample
from methods.definition import Method

Kind = LogbookEntry.Kind


class Step(NamedTuple):
    text: Any
    url: str  # empty if this user cannot take the step yet
    done: bool


def remaining(user: Any) -> list[Step]:
    """Every step with its state, or none once a sample has had an injection."""
    if Determination.objects.filter(chromatogram__isnull=False).exists():
        return []
    add_user = reverse("admin:accounts_user_add") if user.is_qa else ""
    headed = Letterhead.objects.exists()
    letterhead = (
        reverse(f"admin:reports_letterhead_{'changelist' if headed else 'add'}") if user.is_qa else ""
    )
    return [
        Step(_("Add your colleagues (QA managers do this)"), add_user, User.objects.count() > 1),
        Step(_("Set the reports' letterhead and language (QA managers do this)"), letterhead, headed),
        *_equipping(),
        *_standardising(),
        Step(_("Register a sample"), reverse("samples:register"), Sample.objects.exists()),
        Step(_("Upload its injections"), reverse("intake:uploads"), False),
    ]


def _errand(route: str, *arguments: Any, query: str = "") -> str:
    """A form that leads back to this list."""
    return f"{reverse(route, args=arguments)}?{query}next={reverse('home')}"


def _equipping() -> Iterator[Step]:
    gc = Instrument.objects.first()
    if gc is None:
        yield Step(_("Add the chromatograph"), _errand("equipment:add_instrument"), False)
        yield Step(_("Record its verification, column and run conditions"), "", False)
        return
    yield Step(_("Add the chromatograph"), gc.get_absolute_url(), True)
    verified = gc.verifications.filter(withdrawn="").exists()
    yield Step(_("Record a verification"), _errand("equipment:verify_instrument", gc.pk), verified)
    for text, kind in ((_("Install a column"), Kind.INSTALLED), (_("Record conditioning"), Kind.CONDITIONED)):
        logged = gc.logbook.filter(kind=kind, withdrawn="").exists()
        yield Step(text, _errand("equipment:add_logbook", gc.pk, query=f"kind={kind}&"), logged)
    yield Step(_("Record run conditions"), gc.get_absolute_url(), gc.conditions.filter(withdrawn="").exists())


def _standardising() -> Iterator[Step]:
    """What the lab's methods ask for. Until they are known, a calibration."""
    methods = _methods_in_use()
    if any(method.qualification for method in methods):
        qualified = Run.objects.filter(status=Run.Status.QUALIFIED, withdrawn="").exists()
        yield Step(_("Qualify the column"), reverse("qualification:home"), qualified)
    if methods and not any(method.calibration for method in methods):
        return
    mixed = Mix.objects.exists()
    balance = Balance.objects.filter(in_use=True).first()
    if balance and not balance.verifications.filter(withdrawn="").exists():
        yield Step(
            _("Record the balance's verification"), _errand("equipment:verify_balance", balance.pk), False
        )
    yield Step(_("Prepare the calibration mixes"), reverse("calibration:mixes"), mixed)
    onward = reverse("calibration:new" if MixInjection.objects.exists() else "intake:uploads")
    yield Step(_("Upload their injections and calibrate"), onward, Calibration.objects.exists())


def _methods_in_use() -> list[Method]:
    keys = RunConditions.objects.filter(withdrawn="").values("method_key")
    used = MethodVersion.approved().filter(key__in=keys)
    return [version.definition for version in used]
