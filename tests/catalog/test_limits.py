"""What an inspection takes from the catalogue."""

import pytest

from catalog import reference
from catalog.queries import limit_of, product_by_code


def test_a_faster_flange_may_run_out_less():
    *slower, (_fastest, strictest) = reference.run_out_steps()
    assert (slower, strictest) == ([(500, 0.1), (1500, 0.07), (3000, 0.05)], 0.03)


def test_the_default_limits():
    names = ("backlash_limit_mm", "tube_run_out_limit_mm", "bending_torque_limit_nm")
    assert [limit_of(None, name).value for name in names] == [0.17, 0.1, 4]


def test_bolt_torques_go_by_maker():
    bolts = reference.bolts_of(reference.flanges()["xs-180"])
    found = {maker: (each.torque_nm, each.tolerance_percent) for maker, each in bolts.items()}
    assert found == {"spicer": (170, 20), "klein": (190, 7)}


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("code", "length_mm", "kg"),
    [
        ("spicer-slip-2055", 1500, 51.7 + 8.43),
        ("klein-052-620", 800, 45.7 - 2 * 1.687),
        ("spicer-short-muff-2040", 485, 25.6),
        ("klein-055-620", 657, 38.5),
        ("klein-055-620", 600, None),
        ("spicer-midship-2015", 1000, None),
        ("kempf-098", 1500, None),
    ],
)
def test_the_mass_at_a_length_is_known_or_none(code, length_mm, kg):
    assert product_by_code(code).mass_at(length_mm) == pytest.approx(kg)


@pytest.mark.django_db
@pytest.mark.parametrize(
    ("code", "spline", "bearing"),
    [
        ("spicer-slip-2055", True, False),
        ("klein-026-620", False, True),
        ("klein-099-196", True, True),
        ("klein-008-620", False, False),
        ("kempf-098", None, None),
    ],
)
def test_what_a_product_has(code, spline, bearing):
    product = product_by_code(code)
    assert (product.has_spline, product.has_centre_bearing) == (spline, bearing)
