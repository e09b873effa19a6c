import pytest

from sizing.services.drivelines import revise
from tests.factories import SYSTEM, fit, fresh, make_shaft, make_user
from tests.replay import replayed
from tests.sizing.conversions.trucks import rigid


@pytest.fixture
def engineer(north):
    return make_user("engineer", north)


@pytest.fixture
@replayed
def lorry(truck):
    """The rigid truck, with its driveline and its shaft OLD-1 on record."""
    fit(truck, "2025-01-10", 1000, shaft=make_shaft("OLD-1", "spicer-slip-2035", flange="xs-150"))
    revise(SYSTEM, truck, data=rigid(), reason="Measured")
    return fresh(truck)


@pytest.fixture
def jobs_run(django_capture_on_commit_callbacks):
    """Runs the jobs that its block queues, as the worker would after the commit."""
    return lambda: django_capture_on_commit_callbacks(execute=True)
