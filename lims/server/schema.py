"""The migrations that a database has, or had when it was backed up."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.migrations.state import ProjectState

from lims.core import database

Key = tuple[str, str]

MIGRATION_LOCK = 0x67636C696D74


class OtherRelease(Exception):
    """The data is not as this release keeps it."""


def applied() -> list[Key]:
    return sorted(MigrationRecorder(connection).applied_migrations())


def refuse_later_release() -> None:
    _planned(applied())


def require_this_release() -> None:
    if not applied():
        raise OtherRelease(
            "There is no lab here. Set GCLIMS_DATA or DATABASE_URL as for the server, "
            "add --demo for the demo lab, or begin a new one with gclims migrate."
        )
    refuse_later_release()
    if database.is_behind():
        raise OtherRelease("This database is of an earlier release. Run gclims migrate first.")


def _planned(keys: Collection[Key]) -> tuple[MigrationExecutor, list[Migration]]:
    executor = MigrationExecutor(connection)
    loader = executor.loader
    squashed = {
        old for key in keys if key in loader.replacements for old in loader.replacements[key].replaces
    }
    wanted = set(keys) - squashed
    if unknown := wanted - set(loader.disk_migrations):
        name = ".".join(max(unknown))
        raise OtherRelease(
            f"This lab's data is of a later release of gclims (it has the migration {name}). "
            "Install that release or a newer one."
        )
    # A squashed migration stands in for those it replaces only where the data has had all of them.
    for key, squash in loader.replacements.items():
        if set(squash.replaces) <= wanted:
            wanted = wanted - set(squash.replaces) | {key}
    if not wanted <= set(loader.graph.nodes):
        loader.replace_migrations = False  # type: ignore[attr-defined]
        loader.build_graph()
        wanted = {old for key in wanted for old in loader.disk_migrations[key].replaces or [key]}
    plan = executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
    return executor, [each for each, _ in plan if (each.app_label, each.name) in wanted]


def state_after(keys: Collection[Key]) -> ProjectState:
    executor, migrations = _planned(keys)
    state = ProjectState(real_apps=executor.loader.unmigrated_apps)
    for migration in migrations:
        migration.mutate_state(state, preserve=False)
    return state


def build(keys: Collection[Key]) -> None:
    """Make the tables of that time in an empty database, without the rows that `migrate` would add."""
    executor, migrations = _planned(keys)
    executor.migrate([], plan=[(each, False) for each in migrations])


@contextmanager
def alone() -> Iterator[None]:
    """Web servers that start together on PostgreSQL migrate one after another."""
    if connection.vendor != "postgresql":
        yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()  # which frees the lock
