"""Every row of ServiceKind has its data, and works from the schedule to the signature. A new row is tested too."""

import pytest
from django.urls import reverse

from catalog import reference
from catalog.choices import DutyClass, ServiceKind, included_in
from catalog.queries import IntervalTable
from maintenance.choices import ChecklistKind, TaskState
from maintenance.models import DueState, Service, Task, Workshop
from maintenance.orders import queries
from maintenance.orders.pdf.orders import work_orders_pdf
from maintenance.planning.services.planning import plan
from tests.factories import SYSTEM, TODAY, due, fit, load, make_shaft, pdf_pages
from tests.maintenance.inspections.helpers import inspect

each_kind = pytest.mark.parametrize("kind", ServiceKind, ids=str)


@pytest.fixture
def shaft(truck):
    """Fitted so long ago that every task is overdue."""
    return fit(truck, "2005-01-10", shaft=make_shaft("S1", flange="xs-180"))


def test_every_checklist_has_items_and_every_item_a_checklist():
    assert {item.kind for item in reference.checklist_items()} == set(ChecklistKind.values)


@each_kind
def test_it_includes_only_kinds_that_exist(kind):
    assert included_in(kind) <= set(ServiceKind.values) - {kind}


@each_kind
def test_it_has_an_interval_for_every_duty_class(db, kind):
    general = [rule for rule in reference.read("intervals")["rule"] if rule["kind"] == kind and "maker" not in rule]
    assert {rule["duty_class"] for rule in general} == set(DutyClass.values)
    table = IntervalTable()
    assert all(str(table.interval(duty_class, kind, None)) for duty_class in DutyClass)


@each_kind
def test_it_is_planned_and_printed_and_its_signed_checklist_restarts_its_clocks(shaft, truck, kind):
    assert due(truck, kind).status == "overdue"
    plan(SYSTEM)
    paper = " ".join(pdf_pages(work_orders_pdf(queries.orders(SYSTEM), "http://testserver")))
    first_item = next(item for item in reference.checklist_items() if item.kind == kind)
    assert str(kind.label) in paper
    assert first_item.text in paper

    inspect(shaft, kind.value)
    done = {kind, *included_in(kind)}
    assert [service.kind for service in Service.objects.all()] == [kind]
    assert {state.kind for state in DueState.objects.filter(started_on=TODAY, started_by=kind)} == done
    assert {task.kind for task in Task.objects.filter(state=TaskState.DONE)} == done


@each_kind
def test_it_is_imported_under_each_of_its_names(shaft, kind):
    names = [kind.value, *filter(None, kind.definition.aliases.split(", "))]
    rows = [f"{name},{2006 + number}-01-10,S1" for number, name in enumerate(names)]
    load("services", "\n".join(["kind,date,serial", *rows]))
    assert [service.kind for service in Service.objects.all()] == [kind] * len(names)


@each_kind
def test_it_is_shown_with_its_standard_time(shaft, truck, kind, manager, pages, api):
    browser = pages(manager)
    addresses = [
        truck.get_absolute_url(),
        reverse("intervals"),
        reverse("shaft-work", args=[shaft.pk]),
        reverse("checklist", args=[shaft.pk], query={"kind": kind.value}),
    ]
    assert [url for url in addresses if str(kind.label) not in browser.get(url).text] == []
    assert [row["kind"] for row in api(manager).get("/api/v1/due/", {"kind": kind.value}).json()["results"]] == [kind]
    workshop = api(manager).get(reverse("api:workshop"), {"depot": truck.depot.name}).json()
    assert workshop[f"{kind}_hours"] == kind.definition.standard_hours
    assert Workshop().times.per_shaft[kind] == round(60 * kind.definition.standard_hours)
