from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from fleet.services.installations import remove_shaft, withdraw_installation
from fleet.services.shafts import scrap_shaft
from fleet.services.vehicles import change_vehicle
from maintenance.derive import rebuild
from maintenance.inspections.services.defects import defer_defect, mend_defect
from maintenance.inspections.services.repairs import void_repair_record
from maintenance.models import Defect, WorkOrder
from maintenance.orders.services.orders import cancel_order, complete_order
from maintenance.planning.services.planning import plan
from tests.factories import SYSTEM, TODAY, day, due, everything, fit, fresh, refused, serve
from tests.maintenance.inspections.helpers import balance, holds, inspect, repair
from tests.replay import replayed


@pytest.fixture
@replayed
def damage(shaft):
    return inspect(shaft, "major", {"spline_backlash": 0.18}).defects.get()


@pytest.fixture
def lesser(shaft):
    return inspect(shaft, "regrease minor", {"paint": "fail"}).defects.get()


class TestDamage:
    def test_it_leads_through_repair_and_balancing_back_to_the_road(self, damage, shaft, truck):
        order = shaft.repair_orders.get()
        assert (damage.severity, damage.description) == ("damage", "Spline backlash, drawn out about 45 mm: 0.18 mm")
        assert (holds(truck), order.status) == (["damage"], "planned")
        repair(shaft)
        assert (holds(truck), fresh(damage).closure) == (["unbalanced"], "repaired")
        balance(shaft, 22, 10)
        assert (holds(truck), fresh(order).status) == (["unbalanced"], "planned")
        balance(shaft, 21, 10)
        assert (holds(truck), fresh(order).status, WorkOrder.objects.count()) == ([], "done", 1)

    def test_the_failed_inspection_does_not_make_the_shaft_look_up_to_date(self, damage, truck):
        assert {state.started_on for state in truck.due_states.all()} == {day("2024-10-01")}
        assert (due(truck, "major").due_date, due(truck, "major").governed_by) == (TODAY, "event")

    def test_nobody_can_override_it(self, damage, shaft, truck, admin):
        order = shaft.repair_orders.get()
        for attempt in (
            lambda: defer_defect(admin, damage, deferred_until=TODAY, reason="Needed"),
            lambda: mend_defect(admin, damage, mended_on=TODAY, remedy="Greased"),
            lambda: cancel_order(admin, order, reason="Needed"),
            lambda: complete_order(admin, order, done_on=TODAY, findings="Fine"),
        ):
            with refused(""):
                attempt()
        serve(truck, "major", str(TODAY))
        inspect(shaft, "major")
        balance(shaft, 1, 1)
        assert holds(truck) == ["damage"]

    def test_a_service_before_the_repair_does_not_bring_it_up_to_date(self, damage, shaft, truck, clock):
        serve(truck, "major", str(TODAY))
        assert due(truck).status == "overdue"
        clock.shift(timedelta(days=1))
        repair(shaft, on="2025-11-04")
        assert due(truck).status == "overdue"
        serve(truck, "regrease", "2025-11-04")
        assert due(truck).status == "ok"

    def test_its_fitting_cannot_be_struck_out(self, damage, shaft):
        with refused("", damage.inspection.number):
            withdraw_installation(SYSTEM, shaft.installation, reason="Never there")

    def test_nor_can_its_position_by_a_change_of_layout(self, truck):
        change_vehicle(SYSTEM, truck, layout="6x4")
        signed = inspect(due(truck, installation__position="inter-axle").shaft, found={"twist": "fail"})
        with refused("", signed.number):
            change_vehicle(SYSTEM, truck, layout="4x2")

    def test_only_a_balancing_after_the_repair_counts(self, damage, shaft, truck):
        balance(shaft, 1, 1)
        repair(shaft)
        balance(shaft, 1, 1, on="2025-11-02")
        balance(shaft, 30, 30, purpose="check")
        assert holds(truck) == ["unbalanced"]

    def test_an_earlier_repair_does_not_close_it(self, damage, shaft, truck):
        repair(shaft, on="2025-06-01")
        assert holds(truck) == ["damage", "unbalanced"]

    def test_paperwork_may_come_in_any_order(self, shaft, truck):
        balance(shaft, 1, 1, on="2025-06-03")
        repair(shaft, on="2025-06-02")
        inspect(shaft, found={"tube": "fail"}, on="2025-06-01")
        assert (holds(truck), Defect.objects.get().closed_on) == ([], day("2025-06-02"))

    def test_correcting_the_inspection_does_not_reopen_what_was_repaired(self, damage, shaft, truck):
        repair(shaft)
        balance(shaft, 1, 1)
        inspect(shaft, "major", {"spline_backlash": 0.19}, replaces=damage.inspection, reason="Misread")
        assert holds(truck) == []

    def test_voiding_the_balance_check_takes_the_vehicle_off_the_road_again(self, damage, shaft, truck):
        repair(shaft)
        void_repair_record(SYSTEM, balance(shaft, 1, 1), reason="Another shaft's")
        assert (holds(truck), shaft.repair_orders.filter(status="planned").count()) == (["unbalanced"], 1)

    def test_a_spare_is_swapped_in_in_one_step(self, damage, shaft, spare, truck, technician, pages):
        page = pages(technician).post(
            reverse("shaft-swap", args=[shaft.pk]), {"spare": spare.pk, "installed_on": TODAY}
        )
        assert page.url == f"/shafts/{spare.pk}/checklist/?kind=fitting"
        assert (holds(truck), due(truck).shaft, shaft.repair_orders.get().status) == ([], spare, "planned")
        assert (
            list(pages(technician).get(reverse("shaft-swap", args=[spare.pk])).context["form"].fields["spare"].queryset)
            == []
        )

    def test_a_vehicle_waits_while_its_shaft_is_at_the_shop(self, damage, shaft, truck):
        remove_shaft(SYSTEM, shaft, removed_on=TODAY)
        assert holds(truck) == ["no-shaft"]
        with refused("", "authorised repair shop"):
            fit(truck, str(TODAY), None, shaft=shaft)
        repair(shaft)
        with refused("", "after balancing"):
            fit(truck, str(TODAY), None, shaft=shaft)
        balance(shaft, 1, 1)
        fit(truck, str(TODAY), None, shaft=shaft)
        assert holds(truck) == []

    def test_it_passes_to_the_real_shaft_that_was_there_all_along(self, truck):
        inspect(due(truck).shaft, found={"tube": "fail"})
        real = fit(truck, "2025-01-10")
        assert (holds(truck), Defect.objects.get().shaft, real.repair_orders.count()) == (["damage"], real, 1)

    def test_but_not_to_the_spare_that_replaces_an_unidentified_one(self, truck, spare):
        inspect(due(truck).shaft, found={"tube": "fail"})
        fit(truck, str(TODAY), shaft=spare)
        assert (holds(truck), Defect.objects.get().closure, WorkOrder.objects.get().status) == ([], "replaced", "done")

    def test_a_rebuild_gives_what_was_stored(self, damage):
        before = everything()
        Defect.objects.update(closed_on=TODAY)
        rebuild()
        assert everything() == before


def test_a_twisted_shaft_can_only_be_scrapped(shaft, truck, spare):
    inspect(shaft, found={"twist": "fail"})
    with refused("", "Scrap it"):
        repair(shaft)
    fit(truck, str(TODAY), None, shaft=spare, swap=True)
    with refused("", "Scrap it"):
        fit(truck, str(TODAY), None, shaft=shaft, piece=2)
    scrap_shaft(SYSTEM, shaft, scrapped_on=TODAY, reason="Twisted")
    assert (Defect.objects.get().closure, shaft.repair_orders.get().status) == ("scrapped", "done")


def test_a_failed_balance_check_that_stands_alone_takes_the_vehicle_out_of_service(shaft, truck):
    balance(shaft, 43, 10, purpose="check")
    assert (holds(truck), shaft.repair_orders.count()) == (["unbalanced"], 1)


def test_an_unsafe_defect_holds_the_vehicle_until_it_is_mended(shaft, truck, manager):
    defect = inspect(shaft, found={"flange_bolts": "fail"}).defects.get()
    with refused("", "Only a lesser"):
        defer_defect(manager, defect, deferred_until=TODAY, reason="Needed")
    assert holds(truck) == ["urgent"]
    mend_defect(manager, defect, mended_on=TODAY, remedy="Retightened")
    assert (holds(truck), due(truck, "minor").status, shaft.repair_orders.get().status) == ([], "ok", "done")


class TestLesserDefects:
    def test_the_vehicle_runs_and_only_what_passed_counts(self, lesser, truck):
        assert (holds(truck), due(truck).status, due(truck, "minor").status) == ([], "ok", "overdue")

    def test_once_mended_its_inspection_counts_from_its_own_day(self, lesser, truck, technician, clock):
        clock.shift(timedelta(days=2))
        mend_defect(technician, lesser, mended_on=day("2025-11-05"), remedy="Painted")
        assert due(truck, "minor").due_date == day("2026-11-03")

    def test_a_later_pass_closes_it(self, lesser, shaft):
        inspect(shaft)
        assert fresh(lesser).closure == "passed"

    def test_a_manager_defers_it_and_it_stays_visible_until_the_end_date(self, shaft, truck, manager, pages, clock):
        inspect(shaft, "major", on="2025-10-01")
        defect = inspect(shaft, found={"paint": "fail"}).defects.get()
        defer_defect(manager, defect, deferred_until=day("2025-12-01"), reason="Paint shop full")
        assert (fresh(defect).state, due(truck, "minor").due_date) == ("deferred", day("2025-12-01"))
        assert [order.planned_for for order in plan(SYSTEM).raised] == [day("2025-12-01")]
        for url in (truck.get_absolute_url(), shaft.get_absolute_url(), reverse("defects")):
            assert "Paint shop full" in pages(manager).get(url).text
        clock.shift(timedelta(days=29))
        assert (fresh(defect).state, due(truck, "minor").status) == ("open", "overdue")

    def test_a_deferral_needs_a_manager_a_reason_and_a_near_end(self, lesser, manager, planner):
        with pytest.raises(PermissionDenied):
            defer_defect(planner, lesser, deferred_until=TODAY, reason="Later")
        with refused("reason"):
            defer_defect(manager, lesser, deferred_until=TODAY, reason="")
        with refused("deferred_until"):
            defer_defect(manager, lesser, deferred_until=day("2035-01-01"), reason="Later")
