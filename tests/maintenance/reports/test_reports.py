from datetime import timedelta
from hashlib import sha256

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.jobs import services as jobs
from core.jobs.progress import unwatched
from fleet.services.depots import save_member
from fleet.services.installations import remove_shaft
from fleet.services.review import correct_reading
from fleet.services.vehicles import change_vehicle
from maintenance.inspections.services.events import report_event
from maintenance.models.reports import Report
from maintenance.reports import pdf
from maintenance.reports.queries import reports
from maintenance.reports.services.making import make_report
from maintenance.reports.services.requests import (
    ask_again,
    ask_for_period_report,
    ask_for_shaft_record,
    ask_for_vehicle_record,
)
from maintenance.schedule.services.recording import void_service
from tests.factories import SYSTEM, day, fit, fresh, make_shaft, make_user, make_vehicle, read, refused, serve
from tests.maintenance.inspections.helpers import balance, inspect, repair
from tests.maintenance.reports.helpers import figures, made, printed, sheets
from tests.replay import replayed

YEAR = {"since": day("2025-01-01"), "until": day("2025-10-31")}


@pytest.fixture
@replayed
def served(truck):
    """Regreased on time, then 5,000 km late. The minor inspection is open, from 10 January."""
    fit(truck, "2024-01-10")
    return serve(truck, "regrease", "2025-01-05", 40_000), serve(truck, "regrease", "2025-03-01", 95_000)


def test_the_compliance_report_says_what_was_on_time_late_and_open(served, manager, south):
    fit(make_vehicle("THEIRS", depot=south), "2020-01-01")
    report = made(ask_for_period_report(manager, **YEAR))
    assert figures(report) == {
        "Tasks done on time": "50 % (1 of 2)",
        "Done late": "1",
        "Days late, median": "5",
        "Days late, at worst": "5",
        "Out of service at the end": "0",
        "Days out of service": "0",
        "Without a shaft at the end": "0",
        "Open defects at the end": "0",
        "Done, limit not known": "0",
        "Vehicles up to date at the end": "0 % (0 of 1)",
        "Open and overdue": "1",
        "Open, limit not known": "0",
    }
    book, paper = sheets(report), printed(report)
    assert [(row["Done on"], row["Result"], row["Distance over (km)"]) for row in book["Work done"]] == [
        (day("2025-03-01"), "Late", 5000),
        (day("2025-01-05"), "On time", ""),
    ]
    assert [(row["Task"], row["Days late"]) for row in book["Open at the end"]] == [("Minor inspection", 294)]
    assert [(row["Done late"], row["Open, overdue"]) for row in book["Late by how much"]] == [
        (1, 0),
        (0, 0),
        (0, 0),
        (0, 1),
    ]
    assert all(
        words in paper for words in ("North · 1 Jan 2025 to 31 Oct 2025", "Made 3 Nov 2025, 12:00 UTC by manager")
    )
    assert ("Late 5 5,000 km" in paper, "Vehicles (%)" in paper, "THEIRS" in paper) == (True, True, False)


def test_a_short_period_is_told_by_the_week(truck, manager):
    fit(truck, "2024-10-14")  # Due on 14 October 2025.
    report = made(ask_for_period_report(manager, since=day("2025-10-01"), until=day("2025-10-31")))
    assert [(row["Date"].day, row["Overdue"]) for row in sheets(report)["Vehicles over time"]] == [
        (7, 0),
        (14, 0),
        (21, 1),
        (28, 1),
        (31, 1),
    ]


def test_a_report_stays_as_made_and_a_later_one_marks_what_changed(served, truck, manager, pages, clock):
    first = made(ask_for_period_report(manager, **YEAR))
    clock.shift(timedelta(days=1))
    assert made(ask_for_period_report(manager, **YEAR)).changes == 0

    correct_reading(SYSTEM, served[1].reading, odometer_km=59_000, reason="Digits swapped")
    serve(truck, "minor", "2025-01-08", 41_000)
    later = made(ask_for_period_report(manager, **YEAR))
    changes = {row["Change"]: row for row in sheets(later)["Entered or corrected since"]}
    assert (later.changes, set(changes)) == (3, {"New", "Changed", "No longer listed"})
    assert "Result: On time, was Late" in changes["Changed"]["What changed"]
    assert changes["New"]["Row"] == "8 Jan 2025 · T1 · Rear · Minor inspection"
    assert [row["Since the earlier report"] for row in sheets(later)["Work done"]] == ["", "New", "Changed"]
    assert all(words in printed(later) for words in ("report made 4 Nov 2025", "On time New", "On time Changed"))

    assert sha256(pages(manager).get(reverse("report-pdf", args=[first.pk])).getvalue()).hexdigest() == first.pdf_sha256
    assert "Late 5 5,000 km" in printed(fresh(first))
    assert "A later one was made" in pages(manager).get(first.get_absolute_url()).text
    again = made(ask_again(manager, first))
    assert (again.previous, again.changes) == (first, 3)
    for other in (YEAR | {"until": day("2025-10-30")}, YEAR | {"duty_class": "coach"}):
        assert made(ask_for_period_report(manager, **other)).previous is None


def test_a_vehicles_record_holds_everything_and_marks_what_was_voided(served, truck, manager):
    shaft = truck.installations.last().shaft
    inspect(shaft, "major", {"spline_backlash": 0.2}, on="2025-10-01")
    repair(shaft)
    balance(shaft, 8, 9)
    report_event(SYSTEM, truck, kind="noise", date=day("2025-10-05"), notes="Hum at speed")
    first = made(ask_for_vehicle_record(manager, truck))
    book = sheets(first)
    counts = {"Services": 2, "Inspections": 1, "Defects": 1, "Repairs": 1, "Balance checks": 1, "Events": 1}
    assert {name: len(book[name]) for name in counts} == counts
    due = {row["Task"]: row["Interval"] for row in book["Due when this was made"]}
    assert "Called for by 5 Oct 2025: Noise or vibration" in due["Minor inspection"]
    assert "Called for" not in due["Regrease"]
    assert (len(book["Meter readings"]), figures(first)["Out of service"]) == (3, "Noise or vibration")
    assert all(
        words in printed(first) for words in ("Hum at speed", "New spline", "9 g 21.3 g", "95,000 km", "Fail 0.2 mm")
    )

    void_service(SYSTEM, served[0], reason="Another truck")
    marked = sheets(made(ask_for_vehicle_record(manager, truck)))["Services"]
    assert [(row["Notes"], row["Since the earlier report"]) for row in marked] == [
        ("", ""),
        ("VOID: Another truck", "Changed"),
    ]


def test_the_passing_of_time_is_no_change(served, truck, manager, clock):
    shaft = truck.installations.last().shaft
    made(ask_for_shaft_record(manager, shaft))
    clock.shift(timedelta(days=400))
    read(truck, "2026-10-01", 300_000)
    assert made(ask_for_shaft_record(manager, shaft)).changes == 0


def test_a_shafts_record_tells_of_another_depot_only_what_and_when(truck, south, manager, admin):
    theirs = make_vehicle("SECRET", depot=south)
    shaft = fit(theirs, "2024-01-10", 0, shaft=make_shaft("S1"))
    serve(theirs, "regrease", "2024-05-01", 30_000, notes="SECRET")
    report_event(SYSTEM, theirs, kind="wash", date=day("2024-04-01"), notes="SECRET")
    inspect(shaft, "major", {"spline_backlash": 0.05}, on="2024-09-01", notes="SECRET")
    remove_shaft(SYSTEM, shaft, removed_on=day("2025-01-10"), removed_km=80_000)
    fit(truck, "2025-01-10", shaft=fresh(shaft))
    read(truck, "2025-10-01", 20_000)
    ours, whole = (made(ask_for_shaft_record(user, fresh(shaft))) for user in (manager, admin))
    elsewhere = [row["What"] for row in sheets(ours)["Life story"] if row["Vehicle"] == "At another depot"]
    assert elsewhere == ["Removed", "Major inspection", "Regrease", "Pressure wash", "Fitted"]
    assert (figures(ours)["Distance run"], "Limit 0.17 mm" in printed(ours)) == ("100,000 km", True)
    assert "SECRET" not in printed(ours) + str(sheets(ours))
    assert ("SECRET" in printed(whole), whole.previous, list(reports(manager))) == (True, None, [ours])


def test_a_report_is_seen_by_those_who_see_all_its_depots(truck, north, south, admin, manager, outsider):
    both = make_user("planner", north, south)
    everywhere, of_north = (made(ask_for_period_report(admin, **YEAR, depot=depot)) for depot in (None, north))
    of_both = made(ask_for_period_report(both, **YEAR))
    seen = [set(reports(user)) for user in (admin, both, manager, outsider)]
    assert seen == [{everywhere, of_both, of_north}, {of_both, of_north}, {of_north}, set()]


def test_a_job_does_not_report_on_what_its_owner_has_lost(truck, south, manager, planner):
    queued = [ask_for_vehicle_record(manager, truck), ask_for_period_report(planner, **YEAR)]
    change_vehicle(SYSTEM, truck, depot=south)
    save_member(SYSTEM, planner, depots=[south])
    for job in queued:
        jobs.run(job.pk)
        assert "no longer at your depots" in fresh(job).error
    assert not Report.objects.exists()


def test_a_job_that_runs_twice_makes_one_report(truck, manager):
    job = ask_for_vehicle_record(manager, truck)
    assert make_report(job, unwatched) == made(job) == Report.objects.get()


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"until": day("2025-11-04")}, "until", "future"),
        ({"until": day("2024-12-31")}, "until", "ends before"),
        ({"since": day("2020-10-31")}, "since", "at most 5 years"),
        ({"duty_class": "tram"}, "duty_class", "not known"),
        ({"operator": "Nobody"}, "operator", "No vehicle"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(manager, values, field, words):
    with refused(field, words):
        ask_for_period_report(manager, **YEAR | values)


def test_the_api_asks_for_each_report_and_finds_it_by_its_job(served, truck, manager, api):
    client, shaft = api(manager), truck.installations.last().shaft
    for kind, body in {
        "compliance": YEAR | {"depot": "north"},
        "vehicle": {"vehicle": "t1"},
        "shaft": {"shaft": shaft.pk},
    }.items():
        job = client.post(f"/api/v1/reports/{kind}/", body).json()["id"]
        jobs.run(job)
        (report,) = client.get("/api/v1/reports/", {"job": job}).json()["results"]
        file = client.get(f"/api/v1/reports/{report['id']}/xlsx/").getvalue()
        assert (report["kind"], sha256(file).hexdigest()) == (kind, report["xlsx_sha256"])


def test_the_record_form_names_what_is_wrong(truck, manager, pages):
    for body, words in [({}, "Give either"), ({"vehicle": "T9"}, "no vehicle"), ({"serial": "S9"}, "no shaft")]:
        assert words in pages(manager).post(reverse("record-add"), body).text
    assert pages(manager).post(reverse("record-add"), {"vehicle": "t1"}).url.startswith("/jobs/")


def test_any_text_stays_text_and_a_long_table_is_whole_in_the_workbook(north, manager, monkeypatch):
    monkeypatch.setattr(pdf, "MOST_ROWS", 2)
    vehicle = make_vehicle("<b>{=1+1}", depot=north, make="{=1+1}", model="=1+1")
    serve(vehicle, "minor", "2025-01-10", notes="軸 <img src='x'>\n" * 900)
    report = made(ask_for_vehicle_record(manager, vehicle))
    assert [row["Value"] for row in sheets(report)["Particulars"]][:3] == ["<b>{=1+1}", "{=1+1}", "=1+1"]
    assert all(words in printed(report) for words in ("<b>{=1+1}", "first 2 of 5 rows", "[U+8EF8] <img"))


def test_a_compliance_report_makes_no_more_queries_for_more_vehicles(served, north, manager):
    def queries(**values):
        job = ask_for_period_report(manager, **YEAR | values)
        with CaptureQueriesContext(connection) as captured:
            make_report(job, unwatched)
        return len(captured)

    inspect(fit(make_vehicle("V", depot=north)), found={"paint": "fail"}, on="2025-05-01")
    few = queries()
    for number in range(3):
        vehicle = make_vehicle(f"V{number}", depot=north)
        inspect(fit(vehicle, "2024-01-10"), found={"paint": "fail"}, on="2025-05-01")
        serve(vehicle, "major", "2025-02-01", 5000)
    assert queries(until=day("2025-10-30")) == few


def test_a_services_odometer_that_is_held_is_not_printed_as_fact(truck, manager, pages):
    for month in range(1, 4):
        read(truck, f"2025-0{month}-01", 1000 * month)
    serve(truck, "regrease", "2025-02-15", 900_000)
    text = printed(made(ask_for_vehicle_record(manager, truck)))
    assert "900,000 km (not counted)" in text
    assert "(not counted)" in pages(manager).get(truck.get_absolute_url()).text
