"""Entries as people read them: fields by their names, related records by their labels."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy

from lims.audit import trail
from lims.audit.models import Entry
from lims.core.fields import ExactDecimalField, SentenceField
from lims.core.roles import QA, STAFF, has_role
from lims.core.words import dated, figures, label, say, substance
from methods.working import unit_text

# How to show what entries hold: a related record by its kind and id, a sentence by SENTENCE and its English.
Labels = dict[tuple[str, str], str]
SENTENCE = ""
SUBSTANCE_FIELDS = frozenset({"analyte", "standard", "neighbour", "marker"})
# What gclims itself writes into the trail, in English: names that are no field, and its own reasons.
OWN_WORDS = {
    "address": gettext_lazy("network address"),
    "token": gettext_lazy("token"),
    "problems": gettext_lazy("Problems"),
    "first problem": gettext_lazy("first problem"),
    "seal": gettext_lazy("seal"),
    "shipped with gclims": gettext_lazy("shipped with gclims"),
    "confirmed by the method: no rival index": gettext_lazy("confirmed by the method: no rival index"),
    "taken back by the method: the index no longer fits": gettext_lazy(
        "taken back by the method: the index no longer fits"
    ),
}
_LABEL = re.compile(r"(?P<name>.*?)(?P<revision> r\d+)?(?:: (?P<kind>[a-z_]+))?", re.DOTALL)


@dataclass(frozen=True)
class Change:
    name: str
    before: str
    after: str


@dataclass(frozen=True)
class Told:
    entry: Entry
    kind: str
    changes: list[Change]

    @property
    def label(self) -> str:
        return label_of(self.entry.model, self.entry.label)

    @property
    def reason(self) -> str:
        """Only an entry without a user can have a reason of gclims's own."""
        stored = self.entry.reason
        return stored if self.entry.username else str(OWN_WORDS.get(stored, stored))


def history_url(record: models.Model) -> str:
    return reverse("audit:history", args=[trail.kind(record), record.pk])


def entries_of(kind: str, pk: Any) -> QuerySet[Entry]:
    """A record's own entries, and those of the records that belong to it."""
    return Entry.objects.filter(Q(owner=f"{kind}:{pk}") | Q(model=kind, record=str(pk)))


def may_read(user: Any, kind: str, pk: Any) -> bool:
    """When someone logged in is for them and for QA to see. The rest is open to all staff."""
    private = kind == settings.AUTH_USER_MODEL.lower() and str(pk) != str(user.pk)
    return has_role(user, QA if private else STAFF)


def model_of(kind: str) -> type[models.Model] | None:
    try:
        return apps.get_model(kind)
    except (LookupError, ValueError):
        return None


def kind_name(kind: str) -> str:
    model = model_of(kind)
    return str(model._meta.verbose_name) if model else kind


def label_of(kind: str, stored: str) -> str:
    """A stored label with its time, and the kind that some labels end in, in the reader's form."""
    model, parts = model_of(kind), _LABEL.fullmatch(stored)
    kinds = dict(model.Kind.choices) if model and hasattr(model, "Kind") else {}
    if not parts or (parts["kind"] and parts["kind"] not in kinds):
        return stored
    ending = f": {kinds[parts['kind']]}" if parts["kind"] else ""
    return label(parts["name"]) + (parts["revision"] or "") + ending


def label_for(record: models.Model) -> str:
    return label_of(trail.kind(record), str(record))


def tell(entries: Sequence[Entry]) -> list[Told]:
    labels = _labels(entries) | _sentences(entries)
    return [Told(entry, kind_name(entry.model), list(_changes(entry, labels))) for entry in entries]


def _changes(entry: Entry, labels: Labels) -> Iterator[Change]:
    for name, field in _fields(entry):
        before, after = (_shown(field, side.get(name), labels) for side in (entry.before, entry.after))
        if before or after:
            yield Change(str(field.verbose_name if field else OWN_WORDS.get(name, name)), before, after)


def _fields(entry: Entry) -> list[tuple[str, Any]]:
    """In the model's order, which PostgreSQL does not keep. A name that is no field comes last."""
    model, fields = model_of(entry.model), dict.fromkeys({**entry.before, **entry.after})
    for name in fields if model else ():
        with suppress(FieldDoesNotExist):
            fields[name] = _concrete(model._meta.get_field(name))  # type: ignore[union-attr]
    return sorted(fields.items(), key=lambda pair: pair[1].creation_counter if pair[1] else float("inf"))


def _concrete(field: Any) -> Any:
    return field if field.concrete else None


def _shown(field: Any, value: Any, labels: Labels) -> str:
    if value is None or field is None:
        return "" if value is None else str(value)
    if field.name in getattr(field.model, "audit_hashed", ()):
        return gettext("fingerprint {start}").format(start=value.removeprefix(trail.HASHED)[:8])
    if field.is_relation:
        return labels.get((trail.kind(field.related_model), value), value)
    if isinstance(field, SentenceField):
        return labels.get((SENTENCE, value), value)
    if field.name in SUBSTANCE_FIELDS:
        return substance(value)
    if field.name == "analytes":
        with suppress(ValueError, TypeError):  # an entry is shown even if it has been tampered with
            return "; ".join(map(substance, json.loads(value)))
    if field.name == "unit":
        return say(unit_text(value))
    return _formatted(field, value)


def _formatted(field: Any, value: str) -> str:
    if isinstance(field, models.JSONField):
        return "" if value in ("[]", "{}") else value
    if isinstance(field, models.BooleanField):
        return gettext("yes") if value == "True" else gettext("no")
    if isinstance(field, models.DateTimeField):
        with suppress(ValueError):
            moment = timezone.localtime(datetime.fromisoformat(value))
            return f"{dated(moment.date())} {moment:%H:%M:%S}"
    if isinstance(field, models.DateField):
        return dated(value)
    if isinstance(field, ExactDecimalField):
        return figures(value)
    return str(next((name for key, name in field.flatchoices if str(key) == value), value))


def _labels(entries: Sequence[Entry]) -> Labels:
    """The names of the records that entries point to, from the trail itself and in one query."""
    cited: dict[str, set[str]] = defaultdict(set)
    for entry in entries:
        for name, field in _fields(entry):
            if field and field.is_relation:
                cited[trail.kind(field.related_model)] |= {entry.before.get(name), entry.after.get(name)}
    wanted = Q(pk__in=[])
    for kind, pks in cited.items():
        wanted |= Q(model=kind, record__in=[pk for pk in pks if pk])
    last = Entry.objects.filter(wanted).values("model", "record").annotate(last=models.Max("number"))
    rows = Entry.objects.filter(number__in=last.values("last")).values_list("model", "record", "label")
    return {(kind, pk): label_of(kind, stored) for kind, pk, stored in rows}


def _sentences(entries: Sequence[Entry]) -> Labels:
    """The trail keeps a sentence in English. A record that still holds it can say it in any language."""
    holders: dict[SentenceField, set[str]] = defaultdict(set)
    for entry in entries:
        for name, field in _fields(entry):
            if isinstance(field, SentenceField) and entry.after.get(name):
                holders[field].add(entry.record)
    return {
        (SENTENCE, str(text)): say(text)
        for field, pks in holders.items()
        for text in field.model._base_manager.filter(pk__in=pks).values_list(field.name, flat=True)
        if text
    }
