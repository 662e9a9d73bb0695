import pytest

from lims.jobs import queue
from tests.lab import BEER


class Bench:
    """One sample, worked through the REST API and the worker."""

    def __init__(self, client, method=BEER, **details):
        self.client, self.method = client, method
        made = client.post("/api/v1/samples/", {"methods": [method], **details})
        assert made.status_code == 201, made.json()
        self.id = made.json()["id"]
        self.url = f"/api/v1/samples/{self.id}/"

    def post(self, action, **body):
        method = {} if action == "deviations" else {"method": self.method}
        return self.client.post(f"{self.url}{action}/", method | body)

    def enter(self, *values, analyte="methanol"):
        made = [self.post("determinations", values={analyte: value}) for value in values]
        assert [each.status_code for each in made] == [201] * len(made), made[-1].json()
        return [each.json()["id"] for each in made]

    def results(self):
        queue.drain()
        answer = self.client.get(f"{self.url}results/").json()
        assert answer["pending"] is False
        return {result["analyte"]: result for result in answer["results"]}


@pytest.fixture
def bench(api, analyst):
    client = api(analyst)
    return lambda *args, **details: Bench(client, *args, **details)
