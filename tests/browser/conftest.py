"""Chromium on a real server with a real worker. GCLIMS_SCREENSHOTS names a folder for `shot`."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.lab import PASSWORD
from tests.running import Server

QUICK_LOGINS = {"DJANGO_SETTINGS_MODULE": "tests.browser.settings"}
PEOPLE = f"""
from django.core.management import call_command
from lims.accounts.models import Lab, User
call_command("migrate", verbosity=0)
Lab(name="Test lab").checked_save()
for role in ("analyst", "reviewer", "qa"):
    User.objects.create_user(role, {PASSWORD!r}, role=role)
"""


@pytest.fixture(scope="module")  # Playwright's event loop must be gone before a test uses the ORM
def browser():
    # The headless shell is the same engine without the windows, which take a third of the time.
    names = ("chromium-headless-shell", "chromium", "chromium-browser")
    chromium = next(filter(None, map(shutil.which, names)), None)
    if not chromium:
        pytest.skip("needs Chromium: apt-get install chromium-headless-shell")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def empty_server(browser, tmp_path):
    with Server(tmp_path / "lab", **QUICK_LOGINS) as server:
        yield server
    assert "Traceback" not in server.output, server.output


@pytest.fixture
def server(browser, made_once, tmp_path, request):
    """A lab with the users `analyst`, `reviewer` and `qa`, and nothing else."""
    people = made_once("people", lambda folder: Server(folder / "lab", **QUICK_LOGINS).python(PEOPLE))
    shutil.copytree(people / "lab", tmp_path / "lab")
    return request.getfixturevalue("empty_server")


@pytest.fixture
def visit(browser):
    """`visit(server, "analyst")` is a page in which that user is logged in.

    A script error, or anything that the content security policy blocks, fails the test.
    """
    contexts, errors = [], []

    def open_page(server, username=None, password=PASSWORD, **options):
        options = {"viewport": {"width": 1360, "height": 900}, **options}
        contexts.append(browser.new_context(base_url=server.url, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", errors.append)
        page.on("console", lambda said: "Content Security Policy" in said.text and errors.append(said.text))
        page.goto("/")
        if username:
            page.fill("[name=username]", username)
            page.fill("[name=password]", password)
            page.press("[name=password]", "Enter")
            page.wait_for_selector(".rail")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


@pytest.fixture
def shot():
    def take(page, name):
        if folder := os.environ.get("GCLIMS_SCREENSHOTS"):
            page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)

    return take
