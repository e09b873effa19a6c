import pytest

from catalog.models import Product
from fleet.services.installations import correct_installation
from maintenance.inspections.queries.checklists import checklist_for
from maintenance.inspections.rules.verdicts import Answer
from maintenance.inspections.services.signing import sign_inspection
from tests.factories import SYSTEM, TODAY, due, fit, make_shaft, refused
from tests.maintenance.inspections.helpers import answers_for, balance, inspect, outcome_of


@pytest.mark.parametrize(
    ("kind", "item", "value", "outcome"),
    [
        ("major", "spline-backlash", 0.13, "pass"),
        ("major", "spline-backlash", 0.14, "warn"),
        ("major", "spline-backlash", 0.17, "warn"),
        ("major", "spline-backlash", 0.171, "fail"),
        ("major", "spline-backlash", 0.2, "fail"),
        ("major", "refit", 135.9, "fail"),  # 170 Nm ±20 %
        ("major", "refit", 136, "pass"),
        ("major", "refit", 204, "pass"),
        ("major", "refit", 205, "fail"),
        ("repair", "tube-run-out", 0.1, "pass"),
        ("repair", "tube-run-out", 0.11, "fail"),
        ("repair", "bending-torque", 4, "pass"),
        ("repair", "bending-torque", 4.1, "fail"),
    ],
)
def test_a_value_is_judged_by_its_published_limit(shaft, kind, item, value, outcome):
    assert outcome_of(inspect(shaft, kind, {item: value}), item) == outcome


@pytest.mark.parametrize(("rpm", "limit"), [(500, 0.1), (1500, 0.07), (3000, 0.05), (3001, 0.03), (None, 0.03)])
def test_flange_run_out_goes_by_speed_and_is_strictest_without_one(shaft, rpm, limit):
    signed = inspect(shaft, "fitting", {"face_run_out": limit, "radial_run_out": limit + 0.005}, service_rpm=rpm)
    assert [outcome_of(signed, item) for item in ("face-run-out", "radial-run-out")] == ["pass", "fail"]


def test_kleins_torque_has_our_tolerance_and_the_vehicle_makers_wins(truck):
    shaft = fit(truck, shaft=make_shaft("K", "klein-052-620", flange="xs-180"))
    assert [outcome_of(inspect(shaft, "major", {"refit": nm}), "refit") for nm in (176, 177)] == ["fail", "pass"]
    correct_installation(SYSTEM, shaft.installation, bolt_torque_nm=250)
    assert outcome_of(inspect(shaft, "major", {"refit": 190}), "refit") == "fail"


def test_a_products_own_limit_wins(shaft):
    Product.objects.filter(pk=shaft.product_id).update(backlash_limit_mm=0.1)
    assert inspect(shaft, "major", {"spline_backlash": 0.11}).outcome == "fail"


def sign(shaft, kinds, *answers):
    given = {each["item"]: Answer(**each) for each in answers_for(shaft, kinds)} | {each.item: each for each in answers}
    return sign_inspection(SYSTEM, shaft, kinds=kinds, date=TODAY, answers=list(given.values()))


def test_a_tick_does_not_pass_a_bad_value_and_a_good_value_does_not_undo_a_fail(shaft):
    assert sign(shaft, ["major"], Answer("spline-backlash", "pass", 0.18)).outcome == "fail"
    assert sign(shaft, ["major"], Answer("spline-backlash", "fail", 0.05)).outcome == "fail"


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (Answer("snap-rings"), "Snap rings: Choose pass or fail"),
        (Answer("snap-rings", "na"), "applies to this shaft"),
        (Answer("snap-rings", "pass", 1), "takes no value"),
        (Answer("spline-backlash", "pass"), "Enter the measured value"),
        (Answer("spline-backlash", value=17), "17 mm is far out of range"),
        (Answer("spline-backlash", value=-0.1, confirmed=True), "No gauge"),
        (Answer("spline-backlash", value=float("nan"), confirmed=True), "No gauge"),
        (Answer("horn", "pass"), "not known"),
    ],
)
def test_nothing_is_signed_with_an_item_open(shaft, answer, words):
    with refused("answers", words):
        sign(shaft, ["major"], answer)


def test_once_damage_is_found_the_rest_may_be_left_undone(shaft):
    signed = inspect(shaft, "major", {"spline_backlash": 0.18, "refit": "na", "purge_joints": "na"})
    assert [defect.item for defect in signed.defects.all()] == ["spline-backlash"]
    with refused("answers", "applies to this shaft"):
        inspect(shaft, "major", {"paint": "fail", "refit": "na"})


def test_a_value_far_out_of_range_is_taken_once_confirmed(shaft):
    assert sign(shaft, ["major"], Answer("spline-backlash", value=17, confirmed=True)).backlash_mm == 17


def test_a_torque_without_a_known_limit_never_passes_by_itself(truck):
    shaft = fit(truck)
    with refused("answers", "Choose pass or fail"):
        inspect(shaft, "major", {"refit": 170})


@pytest.mark.parametrize(
    ("product", "greasing", "present", "absent"),
    [
        ("spicer-slip-2055", "regreasable", {"spline-backlash", "purge-joints"}, {"cushion", "central-bolt"}),
        ("spicer-slip-2055", "maintenance-free", {"spline-backlash"}, {"nipples", "purge-joints"}),
        ("spicer-midship-2055", "regreasable", {"cushion", "central-bolt"}, {"spline-backlash"}),
        ("klein-026-620", "regreasable", {"cushion"}, {"central-bolt"}),
        ("klein-008-620", "regreasable", {"joint-play"}, {"spline-play", "cushion"}),
    ],
)
def test_the_list_is_made_for_the_design_and_the_maker(truck, product, greasing, present, absent):
    shaft = fit(truck, shaft=make_shaft("S", product, greasing=greasing))
    ids = {item.id for item in checklist_for(shaft, shaft.installation, ["major"])}
    assert ids & (present | absent) == present


def test_what_is_not_known_of_a_shaft_stays_on_the_list_and_may_be_marked_not_applicable(truck):
    shaft = due(truck).shaft
    assert inspect(shaft, "minor", {"centre_bearing": "na", "spline_play": "na"}).outcome == "pass"


class TestBalance:
    @pytest.mark.parametrize(
        ("product", "purpose", "limit"),
        [
            ("spicer-slip-2055", "balancing", 21.3),
            ("spicer-slip-2055", "check", 42.7),
            ("klein-052-620", "balancing", 13.9),
            ("klein-052-620", "check", 28.8),
            (None, "balancing", 21.3),
        ],
    )
    def test_the_limit_goes_by_maker_and_purpose(self, north, product, purpose, limit):
        check = balance(make_shaft("S", product), limit - 0.1, limit + 0.1, purpose=purpose)
        assert (round(check.limit_g, 1), check.outcome) == (limit, "fail")

    def test_a_slow_run_earns_no_allowance_and_warns(self, spare):
        check = balance(spare, 20, 20, rpm=1000, service_rpm=3500)
        assert (round(check.limit_g, 1), check.outcome) == (21.3, "warn")

    def test_gram_millimetres_are_taken_at_the_tubes_radius(self, spare):
        assert balance(spare, 900, 450, unit="g-mm").residual_g == [20, 10]

    def test_mass_and_tube_come_from_the_catalogue_unless_given(self, spare):
        check = balance(spare, 1, 1, mass_kg=None, tube_mm=None, length_mm=1500)
        assert (check.mass_kg, check.tube_mm) == (spare.product.mass_at(1500), spare.product.tube_mm)

    def test_a_mass_that_nobody_knows_is_asked_for(self, north):
        shaft = make_shaft("S", None)
        with refused("mass_kg", "Weigh it"):
            balance(shaft, 1, 1, mass_kg=None, length_mm=1500)

    @pytest.mark.parametrize(
        ("residuals", "slip", "field"),
        [
            ((900, 450), {}, "residuals"),
            ((60, 60), {"rpm": 350, "service_rpm": 320}, "service_rpm"),
            ((60, 60), {"mass_kg": 440}, "mass_kg"),
        ],
    )
    def test_a_figure_far_out_of_range_is_queried_before_it_is_taken(self, spare, residuals, slip, field):
        with refused(field, "confirm it"):
            balance(spare, *residuals, **slip)
        assert balance(spare, *residuals, **slip, confirmed=True).pk

    def test_one_plane_is_not_enough(self, spare):
        with refused("residuals", "at least two"):
            balance(spare, 5)
