"""A file of bad rows, once mended, is read as its original was."""

from datetime import date

import pytest

from fleet.models import Reading
from tests.core.tables.tables import xlsx
from tests.factories import day, load


def mended(content, wrong, right, **options):
    rows = load("readings", content, dry_run=True, **options).bad_rows.as_csv().decode()
    report = load("readings", rows.replace(wrong, right))
    assert (report.problem_lines, "--" in rows) == ([], False)
    return list(Reading.objects.values_list("date", "odometer_km"))


@pytest.mark.parametrize(
    ("content", "options", "km"),
    [
        ("Unit,Date,Odometer\nT1,09.15.2025,50000\nT77,10.01.2025,60000", {"unit": "mi"}, 96_560.64),
        ("Unit;Date;km\nT1;15/09/2025;1.000,5\nT77;01/10/2025;9.135", {}, 9135),
        ("Unit;Date;km\nT1;15.09.2025;1000,5\nT77;01.10.2025;9,135", {}, 9.13),
        ("Unit;Date;km\nT77;01.10.2025;9.135", {}, 9135),
        ("Unit,Date,km\nT77,25-10-01,5", {"date_order": "ymd"}, 5),
        ("Unit,km\nT77,5", {"constants": {"date": "2025-10-01"}}, 5),
        ("Unit,Date,km\nT77,n/a,5", {"constants": {"date": "2025-10-01"}}, 5),
        (
            "Sign,When,Clock (Tkm),Odometer\nT77,2025-10-01,5,9",
            {"mapping": {"vehicle": "Sign", "date": "When", "odometer_km": "Clock (Tkm)"}},
            5000,
        ),
        (xlsx(Log=[["Unit", "Date", "km"], ["T1", "15.09.2025", "1,5"], ["T77", date(2025, 10, 1), 9.25]]), {}, 9.25),
    ],
    ids=lambda value: str(value)[:20] if not isinstance(value, bytes) else "xlsx",
)
def test_a_mended_row_keeps_its_meaning(truck, content, options, km):
    assert mended(content, "T77", "T1", **options) == [(day("2025-10-01"), pytest.approx(km, abs=0.011))]


def test_a_cell_is_mended_in_the_style_of_its_file(truck):
    content = "Unit,Date,km\nT1,09.15.2025,5\nT1,10.41.2025,6"
    assert mended(content, "10.41", "10.01") == [(day("2025-10-01"), 6)]


def test_a_number_that_was_ambiguous_stays_so(truck):
    rows = load("readings", "Unit;Date;km\nT1;2025-10-01;9,135").bad_rows.as_csv()
    again = load("readings", rows)
    assert "thousands or decimals" in again.problem_lines[0]
    assert again.bad_rows.as_csv().count(b"[read as") == 3
    assert load("readings", rows, decimal="point").counts["added"] == 1
