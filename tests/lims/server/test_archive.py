"""What backup and restore refuse. tests/services has the round trips."""

import json
import zipfile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from lims.accounts.models import User
from lims.audit.records import Record
from lims.server import schema
from lims.server.archive import layout, writing


def archive(path, members=(), **changes):
    manifest = {"format": 1, "made_at": "2026-01-01T00:00:00Z", "migrations": [], "tables": {}, "files": 0}
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("manifest.json", json.dumps(manifest | changes))
        for name in members:
            file.writestr(name, "content")
    return path


def test_every_field_can_be_archived():
    fields = [field for model in apps.get_models() for field in model._meta.local_fields]
    codecs = [layout.codec(field) for field in fields]  # raises for a type that it does not know
    assert any(codecs)


def test_a_backup_checks_the_files_of_every_kind_of_record():
    records = [model for model in apps.get_models() if issubclass(model, Record)]
    with_files = {
        model._meta.db_table: model for model in records if model.stored_files is not Record.stored_files
    }
    assert with_files.keys() == writing.NAMING_FILES.keys()
    for table, (column, folder) in writing.NAMING_FILES.items():
        assert list(with_files[table](**{column: "abcd"}).stored_files()) == [f"{folder}/ab/abcd"]


def test_a_restore_never_overwrites_a_lab(qa, tmp_path):
    with pytest.raises(CommandError, match="holds a lab already"):
        call_command("restore", archive(tmp_path / "lab.zip"))
    assert User.objects.get() == qa


def test_a_backup_never_overwrites_a_file(tmp_path):
    (tmp_path / "lab.zip").write_text("yesterday's")
    with pytest.raises(CommandError, match="exists already"):
        call_command("backup", tmp_path / "lab.zip")
    assert (tmp_path / "lab.zip").read_text() == "yesterday's"


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": 2}, "later release"),
        ({"migrations": [["samples", "9999_future"]]}, "later release.*samples.9999_future"),
        ({"files": 1}, "has 0 files, not 1"),
        ({"files": 1, "members": ["files/../outside"]}, "damaged"),
        ({"tables": None}, "damaged"),
    ],
)
def test_an_unusable_archive_is_refused_before_the_database_is_touched(
    db, tmp_path, settings, changes, cause
):
    before = schema.applied()
    with pytest.raises(CommandError, match=cause):
        call_command("restore", archive(tmp_path / "lab.zip", **changes))
    assert schema.applied() == before
    assert not (settings.DATA / "outside").exists()


@pytest.mark.parametrize("length", [0, 60, -10])
def test_a_truncated_archive_is_called_damaged(db, tmp_path, length):
    path = archive(tmp_path / "lab.zip")
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(CommandError, match="damaged"):
        call_command("restore", path)


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["--listen", "127.0.0.2"], "GCLIMS_HOSTS"),
        (["--no-worker"], "REDIS_URL"),
        (["--port", "99999"], "no port"),
        (["--dem"], "unrecognized"),
    ],
)
def test_serve_refuses_what_could_not_work(arguments, advice):
    with pytest.raises(CommandError, match=advice):
        call_command("serve", *arguments)
