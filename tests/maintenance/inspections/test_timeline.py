"""A shaft's history is in the order in which things happened, and holds nothing that did not."""

from django.urls import reverse

from fleet.services.installations import fit_shaft, move_shaft, remove_shaft
from maintenance.inspections.queries.timeline import timeline_of
from maintenance.reports.services.requests import ask_for_shaft_record, ask_for_vehicle_record
from tests.factories import SYSTEM, TODAY, day, fit, fresh, make_vehicle, serve
from tests.maintenance.inspections.helpers import balance, inspect, repair
from tests.maintenance.reports.helpers import made, printed, sheets

A_REPAIR_DAY = ["Minor inspection", "Removed", "Repair", "Balance check", "Fitted", "Fitting check"]


def today_of(shaft):
    return [entry.what for entry in reversed(timeline_of(SYSTEM, fresh(shaft))) if entry.day == TODAY]


def test_a_day_at_the_shop_reads_the_same_on_the_page_in_the_api_and_in_the_record(truck, manager, pages, api):
    shaft = fit(truck)
    inspect(shaft, found={"tube": "fail"})
    remove_shaft(SYSTEM, shaft, removed_on=TODAY)
    repair(shaft)
    balance(shaft, 2, 2)
    fit_shaft(SYSTEM, shaft, truck, installed_on=TODAY)
    inspect(shaft, "fitting", service_rpm=3000)

    newest_first = [*reversed(A_REPAIR_DAY), "Fitted"]
    assert [each["what"] for each in api(manager).get(f"/api/v1/shafts/{shaft.pk}/story/").json()] == newest_first
    assert [each.what for each in pages(manager).get(reverse("shaft", args=[shaft.pk])).context["timeline"].rows] == (
        newest_first
    )
    assert [row["What"] for row in sheets(made(ask_for_shaft_record(manager, shaft)))["Life story"]] == newest_first


def test_records_that_are_entered_after_the_refitting_take_their_places(truck):
    shaft = fit(truck)
    move_shaft(SYSTEM, shaft, truck, installed_on=TODAY)
    inspect(shaft, found={"tube": "fail"})
    repair(shaft)
    balance(shaft, 2, 2)
    inspect(shaft, "fitting", service_rpm=3000)
    assert today_of(shaft) == A_REPAIR_DAY


def test_work_stays_on_its_side_of_a_move(truck, north):
    shaft, second = fit(truck), make_vehicle("T2", depot=north)
    inspect(shaft)
    move_shaft(SYSTEM, shaft, second, installed_on=TODAY)
    serve(second, "regrease", str(TODAY))
    assert today_of(shaft) == ["Minor inspection", "Removed", "Fitted", "Regrease"]


def test_a_shaft_that_is_fitted_and_taken_off_on_one_day_is_fitted_first(truck):
    shaft = fit(truck, str(TODAY))
    inspect(shaft, found={"tube": "fail"})
    remove_shaft(SYSTEM, shaft, removed_on=TODAY)
    repair(shaft)
    assert today_of(shaft) == ["Fitted", "Minor inspection", "Removed", "Repair"]


def test_a_vehicles_record_lists_no_fitting_for_the_unidentified_shaft_that_gave_way(truck, manager, api):
    shaft = fit(truck)
    report = made(ask_for_vehicle_record(manager, truck))
    assert [row["Shaft"] for row in sheets(report)["Fittings"]] == [shaft.serial]
    assert "Unidentified" not in printed(report)
    assert [each["serial"] for each in api(manager).get("/api/v1/installations/").json()["results"]] == [shaft.serial]


def test_a_vehicles_record_holds_the_repair_that_followed_a_removal(truck, manager):
    repair(fit(truck, removed_on=day("2025-06-01")), on="2025-06-09")
    assert [row["Shop"] for row in sheets(made(ask_for_vehicle_record(manager, truck)))["Repairs"]] == ["The shop"]


def test_work_on_a_damaged_shaft_says_that_it_does_not_count(truck, manager):
    shaft, other = fit(truck), fit(truck, piece=2)
    serve(truck, "regrease", str(TODAY))
    inspect(shaft, found={"tube": "fail"}, on="2025-10-01")
    words = "Regrease (does not count for a damaged shaft)"
    assert (today_of(shaft), today_of(other)) == ([words], ["Regrease"])
    for job in (ask_for_shaft_record(manager, shaft), ask_for_vehicle_record(manager, truck)):
        assert [row["Work"] for row in sheets(made(job))["Services"]] == [words]


def test_work_that_is_on_record_for_the_shaft_and_for_its_vehicle_is_told_once(truck, manager, admin):
    shaft = fit(truck)
    fit(truck, piece=2)
    inspect(shaft)
    serve(truck, "minor", str(TODAY))
    assert today_of(shaft) == ["Minor inspection"]
    for user in (manager, admin):
        tables = sheets(made(ask_for_shaft_record(user, shaft)))
        assert (len(tables["Services"]), [row["Vehicle"] for row in tables["Life story"]]) == (1, ["T1", "T1"])
