"""Drafting, approving and retiring a product's limits."""

from collections.abc import Mapping
from typing import Any

from django.dispatch import Signal
from django.utils import timezone

from lims.accounts.models import User
from lims.audit import trail
from lims.catalogue.models import MethodVersion
from lims.core.errors import Refused
from lims.core.roles import QA
from lims.specifications.models import Specification, Status
from methods import specifications as science

# Another version is in force for a product, or none any more. specification.
in_force_changed = Signal()

Limits = Mapping[str, Any] | science.Specification


@trail.service(QA)
def draft(user: User, product: str, method_key: str, limits: Limits, source: str = "") -> Specification:
    """The next version. `limits` has `rule` and `limits`, each with `of`, `min`, `max` and `name`."""
    product = " ".join(product.split())
    number = Specification.versions(product, method_key).count() + 1
    return _fill(Specification(product=product, method_key=method_key, number=number), limits, source)


@trail.service(QA)
def revise(
    user: User, specification: Specification, limits: Limits, source: str = "", *, shown: int | None = None
) -> Specification:
    """Change a draft. From any other version this makes the next draft."""
    specification.refresh_from_db()
    if specification.status == Status.DRAFT:
        trail.require_revision(specification, shown)
        return _fill(specification, limits, source)
    return draft(user, specification.product, specification.method_key, limits, source)


def _fill(specification: Specification, limits: Limits, source: str) -> Specification:
    method = MethodVersion.in_force(specification.method_key).definition
    specification.content, specification.source = science.load_specification(method, limits).to_json(), source
    specification.clean_fields(exclude=["folded_product"])
    specification.save()
    return specification


@trail.service(QA)
def approve(
    user: User, specification: Specification, *, shown: int | None = None, reason: str = ""
) -> Specification:
    """It applies to the product's samples that are not signed yet. Signed ones keep their version."""
    specification.refresh_from_db()
    if specification.status != Status.DRAFT:
        raise Refused("Only a draft can be approved.")
    trail.require_revision(specification, shown)
    science.load_specification(
        MethodVersion.in_force(specification.method_key).definition, specification.content
    )
    if earlier := Specification.in_force(specification.product, specification.method_key):
        earlier.status = Status.RETIRED
        earlier.save()
    specification.approved_by, specification.approved_at = user, timezone.now()
    return _change_status(specification, Status.APPROVED)


@trail.service(QA)
def retire(user: User, specification: Specification, *, reason: str) -> Specification:
    trail.require_reason(reason)
    specification.refresh_from_db()
    if specification.status == Status.RETIRED:
        raise Refused("This is retired already.")
    return _change_status(specification, Status.RETIRED)


def _change_status(specification: Specification, status: str) -> Specification:
    specification.status = status
    specification.save()
    in_force_changed.send(Specification, specification=specification)
    return specification
