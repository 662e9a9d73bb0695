"""A real server: the examples of docs/api.md, and TLS behind a proxy."""

import http.client
import json
import re
import shlex
import shutil
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from urllib.parse import urlencode

import pytest

from tests.lab import PASSWORD
from tests.running import ROOT, Server

LAB = f"""
from lims.accounts.models import Lab, User
from tests.lab import equip
Lab(name="Test lab").checked_save()
equip(User.objects.create_user("analyst", {PASSWORD!r}))
"""
EXAMPLE = re.compile(r"```sh\n(.*?)```\s*```(json|text)\n(.*?)```", re.DOTALL)
THROUGH_PROXY = {"Host": "lims.lab.example", "X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.9"}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server") / "lab") as server:
        server.python(LAB)
        yield server


@pytest.mark.parametrize("path", ["/", "/login/", "/ready/", "/static/gclims/site.css"])
def test_the_answer_to_head_ends_with_its_headers(plain, path):
    with socket.create_connection(("127.0.0.1", plain.port), timeout=30) as connection:
        connection.sendall(f"HEAD {path} HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n".encode())
        headers, _, body = connection.makefile("rb").read().partition(b"\r\n\r\n")
    assert re.match(rb"HTTP/1.1 (200|302)", headers)
    assert body == b""


@pytest.mark.skipif(not all(map(shutil.which, ("sh", "curl", "jq"))), reason="needs sh, curl and jq")
def test_the_examples_of_the_api_guide_give_the_answers_shown(plain, tmp_path):
    guide = (ROOT / "docs" / "api.md").read_text("utf-8").replace("http://127.0.0.1:8000", plain.url)
    examples = EXAMPLE.findall(guide)
    assert len(examples) == guide.count("```sh")
    command = shlex.join([sys.executable, str(ROOT / "manage.py")])
    script = f'gclims() {{ {command} "$@"; }}\n' + "printf '\\0'\n".join(code for code, _, _ in examples)
    environment = plain.environment | {"no_proxy": "*"}
    done = subprocess.run(
        ["sh", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=240
    )
    assert done.returncode == 0, done.stderr
    for (code, kind, shown), printed in zip(examples, done.stdout.split("\0"), strict=True):
        if kind == "json":
            assert json.loads(shown).items() <= json.loads(printed).items(), code
        else:
            assert printed.split() == shown.split(), code


def ask(server, path, headers, form=None):
    with closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)) as connection:
        connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
        response = connection.getresponse()
        response.read()
        return response


def test_without_a_proxy_its_headers_count_for_nothing(plain):
    answer = ask(plain, "/login/", THROUGH_PROXY | {"Host": "127.0.0.1"})
    assert answer.status == 200
    assert "Secure" not in answer.headers["Set-Cookie"]
    assert "Strict-Transport-Security" not in answer.headers


def test_behind_a_proxy_everything_goes_over_tls_and_the_deployment_check_is_clean(plain):
    plain.kill()
    with Server(plain.data, GCLIMS_TLS_PROXY="127.0.0.1", GCLIMS_HOSTS="lims.lab.example") as server:
        assert "no issues (0 silenced)" in server.gclims("check", "--deploy", "--fail-level", "WARNING")
        assert ask(server, "/ready/", {}).status == 200
        redirected = ask(server, "/login/", {"Host": "lims.lab.example"})
        assert redirected.headers["Location"] == "https://lims.lab.example/login/"

        csrf = ask(server, "/login/", THROUGH_PROXY).headers["Set-Cookie"].split(";")[0]
        headers = {
            "Cookie": csrf,
            "Origin": "https://lims.lab.example",
            "Content-Type": "application/x-www-form-urlencoded",
        }
        form = {"username": "analyst", "password": PASSWORD, "csrfmiddlewaretoken": csrf.split("=")[1]}
        answer = ask(server, "/login/", THROUGH_PROXY | headers, form)
    assert answer.status == 302
    assert ["Secure" in cookie for cookie in answer.headers.get_all("Set-Cookie")] == [True, True]
    assert "max-age=31536000" in answer.headers["Strict-Transport-Security"]
    with closing(sqlite3.connect(plain.data / "gclims.sqlite3")) as database:
        assert database.execute("SELECT ip_address FROM axes_accesslog").fetchall() == [("127.0.0.9",)]
