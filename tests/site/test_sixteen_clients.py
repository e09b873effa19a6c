"""Sixteen clients over HTTP, crowded onto a few vehicles that have all had each other's shafts."""

import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from random import Random
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from core.accounts.services.tokens import issue_token
from fleet.models import Installation, Reading, Vehicle
from fleet.services.changes import changing
from maintenance.derive import rebuild
from maintenance.models import DueState, Hold, Inspection, Task
from tests.factories import SYSTEM, TODAY, day, fit, make_shaft, make_user, make_vehicle, read
from tests.maintenance.inspections.helpers import answers_for

CLIENTS, ROUNDS, VEHICLES, SHAFTS = 16, 4, 8, 10


class Client:
    def __init__(self, number, url, shafts, answers):
        self.token = issue_token(SYSTEM, make_user("manager", username=f"client-{number}"), "test")[1]
        self.work = (self.plan, self.fit, self.sign, self.read)[number % 4]
        self.random, self.url, self.shafts, self.answers = Random(number), url, shafts, answers
        self.log = []

    def run(self):
        for _round in range(ROUNDS):
            self.work()

    def send(self, name, path, body=None):
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body, default=str).encode()
        try:
            with urlopen(Request(f"{self.url}/api/v1/{path}", data, headers), timeout=120) as response:
                status, answer = response.status, json.load(response)
        except HTTPError as error:
            status, answer = error.code, {}
        self.log.append((name, status, answer))
        return answer

    def plan(self):
        for order in self.send("plan", "work-orders/plan/", {}).get("raised", [])[:1]:
            self.send("complete", f"work-orders/{order}/complete/", {"done_on": TODAY})

    def fit(self):
        shaft = f"shafts/{self.random.choice(self.shafts)}/"
        action = "move" if self.send("look", shaft).get("vehicle") else "fit"
        self.send("fit", f"{shaft}{action}/", {"vehicle": self.vehicle(), "installed_on": TODAY, "swap": True})

    def sign(self):
        body = {"shaft": self.random.choice(self.shafts), "kinds": ["minor"], "date": TODAY, "answers": self.answers}
        self.send("sign", "inspections/", body)

    def read(self):
        ago = self.random.randrange(30)
        body = {"vehicle": self.vehicle(), "date": TODAY - timedelta(ago), "odometer_km": 200_000 - 300 * ago}
        self.send("read", "readings/", body)

    def vehicle(self):
        return f"V{self.random.randrange(VEHICLES)}"


@pytest.fixture
def shafts(north, south):
    vehicles = [make_vehicle(f"V{number}", depot=(north, south)[number % 2]) for number in range(VEHICLES)]
    shafts = [make_shaft(f"S{number}") for number in range(SHAFTS)]
    with changing():
        for number, vehicle in enumerate(vehicles):
            fit(vehicle, "2024-01-10", 0, shaft=shafts[(number + 3) % SHAFTS], removed_on=day("2024-03-01"))
            # Enough readings for a forecast of its own: a borrowed one is renewed only by planning.
            for ago in (150, 120, 90, 60, 30):
                read(vehicle, str(TODAY - timedelta(ago)), 200_000 - 300 * ago)
        for vehicle, shaft in zip(vehicles, shafts, strict=False):
            fit(vehicle, "2024-03-01", 16_400, shaft=shaft)
    return shafts


def derived():
    return {
        model: list(model.objects.order_by("pk").values())
        for model in (DueState, Hold, Task, Vehicle, Installation, Reading)
    }


@pytest.mark.django_db(transaction=True)
def test_nothing_fails_nothing_is_lost_and_the_due_state_equals_a_rebuild(shafts, live_server):
    ids, answers = [shaft.pk for shaft in shafts], answers_for(shafts[0], ["minor"])
    clients = [Client(number, live_server.url, ids, answers) for number in range(CLIENTS)]
    fittings_before = Installation.objects.exclude(shaft__serial=None).count()
    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(Client.run, clients))

    log = [entry for client in clients for entry in client.log]
    # A refusal is a right answer to a client whom another has forestalled.
    assert [(name, status) for name, status, _answer in log if status not in (200, 201, 400, 409)] == []
    done = Counter(name for name, status, _answer in log if status < 300)
    assert (done["plan"], done["read"]) == (4 * ROUNDS, 4 * ROUNDS)
    assert min(done["fit"], done["sign"]) >= ROUNDS, done
    assert Inspection.objects.count() == done["sign"]
    assert Installation.objects.exclude(shaft__serial=None).count() == fittings_before + done["fit"]
    acknowledged = {answer["id"] for name, _status, answer in log if name == "read"}
    assert set(Reading.objects.filter(date__gt=TODAY - timedelta(30)).values_list("pk", flat=True)) == acknowledged

    stored = derived()
    rebuild()
    assert derived() == stored
