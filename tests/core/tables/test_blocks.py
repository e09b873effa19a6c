"""Readings are taken a block of rows at a time. That must give what row by row gives."""

from datetime import timedelta

import pytest
from django.db import transaction

from core.tables.table import BLOCK_ROWS
from fleet.imports.readings import ReadingImporter
from fleet.models import Reading
from tests.factories import day, load, make_vehicle

ODD_ROWS = [
    "A;2025-10-01;90000,5;",
    "a ;2025-10-01;;n/a",
    "A;2025-10-01;-1;12",
    "A;2025-10-01;9.000,25;12,345",
    "A;2025-10-01;12 mi;",
    "A;2020-01-05;7;",
    "A;2099-01-01;5;",
    "A;2025-10-01;many;",
    "A;2025-10-01;5;6;7",
    "A;2025-10-01",
    "Z;2025-10-01;5;",
    ";2025-10-01;5;",
    "Total;;123456;",
    "vehicle;date;km;hours",
]


def outcome(text):
    with transaction.atomic():
        report = load("readings", text, skip_bad_rows=True)
        stored = Reading.objects.order_by("vehicle__key", "date", "odometer_km", "hours")
        rows = list(stored.values_list("vehicle__key", "date", "odometer_km", "hours", "km_verdict"))
        transaction.set_rollback(True)
    return report.counts, report.problem_lines, report.notes, rows


@pytest.mark.parametrize("odd", ODD_ROWS)
def test_an_odd_row_among_plain_ones(north, monkeypatch, odd):
    make_vehicle("A"), make_vehicle("B")
    days = [day("2020-01-01") + timedelta(number) for number in range(BLOCK_ROWS // 2 + 20)]
    rows = [f"{name};{each};{100 * number},5;{number}" for number, each in enumerate(days) for name in "AB"]
    text = "\n".join(["vehicle;date;km;hours", *rows[:-10], odd, *rows[-10:]])
    in_blocks = outcome(text)
    monkeypatch.setattr(ReadingImporter, "apply_block", lambda *_arguments: False)
    assert in_blocks == outcome(text)
    assert {("a", days[7], 700.5, 7, "believed"), ("b", days[-1], 26_900.5, 269, "believed")} <= set(in_blocks[-1])
