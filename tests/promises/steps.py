"""What the steps of the state machine are written with."""

from contextlib import contextmanager
from datetime import timedelta
from functools import wraps

from django.core.exceptions import ValidationError
from django.utils import timezone
from hypothesis import strategies as st
from hypothesis.stateful import precondition, rule

from tests.promises.book import SEVERITIES
from tests.promises.fleet import LAYOUTS, PLACES, SERIALS

# Few days, so that steps often fall on the same one.
AGO = st.sampled_from([0, 0, 0, 1, 2, 5, 30])
VEHICLE, SERIAL, PLACE = st.sampled_from(list(LAYOUTS)), st.sampled_from(SERIALS), st.sampled_from(PLACES)
KIND = st.sampled_from(["minor", "regrease", "major"])
FAILED = st.sampled_from([None, None, None, *SEVERITIES])
PICK = st.integers(0, 7)
WHY = "Entered by mistake"


def step(when=lambda machine: True, **arguments):
    """A rule that the product may refuse, and that is sometimes done twice."""

    def decorate(action):
        @wraps(action)
        def attempt(machine, twice, **values):
            for _time in range(1 + twice):
                if when(machine):
                    machine.attempt(action, values)

        del attempt.__wrapped__  # Hypothesis goes by the signature.
        return precondition(when)(rule(twice=st.sampled_from([False, False, True]), **arguments)(attempt))

    return decorate


@contextmanager
def must_work():
    """For a correction, which the product may not refuse."""
    try:
        yield
    except ValidationError as error:
        raise AssertionError(f"It could not be corrected: {error}") from error


def pick(things, number):
    things = list(things)
    return things[number % len(things)]


def day_of(ago):
    return timezone.localdate() - timedelta(days=ago)
