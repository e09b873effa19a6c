"""From bytes to typed records. No database."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.tables.columns import Field, Type
from core.tables.errors import TableError
from core.tables.records import ReadOptions, RecordReader
from core.tables.writing import write_table

FIELDS = [
    Field("vehicle", required=True),
    Field("date", Type.DATE),
    Field("odometer_km", Type.DISTANCE, ("odometer",)),
    Field("notes", Type.PROSE),
]


def reader(content, **options):
    content = content if isinstance(content, bytes) else content.encode()
    return RecordReader(content, FIELDS, ReadOptions(**options), date(2025, 11, 3))


def column(name, content, **options):
    read = reader(content, **options)
    assert read.problems == []
    return [record.values.get(name) for record in read.records]


@pytest.mark.parametrize(
    ("content", "km"),
    [
        ("vehicle,odometer_miles\nA,1000", [1609.344]),
        ("vehicle,Odometer (mi)\nA,1000", [1609.344]),
        ("vehicle,odometer\nA,1000 mi\nB,1000", [1609.344, 1000]),
        ("vehicle;odometer\nA;9.135\nB;12.480,5", [9135, 12_480.5]),
        ('vehicle,odometer\nA,"12,500"\nB,n/a', [12_500, None]),
        ("Monthly report\n\nvehicle\todometer\nA\t77 300", [77_300]),
    ],
)
def test_distances(content, km):
    assert column("odometer_km", content) == km


@pytest.mark.parametrize("text", ["2025-09-15", "15.09.2025", "9/15/2025 0:00", "15-Sep-25", "20250915"])
def test_dates(text):
    assert column("date", f"vehicle,date\nA,{text}") == [date(2025, 9, 15)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    assert column("vehicle", "vehicle,date\nKühlzug,".encode(encoding)) == ["Kühlzug"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,2025-02-30,1", "Row 2, date, “2025-02-30”: There is no such day."),
        ("A,03/04/2025,1", "--date-order"),
        ("A,,9.135", "thousands or decimals"),
        ("A,,12,500", "more cells"),
        (",2025-01-01,1", "Row 2, vehicle: This is required."),
    ],
)
def test_a_problem_names_its_row_and_cell(row, message):
    (problem,) = reader(f"vehicle,date,odometer\n{row}").problems
    assert message in str(problem)


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"", "empty"), (b"\x00\x01\x02", "neither"), (b"PK\x03\x04torn", "workbook"), (b"a,b\n1,2", "--map vehicle")],
)
def test_an_unusable_file_gets_a_sentence(content, message):
    with pytest.raises(TableError, match=message):
        reader(content)


@given(
    st.lists(st.text("aä0 ,;\"'=+-@\n", min_size=1).map(str.strip).filter(bool), min_size=1, max_size=5),
    st.sampled_from(["csv", "xlsx"]),
)
def test_what_is_written_reads_back(notes, file_format):
    content = write_table(["vehicle", "notes"], [["0042", note] for note in notes], file_format)
    assert (column("notes", content), set(column("vehicle", content))) == (notes, {"0042"})
