"""Schemathesis makes requests from our OpenAPI document, valid and invalid. None may cause a server error.

For a longer run: GENERATED_REQUESTS=30 ./run test -n0 tests/deployment/test_generated_requests.py
"""

import os
import re
import sys
import traceback
from collections import Counter

import hypothesis
import pytest
import schemathesis
from django.core import signals
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from django.urls import resolve
from hypothesis import strategies as st
from schemathesis import GenerationMode

from core.accounts.services.tokens import issue_token
from tests.factories import TODAY
from tests.site.conftest import briskly, world  # noqa: F401 - fixtures
from tests.site.routes import ROUTES

_ASKED = int(os.environ.get("GENERATED_REQUESTS", 0))
EACH = {GenerationMode.POSITIVE: _ASKED or 2, GenerationMode.NEGATIVE: _ASKED or 1}
"""How many valid requests an operation gets, and how many invalid ones."""


@pytest.fixture
def schema(db):
    """The real WSGI application, kept from closing the connection that holds the test's transaction."""
    ends = (signals.request_started, signals.request_finished)
    for signal in ends:
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/schema/?format=json", get_wsgi_application())
    for signal in ends:
        signal.connect(close_old_connections)


@pytest.fixture
def crashes():
    """Where each uncaught exception was raised."""
    found = []

    def note(**_details):
        found.append(traceback.format_exception(sys.exception(), limit=-12, chain=False))

    signals.got_request_exception.connect(note)
    yield found
    signals.got_request_exception.disconnect(note)


def real_addresses(schema, records):
    """For each operation, the parameters of a path that names a record. A made-up id would only ever get a 404."""
    paths = [(route.method, route.url(records)) for route in ROUTES if route.name.startswith("api:")]
    for result in schema.get_all_operations():
        operation = result.ok()
        shape = re.sub(r"{(\w+)}", r"(?P<\1>[^/]+)", operation.path)
        fitting = (re.fullmatch(shape, path) for method, path in paths if method == operation.method.upper())
        # `/vehicles/{id}/` has the shape of `/vehicles/print/` too.
        named = [found for found in fitting if found and len(resolve(found[0]).kwargs) == len(found.groupdict())]
        assert named, f"{operation.label} is not in the table of routes"
        yield operation, named[0].groupdict()


def real_values(records):
    """What gets a request past the look-ups, and into the service behind them."""
    ids = {name: getattr(records, name).pk for name in ("shaft", "order", "user", "installation", "driveline")}
    dates = dict.fromkeys(("date", "done_on", "installed_on", "removed_on", "planned_for"), str(TODAY))
    names = {"vehicle": records.vehicle.fleet_number, "depot": records.depot.name, "product": "spicer-slip-2055"}
    lists = {"orders": [records.order.pk], "shafts": [records.shaft.pk], "depots": [records.depot.name]}
    return ids | dates | names | lists


def generate(operation, mode, send):
    @hypothesis.settings(
        max_examples=EACH[mode], phases=[hypothesis.Phase.generate], suppress_health_check=list(hypothesis.HealthCheck)
    )
    @hypothesis.seed(operation.label)
    @hypothesis.given(operation.as_strategy(mode), st.integers(0, 3))
    def run(case, turn):
        send(case, is_anchored=turn < 3)

    try:
        run()
    except (hypothesis.errors.Unsatisfiable, schemathesis.core.control.SkipTest):
        if mode is GenerationMode.POSITIVE:  # An operation without input has no invalid request.
            raise


def test_no_operation_answers_with_a_server_error(briskly, schema, world, admin, crashes):  # noqa: F811
    headers = {"Authorization": f"Bearer {issue_token(admin, admin, 'test')[1]}"}
    values, faults, statuses, reached = real_values(world), {}, Counter(), set()
    addresses = {operation.label: (operation, path) for operation, path in real_addresses(schema, world)}

    def send(case, *, is_anchored):
        if is_anchored:
            case.path_parameters = addresses[case.operation.label][1]
            if isinstance(case.body, dict):
                case.body = case.body | {name: values[name] for name in case.body.keys() & values.keys()}
        with transaction.atomic():
            status = case.call(headers=headers).status_code
            transaction.set_rollback(True)
        statuses[status] += 1
        reached.add(case.operation.label)
        if status >= 500:
            request = f"{case.operation.label} {case.path_parameters} {case.query} {case.media_type} {case.body!r}"
            faults.setdefault((case.operation.label, crashes[-1][-2]), f"{request[:1500]}\n{''.join(crashes[-1])}")

    for operation, _path in addresses.values():
        for mode in GenerationMode:
            generate(operation, mode, send)

    assert not faults, "\n".join(faults.values())
    assert reached == {
        f"{method.upper()} {path}" for path, item in schema.raw_schema["paths"].items() for method in item
    }
    assert sum(count for status, count in statuses.items() if status < 300) > statuses.total() / 5, statuses
