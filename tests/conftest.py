import os
from pathlib import Path

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations
from django.utils import translation
from filelock import FileLock
from hypothesis import HealthCheck, settings

from tests.tampering import drop_guards

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# The tests start gclims about 200 times. Container images often set this, and each start would compile it.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
WITH_SERVICES = ("tests/services/", "tests/browser/")


def pytest_xdist_auto_num_workers():
    """One more than the cores, since the tests of services and browsers spend some of their time waiting."""
    return (os.cpu_count() or 1) + 1


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """The long files go first, so that no core is left alone with one at the end."""
    items.sort(key=lambda item: not item.nodeid.startswith(WITH_SERVICES))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """CI has installed every service, so there a skip would hide a test that no longer runs."""
    report = yield
    needs_a_service = item.nodeid.startswith(WITH_SERVICES)
    if report.skipped and needs_a_service and os.environ.get("GCLIMS_TEST_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"This test must not be skipped: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _english_again():
    """A request leaves its language active in the thread that answered it."""
    yield
    translation.deactivate()


@pytest.fixture(scope="session")
def shared():
    """The folder of real instrument files and worked cases. It is other people's data, kept apart."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "corpus").is_dir():
        pytest.skip("needs the corpus of real instrument files in ../shared")
    return folder


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    """`made_once(name, fill)` is a folder that `fill` has filled, for all of xdist's workers to read."""

    def folder_of(name, fill):
        base = tmp_path_factory.getbasetemp()
        folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
        with FileLock(folder.with_suffix(".lock")):
            if not folder.exists():
                fill(draft := tmp_path_factory.mktemp("draft"))
                draft.rename(folder)
        return folder

    return folder_of


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_guards():
    """Django empties the tables after a transactional test, which the audit trail's triggers refuse."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def unguarded(operations, statements):
        drop_guards()  # they come back with the post_migrate signal that follows
        flush(operations, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", unguarded)
        yield
