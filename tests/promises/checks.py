"""The five promises, each as a check of the product against the book."""

from collections import Counter
from contextlib import contextmanager
from decimal import Decimal

from django.db import transaction
from django.utils import timezone

from core.models import AuditEntry
from fleet.models import Installation, Reading, Shaft, Vehicle
from fleet.queries.selection import WHOLE_FLEET
from maintenance.derive import rebuild
from maintenance.models import Defect, DueState, Hold, Inspection, Service, Task, WorkOrder
from maintenance.orders.queries import technicians_at
from maintenance.reports.queries.compliance import compliance
from maintenance.reports.queries.reliability import reliability
from maintenance.schedule.queries import services_of_shaft
from tests.factories import SYSTEM, fresh
from tests.promises.fleet import LAYOUTS


@contextmanager
def undone_afterwards():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def no_danger_passes(book, fleet):
    held = {number: set() for number in LAYOUTS}
    for number, cause in Hold.objects.values_list("vehicle__fleet_number", "cause"):
        held[number].add(cause)
    assert held == {number: book.dangers(number) for number in LAYOUTS}


def all_work_is_on_record(book, fleet):
    shafts = Shaft.objects.prefetch_related("installations__vehicle")
    live = ((shaft, each) for shaft in shafts for each in services_of_shaft(shaft) if not each.voided_at)
    assert {(fleet.name_of(shaft), each.kind, each.date) for shaft, each in live} == book.work()
    for task in Task.objects.filter(state="done").select_related("service", "shaft"):
        assert not task.service.voided_at
        assert not book.was_damaged(fleet.name_of(task.shaft), task.service.date)


def each_cost_counts_once(book):
    whole, groups = reliability(SYSTEM, WHOLE_FLEET)
    totals = Counter()
    for group in groups:
        totals[group.by] += group.rates.cost or 0
    for total in (whole.cost or 0, *totals.values()):
        assert Decimal(f"{total:.2f}") == sum(book.costs.values())


def a_rebuild_changes_nothing():
    def stored():
        rows = {}
        for model in (Vehicle, Installation, Reading, Service, Inspection, Defect, WorkOrder, Task):
            rows[model] = list(model.objects.order_by("pk").values())
        for model in (Hold, DueState):
            rows[model] = sorted((row | {"id": 0} for row in model.objects.values()), key=str)
        return rows

    before = stored()
    with undone_afterwards():
        Hold.objects.all().delete()
        DueState.objects.all().delete()
        Defect.objects.update(closed_on=None, closure="")
        rebuild()
        assert stored() == before


def the_figures_agree(book, program):
    overview = program.get("/api/v1/due/overview/").json()
    in_fleet = LAYOUTS.keys() - book.sold.keys()
    assert overview["vehicles"] == len(in_fleet)
    assert overview["out_of_service"] == sum(bool(book.dangers(number)) for number in in_fleet)
    assert overview["lacking_a_shaft"] == sum("no-shaft" in book.dangers(number) for number in in_fleet)

    statuses = Counter(state.status for state in DueState.objects.select_related("vehicle__depot"))
    assert {status: overview[status] for status in ("overdue", "due", "unknown", "ok") if overview[status]} == statuses

    today = timezone.localdate()
    (tally,) = compliance(Vehicle.objects.all(), today, today, [today]).tallies
    reported = (tally.vehicles, tally.ok, tally.overdue, tally.unknown)
    assert reported == tuple(overview[f"vehicles{name}"] for name in ("", "_up_to_date", "_overdue", "_unknown"))


def the_lists_agree(book, fleet, program, browser):
    held = {number for number in LAYOUTS if book.dangers(number)}
    assert {row["vehicle"] for row in program.get("/api/v1/holds/").json()["results"]} == held
    listed = browser.get("/out-of-service/").text
    for number in LAYOUTS:
        url = fleet.vehicle(number).get_absolute_url()
        assert (f'"{url}"' in listed) == ("is out of service" in browser.get(url).text) == (number in held)
    due = {row["id"]: row["status"] for row in program.get("/api/v1/due/").json()["results"]}
    assert due == {state.pk: state.status for state in DueState.objects.all()}


def orders_say_what_is_so():
    for order in WorkOrder.objects.select_related("vehicle__depot").prefetch_related("tasks"):
        states = {task.state for task in order.tasks.all()}
        assert ("open" in states) == (order.is_open and order.is_service)
        if order.is_open and order.technician:
            assert order.technician in technicians_at(order.vehicle.depot)
        if order.get_status_display() == "Done":
            assert states <= {"done", "dropped"}


def first_entries_stay(voided):
    for record in voided:
        assert fresh(record).void_reason
        actions = AuditEntry.objects.filter(subject_id=record.pk, subject_type=record._meta.verbose_name)
        assert {"voided"} < set(actions.values_list("action", flat=True))
