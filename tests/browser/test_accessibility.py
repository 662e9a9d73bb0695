"""One page of each kind that the demo links to: on a tablet, by keyboard, in print and under axe-core."""

import re
from collections import deque
from urllib.parse import urlsplit

import pytest
from axe_playwright_python.base import AXE_SCRIPT
from django.urls import resolve

from tests.running import Server

TABLET = {"width": 768, "height": 1024}
LAPTOP = {"width": 1366, "height": 650}
A4_WIDTH = 718  # CSS pixels, inside margins of 1 cm
# A sample's page looks different for each state and quantitation.
SAMPLES = {"B-101", "B-103", "B-104", "EO-203", "EO-204", "F-302"}
# The admin's own pages are all made from these few templates.
ADMIN = {"index", "accounts_user_changelist", "accounts_user_add", "accounts_user_change"}
# Downloads, and the API's browser, which is a library's page.
NOT_PAGES = re.compile(r"^/(api|files|demo)/|^/reports/(?!(\d+/|samples/\d+/new/)?$)|/export|\.(csv|py)$")
INLINE = re.compile(r"<style|<[a-z][^<>]*\sstyle=")

AXE = """async () => {
  const lesser = axe._audit.rules.filter((rule) => ["minor", "moderate"].includes(rule.impact));
  const rules = Object.fromEntries(lesser.map((rule) => [rule.id, { enabled: false }]));
  const { violations } = await axe.run({ rules, resultTypes: ["violations"], preload: false });
  return violations.map((found) => `${found.id}: ${found.nodes[0].html.slice(0, 160)}`);
}"""
HTML = "(selector) => [...document.querySelectorAll(selector)].map((each) => each.outerHTML.slice(0, 120))"
# Tab reaches these in the order of the page, unless a tabindex takes them out of it or moves them.
OUT_OF_TAB_ORDER = """:is(a, button, input, select, textarea, summary)[tabindex]:not([tabindex="0"]),
  a:not([href]), [hx-post]:not(form, button), [onclick]"""
COLOUR_ALONE = """() => [...document.querySelectorAll("main :is(.good, .warn, .bad)")]
  .filter((each) => each.checkVisibility() && !each.closest("svg"))
  .filter((each) => each.matches(".badge, .notice")
    ? !/[\\p{L}\\d]/u.test(each.textContent) : !each.closest("tr, li")?.querySelector(".badge"))
  .map((each) => each.outerHTML.slice(0, 120))"""
LINKS = "[...document.links].map((link) => [link.href.split('#')[0], link.textContent])"
TABLES_END = """Math.max(0, ...[...document.querySelectorAll("table")]
  .map((table) => table.getBoundingClientRect().right))"""
SHOWN = """(selector) => [...document.querySelectorAll(selector)]
  .filter((each) => each.checkVisibility()).map((each) => each.outerHTML.slice(0, 120))"""
WIDTH = "document.documentElement.scrollWidth"


@pytest.fixture(scope="module")
def demo(browser, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("demo") / "lab", "--demo") as server:
        yield server
    assert "Traceback" not in server.output, server.output


def password(demo, username):
    return re.search(rf"^  {username} +(\w+)$", demo.output, re.MULTILINE)[1]


def kind_of(path, words):
    if NOT_PAGES.search(path):
        return None
    match = resolve(path)
    if match.namespace == "admin" and match.url_name not in ADMIN:
        return None
    return match.view_name, words if match.view_name == "samples:sample" and words in SAMPLES else ""


def tour(page, site):
    """Follow the links, and stop at the first page of each kind."""
    waiting, seen = deque([f"{site}/"]), {("home", "")}
    while waiting:
        url = waiting.popleft()
        answer = page.goto(url)
        assert answer.ok, url
        assert not INLINE.search(answer.text()), url
        for link, words in page.evaluate(LINKS):
            if link.startswith(site) and (kind := kind_of(urlsplit(link).path, words)) and kind not in seen:
                seen.add(kind)
                waiting.append(link)
        yield url.removeprefix(site)


def faults(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(f"() => {{ {AXE_SCRIPT} }}")
    yield from page.evaluate(AXE)
    if (width := page.evaluate(WIDTH)) > TABLET["width"]:
        yield f"{width} px wide"
    yield from (f"told by colour alone: {html}" for html in page.evaluate(COLOUR_ALONE))
    yield from (f"not for the keyboard: {html}" for html in page.evaluate(HTML, OUT_OF_TAB_ORDER))
    if page.locator(".rail").count():
        yield from faults_in_print(page)


def faults_in_print(page):
    page.emulate_media(media="print")
    page.set_viewport_size({**TABLET, "width": A4_WIDTH})
    yield from (f"printed: {html}" for html in page.evaluate(SHOWN, ".rail, button:not(.as-link), .button"))
    if not page.evaluate(SHOWN, "h1"):
        yield "printed without its heading"
    if (width := page.evaluate(TABLES_END)) > A4_WIDTH + 1:
        yield f"a table is printed {width:.0f} px wide"
    page.emulate_media(media="screen")
    page.set_viewport_size(TABLET)


def test_every_kind_of_page_is_accessible(demo, visit, shot):
    stranger = visit(demo, viewport=TABLET)
    found = {"/login/": list(faults(stranger))}
    # The inspection itself trips the policy's ban on inline styles, so `tour` looks for those.
    page, asked = visit(demo, "qa", password(demo, "qa"), viewport=TABLET, bypass_csp=True), []
    page.add_init_script(AXE_SCRIPT)
    page.on("request", lambda request: asked.append(request.url))
    for path in tour(page, demo.url):
        found[path] = list(faults(page))
        shot(page, "page" + re.sub(r"\W+", "-", path)[:60])
    assert [f"{path} {fault}" for path, own in found.items() for fault in own] == []
    assert [url for url in asked if not url.startswith((f"{demo.url}/", "data:"))] == []
    assert len(found) > 90


def test_the_checks_find_what_they_look_for(demo, visit):
    page = visit(demo, "analyst", password(demo, "analyst"), viewport=TABLET)
    bad = '<input><span class="bad">7</span><a>go</a><table><tr><td>' + "W" * 200
    page.locator("main").evaluate("(main, html) => (main.innerHTML = html)", bad)
    found = "\n".join(faults(page))
    for expected in ("label:", "px wide", "colour alone", "keyboard", "without its heading", "is printed"):
        assert expected in found


def test_the_menu_fits_a_laptop_and_works_by_keyboard(demo, visit):
    page = visit(demo, "qa", password(demo, "qa"), viewport=LAPTOP)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert page.url.endswith("#content")
    reached = set()
    page.locator(".rail [type=search]").focus()
    while page.keyboard.press("Tab") or page.locator(".rail nav :focus").count():
        assert page.locator(":focus").evaluate("each => getComputedStyle(each).outlineStyle") == "solid"
        if page.locator("summary:focus").count():
            page.keyboard.press("Enter")
            assert page.locator(".rail > div").evaluate("rail => rail.scrollHeight") <= LAPTOP["height"]
        else:
            reached.add(page.locator(":focus").text_content())
    assert reached == set(page.locator(".rail nav a").all_text_contents())
