"""A midship shaft does not slide, so a length that is typed for it must fit between its joints."""

import pytest

from sizing.conversion.parts import PartsAndWork
from sizing.conversion.suggestions import advise
from sizing.verification.examining import examine
from tests.sizing.conversions.trucks import advice, after
from tests.sizing.drivelines import Found, driveline, shaft, state

pytestmark = pytest.mark.django_db
STATES = [state((1200, 2), (1500, 3), out=1)]


def two_piece(length):
    return driveline(shaft("spicer-midship-2055", length, flange="xs-180"), shaft(flange="xs-180"), states=STATES)


@pytest.mark.parametrize(("length", "gap", "verdict"), [(1500, 300, "fail"), (1189, 11, "fail"), (1210, 10, "pass")])
def test_its_length_is_compared_with_its_joints(length, gap, verdict):
    found = Found(shaft("spicer-midship-2055", length), shaft(), states=STATES)
    assert (found["stated_length"].value, found.verdict) == (pytest.approx(gap), verdict)


def test_it_ends_at_the_flange_of_the_next_shaft():
    # From flange to joint, Spicer's midship 2065 has 105 mm and the sliding 2055 has 92 mm.
    (run,) = examine(driveline(shaft("spicer-midship-2065", None), shaft(), states=STATES)).runs
    assert run.shafts[0].length_mm == pytest.approx(1200 + 105 - 92)


def test_a_length_that_cannot_be_compared_is_unknown():
    found = Found(shaft("kempf-098", 1200, design="midship"), shaft(), states=STATES)
    assert (found["stated_length"].verdict, found["stated_length"].missing) == ("unknown", ("flange_to_joint_mm",))


def test_the_remedy_alters_it_to_fit():
    best = advise(examine(two_piece(1500))).suggestions[0]
    assert [(part.step.action, part.step.piece, part.length) for part in best.parts] == [("modify", 1, "1,200 mm")]


def test_a_longer_gearbox_shortens_it():
    change = {"gearbox_length_mm": 190}
    assert after(change, two_piece(1200)).verdict == "fail"
    # The gearbox lies level and the shaft falls by 2°: √((1,200 · cos 2° − 190)² + (1,200 · sin 2°)²) = 1,010.
    assert advice(change, two_piece(1200)).suggestions[0].parts[0].length == "1,010 mm"


def test_the_parts_list_warns_against_ordering_one_that_does_not_fit():
    (part,) = PartsAndWork.between(examine(two_piece(None)), examine(two_piece(1500))).parts
    assert "do not order" in part.length_note
