"""What kept vehicles off the road, in the compliance report, the trend and the overview."""

import pytest

from fleet.services.installations import fit_shaft, remove_shaft
from fleet.services.vehicles import record_departure
from maintenance.inspections.services.events import report_event
from maintenance.reports.services.requests import ask_for_period_report, ask_for_vehicle_record
from maintenance.reports.services.trend import refresh_trend
from tests.factories import SYSTEM, TODAY, day, fit, make_vehicle
from tests.maintenance.inspections.helpers import balance, inspect, repair
from tests.maintenance.reports.helpers import figures, made, printed, sheets


def report_for(user, since, until):
    return made(ask_for_period_report(user, since=day(since), until=day(until)))


@pytest.fixture
def repaired(truck):
    """Damaged on 20 May, without a shaft from the 25th, and on the road again on 10 June."""
    shaft = fit(truck)
    inspect(shaft, found={"tube": "fail"}, on="2025-05-20")
    remove_shaft(SYSTEM, shaft, removed_on=day("2025-05-25"))
    repair(shaft, on="2025-06-05")
    balance(shaft, 2, 2, on="2025-06-06")
    fit_shaft(SYSTEM, shaft, truck, installed_on=day("2025-06-10"))
    return truck


def test_the_report_names_what_was_wrong_at_the_end_of_its_period(repaired, manager):
    report = report_for(manager, "2025-05-01", "2025-05-31")
    tables, summary = sheets(report), figures(report)
    assert [list(row.values()) for row in tables["Without a shaft at the end"]] == [
        ["T1", "Rear", day("2025-05-25"), "North"]
    ]
    assert [(row["Vehicle"], row["Position"], row["Severity"]) for row in tables["Open defects at the end"]] == [
        ("T1", "Taken off", "Damage")
    ]
    assert [(row["From"], row["Until"], row["Days"]) for row in tables["Time out of service"]] == [
        (day("2025-05-20"), "Still out", 12)
    ]
    ends = ("Out of service", "Without a shaft", "Open defects")
    assert [summary[f"{name} at the end"] for name in ends] == ["1", "1", "1"]
    assert "Without a shaft at the end Vehicle Position" in printed(report)


@pytest.mark.parametrize(
    ("since", "until", "days"),
    [("2025-01-01", "2025-10-31", "21"), ("2025-06-01", "2025-06-30", "9"), ("2025-06-10", "2025-06-30", "0")],
)
def test_days_out_of_service_count_once_and_only_within_the_period(repaired, manager, since, until, days):
    report_event(SYSTEM, repaired, kind="noise", date=day("2025-05-22"))
    inspect(repaired.installations.last().shaft, on="2025-06-10")
    summary = figures(report_for(manager, since, until))
    assert (summary["Days out of service"], summary["Open defects at the end"]) == (days, "0")


def test_a_sale_ends_the_time_out_of_service(truck, manager):
    inspect(fit(truck), found={"tube": "fail"}, on="2025-05-20")
    record_departure(SYSTEM, truck, departure="sold", left_on=day("2025-05-30"))
    summary = figures(report_for(manager, "2025-01-01", "2025-10-31"))
    assert (summary["Days out of service"], summary["Open defects at the end"]) == ("10", "0")


def test_a_vehicle_with_nothing_overdue_is_not_up_to_date_while_it_must_not_run(truck, north, manager, api):
    fit(make_vehicle("T2", depot=north))
    repair(fit(truck), on="2025-10-20")
    refresh_trend()
    client = api(manager)
    overview = client.get("/api/v1/due/overview/").json()
    assert (overview["out_of_service"], overview["vehicles_up_to_date"], overview["share_up_to_date"]) == (1, 1, 50)
    assert [(each["out_of_service"], each["ok"]) for each in overview["trend"][-2:]] == [(0, 2), (1, 1)]
    listed = client.get("/api/v1/standings/").json()["results"]
    assert [(each["vehicle"], each["standing"]) for each in listed] == [("T1", "out-of-service"), ("T2", "ok")]
    summary = figures(report_for(manager, "2025-01-01", str(TODAY)))
    assert (summary["Vehicles up to date at the end"], summary["Out of service at the end"]) == ("50 % (1 of 2)", "1")
    assert figures(made(ask_for_vehicle_record(manager, truck)))["Standing"] == "Out of service"
