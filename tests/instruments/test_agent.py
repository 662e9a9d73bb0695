import ast
import os
import shutil
import ssl
import subprocess
import sys
import time
from email.utils import formatdate
from pathlib import Path

import pytest

from instruments import agent, limits, read
from tests.instruments.examples import FOLDER, contents, zipped
from tests.instruments.upload_server import HANG_UP, TOKEN, UploadServer


class Bench:
    """An agent with a folder, a server, and a clock that the test moves."""

    def __init__(self, root, server):
        self.folder, self.server, self.now = root / "export", server, 0.0
        self.folder.mkdir()
        self.token_file, self.state = root / "token.txt", root / "state.sqlite3"
        self.token_file.write_text(TOKEN + "\n")
        self.agent = None
        self.restart()

    @property
    def arguments(self):
        paths = ["--token-file", str(self.token_file), "--state", str(self.state)]
        return [str(self.folder), "--url", self.server.url, *paths]

    def restart(self, *more):
        if self.agent:
            self.agent.journal.close()
        options = agent.parse_options([*self.arguments, *more])
        client = agent.Server(options.url, lambda: agent.read_token(self.token_file), options.instrument)
        self.agent = agent.Agent(options, client, agent.Journal(self.state), lambda: self.now)

    def write(self, files):
        for name, data in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(data)

    def run_for(self, seconds):
        for _ in range(0, seconds, 2):
            self.agent.step()
            self.now += 2

    def once(self, *more):
        return agent.main([*self.arguments, "--once", "--settle", "0", *more])


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.setattr(agent.signal, "signal", lambda *_: None)  # pytest keeps its own handlers
    bench = Bench(tmp_path, UploadServer())
    yield bench
    bench.server.stop()
    bench.agent.journal.close()


def test_a_file_is_sent_only_when_it_has_stopped_changing(bench):
    for size in range(1, 6):
        bench.write({"day/Пиво 1.cdf": b"x" * size})
        bench.run_for(8)
    assert bench.server.posts == []
    bench.run_for(30)
    assert (bench.server.posts, bench.server.stored) == (["Пиво 1.cdf"], {b"xxxxx": "Пиво 1.cdf"})


def test_files_are_known_by_content_across_restarts_and_left_as_they_are(bench):
    bench.write({"a.cdf": b"one"})
    before = agent.look_at(bench.folder)
    bench.run_for(20)
    assert agent.look_at(bench.folder) == before
    bench.restart()
    bench.write({"copy of a.cdf": b"one"})
    bench.run_for(20)
    bench.write({"a.cdf": b"integrated again"})
    bench.run_for(20)
    assert bench.server.posts == ["a.cdf", "a.cdf"]


def test_a_d_folder_waits_for_its_results_and_goes_as_one_zip(bench):
    bench.write({"B-17.D/RUN.LOG": FOLDER["B-17.D/RUN.LOG"]})
    bench.run_for(60)
    bench.write(FOLDER)
    bench.run_for(20)
    ((data, name),) = bench.server.stored.items()
    assert (name, contents(read(data))) == ("B-17.D.zip", contents(read(zipped(FOLDER))))


def test_the_same_folder_gives_the_same_zip_whenever_it_was_written(bench):
    bench.write(FOLDER)
    bench.write({f"copy/{name}": data for name, data in reversed(FOLDER.items())})
    os.utime(bench.folder / "copy/B-17.D/FID1A.ch", (10**9, 10**9))
    first, second = (agent.content(agent.look_at(bench.folder / path)) for path in ("B-17.D", "copy/B-17.D"))
    assert first == second


def test_a_folder_too_large_goes_without_its_spectra_and_a_file_too_large_stays(bench, monkeypatch):
    monkeypatch.setattr(agent, "MAX_BYTES", 20_000)
    bench.write({**FOLDER, "B-17.D/data.ms": os.urandom(30_000), "large.cdf": bytes(30_000)})
    bench.run_for(20)
    (data,) = bench.server.stored
    assert contents(read(data)) == contents(read(zipped(FOLDER)))


def test_what_is_not_data_is_left_out(bench):
    names = ["a.tmp", "~$b.xlsx", ".c.cdf", "d.PDF", "beer.M/e.txt", "f.gcd", "old.cdf", "g.txt"]
    bench.write({name: name.encode() for name in names} | {"empty.cdf": b""})
    os.utime(bench.folder / "old.cdf", (10**9, 10**9))
    bench.restart("--ignore", "*.GCD", "--since", "2020-01-01")
    bench.run_for(20)
    assert bench.server.posts == ["g.txt"]


@pytest.mark.skipif(os.name == "nt", reason="making links needs a privilege on Windows")
def test_links_are_not_followed(bench):
    bench.write({"x.D/RUN.LOG": b"started"})
    for name in ("a.txt", "x.D/FID1A.ch"):
        (bench.folder / name).symlink_to(bench.token_file)
    bench.run_for(20)
    assert bench.server.posts == []


@pytest.mark.parametrize("code", [400, 413])
def test_a_refusal_is_final_until_a_person_asks_again(bench, code):
    bench.server.answers["a.cdf"] = (code, {}, {"detail": "No."})
    bench.write({"a.cdf": b"a", "b.cdf": b"b"})
    bench.run_for(60)
    bench.restart()
    bench.run_for(60)
    assert bench.server.posts == ["a.cdf", "b.cdf"]
    bench.server.answers.clear()
    assert bench.once("--retry-refused") == 0
    assert bench.server.posts == ["a.cdf", "b.cdf", "a.cdf"]


@pytest.mark.parametrize("answer", [(500, {}, {}), (200, {}, "<html>Log in to the Wi-Fi"), HANG_UP])
def test_a_failing_file_is_tried_ever_more_rarely_and_blocks_no_other(bench, answer):
    bench.server.answers["a.cdf"] = answer
    bench.write({"a.cdf": b"a", "b.cdf": b"b"})
    bench.run_for(12)
    assert bench.server.posts == ["a.cdf", "b.cdf"]
    bench.run_for(200)
    assert 5 <= bench.server.posts.count("a.cdf") <= 8
    bench.server.answers.clear()
    bench.run_for(310)
    assert (sorted(bench.server.stored), bench.agent.waiting) == ([b"a", b"b"], {})


@pytest.mark.parametrize("code", [429, 503])
def test_nothing_is_requested_until_retry_after_has_passed(bench, code):
    bench.server.answers["a.cdf"] = (code, {"Retry-After": "600"}, {})
    bench.write({"a.cdf": b"a", "b.cdf": b"b"})
    bench.run_for(12)
    bench.server.answers.clear()
    bench.server.requests.clear()
    bench.run_for(596)
    assert bench.server.requests == []
    bench.run_for(6)
    assert len(bench.server.stored) == 2


def test_retry_after_as_a_date_or_as_nonsense():
    assert agent.retry_after(formatdate(time.time() + 1000, usegmt=True)) == pytest.approx(1000, abs=30)
    assert [agent.retry_after(text) for text in ("", "soon", "-5", "9" * 400)] == [0, 0, 0, 24 * 3600]


def test_a_revoked_token_loses_no_file_and_a_new_one_needs_no_restart(bench, caplog):
    bench.run_for(2)
    bench.server.token = "new"
    bench.write({"a.cdf": b"a"})
    bench.run_for(60)
    assert "token was not accepted" in caplog.text
    assert TOKEN not in caplog.text
    bench.token_file.write_text("new\r\n", encoding="utf-16")
    bench.run_for(120)
    assert bench.server.posts == ["a.cdf"]


@pytest.mark.parametrize("path", ["/api/v1/agent/", "/api/v1/uploads/"])
@pytest.mark.parametrize("code", [302, 307])
def test_a_redirect_is_not_followed(bench, path, code, caplog):
    bench.server.answers[path] = (code, {"Location": bench.server.url + "/elsewhere/"}, {})
    bench.write({"a.cdf": b"a"})
    assert bench.once() == 1
    assert "/elsewhere/" not in [path for _, path in bench.server.requests]
    assert "redirects to" in caplog.text


def test_a_server_that_refuses_everything_makes_no_file_final(bench):
    bench.server.answers["/api/v1/agent/"] = bench.server.answers["/api/v1/uploads/"] = (400, {}, {})
    bench.write({"a.cdf": b"a"})
    bench.run_for(20)
    bench.server.answers.clear()
    bench.run_for(60)
    assert bench.server.posts == ["a.cdf"]


def test_the_instrument_is_named_only_on_request_and_must_be_the_tokens(bench):
    bench.write({"a.cdf": b"a"})
    assert (bench.once("--instrument", "GC-2"), bench.server.posts) == (1, [])
    assert (bench.once("--instrument", "GC-1"), bench.server.fields) == (
        0,
        {"instrument": b"GC-1", "file": b"a"},
    )
    bench.write({"b.cdf": b"b"})
    assert (bench.once(), bench.server.fields) == (0, {"file": b"b"})


def test_an_upload_is_followed_until_its_outcome_is_known(bench, caplog):
    bench.server.answers["/api/v1/uploads/1/"] = (200, {}, {"status": "processing"})
    bench.write({"a.cdf": b"a"})
    bench.run_for(20)
    bench.restart()
    bench.server.answers["/api/v1/uploads/1/"] = (
        200,
        {},
        {"status": "failed", "message": "Line 3: cut short."},
    )
    bench.run_for(20)
    assert caplog.text.count("a.cdf: upload 1 is failed. Line 3: cut short.") == 1


def test_an_idle_agent_is_heard_each_minute_while_it_has_its_folder(bench):
    bench.run_for(180)
    bench.folder.rmdir()
    bench.run_for(180)
    assert bench.server.requests == [("GET", "/api/v1/agent/")] * 3


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (["--url", "http://lims.invalid"], "unencrypted"),
        (["--url", "lims.invalid"], "must be like"),
        (["--url", "https://user:secret@lims.invalid"], "must be like"),
        (["--token", TOKEN], "unrecognized arguments"),
        (["--settle", "nan"], "invalid seconds"),
    ],
)
def test_unsafe_or_senseless_options(bench, capsys, more, words):
    with pytest.raises(SystemExit):
        agent.parse_options([*bench.arguments, *more])
    assert words in capsys.readouterr().err


def test_the_token_may_not_lie_where_it_would_be_uploaded(bench, capsys):
    with pytest.raises(SystemExit):
        agent.parse_options([*bench.arguments, "--token-file", str(bench.folder / "token.txt")])
    assert "outside the watched folder" in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_tls_is_verified_and_a_labs_own_authority_can_be_given(bench, tmp_path, caplog):
    pem, key = tmp_path / "ca.pem", tmp_path / "key.pem"
    request = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=lab -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([*request.split(), "-keyout", key, "-out", pem], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(pem, key)
    bench.server.stop()
    bench.server = UploadServer(tls)
    bench.write({"a.cdf": b"a"})
    assert (bench.once(), bench.server.requests) == (1, [])
    assert "certificate is not trusted" in caplog.text
    assert (bench.once("--ca-file", str(pem)), bench.server.posts) == (0, ["a.cdf"])


def test_a_lone_copy_delivers_200_files_through_an_outage_and_its_own_death(bench, tmp_path):
    def start():
        command = [sys.executable, "-I", "-S", shutil.copy(agent.__file__, tmp_path), *bench.arguments]
        return subprocess.Popen([*command, "--settle", "0", "--interval", "0.05"], stderr=subprocess.DEVNULL)

    def wait_for(count):
        deadline = time.monotonic() + 60
        while len(bench.server.stored) < count and time.monotonic() < deadline:
            time.sleep(0.002)

    files = {f"{number}.cdf": b"run %d" % number for number in range(200)}
    bench.write(files)
    process = start()
    try:
        wait_for(50)
        bench.server.stop()
        time.sleep(0.3)
        bench.server.start()
        wait_for(120)
        process.kill()
        process.wait()
        process = start()
        wait_for(200)
    finally:
        process.kill()
        process.wait()
    assert bench.server.stored == {data: name for name, data in files.items()}
    assert len(bench.server.posts) <= 202  # only a file whose answer was lost is offered again


def test_the_agent_has_the_servers_limits_and_the_syntax_of_python_3_8():
    assert ast.parse(Path(agent.__file__).read_text(encoding="ascii"), feature_version=(3, 8)).body
    assert (limits.MAX_FILE_BYTES, limits.MAX_MEMBERS) == (agent.MAX_BYTES, agent.MAX_MEMBERS)
    assert agent.MAX_UNPACKED_BYTES == limits.MAX_UNPACKED_BYTES
