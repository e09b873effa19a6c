"""What was entered wrongly can be put right, and the first entry stays on record."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from fleet.services.installations import fit_shaft, remove_shaft, withdraw_installation
from fleet.services.shafts import scrap_shaft, undo_scrapping
from maintenance.inspections.services.defects import mend_defect, undo_mending
from maintenance.inspections.services.events import report_event, void_event
from maintenance.inspections.services.repairs import correct_repair, record_repair
from maintenance.models import Service
from maintenance.orders.services.expenses import add_expense
from maintenance.orders.services.orders import cancel_order, complete_order
from maintenance.orders.services.reopening import reopen_order
from maintenance.planning.services.planning import plan
from maintenance.schedule.services.recording import correct_service, record_service, void_service
from tests.factories import SYSTEM, TODAY, day, due, fit, fresh, make_shaft, make_vehicle, refused, serve
from tests.maintenance.inspections.helpers import balance, holds, inspect, repair
from tests.replay import replayed

WHY = "Entered by mistake"


@pytest.fixture
@replayed
def shaft(truck):
    return fit(truck, "2024-10-01")


@pytest.fixture
def order(shaft):
    return plan(SYSTEM).raised[0]


def states(order):
    return {task.kind: task.state for task in fresh(order).tasks.all()}


class TestReopening:
    def test_its_services_are_voided_and_it_is_planned_again(self, order, truck, planner, api):
        complete_order(planner, order, done_on=TODAY, odometer_km=48_000)
        add_expense(planner, order, description="Grease", cost=12)
        url = f"/api/v1/work-orders/{order.pk}/reopen/"
        assert api(planner).post(url, {}).status_code == 400
        answer = api(planner).post(url, {"reason": "Wrong vehicle"}).json()
        assert (answer["status"], answer["done_on"], states(order)) == (
            "planned",
            None,
            {"regrease": "open", "minor": "open"},
        )
        assert [each.void_reason for each in Service.objects.all()] == ["Wrong vehicle"] * 2
        assert (due(truck).status, fresh(truck).odometer_km, order.expenses.count()) == ("overdue", 0, 1)
        assert api(planner).post(url, {"reason": "Wrong vehicle"}).status_code == 409
        complete_order(planner, order, done_on=TODAY)
        assert due(truck).status == "ok"

    def test_the_page_asks_about_the_reading(self, order, truck, planner, pages):
        complete_order(planner, order, done_on=TODAY, odometer_km=48_000)
        url = reverse("order-reopen", args=[order.pk])
        assert "came with it (48,000" in pages(planner).get(url).text
        pages(planner).post(url, {"reason": WHY, "void_reading": "no"})
        assert (fresh(order).status, fresh(truck).odometer_km) == ("planned", 48_000)

    def test_a_passed_checklist_goes_and_one_that_found_a_defect_stays(self, order, shaft, truck):
        greasing, finding = inspect(shaft, "regrease"), inspect(shaft, found={"flange_bolts": "fail"})
        reopen_order(SYSTEM, order, reason=WHY)
        assert (fresh(greasing).void_reason, fresh(finding).voided_at, holds(truck)) == (WHY, None, ["urgent"])
        assert states(order) == {"regrease": "open", "minor": "failed"}

    def test_a_task_that_is_on_a_newer_order_stays_there(self, order):
        complete_order(SYSTEM, order, done_on=TODAY, tasks=order.tasks.filter(kind="regrease"))
        (newer,) = plan(SYSTEM).raised
        reopen_order(SYSTEM, order, reason=WHY)
        assert (states(order), states(newer)) == ({"regrease": "open", "minor": "dropped"}, {"minor": "open"})

    def test_a_cancelled_order_comes_back_unless_its_tasks_were_planned_again(self, order):
        cancel_order(SYSTEM, order, reason=WHY)
        assert reopen_order(SYSTEM, order, reason=WHY).status == "planned"
        cancel_order(SYSTEM, order, reason=WHY)
        plan(SYSTEM)
        with refused("", "nothing to plan again"):
            reopen_order(SYSTEM, order, reason=WHY)


class TestAService:
    def test_a_correction_replaces_it_on_its_order_too(self, order, truck, planner, api):
        complete_order(
            planner, order, done_on=day("2025-10-30"), tasks=order.tasks.filter(kind="regrease"), odometer_km=84_000
        )
        first = Service.objects.get()
        body = {"reason": "Digits swapped", "odometer_km": 48_000, "date": "2025-10-31"}
        corrected = api(planner).post(f"/api/v1/services/{first.pk}/correct/", body).json()
        assert (corrected["replaces"], fresh(first).void_reason) == (first.pk, "Digits swapped")
        assert (due(truck).due_km, fresh(truck).odometer_km) == (98_000, 48_000)
        assert (order.tasks.get(kind="regrease").service_id, fresh(order).done_on) == (
            corrected["id"],
            day("2025-10-31"),
        )

    def test_the_page_moves_it_to_the_right_vehicle(self, shaft, truck, north, planner, pages):
        other, service = make_vehicle("T2", depot=north), serve(truck, "regrease", "2025-10-01", 9000)
        url = reverse("service-correct", args=[service.pk])
        assert pages(planner).get(url).context["form"]["odometer_km"].value() in (9000, "9000")
        form = {"kind": "regrease", "vehicle": other.pk, "date": "2025-10-01", "odometer_km": "9000", "reason": WHY}
        pages(planner).post(url, form)
        assert [(due(each).started_on, fresh(each).odometer_km) for each in (truck, other)] == [
            (day("2024-10-01"), 0),
            (day("2025-10-01"), 9000),
        ]

    def test_a_refused_correction_leaves_it_standing_and_a_second_one_is_refused(self, shaft, truck):
        service = serve(truck, "regrease", "2025-10-01")
        with refused("date", "future"):
            correct_service(SYSTEM, service, reason=WHY, date=day("2025-12-01"))
        correct_service(SYSTEM, service, reason=WHY, kind="minor")
        with refused("", "voided already"):
            correct_service(SYSTEM, service, reason=WHY, kind="major")

    @pytest.mark.parametrize(("answer", "odometer"), [({}, 40_000), ({"void_reading": "yes"}, 0)])
    def test_voiding_it_keeps_its_reading_unless_told(self, shaft, truck, planner, pages, answer, odometer):
        url = reverse("service-void", args=[serve(truck, "regrease", "2025-10-01", 40_000).pk])
        assert "came with it (40,000" in pages(planner).get(url).text
        pages(planner).post(url, {"reason": WHY, **answer})
        assert (due(truck).started_on, fresh(truck).odometer_km) == (day("2024-10-01"), odometer)


def test_a_corrected_repair_stays_before_its_balance_check(shaft, truck):
    first = repair(shaft)
    balance(shaft, 1, 1)
    corrected = correct_repair(SYSTEM, first, shop="The other shop", reason=WHY)
    assert (corrected.replaces, corrected.description, holds(truck)) == (first, "New spline", [])


def test_a_mending_can_be_undone(order, shaft, truck):
    defect = inspect(shaft, "regrease minor", {"flange_bolts": "fail"}).defects.get()
    mend_defect(SYSTEM, defect, mended_on=TODAY, remedy="Tightened")
    undo_mending(SYSTEM, defect, reason=WHY)
    assert (holds(truck), due(truck, "minor").status, states(order)["minor"]) == (["urgent"], "overdue", "failed")
    assert shaft.repair_orders.get().status == "planned"


def test_a_scrapping_can_be_undone_but_does_not_mend_the_shaft(shaft):
    defect = inspect(shaft, found={"twist": "fail"}).defects.get()
    scrap_shaft(SYSTEM, shaft, scrapped_on=TODAY, reason="Twisted")
    undo_scrapping(SYSTEM, shaft, reason=WHY)
    assert (fresh(shaft).state, fresh(defect).closed_on) == ("stored", None)


class TestATechnician:
    @pytest.fixture
    def corrections(self, order, shaft, truck, north, technician):
        """For each kind of record that the technician entered today, a way to take it back."""
        complete_order(technician, order, done_on=TODAY)
        service, _is_new = record_service(technician, kind="major", date=day("2025-10-01"), vehicle=truck)
        event = report_event(technician, truck, kind="wash", date=TODAY)
        mended = record_repair(technician, shaft, date=TODAY, shop="Shop", description="Spline")
        fitting = fit_shaft(technician, make_shaft("S2", depot=north), truck, piece=2, installed_on=TODAY)
        return [
            lambda user: void_service(user, service, reason=WHY),
            lambda user: void_event(user, event, reason=WHY),
            lambda user: correct_repair(user, mended, shop="Another", reason=WHY),
            lambda user: withdraw_installation(user, fitting, reason=WHY),
            lambda user: reopen_order(user, order, reason=WHY),
        ]

    def test_corrects_their_own_records_of_today(self, corrections, truck, technician, pages):
        page = pages(technician).get(truck.get_absolute_url()).text
        assert page.count(">Correct</a>") == 3  # Two services from the order, and the major inspection.
        for correct in corrections:
            correct(technician)
        assert not Service.objects.filter(voided_at=None).exists()

    def test_but_not_tomorrow(self, corrections, technician, clock):
        clock.shift(timedelta(days=1))
        for correct in corrections:
            with pytest.raises(PermissionDenied, match="entered yourself today"):
                correct(technician)

    def test_a_removal_does_not_let_them_strike_out_the_fitting(self, shaft, technician):
        removal = remove_shaft(technician, shaft, removed_on=TODAY)
        with pytest.raises(PermissionDenied):
            withdraw_installation(technician, removal, reason=WHY)

    def test_corrects_a_slip_beside_a_finding_of_damage_but_not_the_finding(self, shaft, truck, technician):
        first = inspect(shaft, found={"tube": "fail"}, actor=technician, odometer_km=84_000)
        second = inspect(
            shaft, found={"tube": "fail"}, actor=technician, odometer_km=48_000, replaces=first, reason=WHY
        )
        with pytest.raises(PermissionDenied, match="finding of damage"):
            inspect(shaft, actor=technician, replaces=second, reason=WHY)
        assert (holds(truck), fresh(truck).odometer_km) == (["damage"], 48_000)


class TestTheReadingOfAnOrder:
    @pytest.fixture
    def service(self, order):
        complete_order(SYSTEM, order, done_on=TODAY, odometer_km=48_900)
        return Service.objects.get(kind="minor")

    def test_is_corrected_for_all_its_services(self, service, truck):
        correct_service(SYSTEM, service, reason=WHY, odometer_km=47_900)
        assert (fresh(truck).odometer_km, due(truck).due_km, due(truck, "minor").due_km) == (47_900, 97_900, 147_900)

    def test_is_voided_when_told_though_another_service_shares_it(self, service, truck):
        void_service(SYSTEM, service, reason=WHY, void_reading=True)
        assert fresh(truck).odometer_km == 0


def test_work_that_contradicts_the_fittings_is_pointed_out(order, shaft, truck, planner, pages):
    browser = pages(planner)
    form = {"tasks": [task.pk for task in order.tasks.all()], "done_on": "2024-10-20", "done_by": "planner"}
    assert "overdue again" in browser.post(reverse("order-complete", args=[order.pk]), form, follow=True).text
    remove_shaft(SYSTEM, shaft, removed_on=day("2024-10-10"))
    assert "it was not on this vehicle that day" in browser.get(shaft.get_absolute_url()).text
    form = {"kind": "major", "date": TODAY}
    assert (
        "no shaft was fitted there"
        in browser.post(reverse("vehicle-service-add", args=[truck.pk]), form, follow=True).text
    )
