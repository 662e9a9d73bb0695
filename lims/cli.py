"""The `gclims` command."""

import os
import signal
import sys
import tomllib
from importlib import import_module, metadata
from pathlib import Path

from lims import folders

# These work on files alone, so they must not load the settings, which create a data folder.
STANDALONE = {
    "read": "instruments.cli",
    "integrate": "lims.integrate_cli",
    "recheck": "lims.packs.cli",
    "agent": "instruments.agent",
}
# These use a lab's records as they stand.
ON_A_LAB = ("audit", "token", "createsuperuser", "changepassword")


def main() -> None:
    command, arguments = "".join(sys.argv[1:2]), sys.argv[2:]
    if command in STANDALONE:
        sys.exit(import_module(STANDALONE[command]).main(arguments))
    if command in ("--version", "version"):
        print(release())
        return
    if "--demo" in arguments and not os.environ.get("GCLIMS_DATA"):
        _keep_the_demo_apart()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "lims.settings")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that drafts are removed
    _manage(command, arguments)


def release() -> str:
    checkout = Path(__file__).resolve().parents[1]
    if (checkout / "run.py").is_file() and (project := checkout / "pyproject.toml").is_file():
        return str(tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"])
    return metadata.version("gclims")


def _manage(command: str, arguments: list[str]) -> None:
    """What an operator can put right is one line, not a traceback."""
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import DatabaseError

    from lims.server import schema

    try:
        django.setup()
        if command in ON_A_LAB and not {"-h", "--help"} & set(arguments):
            schema.require_this_release()
        execute_from_command_line(["gclims", *sys.argv[1:]])
    except (ImproperlyConfigured, schema.OtherRelease) as error:
        sys.exit(str(error))
    except DatabaseError as error:
        if "--traceback" in arguments:
            raise
        message = f"The database cannot be used: {error}"
        if command == "restore":
            message += "\nA restore needs a new folder in GCLIMS_DATA, or an empty database."
        sys.exit(message)


def _keep_the_demo_apart() -> None:
    os.environ["GCLIMS_DATA"] = str(folders.default_demo())
    # Without a folder of the user's choice, these are a real lab's.
    for name in ("DATABASE_URL", "REDIS_URL", "GCLIMS_S3_BUCKET", "GCLIMS_EMAIL_URL"):
        os.environ.pop(name, None)
