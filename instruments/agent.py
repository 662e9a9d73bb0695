"""Sends what an instrument writes into a folder to gclims. It never changes or deletes a file there.

    python gclims-agent.py FOLDER --url https://lims.example.org --token-file token.txt

This is one file that needs only Python 3.8 or later, so that it can be copied to an instrument's PC.
"""

from __future__ import annotations

import argparse
import codecs
import fnmatch
import hashlib
import http.client
import io
import json
import logging
import logging.handlers
import os
import random
import re
import signal
import sqlite3
import ssl
import stat
import sys
import threading
import time
import uuid
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from datetime import datetime
from email.utils import mktime_tz, parsedate_tz
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlsplit

MAX_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 200 * 2**20
MAX_MEMBERS = 5_000
MAX_ANSWER_BYTES = 2**20
TIMEOUT_SECONDS = 120
HEARTBEAT_SECONDS = 60
LONGEST_BACK_OFF_SECONDS = 300
LONGEST_RETRY_AFTER_SECONDS = 24 * 3600
STATUS_REQUESTS_A_ROUND = 20

# Files on their way to another name, and what holds no data: logs, pictures, methods, sequences.
IGNORED = re.compile(
    r"[.~].*|.*\.(tmp|temp|part|partial|crdownload|bak|lock|lck|log|ini|db|lnk|exe|bat|py|pdf|docx?"
    r"|png|jpe?g|bmp|emf|wmf|m|s|gcm|gcb|amx|sqx)",
    re.IGNORECASE,
)
# The files of a .D folder that gclims reads. Until there is one, the run is still going on.
RESULTS = re.compile(r".*\.(ch|cdf|csv)|report\.txt|result\.xml|rteres\.txt", re.IGNORECASE)

log = logging.getLogger("gclims.agent")


class Refused(Exception):
    """These bytes will never be accepted."""


class Failed(Exception):
    """A request came to nothing, and is worth making again."""


class Paused(Exception):
    """No request can succeed for now, whichever file it is about."""

    def __init__(self, reason: str, seconds: float = 0) -> None:
        super().__init__(reason)
        self.seconds = seconds


class Member(NamedTuple):
    name: str
    size: int
    changed_ns: int


class Item(NamedTuple):
    """A file or a .D folder as it was when last looked at."""

    path: Path
    is_folder: bool
    members: tuple[Member, ...]

    @property
    def signature(self) -> str:
        return hashlib.sha256(ascii(self.members).encode()).hexdigest()


def look_at(path: Path) -> Item:
    if not path.is_dir():
        return Item(path, False, tuple(_members([path], path.parent)))
    files = [Path(folder, name) for folder, _, names in os.walk(path) for name in names]
    return Item(path, True, tuple(sorted(_members(files, path))))


def _members(files: list[Path], root: Path) -> Iterator[Member]:
    for file in files:
        facts = file.lstat()
        if stat.S_ISREG(facts.st_mode):  # a link could lead out of the folder
            yield Member(file.relative_to(root).as_posix(), facts.st_size, facts.st_mtime_ns)


def scan(folder: Path, ignore: Sequence[str]) -> Iterator[Item]:
    """Every file and .D folder below `folder` that holds something to send."""

    def wanted(name: str) -> bool:
        return not IGNORED.fullmatch(name) and not any(
            fnmatch.fnmatch(name.lower(), p.lower()) for p in ignore
        )

    for parent, folders, files in os.walk(folder):
        runs = [name for name in folders if name.lower().endswith(".d")]
        folders[:] = [name for name in folders if name not in runs and wanted(name)]
        for path in (Path(parent, name) for name in filter(wanted, runs + files)):
            with suppress(OSError):  # it was moved just now
                item = look_at(path)
                useful = (not item.is_folder or RESULTS.fullmatch(m.name) for m in item.members if m.size)
                if not path.is_symlink() and any(useful):
                    yield item


def content(item: Item) -> tuple[str, bytes]:
    """The name and the bytes to send."""
    if not item.is_folder:
        if item.members[0].size > MAX_BYTES:
            raise Refused(f"it is larger than {MAX_BYTES // 2**20} MB")
        return item.path.name, item.path.read_bytes()
    # Mass spectra can make a folder too large. Then the files that gclims reads go alone.
    for members in (item.members, [each for each in item.members if RESULTS.fullmatch(each.name)]):
        fits = len(members) <= MAX_MEMBERS and sum(each.size for each in members) <= MAX_UNPACKED_BYTES
        if fits and len(data := _zipped(item.path, members)) <= MAX_BYTES:
            return item.path.name + ".zip", data
    raise Refused(f"it is larger than {MAX_BYTES // 2**20} MB")


def _zipped(folder: Path, members: Sequence[Member]) -> bytes:
    """Without dates or permissions, so that the same folder always gives the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for member in members:
            entry = zipfile.ZipInfo(_printable(f"{folder.name}/{member.name}"))
            entry.create_system = 0
            archive.writestr(entry, (folder / member.name).read_bytes(), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _printable(text: object) -> str:
    return "".join(char if char.isprintable() else "_" for char in str(text))


class Journal:
    """What has been sent, kept across restarts. An entry is made only after the server has answered."""

    def __init__(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self._db = sqlite3.connect(str(path), isolation_level=None)
        self._db.executescript(
            "CREATE TABLE IF NOT EXISTS files (path BLOB PRIMARY KEY, signature TEXT, sha256 TEXT);"
            "CREATE TABLE IF NOT EXISTS uploads"
            " (sha256 TEXT PRIMARY KEY, name TEXT, id TEXT, status TEXT, asked_at REAL DEFAULT 0);"
        )

    def close(self) -> None:
        self._db.close()

    def has_seen(self, item: Item) -> bool:
        query = "SELECT 1 FROM files WHERE path = ? AND signature = ?"
        return bool(self._db.execute(query, (os.fsencode(item.path), item.signature)).fetchone())

    def has_sent(self, sha256: str) -> bool:
        return bool(self._db.execute("SELECT 1 FROM uploads WHERE sha256 = ?", (sha256,)).fetchone())

    def note_file(self, item: Item, sha256: str) -> None:
        self._db.execute(
            "REPLACE INTO files VALUES (?, ?, ?)", (os.fsencode(item.path), item.signature, sha256)
        )

    def note_upload(self, sha256: str, name: str, upload_id: str, status: str) -> None:
        self._db.execute(
            "REPLACE INTO uploads VALUES (?, ?, ?, ?, ?)", (sha256, name, upload_id, status, time.time())
        )

    def unfinished(self) -> list[tuple[str, str, str]]:
        query = (
            "SELECT sha256, name, id FROM uploads WHERE status IN ('queued', 'processing') ORDER BY asked_at"
        )
        return self._db.execute(query + " LIMIT ?", (STATUS_REQUESTS_A_ROUND,)).fetchall()

    def forget_refusals(self) -> None:
        self._db.execute("DELETE FROM uploads WHERE status = 'refused'")
        self._db.execute("DELETE FROM files WHERE sha256 NOT IN (SELECT sha256 FROM uploads)")


class Answer(NamedTuple):
    code: int
    fields: dict[str, Any]

    def __str__(self) -> str:
        said = self.fields.get("message") or self.fields.get("detail") or self.fields or ""
        return f"HTTP {self.code} {_printable(said)[:500]}".strip()


class Server:
    """The REST API. http.client follows no redirect and uses no proxy, so the token goes nowhere else."""

    def __init__(
        self, url: str, token: Callable[[], str], instrument: str = "", ca_file: str | None = None
    ) -> None:
        self._url, self._token, self._instrument = urlsplit(url), token, instrument
        self._root = quote(re.sub(r"(/api/v1)?/*$", "", self._url.path), safe="/%") + "/api/v1/"
        # Loading the system's authorities takes a while, and plain http has no use for them.
        secure = self._url.scheme == "https" or ca_file
        self._tls = ssl.create_default_context(cafile=ca_file) if secure else None

    def heartbeat(self) -> str:
        """The instrument's code. It also shows that the address and the token are right."""
        answer = self._request("GET", "agent/")
        if answer.code != 200 or "instrument" not in answer.fields:
            raise Paused(f"the server is not ready, or --url is not the address of gclims ({answer})")
        code = answer.fields["instrument"]
        if self._instrument not in ("", code):
            raise Paused(f"the token is for {_printable(code)}, not for {self._instrument}")
        return _printable(code)

    def upload(self, name: str, data: bytes) -> Answer:
        boundary = uuid.uuid4().hex
        part = f"--{boundary}\r\nContent-Disposition: form-data; name="
        field = f'{part}"instrument"\r\n\r\n{self._instrument}\r\n' if self._instrument else ""
        name = re.sub(r'["\\]', "_", name)
        head = f'{field}{part}"file"; filename="{name}"\r\nContent-Type: application/octet-stream\r\n\r\n'
        body = [head.encode(), data, f"\r\n--{boundary}--\r\n".encode()]
        answer = self._request("POST", "uploads/", body, f"multipart/form-data; boundary={boundary}")
        if answer.code in (400, 413):
            raise Refused(str(answer))
        if answer.code not in (200, 201, 202) or "id" not in answer.fields:
            raise Failed(str(answer))
        return answer

    def status(self, upload_id: str) -> Answer:
        return self._request("GET", f"uploads/{quote(upload_id, safe='')}/")

    def _request(self, method: str, path: str, body: Sequence[bytes] = (), kind: str = "") -> Answer:
        headers = {"Authorization": f"Token {self._token()}", "Accept": "application/json"}
        if body:
            headers.update({"Content-Type": kind, "Content-Length": str(sum(map(len, body)))})
        try:
            with closing(self._connection()) as connection:
                connection.connect()
                # A server that refuses a body may answer and hang up before it has all arrived.
                with suppress(ConnectionError):
                    connection.request(method, self._root + path, _slices(body) if body else None, headers)
                response = connection.getresponse()
                answer = Answer(response.status, _json_object(response.read(MAX_ANSWER_BYTES)))
        except ssl.SSLCertVerificationError as error:
            raise Paused(f"the server's certificate is not trusted; see --ca-file ({error})") from None
        except (OSError, http.client.HTTPException) as error:
            raise Failed(f"no answer from the server ({_printable(error)})") from None
        _check(answer, response)
        return answer

    def _connection(self) -> http.client.HTTPConnection:
        if self._url.scheme == "https":
            return http.client.HTTPSConnection(self._url.netloc, timeout=TIMEOUT_SECONDS, context=self._tls)
        return http.client.HTTPConnection(self._url.netloc, timeout=TIMEOUT_SECONDS)


def _slices(parts: Sequence[bytes]) -> Iterator[bytes]:
    """The timeout is for one write, so a large file on a slow line must go in many."""
    return (part[at : at + 2**16] for part in parts for at in range(0, len(part), 2**16))


def _json_object(body: bytes) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(parsed := json.loads(body), dict):
            return parsed
    return {}


def _check(answer: Answer, response: http.client.HTTPResponse) -> None:
    wait = retry_after(response.getheader("Retry-After", ""))
    if answer.code in (401, 403):
        raise Paused(f"the token was not accepted; make a new one on the instrument's page ({answer})", wait)
    if 300 <= answer.code < 400:
        target = _printable(response.getheader("Location", ""))[:200]
        raise Paused(f"the server redirects to {target}; if that is right, give it as --url", wait)
    if answer.code == 429 or (wait and answer.code >= 400):
        raise Paused(f"the server asks for a pause ({answer})", wait)


def retry_after(header: str) -> float:
    """Seconds to wait, from a number or a date."""
    seconds = 0.0
    with suppress(ValueError, OverflowError):
        date = parsedate_tz(header)
        seconds = mktime_tz(date) - time.time() if date else int(header)
    return min(max(seconds, 0), LONGEST_RETRY_AFTER_SECONDS)


class BackOff:
    """Waits that double with each failure. Chance keeps the agents of a lab from returning all at once."""

    def __init__(self, first_seconds: float) -> None:
        self.seconds, self.until = first_seconds, 0.0

    def fail(self, now: float, at_least: float = 0) -> float:
        wait = max(self.seconds * random.uniform(0.75, 1), at_least)
        self.seconds, self.until = min(2 * self.seconds, LONGEST_BACK_OFF_SECONDS), now + wait
        return wait


class Agent:
    def __init__(
        self,
        options: argparse.Namespace,
        server: Server,
        journal: Journal,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.options, self.server, self.journal, self.clock = options, server, journal, clock
        self.refusals = 0
        # What is still to send: each as last seen, and since when it has looked so.
        self.waiting: dict[Path, tuple[Item, float]] = {}
        self._retries: dict[Path, BackOff] = {}
        self._pause = BackOff(options.interval)
        self._heard_at: float | None = None
        self._looking_seconds = 0.0

    def run(self) -> int:
        if self.options.once:
            self.step()
            time.sleep(self.options.settle if self.waiting else 0)
            return 0 if self.step() and not (self.waiting or self.refusals) else 1
        while True:
            self.step()
            # Years of runs take long to look through, and the PC has an instrument to serve.
            time.sleep(max(self.options.interval, min(10 * self._looking_seconds, HEARTBEAT_SECONDS)))

    def step(self) -> bool:
        """One round: look, send what has settled, ask how earlier uploads fared. False while paused."""
        try:
            self._look()
            if self.clock() < self._pause.until:
                return False
            self._greet()
            self._send_settled()
            self._follow_up()
        except (Paused, Failed, sqlite3.Error) as error:
            self._heard_at = None
            wait = self._pause.fail(self.clock(), error.seconds if isinstance(error, Paused) else 0)
            log.error("Waiting %.0f s: %s", wait, error)
            return False
        self._pause = BackOff(self.options.interval)
        return True

    def _look(self) -> None:
        before, self.waiting, started = self.waiting, {}, self.clock()
        for item in scan(self.options.folder, self.options.ignore):
            if _changed_at(item) >= self.options.since and not self.journal.has_seen(item):
                known = before.get(item.path)
                self.waiting[item.path] = known if known and known[0] == item else (item, self.clock())
        self._retries = {path: each for path, each in self._retries.items() if path in self.waiting}
        self._looking_seconds = self.clock() - started

    def _greet(self) -> None:
        # Silence is what tells the lab, on the instrument's page, that nothing is being watched.
        if not os.access(self.options.folder, os.R_OK) or not self.options.folder.is_dir():
            raise Paused(f"the folder {self.options.folder} cannot be opened")
        if self._heard_at is None or self.clock() - self._heard_at >= HEARTBEAT_SECONDS:
            code = self.server.heartbeat()
            if self._heard_at is None:
                log.info("Connected as the agent of %s", code)
            self._heard_at = self.clock()

    def _send_settled(self) -> None:
        now = self.clock()
        settled = [item for item, since in self.waiting.values() if now - since >= self.options.settle]
        # The oldest first, so that standards arrive before their samples; but any that has failed goes last.
        for item in sorted(
            settled, key=lambda each: (each.path in self._retries, _changed_at(each), each.path)
        ):
            retry = self._retries.get(item.path) or BackOff(self.options.interval)
            if now < retry.until:
                continue
            self._greet()
            try:
                self._send(item)
            except (Failed, OSError) as error:
                self._retries[item.path] = retry
                log.warning(
                    "%s: next try in %.0f s: %s", _printable(item.path), retry.fail(self.clock()), error
                )
                self.server.heartbeat()  # if this fails too, the fault is not the file's and all must wait
            except Paused:
                self._retries[item.path] = retry
                raise

    def _send(self, item: Item) -> None:
        name, sha256 = _printable(item.path.name), ""
        try:
            name, data = content(item)
            if look_at(item.path) != item:
                return  # it was written to again, so the next round starts its wait anew
            name, sha256 = _printable(name), hashlib.sha256(data).hexdigest()
            if not self.journal.has_sent(sha256):
                answer = self.server.upload(name, data)
                self._record(sha256, name, str(answer.fields["id"]), answer)
        except Refused as error:
            log.error("%s: refused, and not sent again unless it changes: %s", name, error)
            self.refusals += 1
            self.journal.note_upload(sha256, name, "", "refused")
        self.journal.note_file(item, sha256)
        del self.waiting[item.path]

    def _follow_up(self) -> None:
        for sha256, name, upload_id in self.journal.unfinished():
            answer = self.server.status(upload_id)
            if answer.code == 404:
                self._record(sha256, name, upload_id, Answer(404, {"status": "unknown to the server"}))
            elif answer.fields.get("status") in ("done", "unassigned", "failed"):
                self._record(sha256, name, upload_id, answer)
            else:
                self.journal.note_upload(sha256, name, upload_id, "processing")

    def _record(self, sha256: str, name: str, upload_id: str, answer: Answer) -> None:
        status = _printable(answer.fields.get("status", "queued"))
        self.journal.note_upload(sha256, name, upload_id, status)
        level = logging.INFO if status in ("queued", "processing", "done") else logging.WARNING
        message = _printable(answer.fields.get("message") or "")[:500]
        log.log(level, "%s: upload %s is %s. %s", name, _printable(upload_id), status, message)


def _changed_at(item: Item) -> float:
    return max(member.changed_ns for member in item.members) / 1e9


def read_token(file: Path | None) -> str:
    """Read for each request, so that a new token needs no restart."""
    try:
        data = file.read_bytes() if file else os.environ.get("GCLIMS_TOKEN", "").encode(errors="replace")
    except OSError as error:
        raise Paused(f"the token file cannot be read ({error})") from None
    # PowerShell's > writes UTF-16, and Notepad may add a byte-order mark.
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    words = data.decode("utf-16" if wide else "utf-8-sig", "replace").split()
    if not words or not re.fullmatch(r"[!-~]+", words[-1]):
        raise Paused("there is no token; put it in the file given as --token-file, or in GCLIMS_TOKEN")
    return words[-1]


def _default_state(folder: Path, url: str) -> Path:
    base = os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state"
    key = hashlib.sha256(ascii((str(folder), url.rstrip("/"))).encode()).hexdigest()[:16]
    return Path(base, "gclims-agent", f"{key}.sqlite3")


def seconds(text: str) -> float:
    if not 0 <= (value := float(text)) <= 86_400:
        raise ValueError(text)
    return value


def date(text: str) -> float:
    return datetime.strptime(text, "%Y-%m-%d").timestamp()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gclims agent",
        description="Watch an instrument's export folder and send its files to gclims.",
        epilog="The token is read from --token-file or from the variable GCLIMS_TOKEN.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("folder", type=Path, metavar="FOLDER", help="the folder to watch, with all folders in it")
    add("--url", required=True, help="the address of gclims, such as https://lims.example.org")
    add("--token-file", type=Path, metavar="FILE", help="a file that holds the instrument's token")
    add("--instrument", default="", metavar="CODE", help="send nothing unless the token is this instrument's")
    add("--ca-file", metavar="FILE", help="trust the lab's own certificate authority (PEM)")
    add("--allow-http", action="store_true", help="send the token unencrypted to another computer")
    add(
        "--settle",
        type=seconds,
        default=10,
        metavar="SECONDS",
        help="how long a file must stay unchanged (10)",
    )
    add("--interval", type=seconds, default=2, metavar="SECONDS", help="the pause between looks (2)")
    add("--since", type=date, default=float("-inf"), metavar="YYYY-MM-DD", help="leave out older files")
    add(
        "--ignore", action="append", default=[], metavar="PATTERN", help="names to leave out, such as '*.gcd'"
    )
    add("--state", type=Path, metavar="FILE", help="where to remember what has been sent")
    add("--log", type=Path, metavar="FILE", help="write the log to this file, which is rotated")
    add("--retry-refused", action="store_true", help="offer again the files that the server refused")
    add("--once", action="store_true", help="send what is there and stop; exit with 1 if any was not sent")
    return parser


def parse_options(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    options = parser.parse_args(arguments)
    if fault := _url_fault(options.url, allow_http=options.allow_http):
        parser.error(fault)
    options.folder = Path(os.path.abspath(options.folder))  # noqa: PTH100 (resolve() fails on some network drives)
    if not options.folder.is_dir():
        parser.error(f"{options.folder} is not a folder")
    options.interval = max(options.interval, 0.05)
    options.state = options.state or _default_state(options.folder, options.url)
    for path in filter(None, (options.state, options.log, options.token_file)):
        if os.path.realpath(options.folder) in map(str, Path(os.path.realpath(path)).parents):
            parser.error(f"{path} must be outside the watched folder")
    return options


def _url_fault(text: str, *, allow_http: bool) -> str | None:
    try:
        url = urlsplit(text)
        sound = url.scheme in ("http", "https") and url.hostname and url.port != 0 and "@" not in url.netloc
    except ValueError:
        sound = False
    if not sound or re.search(r"\s", text):
        return "--url must be like https://lims.example.org"
    if url.scheme == "http" and url.hostname not in ("localhost", "127.0.0.1", "::1") and not allow_http:
        return "http would send the token unencrypted; use https, or add --allow-http"
    return None


def _start_log(file: Path | None) -> None:
    handler: logging.Handler = logging.StreamHandler()
    if file:
        handler = logging.handlers.RotatingFileHandler(
            file, maxBytes=5 * 2**20, backupCount=3, encoding="utf-8"
        )
    logging.basicConfig(
        level=logging.INFO, format="%(asctime)s %(levelname)s %(message)s", handlers=[handler]
    )


def main(arguments: Sequence[str]) -> int:
    options = parse_options(arguments)
    try:
        _start_log(options.log)
        read_token(options.token_file)
        server = Server(
            options.url, lambda: read_token(options.token_file), options.instrument, options.ca_file
        )
        journal = Journal(options.state)
    except (Paused, OSError, sqlite3.Error) as error:
        log.error("The agent cannot start: %s", _start_fault(error, options))
        return 2
    agent = Agent(options, server, journal)
    if threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGTERM, signal.default_int_handler)
    log.info("Watching %s; what has been sent is kept in %s", options.folder, options.state)
    # Stopping at any moment is safe: the server answers a repeated upload with the first one's id.
    with closing(journal), suppress(KeyboardInterrupt):
        if options.retry_refused:
            journal.forget_refusals()
        return agent.run()
    return int(options.once)


def _start_fault(error: Exception, options: argparse.Namespace) -> str:
    if isinstance(error, sqlite3.Error):
        return f"{options.state} cannot be used ({error}); deleting it is safe"
    if isinstance(error, OSError) and not error.filename and options.ca_file:
        return f"{options.ca_file} cannot be read as a PEM certificate ({error})"
    return str(error)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
