"""A shaft that cannot be built never passes."""

import pytest
from django.core.exceptions import ValidationError

from catalog.filters import ProductFilter
from catalog.models import Product
from tests.sizing.drivelines import Found, shaft, state

pytestmark = pytest.mark.django_db


@pytest.mark.parametrize(
    ("product", "length", "flange"),
    [("klein-052-710", 1650, "xs-180"), ("klein-008-620", None, "xs-120"), ("spicer-slip-2055", 1650, "xs-120")],
)
def test_a_flange_that_the_maker_does_not_list_is_unknown(product, length, flange):
    found = Found(shaft(product, length, flange=flange))
    assert (found["flange"].verdict, found.verdict in ("incomplete", "fail")) == ("unknown", True)


def test_the_makers_drawing_settles_it():
    drawn = shaft(flange="xs-120", figures={"flange_to_joint_mm": 92}, source="Drawing 12")
    assert ("flange" in Found(drawn), "flange" in Found(shaft(flange="xs-180"))) == (False, False)


def test_longer_flanges_lengthen_the_shortest_shaft():
    # Spicer 2055: 616 mm with XS flanges of 92 mm; DIN 180 is 115 mm.
    found = Found(shaft(length=620, flange="din-180"), states=[state((420, 4))])
    assert (found["min_length"].verdict, found["room"].limit, found["room"].verdict) == ("pass", 662, "fail")


def test_the_joints_give_the_length_of_a_fixed_shaft():
    # Klein 008 590: at least 430 mm, with 85 mm from each joint to its flange.
    found = Found(shaft("klein-008-590", None), states=[state((120, 4))])
    assert (found["room"].value, found["room"].limit, found.verdict) == (pytest.approx(290), 430, "fail")


@pytest.mark.parametrize(("length", "verdict"), [(1670, "pass"), (600, "fail")])
def test_a_fixed_shafts_length_must_agree_with_its_joints(length, verdict):
    assert Found(shaft("klein-008-590", length))["stated_length"].verdict == verdict


def test_the_front_part_of_a_sliding_assembly_has_a_shortest_length():
    assembly = [shaft("spicer-midship-slip-2045", 1730), shaft("spicer-midship-slip-2045", None)]
    found = Found(*assembly, states=[state((100, 2), (1500, 4))])
    assert (found["room"].limit, found["room"].verdict) == (385, "fail")


def test_a_length_that_cannot_be_ordered_says_so():
    found = Found(shaft("klein-052-620", None), states=[state((300, 4))])
    assert "the shortest is 620 mm" in str(found["order_length"].note)


def test_without_an_extreme_state_it_says_what_was_not_verified():
    assert "Bump and rebound are not verified" in Found().assumed


def test_a_retarder_torque_typed_in_kilonewton_metres_is_refused():
    with pytest.raises(ValidationError, match="retarder_torque_nm"):
        Found(powertrain={"retarder_torque_nm": 3.5})


def test_the_filter_heeds_a_flange_that_lowers_the_angle():
    def codes(flange):
        found = ProductFilter({"flange": flange, "min_angle_deg": 35}, Product.objects.all()).qs
        return set(found.values_list("code", flat=True))

    assert ("spicer-slip-2035-35" in codes("xs-150"), "spicer-slip-2035-35" in codes("xs-120")) == (True, False)
