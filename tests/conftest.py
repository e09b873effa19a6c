"""The fixed cast: two depots, a user of each role at North, and an outsider who manages South."""

import gc
import os
from datetime import UTC, datetime, time

import pytest
import time_machine
from django.db import connection
from django.test import Client
from hypothesis import settings as hypothesis_settings
from rest_framework.test import APIClient

from core.accounts.services.tokens import issue_token
from core.accounts.services.users import change_preferences
from fleet.services.depots import save_depot
from tests.factories import SYSTEM, TODAY, make_user, make_vehicle
from tests.replay import replayed, rewind_ids

hypothesis_settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=100)
hypothesis_settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Nothing may be skipped in CI: {report.longrepr}"
    return report


def pytest_collection_finish():
    gc.freeze()  # Otherwise each collection of garbage walks all of Django and all the tests again.


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    return item.config.pluginmanager.get_plugin("runner").pytest_runtest_protocol(item, nextitem)


# CPython maps and unmaps memory each time its stack crosses the end of a 16 kB block, which costs the ORM a tenth of
# its time. Below this outsize frame, a whole test runs in one large block.
pytest_runtest_protocol.__code__ = pytest_runtest_protocol.__code__.replace(co_stacksize=70_000)


@pytest.fixture
def db(db):
    if connection.in_atomic_block:
        rewind_ids()


@pytest.fixture
def clock():
    """Noon on TODAY. `clock.shift(timedelta)` lets time pass."""
    with time_machine.travel(datetime.combine(TODAY, time(12), UTC)) as traveller:
        yield traveller


@pytest.fixture
def north(db, clock):
    return save_depot(SYSTEM, None, name="North")


@pytest.fixture
def south(db, clock):
    return save_depot(SYSTEM, None, name="South")


@pytest.fixture
def admin(db, clock):
    return make_user("admin")


@pytest.fixture
def manager(north):
    return make_user("manager", north)


@pytest.fixture
def planner(north):
    return make_user("planner", north)


@pytest.fixture
def technician(north):
    return make_user("technician", north)


@pytest.fixture
def outsider(south):
    return make_user("manager", south, username="outsider")


@pytest.fixture
@replayed
def truck(north):
    """Long-distance, with one unidentified shaft and no reading."""
    return make_vehicle("T1", depot=north)


@pytest.fixture
def pages():
    """`pages(user)` is a signed-in browser."""

    def client_of(user):
        client = Client()
        client.force_login(user)
        return client

    return client_of


@pytest.fixture
def api():
    """`api(user)` sends JSON with a token of that user's."""

    def client_of(user):
        client = APIClient(headers={"Authorization": f"Bearer {issue_token(SYSTEM, user, 'test')[1]}"})
        client.default_format = "json"
        return client

    return client_of


@pytest.fixture
def american(manager):
    return change_preferences(manager, manager, distance_unit="mi", date_style="mm/dd/yyyy")
