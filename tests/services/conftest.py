"""Real servers in processes of their own. The session shares one PostgreSQL and one simulated lab."""

import json
import os
import shutil
from types import SimpleNamespace

import pytest

from tests.running import Server
from tests.services import daemons


@pytest.fixture(scope="session")
def postgresql():
    if os.name == "nt" or not daemons.postgresql_programs():
        pytest.skip("needs PostgreSQL, on Linux or macOS: apt-get install postgresql")
    with daemons.PostgreSQL() as server:
        yield server


@pytest.fixture(scope="session")
def redis_installed():
    if not shutil.which("redis-server"):
        pytest.skip("needs Redis: apt-get install redis-server")


@pytest.fixture(scope="session")
def scene(made_once):
    """The backup of a calibrated lab, batches of files to send it, and an undisturbed run's results."""

    def fill(folder):
        Server(folder / "lab").python(f"from tests.services.scene import make; make({str(folder)!r})")

    folder = made_once("scene", fill)
    return SimpleNamespace(folder=folder, **json.loads((folder / "scene.json").read_text()))
