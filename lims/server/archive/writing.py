"""Backing up, while the lab works on."""

import hashlib
import json
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from lims.core.storage import DRAFT, writing_whole
from lims.injections import storage
from lims.reports.models import LOGOS, REPORTS
from lims.server import schema
from lims.server.archive import layout
from lims.server.archive.layout import ArchiveError, Manifest, Table

ROWS_AT_A_TIME = 200
LEFT_OUT = ("django_session",)  # a session's key is as good as a password
# The column that names a stored file, and its folder. By table, as the data may be of an earlier release.
NAMING_FILES = {
    "injections_rawfile": ("sha256", "raw"),
    "injections_channel": ("trace_sha256", "traces"),
    "reports_letterhead": ("logo_sha256", LOGOS),
    "reports_report": ("sha256", REPORTS),
}


def back_up(target: Path) -> Manifest:
    """The archive appears whole or not at all, and only its owner can read it."""
    if target.exists():
        raise ArchiveError(f"{target} exists already. Choose another name.")
    with (
        writing_whole(target) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        return _fill(archive)


def _fill(archive: zipfile.ZipFile) -> Manifest:
    with _one_moment():
        made_at, migrations = timezone.now(), schema.applied()
        if not migrations:
            raise ArchiveError("There is no lab here. Set GCLIMS_DATA or DATABASE_URL as for the server.")
        models = layout.models_of(schema.state_after(migrations))
        tables = {name: _add_table(archive, name, models[name]) for name in sorted(models)}
    # After the rows: a file is stored before the row that names it, and is never changed or removed.
    files = 0
    for name in _stored(""):
        with default_storage.open(name) as source, archive.open(layout.FILES + name, "w") as copy:
            shutil.copyfileobj(source, copy)
        files += 1
    manifest = Manifest(
        format=layout.FORMAT, made_at=made_at, migrations=migrations, tables=tables, files=files
    )
    archive.writestr(layout.MANIFEST, manifest.model_dump_json())
    return manifest


@contextmanager
def _one_moment() -> Iterator[None]:
    """Every query inside sees the same state, and no writer waits."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")  # `atomic` would take the write lock
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _add_table(archive: zipfile.ZipFile, name: str, model: type[Model]) -> Table:
    fields, quote = layout.fields_of(model), connection.ops.quote_name
    codecs = enumerate(map(layout.codec, fields.values()))
    encoders = {place: codec[0] for place, codec in codecs if codec}
    table = Table(columns=list(fields), rows=0)
    with (
        archive.open(layout.member(name), "w", force_zip64=True) as out,
        connection.chunked_cursor() as cursor,
    ):
        if name in LEFT_OUT:
            return table
        cursor.execute(f"SELECT {', '.join(map(quote, fields))} FROM {quote(name)}")
        while rows := cursor.fetchmany(ROWS_AT_A_TIME):
            out.write("".join(json.dumps(layout.converted(row, encoders)) + "\n" for row in rows).encode())
            table.rows += len(rows)
    return table


def _stored(folder: str) -> Iterator[str]:
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:  # nothing has been stored yet
        return
    yield from (folder + name for name in sorted(files) if not name.startswith(DRAFT))
    for inner in sorted(set(folders) - {"lost+found"}):
        yield from _stored(f"{folder}{inner}/")


def faults(target: Path, manifest: Manifest) -> Iterator[str]:
    """The records' files that are damaged, or missing as when a volume is not mounted."""
    with zipfile.ZipFile(target) as archive:
        held = set(archive.namelist())
        for name in sorted(set(_named(archive, manifest))):
            if layout.FILES + name not in held:
                yield f"{name} is missing"
            elif not name.endswith(hashlib.sha256(archive.read(layout.FILES + name)).hexdigest()):
                yield f"{name} is damaged"


def _named(archive: zipfile.ZipFile, manifest: Manifest) -> Iterator[str]:
    for name, (column, folder) in NAMING_FILES.items():
        if table := manifest.tables.get(name):
            place = table.columns.index(column)
            with archive.open(layout.member(name)) as rows:
                yield from (
                    storage.path(folder, sha256) for row in rows if (sha256 := json.loads(row)[place])
                )
