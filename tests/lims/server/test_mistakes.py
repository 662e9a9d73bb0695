"""An operator's ordinary mistakes get a line or two that name the cause, and change nothing."""

import shutil
import sqlite3
import subprocess
import sys
import tomllib
from contextlib import closing

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.urls import reverse

from lims import environment
from lims.accounts.models import User
from tests.forms import submit
from tests.running import ROOT, Server

READERS = {
    "number": lambda name: environment.positive(name, 30),
    "hosts": environment.hosts,
    "proxy": environment.proxy,
    "database": environment.database,
    "email": environment.email,
}


@pytest.mark.parametrize(
    ("kind", "typed"),
    [
        *(("number", typed) for typed in ("30m", "30,000", "0", "-5", "nan", "9" * 400)),
        *(("hosts", typed) for typed in ("lims:8000", "http://lims", "lims; other")),
        *(("proxy", typed) for typed in ("localhost", "true", "10.0.0.0/8")),
        ("database", "postgress://gclims:secret@db/lab"),
        ("database", "postgres://gclims:secret/more@db/lab"),
        ("database", "postgres://gclims:123#secret@db/lab"),
        ("email", "gclims:secret@mail.example"),
    ],
    ids=lambda value: value[:40],
)
def test_a_mistyped_setting_is_refused_by_its_name_and_shows_no_password(monkeypatch, kind, typed):
    monkeypatch.setenv("SETTING", typed)
    with pytest.raises(ImproperlyConfigured, match=r"^SETTING") as refused:
        READERS[kind]("SETTING")
    assert "secret" not in str(refused.value)


@pytest.mark.parametrize(
    ("kind", "typed", "read"),
    [
        ("number", "", 30),
        ("number", " 0.5 ", 0.5),
        ("hosts", "Lims.example, 192.168.1.20,[::2],", ["Lims.example", "192.168.1.20", "[::2]"]),
        ("proxy", "0:0:0:0:0:0:0:1", "::1"),
        ("proxy", "*", "*"),
    ],
)
def test_a_setting_is_read_as_people_type_it(monkeypatch, kind, typed, read):
    monkeypatch.setenv("SETTING", typed)
    assert READERS[kind]("SETTING") == read


def test_a_password_may_hold_escaped_signs(monkeypatch):
    monkeypatch.setenv("SETTING", "postgres://gclims:a%2Fb%23@db:5433/lab?sslmode=require")
    found = environment.database("SETTING")
    assert (found["PASSWORD"], found["PORT"], found["OPTIONS"]) == ("a/b#", 5433, {"sslmode": "require"})


def refusal(server, *arguments):
    done = server.attempt(*arguments)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    return done.stderr


def test_a_command_says_what_keeps_it_from_its_lab(tmp_path):
    lab = Server(tmp_path / "lab")
    assert "gclims migrate" in refusal(lab, "createsuperuser")
    assert "GCLIMS_JOB_LEASE" in refusal(Server(lab.data, GCLIMS_JOB_LEASE="0"), "check")
    assert "GCLIMS_DATA" in refusal(Server(lab.data, GCLIMS_DATA=str(lab.data / "secret-key")), "check")
    (lab.data / "gclims.sqlite3").write_bytes(b"Damaged" * 1000)
    assert "new folder" in refusal(lab, "restore", tmp_path / "lab.zip")


@pytest.fixture
def migrated(made_once, tmp_path):
    shutil.copytree(made_once("migrated", lambda folder: Server(folder).gclims("migrate")), tmp_path / "lab")
    return Server(tmp_path / "lab")


def test_the_database_of_a_later_release_is_left_alone(migrated):
    with closing(sqlite3.connect(migrated.data / "gclims.sqlite3")) as database, database:
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('samples', '9999_next', '2030-01-01')"
        )
    for command in (["migrate"], ["token", "qa"]):
        assert "later release" in refusal(migrated, *command)
    worker = [sys.executable, "-m", "celery", "-A", "lims.celery", "worker", "--pool", "solo"]
    done = subprocess.run(
        worker, cwd=ROOT, env=migrated.environment, capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, "later release" in done.stdout + done.stderr) == (1, True)


def test_the_version_is_that_of_gclims(tmp_path):
    release = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert Server(tmp_path).gclims("--version") == f"{release}\n"


def test_a_qa_manager_made_at_the_console_is_first_asked_for_the_time_zone(db, client):
    client.force_login(User.objects.create_superuser("qa"), "django.contrib.auth.backends.ModelBackend")
    address = reverse("admin:accounts_lab_add")
    assert client.get("/").url == address
    assert submit(client, address, name="Brewery lab", time_zone="Europe/Moscow").status_code == 302
    assert client.get("/").wsgi_request.lab.time_zone == "Europe/Moscow"
