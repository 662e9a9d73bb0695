"""Install gclims as a user would, from a wheel and from git, and run the demo from another folder.

The second runs on PostgreSQL and Redis, since the tests' own packages could hide one that those need.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
import venv
import zipfile
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from tests.services.daemons import PASSWORD, PostgreSQL, Redis

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("methods", "instruments", "lims", "templates")
START_SECONDS = 900


def run(*command: object, folder: Path = ROOT) -> str:
    return subprocess.run(
        list(map(str, command)), cwd=folder, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def expected_files(clone: Path) -> set[str]:
    """Every committed file of the packages, and each translation compiled."""
    names = run("git", "ls-tree", "-rz", "--name-only", "HEAD", *PACKAGES, folder=clone).split("\0")[:-1]
    return {re.sub(r"^templates/", "lims/templates/", re.sub(r"\.po$", ".mo", name)) for name in names}


def require_files(clone: Path, held: set[str], source: str) -> None:
    if missing := expected_files(clone) - held:
        sys.exit(f"{source} lacks {', '.join(sorted(missing))}")


def try_the_demo(programs: Path, folder: Path, services: dict[str, str]) -> None:
    log, deadline = folder / "demo.log", time.monotonic() + START_SECONDS
    with log.open("w") as output:
        command = [str(programs / "gclims"), "serve", "--demo", "--port", "0"]
        environment = {"GCLIMS_DATA": str(folder / "data"), **services}
        server = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
    try:
        while not (found := re.search(r"running at (http://127\.0\.0\.1:\d+)", log.read_text())):
            if server.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"The demo did not start:\n{log.read_text()}")
            time.sleep(0.2)
        browser = build_opener(ProxyHandler({}))
        login_page = browser.open(found[1]).read().decode()
        if not (static := re.findall(r'"(/static/[^"]+)"', login_page)):
            sys.exit("The login page has no style sheet.")
        for path in ("/health/", *static):
            browser.open(found[1] + path).close()
    finally:
        server.kill()
        server.wait()
    if "Traceback" in log.read_text():
        sys.exit(log.read_text())


def main(folder: Path, services: dict[str, str]) -> None:
    venv.create(folder / "venv", with_pip=True)
    programs = folder / "venv/bin"
    pip = [programs / "pip", "--quiet", "--disable-pip-version-check"]
    run("git", "clone", "--quiet", ROOT, clone := folder / "source")
    run(*pip, "wheel", "--no-deps", "--wheel-dir", folder, clone)
    (wheel,) = folder.glob("*.whl")
    require_files(clone, set(zipfile.ZipFile(wheel).namelist()), "The wheel")
    for number, source in enumerate((wheel, f"git+{clone.as_uri()}")):
        run(*pip, "install", "--no-compile", "--constraint", clone / "requirements.txt", source)
        (installed,) = folder.glob("venv/lib/*/site-packages")
        require_files(
            clone, {path.relative_to(installed).as_posix() for path in installed.rglob("*")}, str(source)
        )
        (elsewhere := folder / f"elsewhere-{number}").mkdir()
        try_the_demo(programs, elsewhere, services if number else {})
        run(*pip, "uninstall", "--yes", "gclims")
        print(f"The demo runs from {source}")


if __name__ == "__main__":
    os.environ.pop("PYTHONPATH", None)  # which must not lead pip to the checkout
    with (
        tempfile.TemporaryDirectory() as scratch,
        PostgreSQL() as database,
        Redis(["redis-server", "--save", "", "--requirepass", PASSWORD], Path(scratch)) as broker,
    ):
        main(Path(scratch), {"DATABASE_URL": database.url(), "REDIS_URL": broker.url})
