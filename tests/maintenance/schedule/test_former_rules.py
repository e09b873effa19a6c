"""A long-distance shaft is regreased every 12 months, and a city bus's every 3."""

from datetime import timedelta
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.urls import reverse

from fleet.models import Vehicle
from fleet.queries.selection import WHOLE_FLEET
from fleet.services.vehicles import change_vehicle
from maintenance.models.schedule import FormerRule
from maintenance.reports.queries.compliance import compliance
from maintenance.reports.queries.vehicle_status import trend, vehicles_with_status
from maintenance.reports.services.trend import refresh_trend
from maintenance.schedule.services.overrides import correct_former_rule, set_override, withdraw_override
from tests.factories import SYSTEM, TODAY, day, fit, make_vehicle, refused, serve


@pytest.fixture
def shaft(truck):
    """Regreased after five months."""
    shaft = fit(truck, "2025-01-10")
    serve(truck, "regrease", "2025-06-10", 1000)
    return shaft


def verdicts():
    found = compliance(Vehicle.objects.all(), day("2025-01-01"), day("2026-12-31"), []).done
    return [item.verdict.status for item in sorted(found, key=lambda item: item.verdict.day)]


def months_overdue():
    refresh_trend()
    return [tally.day.month for tally in trend(SYSTEM, WHOLE_FLEET) if tally.overdue]


def every(months, **subject):
    return set_override(SYSTEM, kind="regrease", months=months, reason="Salt", **subject)


@pytest.mark.parametrize("changed", ["class", "vehicle", "shaft", "duty_class"])
def test_a_change_applies_from_its_day_and_a_correction_to_the_past(truck, shaft, changed):
    if changed == "class":
        change_vehicle(SYSTEM, truck, duty_class="city-bus")
    else:
        every(3, **{changed: {"vehicle": truck, "shaft": shaft, "duty_class": "long-distance"}[changed]})
    assert (verdicts(), months_overdue(), vehicles_with_status(SYSTEM).get().standing) == (["ok"], [], "overdue")
    serve(truck, "regrease", str(TODAY), 2000)
    assert verdicts() == ["ok", "overdue"]

    correct_former_rule(SYSTEM, FormerRule.objects.get(), reason="Wrong at set-up")
    assert (verdicts(), months_overdue()[:2]) == (["overdue", "overdue"], [4, 5])


def test_a_withdrawn_override_still_judges_its_time(truck, shaft):
    override = every(3, vehicle=truck)
    correct_former_rule(SYSTEM, FormerRule.objects.get(), until=day("2025-05-01"), reason="Entered late")
    withdraw_override(SYSTEM, override)
    assert (verdicts(), months_overdue(), vehicles_with_status(SYSTEM).get().standing) == (
        ["overdue"],
        [5, 9, 10],
        "ok",
    )


def test_what_is_set_and_replaced_within_a_day_never_applied(truck):
    withdraw_override(SYSTEM, every(3, vehicle=truck))
    for duty_class in ("site", "coach"):
        change_vehicle(SYSTEM, truck, duty_class=duty_class)
    assert [rule.former_class for rule in FormerRule.objects.all()] == ["long-distance"]
    change_vehicle(SYSTEM, truck, duty_class="long-distance")
    assert not FormerRule.objects.exists()


def test_a_correction_cannot_pass_another_change_or_lie_in_the_future(truck, clock):
    change_vehicle(SYSTEM, truck, duty_class="site")
    clock.shift(timedelta(days=5))
    change_vehicle(SYSTEM, truck, duty_class="coach")
    latest = FormerRule.objects.first()
    with refused("until", "another change"):
        correct_former_rule(SYSTEM, latest, until=TODAY, reason="Entered late")
    with refused("until", "future"):
        correct_former_rule(SYSTEM, latest, until=TODAY + timedelta(days=6), reason="Entered early")


def test_a_manager_corrects_a_whole_file_of_classes_but_only_at_their_depots(truck, north, south, manager, pages, api):
    for vehicle in (truck, make_vehicle("T2", depot=north), make_vehicle("S1", depot=south)):
        change_vehicle(SYSTEM, vehicle, duty_class="site")
    address = reverse("former-rule-correct", args=[truck.former_rules.get().pk])
    assert "all 2 vehicles" in pages(manager).get(address).text
    pages(manager).post(address, {"reason": "Wrong file", "all_of_that_day": "on"})
    assert [rule.subject for rule in FormerRule.objects.all()] == ["S1"]

    every(3, duty_class="site")
    with pytest.raises(PermissionDenied):
        correct_former_rule(manager, FormerRule.objects.get(duty_class="site"), reason="Always")
    every(3, vehicle=truck)
    address = f"/api/v1/former-rules/{truck.former_rules.get().pk}/"
    assert api(manager).post(address + "correct/", {"until": "2025-05-01", "reason": "Late"}).status_code == 204
    assert api(manager).get(address).json()["until"] == "2025-05-01"


def test_an_upgrade_reads_the_same_from_the_audit_log(truck, shaft, clock):
    def rules():
        fields = ("until", "kind", "duty_class", "vehicle", "shaft", "former_class", "km", "months", "hours", "reason")
        return set(FormerRule.objects.values_list(*fields))

    change_vehicle(SYSTEM, truck, duty_class="site")
    change_vehicle(SYSTEM, truck, duty_class="coach")
    overrides = [every(3, km=9000, vehicle=truck), every(4, shaft=shaft), every(5, duty_class="coach")]
    clock.shift(timedelta(days=5))
    every(2, vehicle=truck)
    every(6, duty_class="site")
    clock.shift(timedelta(days=5))
    for override in overrides:
        withdraw_override(SYSTEM, override)
    refresh_trend()
    kept = rules()
    FormerRule.objects.all().delete()

    migration = import_module("maintenance.migrations.0008_former_rules_from_the_audit_log")
    migration.read_audit_log(apps, SimpleNamespace(connection=connection))
    assert (rules(), len(kept), refresh_trend()) == (kept, 9, 1)
