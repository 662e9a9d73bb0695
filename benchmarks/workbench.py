"""How long the chromatogram page takes, in Chromium on a real server. The traces are simulated.

    python -m benchmarks.workbench

Timed from the request for the page to the first painted plot. Processor time is that of the server and
the browser together, and depends less on what else the machine is doing. Needs Linux.
"""

import os
import secrets
import shutil
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import CDPSession, Page, sync_playwright

from benchmarks.processes import processor_seconds
from tests.running import Server

CASES = ((100_000, 14), (100_000, 300), (1_000_000, 14))  # points, peaks
REPEATS = 5
PASSWORD = secrets.token_hex()

SCENE = """
from lims.accounts.models import Lab, User
from tests.lab import equip
from tests.lims.injections.kit import SimulatedPeak, inject, trace_channel
Lab(name="Benchmark").checked_save()
User.objects.create_user("qa", None, role="qa")
gc = equip(User.objects.create_user("analyst", {password!r}))
for points, count in {cases}:
    peaks = [SimulatedPeak(1 + 58 * place / count, 100, 0.7) for place in range(count)]
    print(inject(gc, trace_channel(peaks, end_min=60, rate_hz=points / 3600)).get_absolute_url())
"""
NOTE_FIRST_PAINT = """
window.drawn = new Promise((done) => {
    const afterPaint = () => requestAnimationFrame(() => setTimeout(() => done(performance.now())));
    new MutationObserver(afterPaint).observe(document, { subtree: true, attributeFilter: ["data-drawn"] });
});
"""


def processor_ms(browser: CDPSession, server: Server) -> float:
    """Used so far by the server and by every process of the browser."""
    seconds = sum(process["cpuTime"] for process in browser.send("SystemInfo.getProcessInfo")["processInfo"])
    return 1000 * (seconds + processor_seconds(server.process.pid))


def draw(page: Page, browser: CDPSession, server: Server, path: str) -> tuple[float, float]:
    page.goto(f"{server.url}/reprocessing/")
    before = processor_ms(browser, server)
    page.goto(server.url + path, wait_until="commit")
    elapsed = page.evaluate("window.drawn")
    return elapsed, processor_ms(browser, server) - before


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder) / "lab") as server:
        paths = server.python(SCENE.format(cases=CASES, password=PASSWORD)).split()
        with sync_playwright() as playwright:
            chromium = playwright.chromium.launch(
                executable_path=shutil.which("chromium") or shutil.which("chromium-headless-shell")
            )
            page = chromium.new_page(viewport={"width": 1360, "height": 900})
            page.goto(f"{server.url}/reprocessing/")
            page.fill("[name=username]", "analyst")
            page.fill("[name=password]", PASSWORD)
            page.press("[name=password]", "Enter")
            page.wait_for_selector(".rail")
            page.add_init_script(NOTE_FIRST_PAINT)
            browser = chromium.new_browser_cdp_session()
            print(f"Median of {REPEATS}, in ms\n   points  peaks  elapsed  processor  load")
            for (points, peaks), path in zip(CASES, paths, strict=True):
                runs = [draw(page, browser, server, path) for _ in range(REPEATS)]
                elapsed, processor = map(median, zip(*runs, strict=True))
                print(f"{points:9} {peaks:6} {elapsed:8.0f} {processor:10.0f} {os.getloadavg()[0]:5.1f}")


if __name__ == "__main__":
    main()
