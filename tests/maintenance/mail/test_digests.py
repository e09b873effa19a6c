from datetime import UTC, datetime, timedelta

import pytest
from django.core import mail
from django.db import connection
from django.test.utils import CaptureQueriesContext

from core.models import Checkpoint
from fleet.services.depots import save_depot
from maintenance.mail.contents import digest
from maintenance.mail.services.digests import queue_digests
from maintenance.planning.services.planning import plan
from tests.factories import SYSTEM, fit, fresh, make_vehicle, read
from tests.maintenance.mail.helpers import addressed, reader, report_noise

pytestmark = pytest.mark.usefixtures("mail_server")


def overrun(number, depot):
    """Regreasing is due every 50,000 km, so this one is 1,609 km over: 1,000 miles."""
    vehicle = make_vehicle(number, depot=depot)
    fit(vehicle, "2025-06-01", 0)
    read(vehicle, "2025-11-01", 51_609)
    return vehicle


def test_a_week_brings_seven_daily_digests_and_one_weekly_however_often_beat_runs(north, clock, beat):
    reader("manager", north, digest="daily")
    reader("viewer", north, digest="weekly")
    reader("planner", north)
    for hours in range(0, 7 * 24, 8):
        clock.move_to(datetime(2025, 11, 3, tzinfo=UTC) + timedelta(hours=hours))
        beat()
    assert addressed() == ["manager"] * 7 + ["viewer"]
    assert Checkpoint.objects.get(name="post-mail").reached_at.date() == datetime.now(UTC).date()


def test_it_goes_at_six_by_the_depots_clock(db, clock, beat):
    reader("manager", save_depot(SYSTEM, None, name="West", time_zone="America/Chicago"), digest="daily")
    for hour, minute, count in [(11, 59, 0), (12, 0, 1)]:  # Chicago is at UTC-6 in November.
        clock.move_to(datetime(2025, 11, 3, hour, minute, tzinfo=UTC))
        beat()
        assert len(mail.outbox) == count


def test_after_days_without_a_server_only_the_latest_is_made_up_for(north, clock, beat, settings):
    reader("manager", north, digest="daily")
    reader("viewer", north, digest="weekly")
    working, settings.EMAIL_BACKEND = settings.EMAIL_BACKEND, "tests.maintenance.mail.backends.Down"
    beat()
    settings.EMAIL_BACKEND = working
    clock.shift(timedelta(days=3))
    beat()
    assert addressed() == ["manager", "viewer"]


def test_it_tells_of_the_readers_depots_only_in_their_unit_and_style(north, south, beat):
    overrun("N1", north)
    report_noise(overrun("SECRET", south))
    plan(SYSTEM)
    reader("manager", north, digest="daily", distance_unit="mi", date_style="mm/dd/yyyy")
    beat()
    (message,) = mail.outbox
    assert message.subject == "[Shaftbook] 11/03/2025: 0 out of service, 1 overdue, 0 due soon"
    assert "- N1: Rear, Regrease: 1,000\xa0mi over" in message.body
    assert "https://book.example.org/due/?status=overdue" in message.body
    assert "SECRET" not in message.body + message.alternatives[0].content


def test_unknown_is_told_and_not_passed_over(truck, north, beat):
    reader("manager", north, digest="daily")
    beat()
    assert "Tasks of unknown state: 3" in mail.outbox[0].body


def test_a_long_list_is_cut_and_neither_it_nor_more_readers_cost_queries(north, beat):
    manager = reader("manager", north, digest="daily", alerts=False)

    def queries():
        with CaptureQueriesContext(connection) as captured:
            digest(fresh(manager))
            queue_digests()
        return len(captured)

    report_noise(overrun("N0", north))
    plan(SYSTEM)
    few = queries()
    for number in range(1, 12):
        report_noise(overrun(f"N{number}", north))
        reader("viewer", north, username=f"viewer{number}", digest="daily")
    plan(SYSTEM)
    assert queries() == few
    beat()
    assert "Out of service: 12" in mail.outbox[0].body
    assert "- and 2 more" in mail.outbox[0].body
