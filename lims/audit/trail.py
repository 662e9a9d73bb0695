"""Writing to the trail, and the one transaction in which anything is changed."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from django.db import connection, models, transaction
from django.utils import timezone

from lims.audit.models import Entry
from lims.core.errors import Refused
from lims.core.prepared import first, insert, prepared
from lims.core.roles import Role, require_role
from lims.core.words import fold

P = ParamSpec("P")
R = TypeVar("R")

WRITER_LOCK = 0x67636C696D73  # "gclims"
MAX_REASON = 2000
MAX_SEARCHED_VALUE = 200
HASHED = "sha256:"  # starts a value of which the trail keeps only the hash

_user: ContextVar[Any] = ContextVar("user", default=None)
_reason: ContextVar[str] = ContextVar("reason", default="")
_locked: ContextVar[bool] = ContextVar("locked", default=False)


@contextmanager
def _setting(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def acting(user: Any, reason: str = "") -> Iterator[None]:
    """Changes made inside go into the trail under this user (None for the system) and reason."""
    with _setting(_user, user), _setting(_reason, reason):
        yield


@contextmanager
def writing() -> Iterator[None]:
    """A transaction with no other writer beside it.

    The hash chain needs its entries in one order, and SQLite has one writer anyway. Taking the same
    lock on PostgreSQL, before any row, gives both databases one behaviour: what is read inside stays
    true until the commit, and nothing can deadlock. Keep numerical work outside.
    """
    if _locked.get():
        yield
        return
    with transaction.atomic(), _setting(_locked, True):
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITER_LOCK])
        yield


def service(
    roles: Collection[Role],
) -> Callable[[Callable[Concatenate[Any, P], R]], Callable[Concatenate[Any, P], R]]:
    """Make a function a way to write: it checks the role of its first argument and runs in `writing`.

    Its `reason` keyword, if it has one, goes into the trail. Records passed in were read before the
    lock, so a service refreshes those whose state it relies on.
    """

    def decorate(function: Callable[Concatenate[Any, P], R]) -> Callable[Concatenate[Any, P], R]:
        @wraps(function)
        def run(user: Any, /, *args: P.args, **kwargs: P.kwargs) -> R:
            require_role(user, roles)
            reason = str(kwargs.get("reason") or _reason.get()).strip()
            # The savepoint undoes a refused call even where the caller goes on.
            with acting(user, reason), writing(), transaction.atomic():
                return function(user, *args, **kwargs)

        return run

    return decorate


def require_reason(reason: str) -> str:
    if not reason.strip():
        raise Refused("Give the reason.").on("reason")
    if len(reason) > MAX_REASON:
        raise Refused("A reason may be {limit} characters at most.", limit=MAX_REASON).on("reason")
    return reason.strip()


def kind(record: models.Model | type[models.Model]) -> str:
    return (record._meta.concrete_model or record)._meta.label_lower


def address(record: models.Model) -> str:
    return f"{kind(record)}:{record.pk}"


def revision(record: models.Model) -> int:
    """The number of the last entry that changed a record. A form carries it to notice a stale edit."""
    changes = (Entry.Action.CREATED, Entry.Action.CHANGED)
    entries = Entry.objects.filter(model=kind(record), record=str(record.pk), action__in=changes)
    return entries.values_list("number", flat=True).first() or 0


def require_revision(record: models.Model, shown: int | None) -> None:
    """Call it inside `writing`, so that the answer still holds when the record is saved."""
    if shown is not None and shown != revision(record):
        raise Refused("Someone has changed this since you opened it. Open it again to see their change.")


@prepared
def _last_entry() -> models.QuerySet[Entry, tuple[int, str]]:
    return Entry.objects.values_list("number", "hash")[:1]


def last_number() -> int:
    return (first(_last_entry()) or (0, ""))[0]


@prepared
def _entries_after(owner: str, number: int) -> models.QuerySet[Entry, int]:
    return Entry.objects.filter(owner=owner, number__gt=number).values_list("number", flat=True)[:1]


def changed_since(owner: models.Model, number: int) -> bool:
    """Whether the history of a record, with those that it owns, goes on after this entry."""
    return bool(_entries_after(address(owner), number))


def log(action: str, record: Any, before: dict[str, Any], after: dict[str, Any], owner: Any = None) -> None:
    user = _user.get()
    with writing():
        number, previous = first(_last_entry()) or (0, "")
        entry = Entry(
            number=number + 1,
            at=timezone.now(),
            user_id=user.pk if user else None,
            username=user.get_username() if user else "",
            action=action,
            model=kind(record),
            record=str(record.pk),
            label=str(record)[:200],
            owner=address(owner or record),
            before=before,
            after=after,
            reason=_reason.get(),
        )
        entry.words = _words(entry, "" if owner in (None, record) else str(owner))
        entry.hash = entry.chained_hash(previous)
        insert(entry)


def _words(entry: Entry, owner_label: str) -> str:
    values = (*entry.before.values(), *entry.after.values())
    short = (value for value in values if isinstance(value, str) and len(value) <= MAX_SEARCHED_VALUE)
    typed = (value for value in short if not value.startswith(HASHED))
    return fold(" ".join(dict.fromkeys((entry.label, owner_label, entry.username, entry.reason, *typed))))
