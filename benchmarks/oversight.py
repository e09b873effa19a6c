"""How long the manager's pages and reports take for a generated fleet.

Run it with: ./run tool python benchmarks/oversight.py [VEHICLES]
"""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

import django


def measure(size: int) -> None:
    from django.test import Client
    from django.utils import timezone

    from core.models import Job, User
    from core.services import jobs
    from fleet.models import Reading, Vehicle
    from maintenance.models.reports import PastStanding
    from maintenance.services import reports, trend
    from shaftbook import installation
    from shaftbook.demo import lifecycle

    installation.prepare()
    lifecycle.generate(size)
    PastStanding.objects.all().delete()
    manager, client = User.objects.get(username="manager"), Client(SERVER_NAME="localhost")
    client.force_login(manager)
    today: date = timezone.localdate()
    print(f"{size:,} vehicles, {Reading.objects.count():,} readings")

    def report(ask: Callable[[], Job]) -> None:
        job = ask()
        jobs.run(job.pk)
        assert Job.objects.get(pk=job.pk).link

    def page(url: str) -> None:
        assert client.get(url).status_code == 200

    year = partial(reports.ask_for_compliance, manager, since=today - timedelta(days=364), until=today)
    record = partial(reports.ask_for_vehicle_record, manager, Vehicle.objects.earliest("in_service"))
    for label, work, rounds in (
        ("the trend of all vehicles", trend.refresh_trend, 1),
        ("overview", partial(page, "/overview/"), 5),
        ("vehicles by standing", partial(page, "/overview/vehicles/"), 5),
        ("reliability", partial(page, "/reliability/"), 5),
        ("compliance report for a year", partial(report, year), 1),
        ("a vehicle's record", partial(report, record), 5),
    ):
        print(f"{label}: {min(_cpu_seconds(work) for _round in range(rounds)):.2f} s of CPU", flush=True)


def _cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("DATABASE_URL", "REDIS_URL"):
            os.environ.pop(name, None)
        os.environ |= {"SHAFTBOOK_DATA_DIR": folder, "DJANGO_SETTINGS_MODULE": "shaftbook.settings"}
        django.setup()
        measure(int(sys.argv[1]) if sys.argv[1:] else 1000)


if __name__ == "__main__":
    main()
