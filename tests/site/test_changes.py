"""Each change, made on its page and through the API: both work, both end alike, and both are audited."""

import pytest
from django.db import transaction
from django.urls import reverse

from core.models import AuditEntry
from tests.factories import everything, make_vehicle

NOW = "2025-11-03"
WHY = {"reason": "Because"}
PLACE = {"position": "front", "piece": 1, "installed_on": NOW}
VEHICLE = {"duty_class": "site", "make": "Tatra"}
OVERRIDE = {"kind": "minor", "months": 3, **WHY}
SERVICE = {"kind": "minor", "date": NOW, "odometer_km": 9000}
BALANCE = {
    "date": NOW,
    "purpose": "check",
    "rpm": 3000,
    "service_rpm": 2700,
    "mass_kg": 44,
    "unit": "g",
    "residuals": 1,
    "second": 2,
}
REPLACEMENT = {"meter": "hours", "date": NOW, "old_value": 70, "new_value": 0}


def changes(w):
    """Page, its record and its form; then the API's method, path and body, where that differs from the form."""
    number, tasks = w.vehicle.fleet_number, [task.pk for task in w.order.tasks.all()]
    of_vehicle, of_shaft = {"vehicle": number}, {"shaft": w.shaft.pk}
    kept = {"fleet_number": number, "depot": w.depot.pk, "layout": "6x4", "registration": w.vehicle.registration}
    fitting = {"position": "rear", "piece": 2, "installed_on": "2024-01-09", "installed_km": 1000, "removed_on": NOW}
    major = w.vehicle.due_states.get(shaft=w.shaft, kind="major").pk
    return [
        ("vehicle-add", None, {"fleet_number": "N", **VEHICLE}, "POST vehicles", {"vehicle": "N"}),
        ("vehicle-edit", w.vehicle, kept | VEHICLE, "PATCH vehicles/{}", {"depot": "North"}),
        ("vehicle-depart", w.vehicle, {"departure": "sold", "left_on": NOW}, "POST vehicles/{}/depart", {}),
        ("reading-add", w.vehicle, {"date": NOW, "hours": 5}, "POST readings", of_vehicle),
        ("reading-rule", w.reading, {"meter": "km", "ruling": "rejected"}, "POST readings/{}/rule", {}),
        ("reading-correct", w.reading, {"odometer_km": 4100, **WHY}, "POST readings/{}/correct", {}),
        ("reading-void", w.reading, WHY, "POST readings/{}/void", {}),
        ("meter-replace", w.vehicle, REPLACEMENT, "POST meter-replacements", of_vehicle),
        ("replacement-withdraw", w.replacement, {}, "DELETE meter-replacements/{}", {}),
        ("shaft-add", None, {"serial": "N", "greasing": "maintenance-free"}, "POST shafts", {}),
        ("shaft-edit", w.shaft, {"serial": "N", "greasing": "regreasable"}, "PATCH shafts/{}", {"product": None}),
        ("shaft-fit", w.spare, {"vehicle": w.vehicle.pk, **PLACE}, "POST shafts/{}/fit", of_vehicle),
        ("vehicle-fit", w.vehicle, {"shaft": w.spare.pk, **PLACE}, f"POST shafts/{w.spare.pk}/fit", of_vehicle),
        ("shaft-fit", w.shaft, {"vehicle": w.vehicle.pk, **PLACE}, "POST shafts/{}/move", of_vehicle),
        ("shaft-remove", w.shaft, {"removed_on": NOW}, "POST shafts/{}/remove", {}),
        ("shaft-scrap", w.shaft, {"scrapped_on": NOW, **WHY}, "POST shafts/{}/scrap", {}),
        ("installation-correct", w.installation, fitting, "PATCH installations/{}", {}),
        ("installation-withdraw", w.installation, WHY, "POST installations/{}/withdraw", {}),
        ("vehicle-service-add", w.vehicle, SERVICE, "POST services", of_vehicle),
        ("shaft-service-add", w.shaft, SERVICE, "POST services", {"serial": w.shaft.serial}),
        ("service-void", w.service, WHY, "POST services/{}/void", {}),
        (
            "starting-points",
            None,
            {"vehicles": [w.vehicle.pk], "kinds": ["major"], "date": NOW, **WHY},
            "POST due/starting-points",
            {"vehicles": [number]},
        ),
        ("plan", None, {"days": 28}, "POST work-orders/plan", {}),
        ("order-add", w.vehicle, {"planned_for": NOW, "tasks": [major]}, "POST work-orders", of_vehicle),
        ("order-edit", w.order, {"planned_for": "2025-11-10", "notes": "Bay 2"}, "PATCH work-orders/{}", {}),
        ("board-change", w.order, {"planned_for": "2025-11-10"}, "PATCH work-orders/{}", {}),
        (
            "board-change",
            w.order,
            {"technician": w.technician.pk},
            "PATCH work-orders/{}",
            {"technician": "SECRET-hand"},
        ),
        ("closed-days-add", None, {"first_day": "2025-12-24"}, "POST closed-days", {"depot": "North"}),
        ("closed-days-remove", w.closed_days, {}, "DELETE closed-days/{}", {}),
        ("feed-revoke", w.feed, {}, "DELETE calendar-feeds/{}", {}),
        ("order-start", w.order, {}, "POST work-orders/{}/start", {}),
        (
            "order-complete",
            w.order,
            {"done_on": NOW, "done_by": "x", "tasks": tasks},
            "POST work-orders/{}/complete",
            {},
        ),
        ("order-cancel", w.order, WHY, "POST work-orders/{}/cancel", {}),
        ("order-print", None, {"order": w.order.pk}, "POST work-orders/print", {"orders": [w.order.pk]}),
        ("class-override", None, {"duty_class": "site", **OVERRIDE}, "POST overrides", {}),
        ("vehicle-override", w.vehicle, OVERRIDE, "POST overrides", of_vehicle),
        ("shaft-override", w.shaft, OVERRIDE, "POST overrides", {"shaft": w.shaft.pk}),
        ("override-withdraw", w.override, {}, "DELETE overrides/{}", {}),
        ("inspection-void", w.inspection, WHY, "POST inspections/{}/void", {}),
        ("inspection-print", w.inspection, {}, "POST inspections/{}/print", {}),
        ("defect-mend", w.defect, {"mended_on": NOW, "remedy": "Painted"}, "POST defects/{}/mend", {}),
        ("defect-defer", w.defect, {"deferred_until": "2025-12-01", **WHY}, "POST defects/{}/defer", {}),
        ("repair-add", w.shaft, {"date": NOW, "shop": "Shop", "description": "Tube"}, "POST repairs", of_shaft),
        ("repair-void", w.repair, WHY, "POST repairs/{}/void", {}),
        ("balance-add", w.shaft, BALANCE, "POST balance-checks", {"residuals": [1, 2], **of_shaft}),
        ("balance-void", w.balance, WHY, "POST balance-checks/{}/void", {}),
        (
            "shaft-swap",
            w.shaft,
            {"spare": w.spare.pk, "installed_on": NOW},
            f"POST shafts/{w.spare.pk}/fit",
            {"swap": True, **of_vehicle},
        ),
        ("event-add", w.vehicle, {"kind": "noise", "date": NOW}, "POST events", of_vehicle),
        ("event-void", w.event, WHY, "POST events/{}/void", {}),
        ("expense-add", w.order, {"description": "Bolt", "cost": "1.20"}, "POST expenses", {"order": w.order.pk}),
        ("expense-remove", w.expense, {}, "DELETE expenses/{}", {}),
        ("vehicle-labels", w.vehicle, {}, "POST labels", {"vehicles": [number]}),
        ("depot-add", None, {"name": "East", "time_zone": "UTC"}, "POST depots", {}),
        ("depot-edit", w.depot, {"name": "East", "time_zone": "UTC"}, "PATCH depots/{}", {}),
        ("user-add", None, {"username": "n", "role": "feed", "is_active": True}, "POST users", {}),
        ("user-edit", w.user, {"username": "n", "role": "viewer", "is_active": True}, "PATCH users/{}", {"depots": []}),
        ("token-revoke", w.token, {}, "DELETE tokens/{}", {}),
    ]


def outcome(send, *args, **body):
    """The response, and the audit entries that it wrote. The change itself is undone."""
    last = AuditEntry.objects.first().pk
    with transaction.atomic():
        response = send(*args, **body)
        entries = list(AuditEntry.objects.filter(pk__gt=last).values_list("actor", "action", "subject_type"))
        transaction.set_rollback(True)
    return response, entries


@pytest.fixture
def clients(world, admin, pages, api):
    make_vehicle("UNPLANNED")
    return pages(admin), api(admin)


def test_page_and_api_make_the_same_audited_change(world, clients):
    browser, program = clients
    for name, record, form, call, body in changes(world):
        page, by_page = outcome(browser.post, reverse(name, args=[record.pk] if record else []), form)
        assert page.status_code == 302, (name, page.context["form"].errors)
        method, path = call.format(record and record.pk).split()
        answer, by_api = outcome(getattr(program, method.lower()), f"/api/v1/{path}/", form | body)
        assert answer.status_code < 300, (call, answer.json())
        assert by_page == by_api, name
        assert "admin" in {actor for actor, *_what in by_page}, name


def test_a_date_in_the_future_is_named_on_the_page_and_by_the_api_and_changes_nothing(world, clients):
    browser, program = clients
    before = everything()
    for name, record, form, call, body in changes(world):
        for field in [field for field, value in form.items() if value == NOW and field != "planned_for"]:
            bad = form | {field: "2025-11-04"}
            page = browser.post(reverse(name, args=[record.pk] if record else []), bad)
            assert "future" in str(page.context["form"].errors[field]), name
            method, path = call.format(record and record.pk).split()
            answer = getattr(program, method.lower())(f"/api/v1/{path}/", bad | body)
            assert (answer.status_code, "future" in answer.json()[field][0]) == (400, True), call
    assert everything() == before


def test_the_audit_entry_says_what_changed_from_what(world, admin, api):
    api(admin).patch(f"/api/v1/vehicles/{world.vehicle.pk}/", {"duty_class": "site"})
    entry = AuditEntry.objects.first()
    assert (entry.subject, entry.details) == ("SECRET-1", {"duty_class": {"from": "long-distance", "to": "site"}})


def test_the_api_lists_the_known_duty_classes(admin, api):
    answer = api(admin).post("/api/v1/vehicles/", {"vehicle": "V", "duty_class": "heavy"})
    assert "long-distance, mixed, coach, city-bus, site, industrial" in answer.json()["duty_class"][0]


def test_the_api_ignores_what_only_an_action_may_set(world, admin, api):
    answer = api(admin).patch(f"/api/v1/vehicles/{world.vehicle.pk}/", {"departure": "sold", "odometer_km": 1}).json()
    assert (answer["departure"], answer["odometer_km"]) == ("", 4000)
    answer = api(admin).patch(f"/api/v1/work-orders/{world.order.pk}/", {"status": "done"}).json()
    assert answer["status"] == "planned"
