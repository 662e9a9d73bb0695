"""Restoring. The rows come last and in one transaction, so a restore cut short can simply be repeated."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from django.core.exceptions import SuspiciousOperation
from django.core.files import File
from django.core.files.storage import default_storage
from django.core.files.utils import validate_file_name
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import Model

from lims.server import schema
from lims.server.archive import layout
from lims.server.archive.layout import ArchiveError, Manifest, Table

MAX_ROW_BYTES = 2**28
MAX_MANIFEST_BYTES = 2**22
DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, SuspiciousOperation),
    *(LookupError, TypeError, ValueError, DataError, IntegrityError),
)


def restore(source: Path) -> Manifest:
    """Bring the lab back as it was, then migrate it to this release."""
    _require_no_lab()
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = _manifest(archive)
            models = layout.models_of(schema.state_after(manifest.migrations))
            _restore_files(archive, manifest)
            _drop_tables()
            schema.build(manifest.migrations)
            _restore_rows(archive, manifest, models)
    except DAMAGE as error:
        raise ArchiveError(f"{source} is damaged, or is not a backup of gclims: {error}") from error
    call_command("migrate", verbosity=0, no_backup=True)
    return manifest


def holds_a_lab() -> bool:
    """Nothing can be recorded without a user, so a server that was only started holds no data."""
    if "accounts_user" not in connection.introspection.table_names():
        return False
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1 FROM accounts_user LIMIT 1")
        return cursor.fetchone() is not None


def _require_no_lab() -> None:
    if holds_a_lab():
        raise ArchiveError(
            "This database holds a lab already, and a restore never overwrites one. "
            "Set GCLIMS_DATA to a new folder, or DATABASE_URL to an empty database."
        )


def _manifest(archive: zipfile.ZipFile) -> Manifest:
    with archive.open(layout.MANIFEST) as file:
        content = json.loads(file.read(MAX_MANIFEST_BYTES))
    if content["format"] > layout.FORMAT:
        raise ArchiveError("A later release of gclims made this backup. Install that release or a newer one.")
    return Manifest.model_validate(content)


def _restore_files(archive: zipfile.ZipFile, manifest: Manifest) -> None:
    members = [
        each for each in archive.infolist() if each.filename.startswith(layout.FILES) and not each.is_dir()
    ]
    if len(members) != manifest.files:
        raise ValueError(f"it has {len(members)} files, not {manifest.files}")
    for each in members:
        name = each.filename.removeprefix(layout.FILES)
        validate_file_name(name, allow_relative_path=True)
        if not _is_stored(name):
            with archive.open(each) as file:
                content = File(file)
                content.size = each.file_size
                default_storage.save(name, content)


def _is_stored(name: str) -> bool:
    """Intact, by the hash in its name. A lab that moves to PostgreSQL may keep its store."""
    if not default_storage.exists(name):
        return False
    with default_storage.open(name) as file:
        return hashlib.file_digest(file, "sha256").hexdigest() == PurePosixPath(name).name


def _drop_tables() -> None:
    """Those of a server that was started and never used, or of a restore that was cut short."""
    _require_no_lab()  # copying the files may have taken hours
    own = {*layout.models_of(schema.state_after(schema.applied())), "django_migrations"}
    with connection.schema_editor() as editor:
        for table in own & set(connection.introspection.table_names()):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


def _restore_rows(archive: zipfile.ZipFile, manifest: Manifest, models: dict[str, type[Model]]) -> None:
    with connection.constraint_checks_disabled(), transaction.atomic(), connection.cursor() as cursor:
        _require_no_lab()
        for name in models:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(name)}")  # what a migration put there
        for name, model in models.items():
            table = manifest.tables[name]
            _insert(cursor, name, table.columns, _rows(archive, name, table, model))
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
        if connection.vendor == "postgresql":  # or the first queries are planned for empty tables
            cursor.execute(f"ANALYZE {', '.join(map(connection.ops.quote_name, models))}")


def _rows(archive: zipfile.ZipFile, name: str, table: Table, model: type[Model]) -> Iterator[list[Any]]:
    fields, count = layout.fields_of(model), 0
    if sorted(table.columns) != sorted(fields):
        raise ValueError(f"the table {name} has other columns than its migrations give")
    codecs = enumerate(layout.codec(fields[column]) for column in table.columns)
    decoders = {place: codec[1] for place, codec in codecs if codec}
    with archive.open(layout.member(name)) as file:
        while line := file.readline(MAX_ROW_BYTES):
            yield layout.converted(json.loads(line), decoders)
            count += 1
    if count != table.rows:
        raise ValueError(f"the table {name} has {count} rows, not {table.rows}")


def _insert(cursor: Any, name: str, columns: list[str], rows: Iterator[list[Any]]) -> None:
    quote = connection.ops.quote_name
    into = f"{quote(name)} ({', '.join(map(quote, columns))})"
    if connection.vendor == "postgresql":
        with connection.wrap_database_errors, cursor.copy(f"COPY {into} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    else:
        cursor.executemany(f"INSERT INTO {into} VALUES ({', '.join(['%s'] * len(columns))})", rows)
