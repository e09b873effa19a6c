"""`UNTIDY_MINUTES=10 ./run test -n0 tests/promises` hunts for that long, from the seed `UNTIDY_SEED` onwards."""

import os
from functools import partial
from itertools import count
from time import monotonic

from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.promises.machine import UntidyWeek

# A failure is printed with all its steps. Shrinking it would take many minutes.
WEEKS = settings(
    max_examples=8,
    stateful_step_count=25,
    derandomize=False,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


def test_the_promises_hold(north, south, admin, technician, api, pages):
    program, sign_in = api(admin), partial(pages, admin)
    end = monotonic() + 60 * float(os.environ.get("UNTIDY_MINUTES", 0))
    for number in count(int(os.environ.get("UNTIDY_SEED", 1))):

        @seed(number)
        def week():
            return UntidyWeek([north, south], technician, program, sign_in)

        run_state_machine_as_test(week, settings=WEEKS)
        if monotonic() > end:
            break
