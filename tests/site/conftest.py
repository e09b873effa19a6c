from types import SimpleNamespace

import pytest
from django.test.client import store_rendered_templates

from core.accounts.services.tokens import issue_token
from core.jobs import services as jobs
from fleet.services.review import replace_meter
from maintenance.inspections.services.events import report_event
from maintenance.inspections.services.photos import add_photo
from maintenance.orders.services.expenses import add_expense
from maintenance.orders.services.printing import print_orders
from maintenance.planning.services.planning import plan
from maintenance.schedule.services.overrides import set_override
from tests.factories import SYSTEM, day, due, fit, load, make_shaft, make_user, make_vehicle, picture, read, serve
from tests.maintenance.inspections.helpers import balance, inspect, repair
from tests.replay import replayed
from tests.site.routes import FURNISHERS


@pytest.fixture
def briskly(monkeypatch, settings):
    """For thousands of requests: a response keeps only its first template's context, and no session is looked up."""
    monkeypatch.setattr(
        "django.test.client.store_rendered_templates",
        lambda store, **rendered: store or store_rendered_templates(store, **rendered),
    )
    settings.SESSION_ENGINE = "django.contrib.sessions.backends.signed_cookies"


@pytest.fixture
@replayed
def world(north, south):
    """One record of each kind at North. Each name holds the word SECRET, which no outsider may ever see."""
    owner = make_user("manager", north, username="SECRET-owner")
    vehicle = make_vehicle("SECRET-1", depot=north, registration="AB12 SECRET", layout="6x4")
    shaft = fit(vehicle, "2024-01-10", 1000, shaft=make_shaft("SECRET-S1"))
    taken_off = {"piece": 2, "removed_on": day("2024-01-15"), "place_given_up": True}
    spare = fit(vehicle, "2024-01-10", 1000, shaft=make_shaft("SECRET-S2"), **taken_off)
    replacement = replace_meter(SYSTEM, vehicle, meter="km", date=day("2024-02-01"), old_value=5000, new_value=0)
    service = serve(vehicle, "regrease", "2024-03-01", 4000, shaft=shaft, notes="SECRET")
    (order,) = plan(SYSTEM).raised
    job = print_orders(owner, [order], "http://testserver")
    jobs.run(job.pk)
    load("products", "code,maker,name,source,regrease_months\nown-1,Own,Own shaft,Its data sheet,4")
    inspection = inspect(shaft, "fitting minor", {"paint": "fail", "guards": "fail"}, on="2024-03-03", actor=owner)
    world = SimpleNamespace(
        inspection=inspection,
        photo=add_photo(owner, inspection, file=picture())[0],
        defect=inspection.defects.get(item="paint"),
        hold=vehicle.holds.get(),
        repair=repair(shaft, on="2024-01-20"),
        balance=balance(shaft, 1, 1, on="2024-01-21"),
        event=report_event(owner, vehicle, kind="wash", date=day("2024-02-05"), notes="SECRET"),
        expense=add_expense(owner, order, description="SECRET", labour_hours=1),
        depot=north,
        user=owner,
        token=issue_token(owner, owner, "SECRET")[0],
        job=job,
        vehicle=vehicle,
        shaft=shaft,
        spare=spare,
        installation=spare.installations.get(),
        reading=read(vehicle, "2024-03-02", 900_000),
        replacement=replacement,
        service=service,
        due=due(vehicle, shaft=shaft),
        order=order,
        override=set_override(SYSTEM, vehicle=vehicle, kind="major", months=48, reason="SECRET"),
    )
    for furnish in FURNISHERS:
        furnish(world)
    return world
