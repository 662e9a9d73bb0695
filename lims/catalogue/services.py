import json
from typing import IO, Any

from django.db.models import Max
from django.utils import timezone

from lims.accounts.models import User
from lims.audit import trail
from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused, about
from lims.core.roles import QA, require_role
from methods import loading
from methods.definition import Method
from methods.differences import differences

Status = MethodVersion.Status


def install_shipped() -> None:
    """A new standard is in force at once. A release's change to one waits, as a draft, for QA."""
    with trail.acting(None, "shipped with gclims"), trail.writing():
        for method in loading.shipped():
            versions = MethodVersion.objects.filter(key=method.key)
            if any(version.definition == method for version in versions.filter(shipped=True)):
                continue
            version = _next_version(method, shipped=True)
            if version.number == 1:
                version.status, version.approved_at = Status.APPROVED, timezone.now()
            version.save()


def _next_version(method: Method, *, shipped: bool = False) -> MethodVersion:
    last = MethodVersion.objects.filter(key=method.key).aggregate(last=Max("number"))["last"] or 0
    content = json.dumps(loading.to_json(method))
    return MethodVersion(key=method.key, number=last + 1, content=content, shipped=shipped)


@trail.service(QA)
def draft_method(user: User, method: Method, *, reason: str = "") -> MethodVersion:
    """The first version of a new key, or the next of a known one."""
    return _next_version(method).checked_save()


@trail.service(QA)
def start_method(user: User, method: Method, *, reason: str = "") -> MethodVersion:
    """As `draft_method`, where the key is meant to be new: a slip must not revise another method."""
    if taken := MethodVersion.objects.filter(key=method.key).exclude(status=Status.DISCARDED).first():
        raise Refused("{method} has this key already. Choose another.", method=taken.designation).on("key")
    return draft_method(user, method)


def import_method(user: Any, file: IO[bytes], *, reason: str = "") -> MethodVersion:
    require_role(user, QA)
    with about("file"):
        method = loading.load_toml(file.read(loading.MAX_BYTES + 1))  # before the lock: it may take a while
    return draft_method(user, method, reason=reason)


@trail.service(QA)
def revise_draft(
    user: User, version: MethodVersion, method: Method, *, shown: int | None = None, reason: str = ""
) -> MethodVersion:
    """`shown` is the revision that the change was made from; see `trail.require_revision`."""
    version.refresh_from_db()
    if version.status != Status.DRAFT:
        raise Refused("Only a draft can be changed. Make the next version.")
    trail.require_revision(version, shown)
    if method.key != version.key:
        raise Refused("A method keeps its key, {key}. For another key, copy it.", key=version.key)
    if differences(version.definition, method):
        version.content, version.shipped = json.dumps(loading.to_json(method)), False
    return version.checked_save()


@trail.service(QA)
def discard_draft(user: User, version: MethodVersion, *, reason: str) -> MethodVersion:
    trail.require_reason(reason)
    version.refresh_from_db()
    if version.status != Status.DRAFT:
        raise Refused("Only a draft can be discarded.")
    version.status = Status.DISCARDED
    return version.checked_save()


@trail.service(QA)
def approve_method(
    user: User, version: MethodVersion, *, shown: int | None = None, reason: str = ""
) -> MethodVersion:
    """New samples take this version. Those registered before keep theirs."""
    version.refresh_from_db()
    trail.require_revision(version, shown)
    if version.status != Status.DRAFT:
        raise Refused("Only a draft can be approved.")
    for previous in MethodVersion.objects.filter(key=version.key, status=Status.APPROVED):
        previous.status = Status.RETIRED
        previous.save()
    version.status, version.approved_by, version.approved_at = Status.APPROVED, user, timezone.now()
    return version.checked_save()


@trail.service(QA)
def retire_method(user: User, version: MethodVersion, *, reason: str) -> MethodVersion:
    trail.require_reason(reason)
    version.refresh_from_db()
    if version.status != Status.APPROVED:
        raise Refused("Only an approved version can be retired.")
    version.status = Status.RETIRED
    return version.checked_save()
