"""The measurements. Each checks that the work was really done, and prints its figures."""

import os
import re
import statistics
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.processes import processor_seconds
from benchmarks.speed.labs import Files, Lab, Visitor, running
from tests.running import Server, wait_for

METHOD = "gost-r-57893"
WARM_UP = 4
ROUNDS = 20
# The second search finds one sample in a lab of any size, and so must read them all.
PAGES = ("/", "/samples/", "/samples/?q=lager", "/samples/?q=irst", "/samples/?standing=needs_more")
LISTS = ("samples", "determinations", "uploads", "injections", "chromatograms", "reports", "charts")


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def percentile_95(times: list[float]) -> float:
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def spread(times: list[float]) -> str:
    return f"median {statistics.median(times):.2f} s, 95th percentile {percentile_95(times):.2f} s"


def show(figures: str) -> None:
    print(f"{figures} (load average {os.getloadavg()[0]:.1f})", flush=True)


def counted(api: Visitor, sample: int) -> int:
    """The determinations behind the sample's verdicts; none while the workers may still change them."""
    answer = api.get(f"samples/{sample}/results/").json()
    return 0 if answer["pending"] else max((each["n"] for each in answer["results"]), default=0)


def verdict(lab: Lab, files: Files) -> None:
    """From the start of a file's upload until the API gives the verdict that includes it."""
    agent, api = lab.api("agent"), lab.api()

    def until_counted(name: str, sample: int, count: int) -> None:
        lab.upload(agent, name)
        wait_for(lambda: counted(api, sample) == count, pause=0.1)

    times = []
    for number, (name, sample) in enumerate(files):
        times.append(seconds(partial(until_counted, name, sample, 1 + number % 2)))
        lab.settle()
    show(f"Upload to verdict: {spread(times[WARM_UP:])}")


def sustained(mode: str, injections: int) -> None:
    """Two agents send files as fast as they are taken. The clock stops when no job is left."""
    with running(mode, files=injections) as lab, ThreadPoolExecutor(2) as agents:
        files, fifth, spent = lab.scene["files"], injections // 5, 0.0

        def send(batch: Files) -> None:
            list(agents.map(lambda file: lab.upload(lab.api("agent"), file[0]), batch))
            lab.settle()

        for start in range(0, injections, fifth):
            spent += (taken := seconds(partial(send, files[start : start + fifth])))
            show(f"After {start + fifth}: {fifth / taken:.1f} a second, {lab.megabytes():.0f} MB")
        api = lab.api()
        assert all(counted(api, sample) == 2 for _, sample in files[::2])
        show(f"{injections / spent:.1f} injections a second")


def pages(lab: Lab) -> dict[str, float]:
    """The 95th percentile of each page and API list."""
    browser, api, sample = lab.browser(), lab.api(), lab.scene["sample"]
    asked = dict.fromkeys((*PAGES, f"/samples/{sample}/", lab.scene["chart"]), browser)
    asked |= dict.fromkeys((*(f"{name}/" for name in LISTS), f"samples/{sample}/results/"), api)
    rounds = [
        [seconds(partial(who.get, path)) for path, who in asked.items()] for _ in range(WARM_UP + ROUNDS)
    ]
    times = zip(*rounds[WARM_UP:], strict=True)
    show(f"Pages timed with {api.get('samples/').json()['count']} samples")
    return {path: percentile_95(list(own)) for path, own in zip(asked, times, strict=True)}


def registering(lab: Lab) -> None:
    """A pasted table of 100 samples without codes, from its confirmation to the list that shows them."""
    show(f"Registering 100 samples: {spread([_paste(lab, 100) for _ in range(5)])}")


def _paste(lab: Lab, count: int) -> float:
    browser, api, path = lab.browser(), lab.api(), lab.scene["paste"]
    rows = (f"Simulated lager\tBeer\tL{number}" for number in range(count))
    form = {"table": "\n".join(["Name\tProduct\tBatch", *rows]), "methods": METHOD}
    browser.get(path)
    (seen,) = re.findall(r'name="seen" value="(\w+)"', browser.submit(path, **form).text)
    before = api.get("samples/").json()["count"]
    taken = seconds(lambda: browser.submit(path, seen=seen, **form))
    assert api.get("samples/").json()["count"] == before + count
    return taken


def demo() -> None:
    """From the command to a filled demo lab that is being served."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        with Server(Path(folder, "data"), "--demo") as server:
            taken, spent = time.perf_counter() - start, processor_seconds(server.process.pid)
        show(f"Ready after {taken:.1f} s, with {spent:.1f} s of processor time")
