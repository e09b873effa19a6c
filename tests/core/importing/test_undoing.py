"""An import is taken back whole, but for what people have since changed or built on."""

from datetime import timedelta

import pytest
from django.urls import reverse

from catalog.models import Product
from core.jobs import services as jobs
from core.models import AuditEntry, Upload
from fleet.models import Depot, Installation, Reading, Shaft, Vehicle
from fleet.services.installations import remove_shaft
from fleet.services.review import correct_reading
from fleet.services.vehicles import change_vehicle
from maintenance.models import DueState, Hold, Service, Task, WorkOrder
from maintenance.orders.services.orders import change_order, complete_order
from maintenance.planning.services.planning import plan
from maintenance.schedule.services.recording import correct_service, void_service
from maintenance.undoing import undo_import
from shaftbook import tasks  # noqa: F401 - registers the handlers
from tests.factories import SYSTEM, TODAY, day, due, everything, fit, fresh, load, make_shaft, make_vehicle, read, serve
from tests.maintenance.inspections.helpers import inspect
from tests.replay import replayed

SHAFTS = "serial,product,vehicle,installed_on,installed_km,removed_on,removed_km,scrapped_on\n"
PRODUCTS = "code,maker,name,source,max_rpm,regrease_km\n"
NEW = {"add_vehicles": True, "constants": {"duty_class": "site"}}
FILES = {
    "new vehicles": (
        "vehicles",
        "vehicle,duty_class,depot,odometer_km,sold_on\nA,site,East,900,\nB,coach,,,2025-05-01",
    ),
    "changed vehicle": ("vehicles", "vehicle,duty_class,layout,depot,make,odometer_km\nT1,site,6x6,East,Volvo,95000"),
    "sold vehicle": ("vehicles", "vehicle,sold_on\nT1,2025-10-01"),
    "fitted shaft": ("shafts", f"{SHAFTS}N1,klein-052-620,T1,2025-10-01,80000,,,"),
    "identified shaft": ("shafts", f"{SHAFTS}N1,klein-052-620,T1,,,,,"),
    "stored shaft, always fitted": ("shafts", f"{SHAFTS}SPARE,,T1,,,,,"),
    "swap": ("shafts", f"{SHAFTS}OLD,klein-052-620,T2,2025-01-10,10,2025-06-01,5000,\nSPARE,,T2,2025-06-01,5000,,,"),
    "scrapped shaft": ("shafts", f"{SHAFTS}OLD,,,,,,,2025-06-01"),
    "shaft on a new vehicle": ("shafts", f"{SHAFTS}N1,,A,2025-06-01,5000,,,"),
    "services": ("services", "kind,date,vehicle,serial,km\nmajor,2025-10-01,T1,,80000\nminor,2025-10-01,,OLD,900"),
    "reading for a service": ("services", "kind,date,vehicle,km\nregrease,2024-10-01,T1,15000"),
    "work that is on order": ("services", f"kind,date,vehicle\nmajor,{TODAY},T1"),
    "service of a new vehicle": ("services", "kind,date,vehicle,km\nminor,2025-10-01,A,900"),
    "reading of a new vehicle": ("readings", "vehicle,date,km\nA,2025-10-01,900"),
    "new product": ("products", f"{PRODUCTS}other,Acme,Other,Sheet,3000,9000"),
    "changed product": ("products", f"{PRODUCTS}own,Zenith,Own,Sheet,3000,9000"),
}


@pytest.fixture
@replayed
def fleet(truck, south):
    """T1 has an unidentified shaft and an order for it. T2 has the shaft OLD, and SPARE is in store."""
    read(truck, "2024-01-01", 1000), read(truck, "2025-09-01", 75_000)
    serve(truck, "major", "2024-01-01"), serve(truck, "regrease", "2024-10-01")
    plan(SYSTEM)
    fit(make_vehicle("T2"), shaft=make_shaft("OLD"))
    make_shaft("SPARE", depot=south)
    load("products", f"{PRODUCTS}own,Acme,Own,Sheet,4000,20000")


def facts():
    """All that people see, without ids."""

    def rows(records, *names):
        return sorted(records.values_list(*names), key=str)

    place = ("vehicle__key", "shaft__key")
    return {
        "vehicles": list(Vehicle.objects.values()),
        "depots": rows(Depot.objects, "name"),
        "shafts": rows(Shaft.objects.exclude(serial=None), "serial", "product", "depot", "scrapped_on", "scrap_reason"),
        "fittings": rows(Installation.objects, *place, "position", "installed_on", "removed_on", "km_run"),
        "readings": rows(Reading.objects.filter(voided_at=None), "vehicle", "date", "odometer_km"),
        "services": rows(Service.objects.filter(voided_at=None), *place, "kind", "date", "reading"),
        "due": rows(DueState.objects, *place, "kind", "due_date", "due_km"),
        "holds": rows(Hold.objects, *place, "cause", "since"),
        "orders": rows(WorkOrder.objects.filter(repair_of=None), "pk", "status", "planned_for"),
        "tasks": rows(Task.objects, "order", "shaft__key", "kind", "state"),
        "products": rows(Product.objects.filter(builtin=False), "code", "maker", "max_rpm", "intervals__km"),
    }


def undo(report, actor=SYSTEM):
    return undo_import(actor, report.upload).report["kept"]


@pytest.mark.parametrize(("kind", "text"), FILES.values(), ids=FILES)
def test_all_is_as_before_and_the_file_can_be_imported_again(fleet, kind, text):
    options = NEW if kind not in ("vehicles", "products") else {}
    before, first = facts(), load(kind, text, **options)
    assert (first.problem_lines, facts() == before) == ([], False)
    assert (undo(first), facts()) == ([], before)
    undone = everything()
    undo(first)
    assert everything() == undone
    again = load(kind, text, **options)
    assert (again.counts, again.left) == (first.counts, [])


def test_orders_that_were_only_planned_go_with_their_vehicle_or_shaft(truck):
    before = facts()
    reports = [load("vehicles", "vehicle,duty_class\nA,site"), load("shafts", f"{SHAFTS}N1,,T1,2023-01-01,,,,")]
    assert len(plan(SYSTEM).raised) == 2
    assert ([undo(each) for each in reports], facts()) == ([[], []], before)


def test_a_field_that_was_changed_since_is_kept_and_the_others_are_restored(truck):
    text = "vehicle,duty_class,make\nT1,site,Volvo"
    report = load("vehicles", text)
    change_vehicle(SYSTEM, truck, duty_class="coach")
    assert undo(report) == ["T1: Changed since the import: duty class."]
    assert (fresh(truck).duty_class, fresh(truck).make) == ("coach", "")
    load("vehicles", text)
    assert (fresh(truck).duty_class, fresh(truck).make) == ("coach", "Volvo")


@pytest.mark.parametrize(
    ("use", "why"),
    [
        (lambda vehicle: change_vehicle(SYSTEM, vehicle, make="MAN"), "Changed since the import: make"),
        (lambda vehicle: read(vehicle, "2025-10-01", 5), "reading A, 2025-10-01"),
        (lambda vehicle: serve(vehicle, "minor", "2025-10-01"), "service Minor inspection"),
        (lambda vehicle: change_order(SYSTEM, vehicle.work_orders.get(), notes="Key at the gate"), "work order WO-"),
    ],
)
def test_a_vehicle_that_is_in_use_is_kept_and_named(north, use, why):
    report = load("vehicles", "vehicle,duty_class\nA,site\nB,site")
    plan(SYSTEM)
    use(Vehicle.objects.get(key="a"))
    (kept,) = undo(report)
    assert (kept[:2], why in kept) == ("A:", True)
    assert (Vehicle.objects.get().key, DueState.objects.count(), WorkOrder.objects.count()) == ("a", 3, 1)


def test_a_duty_class_that_is_undone_days_later_never_applied(truck, clock):
    report = load("vehicles", "vehicle,duty_class\nT1,site")
    clock.shift(timedelta(days=3))
    assert truck.former_rules.get().former_class == "long-distance"
    undo(report)
    assert (fresh(truck).duty_class, truck.former_rules.count()) == ("long-distance", 0)


def test_another_file_that_had_the_same_value_brings_it_back(truck):
    first, other = load("vehicles", "vehicle,make\nT1,Volvo"), "vehicle,make,model\nT1,Volvo,FM"
    load("vehicles", other)
    undo(first)
    assert fresh(truck).description == "FM"
    load("vehicles", other)
    assert fresh(truck).description == "Volvo FM"


def test_what_a_later_import_rested_on_can_go_once_that_is_undone(north):
    before = facts()
    vehicles = load("vehicles", "vehicle,duty_class\nA,site")
    shafts = load("shafts", f"{SHAFTS}N1,,A,2025-01-01,100,,,")
    services = load("services", "kind,date,serial,km\nminor,2025-06-01,N1,900")
    assert all([undo(vehicles), undo(shafts)])
    assert ([undo(services), undo(shafts), undo(vehicles)], facts()) == ([[], [], []], before)


@pytest.mark.parametrize("fitted_on", ["2025-01-01", ""])
def test_a_shaft_that_has_been_inspected_or_removed_since_stays(truck, fitted_on):
    make_vehicle("T2")
    report = load("shafts", f"serial,vehicle,installed_on\nN1,T1,{fitted_on}\nN2,T2,{fitted_on}")
    inspect(Shaft.objects.get(serial="N1"))
    remove_shaft(SYSTEM, Shaft.objects.get(serial="N2"), removed_on=TODAY)
    before = facts()
    assert ({line[:2] for line in undo(report)}, facts()) == ({"N1", "N2"}, before)


def test_a_defect_goes_back_to_the_unidentified_shaft_and_still_holds_the_vehicle(truck):
    inspect(truck.installations.get().shaft, found={"tube": "fail"})
    before, report = facts(), load("shafts", f"{SHAFTS}N1,,T1,2025-01-01,,,,")
    assert Hold.objects.get().shaft.serial == "N1"
    assert (undo(report), facts()) == ([], before)


def test_a_service_whose_reading_was_corrected_since_stays(truck):
    report = load("services", "kind,date,vehicle,km\nregrease,2025-01-01,T1,100")
    correct_reading(SYSTEM, Reading.objects.get(), odometer_km=110, reason="Misread")
    assert "reviewed or corrected" in undo(report)[0]
    assert Service.objects.get(voided_at=None).odometer_km == 110


def test_a_service_that_was_corrected_or_signed_for_since_stays(truck):
    shaft = fit(truck)
    report = load("services", f"kind,date,vehicle\nregrease,2025-10-01,T1\nminor,{TODAY},T1")
    correct_service(SYSTEM, Service.objects.get(kind="regrease"), date=day("2025-10-02"), reason="Wrong day")
    inspection = inspect(shaft)
    signed, corrected = undo(report)
    assert (inspection.number in signed, "corrected since" in corrected) == (True, True)
    assert (due(truck).started_on, due(truck, "minor").started_on) == (day("2025-10-02"), TODAY)


def test_a_service_that_an_order_was_completed_with_stays(truck):
    serve(truck, "major", "2024-01-01")
    order = plan(SYSTEM).raised[0]
    report = load("services", f"kind,date,vehicle\nregrease,{TODAY},T1")
    complete_order(SYSTEM, order, done_on=TODAY)
    assert (order.number in undo(report)[0], due(truck).started_on) == (True, TODAY)


def test_a_service_that_was_voided_here_does_not_come_back_after_an_undo(truck):
    text = "kind,date,vehicle\nregrease,2025-10-01,T1\nminor,2025-10-01,T1"
    report = load("services", text)
    void_service(SYSTEM, Service.objects.get(kind="minor"), reason="Never done")
    undo(report)
    load("services", text)
    assert Service.objects.get(voided_at=None).kind == "regrease"


def test_the_first_entry_stays_in_the_audit_trail(north):
    undo(load("vehicles", "vehicle,duty_class\nA,site"))
    deleted, added = AuditEntry.objects.filter(subject_type="vehicle", subject="A")
    assert (added.action, added.details["duty_class"]) == ("added", "site")
    assert (deleted.action, deleted.details["reason"]) == ("deleted", "The import of vehicles was undone.")


def test_a_vehicle_that_has_gone_to_another_depot_is_neither_touched_nor_named(planner, south):
    report = load("vehicles", "vehicle,duty_class\nA,site", planner)
    change_vehicle(SYSTEM, Vehicle.objects.get(), depot=south, fleet_number="SECRET")
    assert (undo(report, planner), Vehicle.objects.count()) == (["A record that is now at another depot."], 1)


def test_the_page_and_the_api_undo_the_commands_import(admin, pages, api):
    upload = load("vehicles", "vehicle,duty_class\nA,site\nB,site").upload
    service = serve(Vehicle.objects.get(key="a"), "minor", "2025-10-01")
    pages(admin).post(reverse("upload-undo", args=[upload.pk]))
    jobs.run(fresh(upload).job_id)
    page = pages(admin).get(upload.get_absolute_url()).text
    assert "Records taken back: 1. Records kept: 1." in page
    assert "A: Other records rest on it (service Minor inspection, 1 Oct 2025: A)" in page

    void_service(SYSTEM, service, reason="Wrong vehicle")
    url = f"/api/v1/uploads/{upload.pk}/undo/"
    assert api(admin).post(url).status_code == 202
    jobs.run(fresh(upload).job_id)
    assert (Vehicle.objects.count(), api(admin).post(url).status_code) == (0, 409)


def test_an_import_from_before_records_were_noted_offers_no_undo(admin, api):
    upload = Upload.objects.create(kind="vehicles", filename="old.csv", status="imported")
    assert api(admin).post(f"/api/v1/uploads/{upload.pk}/undo/").status_code == 409
