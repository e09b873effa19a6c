"""A vehicle is out of service with a known danger or an empty place, and each hold offers its next step."""

from datetime import timedelta

import pytest
from django.urls import reverse

from fleet.imports.shafts import ShaftImporter
from fleet.services.installations import correct_installation, move_shaft, remove_shaft, withdraw_installation
from fleet.services.shafts import scrap_shaft
from fleet.services.vehicles import change_vehicle, record_departure
from maintenance.inspections.queries.hold_periods import hold_periods, spares
from maintenance.inspections.services.events import report_event
from maintenance.models import BalanceCheck, Defect
from maintenance.orders.services.expenses import add_expense
from tests.factories import SYSTEM, TODAY, day, due, fit, fresh, load, make_vehicle, refused, serve
from tests.maintenance.inspections.helpers import balance, holds, inspect, repair


@pytest.fixture
def other(north):
    return make_vehicle("T2", depot=north)


def noise(vehicle, on=TODAY):
    return report_event(SYSTEM, vehicle, kind="noise", date=on)


def steps(page):
    return {step.value: step.url for each in page.context["notices"] for why in each.reasons for step in why.steps}


class TestNoise:
    def test_it_goes_with_the_shaft_to_another_vehicle(self, shaft, truck, other):
        noise(truck)
        move_shaft(SYSTEM, shaft, other, installed_on=TODAY)
        assert (holds(truck), holds(other)) == (["no-shaft"], ["noise"])
        inspect(shaft)
        assert (holds(truck), holds(other)) == (["no-shaft"], [])

    def test_a_noisy_shaft_in_store_is_no_spare_until_it_passes_there(self, shaft, spare, truck, technician, pages):
        noise(truck, day("2025-11-01"))
        remove_shaft(SYSTEM, shaft, removed_on=day("2025-11-02"))
        assert list(spares(SYSTEM, like=spare)) == [spare]
        assert "This shaft must not run" in pages(technician).get(shaft.get_absolute_url()).text
        inspect(shaft)
        fit(truck, str(TODAY), None, shaft=shaft)
        assert holds(truck) == []

    def test_a_checklist_answers_it_though_the_work_was_entered_by_hand_that_day(self, shaft, truck):
        serve(truck, "minor", str(TODAY))
        inspect(shaft)
        noise(truck, day("2025-11-01"))
        assert holds(truck) == []

    def test_after_the_first_shaft_has_passed_its_pages_lead_to_the_second(self, shaft, truck, technician, pages):
        second = fit(truck, "2025-09-01", None, piece=2)
        noise(truck)
        for record in (inspect(shaft), shaft):
            page = pages(technician).get(record.get_absolute_url())
            assert "T1 is out of service" in page.text
            assert steps(page) == {"Do the minor inspection": f"/shafts/{second.pk}/checklist/?kind=minor"}


class TestAnEmptyPlace:
    def test_scrapping_or_removing_the_only_shaft_holds_the_vehicle(self, shaft, truck, other):
        scrap_shaft(SYSTEM, shaft, scrapped_on=TODAY, reason="Worn")
        remove_shaft(SYSTEM, due(other).shaft, removed_on=TODAY)
        assert (holds(truck), holds(other)) == (["no-shaft"], ["no-shaft"])

    def test_the_hold_offers_to_fill_that_place(self, north, technician, pages):
        tipper = make_vehicle("T6", layout="6x4", depot=north)
        remove_shaft(SYSTEM, due(tipper, installation__position="inter-axle").shaft, removed_on=TODAY)
        browser = pages(technician)
        form = browser.get(steps(browser.get(tipper.get_absolute_url()))["Fit a shaft"]).context["form"]
        assert form["position"].value() == "inter-axle"
        change_vehicle(SYSTEM, tipper, layout="6x2")
        assert holds(tipper) == []

    def test_a_second_piece_is_missed_until_someone_says_that_none_is_needed(self, shaft, truck):
        removal = remove_shaft(SYSTEM, fit(truck, "2025-09-01", None, piece=2), removed_on=TODAY)
        assert [str(hold) for hold in truck.holds.all()] == ["Rear, piece 2: No shaft"]
        correct_installation(SYSTEM, removal, place_given_up=True)
        assert holds(truck) == []
        with refused("place_given_up", "layout needs a shaft"):
            remove_shaft(SYSTEM, shaft, removed_on=TODAY, place_given_up=True)

    def test_a_power_take_off_is_no_driven_place(self, shaft, truck):
        remove_shaft(SYSTEM, fit(truck, "2025-09-01", None, position="pto"), removed_on=TODAY)
        assert holds(truck) == []

    def test_once_its_shaft_is_balanced_the_next_step_is_to_fit_it(self, shaft, truck, technician, pages):
        inspect(shaft, found={"tube": "fail"})
        remove_shaft(SYSTEM, shaft, removed_on=TODAY)
        repair(shaft)
        assert f"Fit {shaft} again" in steps(pages(technician).get(balance(shaft, 1, 1).get_absolute_url()))


def test_an_unsafe_defect_offers_to_be_mended(shaft, truck, technician, pages):
    defect = inspect(shaft, found={"flange_bolts": "fail"}).defects.get()
    (url,) = steps(pages(technician).get(truck.get_absolute_url())).values()
    assert url.startswith(reverse("defect-mend", args=[defect.pk]))


def test_the_past_has_each_time_out_of_service(shaft, truck):
    inspect(shaft, found={"tube": "fail"}, on="2025-06-02")
    remove_shaft(SYSTEM, shaft, removed_on=day("2025-06-03"))
    repair(shaft, on="2025-06-05")
    balance(shaft, 1, 1, on="2025-06-06")
    fit(truck, "2025-06-09", None, shaft=shaft)
    assert sorted((each.since.day, each.until.day, each.cause) for each in hold_periods([truck.pk])) == [
        (2, 3, "damage"),
        (3, 9, "no-shaft"),
    ]


class TestADefectStaysWithItsShaft:
    def test_a_swap_cannot_be_dated_before_it_was_found(self, shaft, spare, truck, other):
        for vehicle in (truck, other):
            found = inspect(due(vehicle).shaft, found={"tube": "fail"})
            with refused("installed_on", found.number):
                fit(vehicle, "2025-11-01", None, shaft=spare, swap=True)

    def test_it_goes_back_when_the_fitting_that_took_it_over_is_put_right(self, truck, spare):
        unidentified = due(truck).shaft
        inspect(unidentified, found={"tube": "fail"}, on="2025-11-02")
        fitting = fit(truck, "2025-11-01", None, shaft=spare).installation
        correct_installation(SYSTEM, fitting, installed_on=TODAY)
        assert (Defect.objects.get().shaft, holds(truck)) == (unidentified, [])
        correct_installation(SYSTEM, fitting, installed_on=day("2025-11-01"))
        withdraw_installation(SYSTEM, fitting, reason="Another truck's")
        assert (Defect.objects.get().shaft, holds(truck)) == (unidentified, ["damage"])

    def test_greasing_the_old_shaft_does_not_count_for_the_spare_fitted_later_that_day(self, truck, other):
        used = fit(other, "2025-01-10", None, removed_on=day("2025-10-01"))
        inspect(due(truck).shaft, "regrease")
        fit(truck, str(TODAY), None, shaft=used, swap=True)
        assert due(truck).started_on == day("2025-01-10")


class TestARepairEnteredLate:
    def test_its_order_is_done_on_the_day_of_the_balancing(self, shaft):
        inspect(shaft, found={"tube": "fail"}, on="2025-06-02")
        repair(shaft, on="2025-06-05")
        balance(shaft, 1, 1, on="2025-06-06")
        assert shaft.repair_orders.get().done_on == day("2025-06-06")

    def test_it_belongs_to_the_vehicle_that_the_shaft_came_from(self, shaft, truck, other):
        remove_shaft(SYSTEM, shaft, removed_on=day("2025-06-02"))
        fit(other, "2025-07-01", None, shaft=shaft)
        repair(shaft, on="2025-06-05")
        assert holds(other) == ["unbalanced"]
        add_expense(SYSTEM, shaft.repair_orders.get(), description="Tube", cost=400)
        balance(shaft, 1, 1, on="2025-06-06")
        assert (holds(other), shaft.repair_orders.get().vehicle) == ([], truck)


class TestAfterTheSale:
    def test_no_work_or_event_is_taken(self, shaft, truck):
        record_departure(SYSTEM, truck, departure="sold", left_on=TODAY - timedelta(days=1))
        for attempt in (lambda: serve(truck, "minor", str(TODAY)), lambda: inspect(shaft), lambda: noise(truck)):
            with refused("date", "left the fleet on 2 Nov 2025"):
                attempt()
        assert serve(truck, "minor", "2025-11-02").vehicle == truck

    def test_nor_can_the_sale_be_dated_before_its_work(self, shaft, truck):
        serve(truck, "minor", str(TODAY))
        with refused("left_on", "still in the fleet on 3 Nov 2025"):
            record_departure(SYSTEM, truck, departure="sold", left_on=day("2025-11-02"))
        assert fresh(truck).left_on is None


def test_a_shafts_file_can_say_that_a_piece_is_no_longer_needed(truck, other):
    rows = ["S1,T1,2,2024-01-10,2025-01-10,yes", "S2,T2,2,2024-01-10,2025-01-10,"]
    load("shafts", "\n".join(["serial,vehicle,piece,installed_on,removed_on,place_given_up", *rows]))
    assert (holds(truck), holds(other)) == ([], ["no-shaft"])
    assert [row["place_given_up"] for row in ShaftImporter.export_rows(SYSTEM)] == ["yes", None]


def test_a_balance_run_at_an_impossible_speed_frees_nothing(shaft, technician, pages):
    with refused("rpm", "50"):
        balance(shaft, 1, 1, rpm=3)
    check = balance(shaft, 1, 1)
    BalanceCheck.objects.update(service_rpm=3)  # As the first release stored "3,000".
    assert "its verdict proves nothing" in pages(technician).get(check.get_absolute_url()).text
