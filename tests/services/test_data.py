"""Upgrading, a restore that is cut short, and the file store in a bucket."""

import hashlib
import zipfile

import boto3
import pytest

from tests.running import Server
from tests.services import daemons
from tests.services.client import Client, figures


def without_last_row(source, target, table):
    with zipfile.ZipFile(source) as whole, zipfile.ZipFile(target, "w") as damaged:
        for name in whole.namelist():
            rows = whole.read(name).splitlines(keepends=True)
            damaged.writestr(name, b"".join(rows[:-1] if name == f"tables/{table}.jsonl" else rows))
    return target


def test_an_upgrade_leaves_a_backup_that_the_new_release_restores(scene, tmp_path):
    old, new = Server(tmp_path / "old"), Server(tmp_path / "new")
    seal = old.gclims("restore", scene.folder / "lab.zip").split()[-1]
    old.gclims("migrate", "sessions", "zero")  # now a migration behind
    assert "Run gclims migrate first" in old.attempt("token", "analyst").stderr
    with old:
        (backup,) = (old.data / "backups").iterdir()
        assert "tables/django_session.jsonl" not in zipfile.ZipFile(backup).namelist()

    refused = new.attempt("restore", without_last_row(backup, tmp_path / "damaged.zip", "audit_entry"))
    assert refused.returncode == 1
    assert "damaged" in refused.stderr
    assert "audit_entry" in refused.stderr
    assert new.gclims("restore", backup).split()[-1] == seal

    raw, trace = (next((new.data / "files" / folder).glob("*/*")) for folder in ("raw", "traces"))
    raw.write_bytes(b"Damaged")
    trace.unlink()
    incomplete = new.attempt("backup", tmp_path / "incomplete.zip")
    assert incomplete.returncode == 1
    assert f"in this backup: 2. raw/{raw.parent.name}/{raw.name} is damaged." in incomplete.stderr


@pytest.fixture
def bucket(tmp_path, monkeypatch):
    """A mock, a client of it, and the environment that names its bucket."""
    monkeypatch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with daemons.S3(tmp_path) as mock:
        keys = {"aws_access_key_id": "test", "aws_secret_access_key": "test"}
        client = boto3.client("s3", "us-east-1", endpoint_url=mock.url, **keys)
        client.create_bucket(Bucket="lab")
        environment = {
            "GCLIMS_S3_BUCKET": "lab",
            "GCLIMS_S3_URL": mock.url,
            "AWS_ACCESS_KEY_ID": "test",
            "AWS_SECRET_ACCESS_KEY": "test",
            "AWS_DEFAULT_REGION": "us-east-1",
        }
        yield mock, client, environment


def test_a_bucket_takes_the_place_of_the_folder(scene, bucket, tmp_path):
    mock, s3, environment = bucket
    server = Server(tmp_path / "lab", **environment)
    assert "The trail is intact" in server.gclims("restore", scene.folder / "lab.zip")
    first, second, third = (scene.folder / name for name in scene.batches["store"][:3])
    with server:
        client = Client(server.url, scene.token)
        assert [client.upload(file).status_code for file in (first, second)] == [202, 202]
        assert figures(client.settled(scene.samples["store-0"])) == scene.results["store-0"]
        sha256 = hashlib.sha256(first.read_bytes()).hexdigest()
        name = f"raw/{sha256[:2]}/{sha256}"
        assert s3.get_object(Bucket="lab", Key=name)["Body"].read() == first.read_bytes()
        server.gclims("backup", tmp_path / "lab.zip")
        assert zipfile.ZipFile(tmp_path / "lab.zip").read(f"files/{name}") == first.read_bytes()
        assert client.health()[1]["files"] == "ok"
        mock.kill()
        assert (client.upload(third).status_code, client.health()[1]["files"]) == (503, "down")
    assert not (server.data / "files").exists()
