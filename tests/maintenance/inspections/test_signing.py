import pytest
from django.core.exceptions import PermissionDenied

from catalog.models import Product
from catalog.queries import product_by_code
from fleet.services.shafts import change_shaft
from maintenance.inspections.rules.verdicts import Answer
from maintenance.inspections.services.signing import sign_inspection, void_inspection
from maintenance.models import Inspection, Service
from maintenance.orders.services.orders import change_order
from maintenance.planning.services.planning import plan
from maintenance.schedule.services.recording import void_service
from tests.factories import SYSTEM, TODAY, day, due, fit, fresh, make_user, refused
from tests.maintenance.inspections.helpers import answers_for, holds, inspect


def states(order):
    return {(task.piece, task.kind): task.state for task in order.tasks.model.objects.filter(order=order)}


def test_a_passed_inspection_restarts_its_clocks_and_reads_the_odometer(shaft, truck, technician):
    signed = inspect(shaft, "regrease minor", actor=technician, odometer_km=48_000)
    assert (signed.technician, signed.outcome, fresh(truck).odometer_km) == ("technician", "pass", 48_000)
    assert [due(truck, kind).due_km for kind in ("regrease", "minor", "major")] == [98_000, 148_000, 500_000]


def test_the_record_keeps_its_limits_and_particulars(shaft):
    signed = inspect(shaft, "major", {"spline_backlash": 0.16})
    Product.objects.update(backlash_limit_mm=0.1)
    change_shaft(SYSTEM, shaft, serial="RENAMED")
    (backlash,) = (result for result in fresh(signed).results if result.item == "spline-backlash")
    assert (backlash.most, backlash.outcome, fresh(signed).particulars["serial"]) == (0.17, "warn", "S1")


def test_a_regrease_of_a_shaft_that_has_no_nipples_is_no_regrease(truck):
    inspect(due(truck).shaft, "regrease", {"clean_nipples": "na", "purge_joints": "na"})
    assert due(truck).status == "unknown"


def test_an_unidentified_shaft_is_identified_in_its_checklist(truck):
    identity = {"serial": "READ-1", "product": product_by_code("klein-052-620"), "flange": "xs-180"}
    inspect(due(truck).shaft, identity=identity)
    state = due(truck, "minor")
    assert (state.shaft.serial, state.shaft.product.code, state.status) == ("READ-1", "klein-052-620", "ok")


def test_a_serial_that_is_taken_does_not_keep_damage_off_the_record(truck, spare):
    signed = inspect(due(truck).shaft, found={"tube": "fail"}, identity={"serial": "SPARE"})
    assert (holds(truck), signed.shaft.serial, "read as “SPARE”" in signed.notes) == (["damage"], None, True)


def test_a_shaft_identified_as_maintenance_free_is_not_recorded_as_regreased(truck):
    signed = inspect(due(truck).shaft, "regrease minor", identity={"serial": "S", "greasing": "maintenance-free"})
    assert [service.kind for service in signed.services.all()] == ["minor"]


def test_a_defect_is_not_lost_when_the_shaft_is_described_meanwhile(truck):
    shaft = due(truck).shaft
    answers = [Answer(**each) for each in answers_for(shaft, ["minor"], centre_bearing="fail")]
    change_shaft(SYSTEM, shaft, serial="S", product=product_by_code("spicer-slip-2055"))
    sign_inspection(SYSTEM, shaft, kinds=["minor"], date=TODAY, answers=answers)
    assert holds(truck) == ["urgent"]


class TestOrders:
    @pytest.fixture
    def second(self, shaft, truck):
        return fit(truck, "2024-10-01", 0, piece=2)

    def test_two_people_on_one_order_each_add_their_part(self, shaft, second, technician, planner):
        (order,) = plan(SYSTEM).raised
        inspect(shaft, "regrease minor", actor=technician)
        assert fresh(order).status == "in-progress"
        inspect(second, "regrease minor", actor=planner)
        assert (fresh(order).status, fresh(order).done_by) == ("done", "planner, technician")
        assert set(states(order).values()) == {"done"}

    def test_of_two_records_of_one_shaft_both_stand_and_the_failure_counts(self, shaft, truck, technician, planner):
        plan(SYSTEM)
        inspect(shaft, found={"joint_play": "fail"}, actor=planner)
        inspect(shaft, actor=technician)
        assert (Inspection.objects.count(), holds(truck)) == (2, ["damage"])

    def test_an_edit_on_an_outdated_page_is_refused(self, shaft, planner):
        (order,) = plan(SYSTEM).raised
        change_order(planner, order, notes="Bay 2", revision=0)
        with refused("", "Bay 2"):
            change_order(planner, order, notes="Bay 3", revision=0)

    def test_a_failed_task_shows_as_failed(self, shaft):
        (order,) = plan(SYSTEM).raised
        inspect(shaft, "regrease minor", {"paint": "fail"})
        assert states(order) == {(1, "regrease"): "done", (1, "minor"): "failed"}

    def test_an_old_paper_sheet_goes_under_its_true_date_and_leaves_the_order_open(self, shaft, truck):
        (order,) = plan(SYSTEM).raised
        inspect(shaft, on="2024-10-20", technician="Night shift")
        assert (due(truck, "minor").due_date, fresh(order).status) == (day("2025-10-20"), "planned")


class TestCorrections:
    def test_a_correction_voids_and_replaces(self, shaft, truck, planner):
        (order,) = plan(SYSTEM).raised
        wrong = inspect(shaft, "major", {"spline_backlash": 0.18}, odometer_km=84_000)
        right = inspect(shaft, "major", {"spline_backlash": 0.08}, odometer_km=48_000, replaces=wrong, reason="Slip")
        assert (fresh(wrong).void_reason, fresh(wrong).backlash_mm, right.replaces) == ("Slip", 0.18, wrong)
        assert (holds(truck), fresh(truck).odometer_km, due(truck, "major").due_km) == ([], 48_000, 548_000)
        assert (set(states(order).values()), shaft.repair_orders.get().status) == ({"done"}, "cancelled")

    def test_its_page_starts_from_what_was_signed(self, shaft, planner, pages):
        answers = [Answer(**each) for each in answers_for(shaft, ["major"]) if each["item"] != "spline-backlash"]
        felt = Answer("spline-backlash", "fail", 0.05)
        wrong = sign_inspection(SYSTEM, shaft, kinds=["major"], date=TODAY, answers=[*answers, felt])
        page = pages(planner).get(f"/shafts/{shaft.pk}/checklist/", {"kind": "major", "corrects": wrong.pk})
        typed = page.context["script_data"]["initial"]
        assert [typed[f"{item}.answer"] for item in ("spline-backlash", "refit", "tube")] == ["fail", "", "pass"]

    def test_it_needs_a_reason_and_is_made_once(self, shaft):
        wrong = inspect(shaft)
        with refused("reason"):
            inspect(shaft, replaces=wrong)
        inspect(shaft, replaces=wrong, reason="Slip")
        with refused("", "voided already"):
            inspect(shaft, replaces=wrong, reason="Again")

    def test_voiding_takes_its_services_back(self, shaft, truck, technician):
        signed = inspect(shaft, actor=technician)
        with refused("", signed.number):
            void_service(SYSTEM, Service.objects.get(), reason="Wrong")
        void_inspection(technician, signed, reason="Wrong vehicle")
        assert due(truck, "minor").status == "overdue"

    def test_a_technician_takes_back_neither_damage_nor_a_colleagues_record(self, shaft, technician, north):
        colleagues = inspect(shaft, actor=make_user("technician", north, username="colleague"))
        for signed in (colleagues, inspect(shaft, found={"tube": "fail"}, actor=technician)):
            with pytest.raises(PermissionDenied):
                void_inspection(technician, signed, reason="Looks fine")

    def test_the_api_offers_no_edit(self, shaft, admin, api):
        url = f"/api/v1/inspections/{inspect(shaft).pk}/"
        assert [api(admin).generic(method, url).status_code for method in ("PATCH", "PUT", "DELETE")] == [405] * 3


class TestSendingTwice:
    @pytest.fixture
    def send(self, shaft, technician, api):
        client = api(technician)
        body = {"shaft": shaft.pk, "kinds": ["major"], "date": str(TODAY), "answers": answers_for(shaft, ["major"])}
        return lambda key, **changes: client.post("/api/v1/inspections/", body | changes, HTTP_IDEMPOTENCY_KEY=key)

    def test_it_makes_one_record(self, send):
        first, again = send("k"), send("k")
        assert (first.status_code, again.status_code, Inspection.objects.count()) == (201, 201, 1)
        assert again.json() == first.json()

    def test_the_same_key_with_another_body_is_refused(self, send):
        send("k")
        assert (send("k", notes="More").status_code, Inspection.objects.count()) == (422, 1)

    def test_a_refusal_leaves_the_key_free(self, send):
        assert (send("k", answers=[]).status_code, send("k").status_code) == (400, 201)

    def test_another_user_of_the_phone_does_not_send_it_as_theirs(self, send):
        assert (send("k", signed_by="colleague").status_code, Inspection.objects.count()) == (403, 0)

    def test_a_decimal_comma_is_taken(self, send, shaft):
        answers = [
            each | {"value": "0,15"} if "backlash" in each["item"] else each for each in answers_for(shaft, ["major"])
        ]
        assert send("k", answers=answers).json()["backlash_mm"] == 0.15
