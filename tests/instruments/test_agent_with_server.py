"""The real agent and a real server, each in a process of its own."""

import hashlib
import json
import subprocess
import sys
import time
from collections import Counter
from datetime import timedelta
from urllib.request import ProxyHandler, Request, build_opener

import numpy as np

from instruments.formats import aia
from tests.instruments.examples import FOLDER, INJECTED, SIGNAL, TIMES
from tests.running import ROOT, Server

LAB = """
from lims.accounts.models import Lab, User
from lims.accounts.services import issue_token
from lims.equipment.services import save_equipment
from tests.lab import PASSWORD, equip
Lab(name="Test lab").checked_save()
qa = User.objects.create_user("qa", PASSWORD, role="qa")
gc = equip(qa)
gc.agent = User.objects.create_user("agent", PASSWORD, role="agent")
save_equipment(qa, gc, reason="The agent was installed")
print(issue_token(gc.agent))
"""
OUTCOME = """
import json
from lims.injections.models import Injection
from lims.intake.models import Upload
print(json.dumps([list(Upload.objects.values_list("raw__sha256", "status")), Injection.objects.count()]))
"""


def wait_until(server, token, query, count):
    """For as long as uploads keep coming, however busy the machine is."""
    request = Request(f"{server.url}/api/v1/uploads/?{query}", headers={"Authorization": f"Token {token}"})
    first_seen = {}
    while True:
        with build_opener(ProxyHandler({})).open(request, timeout=60) as response:
            found = json.load(response)["count"]
        if found >= count:
            return found
        stalled = time.monotonic() - first_seen.setdefault(found, time.monotonic())
        assert stalled < 120, f"{found} of {count} uploads ({query})\n{server.output}"
        time.sleep(0.1 if count - found < 20 else 0.5)


def test_200_files_arrive_exactly_once_though_the_server_is_killed_on_the_way(tmp_path):
    noise = np.random.default_rng(0).normal(size=(199, len(SIGNAL)))  # what tells one run from another
    runs = {
        f"Пиво {n}.cdf": aia.write(
            TIMES, SIGNAL + noise[n], sample_name=f"P-{n}", injected_at=INJECTED + timedelta(hours=n)
        )
        for n in range(1, 199)
    }
    for name, data in {"damaged.cdf": b"CDF\x01", **runs, **FOLDER}.items():
        (tmp_path / "export" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "export" / name).write_bytes(data)
    with Server(tmp_path / "data") as server:
        token = server.python(LAB).split()[-1]
        command = [sys.executable, ROOT / "manage.py", "agent", tmp_path / "export", "--url", server.url]
        command += ["--state", tmp_path / "state", "--settle", "0.1", "--interval", "0.1"]
        agent = subprocess.Popen(command, env={**server.environment, "GCLIMS_TOKEN": token})
        try:
            assert wait_until(server, token, "", 5) < 200
            server.kill()
            server.start()
            wait_until(server, token, "status=unassigned", 199)
            wait_until(server, token, "status=failed", 1)
        finally:
            agent.kill()
            agent.wait()
        uploads, injections = json.loads(server.python(OUTCOME).splitlines()[-1])
    assert Counter(status for _, status in uploads) == {"unassigned": 199, "failed": 1}
    assert {hashlib.sha256(data).hexdigest() for data in runs.values()} < {sha256 for sha256, _ in uploads}
    assert injections == 199
