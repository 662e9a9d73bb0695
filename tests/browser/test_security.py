"""The content security policy and the idle time-out, in a browser. `visit` fails on whatever is blocked."""

import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import PEOPLE
from tests.lab import PASSWORD
from tests.running import Server

MINUTE = 60_000


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("security") / "lab") as running:
        running.python(PEOPLE)
        yield running
    assert "Traceback" not in running.output, running.output


def end_sessions(server):
    with closing(sqlite3.connect(server.data / "gclims.sqlite3", timeout=60)) as database, database:
        database.execute("UPDATE django_session SET expire_date = '2000-01-01'")


def test_the_menus_pages_the_desk_and_the_api_docs_work_under_the_policy(server, visit):
    page = visit(server, "qa")
    menu = page.locator(".rail nav a").evaluate_all("links => links.map((link) => link.href)")
    for url in (*menu, "/admin/accounts/user/", "/admin/accounts/user/1/change/"):
        assert page.goto(url).ok

    page.goto("/api/v1/docs/")
    # Only the operations in view are drawn.
    page.locator(".opblock-summary-path[data-path='/api/v1/agent/']").click(timeout=2 * MINUTE)
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("not the agent of any instrument")


def test_a_typed_form_outlives_the_session_and_a_polling_page_does_not(server, visit, shot):
    page = visit(server, "analyst")
    watching = page.context.new_page()
    watching.goto("/")
    page.clock.install()
    page.goto("/samples/new/")
    page.clock.fast_forward(2 * MINUTE)
    with page.expect_request(lambda sent: "/session/" in sent.url and "x-background" not in sent.headers):
        page.locator("[name=code]").press_sequentially("B-17")
    page.locator("[name=methods]").first.check()

    end_sessions(server)
    page.clock.fast_forward(31 * MINUTE)
    expect(page.get_by_role("dialog")).to_contain_text("What you typed is still on this page")
    shot(page, "logged-out")
    expect(watching.locator("[name=password]")).to_be_visible()

    watching.fill("[name=username]", "analyst")
    watching.fill("[name=password]", PASSWORD)
    watching.press("[name=password]", "Enter")
    watching.wait_for_selector(".rail")
    page.get_by_role("button", name="Continue").dispatch_event("click")
    expect(page.get_by_role("dialog")).to_be_hidden()
    page.press("[name=code]", "Enter")
    expect(page.locator("h1")).to_contain_text("B-17")

    page.goto("/samples/new/")
    page.fill("[name=code]", "B-17")
    page.press("[name=code]", "Enter")
    expect(page.locator("main")).to_contain_text("in use already")
    end_sessions(server)
    page.clock.fast_forward(31 * MINUTE)
    expect(page.get_by_role("dialog")).to_be_visible()  # though nothing was typed since the refusal
