"""What stands around the records, and how the file is encoded."""

import pytest

from core.tables.errors import TableError
from tests.core.tables.tables import WORKBOOKS, Read, column

TWO_ROWS = [{"vehicle": "A", "odometer_km": 1}, {"vehicle": "B", "odometer_km": 2}]


@pytest.mark.parametrize(
    "content",
    [
        "vehicle|odometer_km\rA|1\rB|2\x1a",
        "sep=:\r\nvehicle:odometer_km\r\nA:1\r\nB:2",
        '"vehicle,""odometer_km"""\n"A,""1"""\n"B,2"',
        'vehicle;odometer_km\n"A;1"\nB;2',
        "Fleet report, north, 2025\nBy: workshop, yard, gate\n\n VEHICLE ;Odometer\u00a0KM\nA;1\nB;2",
        ",vehicle,,odometer_km,\n,,,,\n,A,x,1,\n \n,B,,2,\n,,,,",
        "vehicle,odometer_km\nA,1\nPage 1 of 2\nvehicle,odometer_km\nB,2\n2 rows",
        "vehicle,odometer_km\nA,1\nSubtotal,1\nB,2\nGrand Total:,3\nPrinted 3 Nov 2025",
        "vehicle;odometer_km\nA;1\nB;2\nSumme;3 km",
        "vehicle,odometer_km\nA,1\nB,2\n,3",
    ],
)
def test_only_the_records_are_read(content):
    read = Read(content)
    assert (read.rows, read.problems) == (TWO_ROWS, "")


def test_a_total_is_not_left_out_silently_and_a_vehicle_is_not_taken_for_one():
    read = Read("vehicle,date,odometer_km\nTotal,2025-01-01,1\nTotal 7,,2\nTotal,,3")
    assert [row["vehicle"] for row in read.rows] == ["Total", "Total 7"]
    assert read.notes.endswith("example: row 4.")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(("Kühlzug", each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        *(("Citroën Château", "cp1252"), ("Großkipper", "cp1252"), ("Łódź Główna", "cp1250")),
        *(("Самосвал Зил", "cp1251"), ("Müller Süd", "cp850")),
    ],
)
def test_encodings(name, encoding):
    read = Read(f"vehicle,date\n{name},".encode(encoding))
    assert (read.rows[0]["vehicle"], "not UTF-8" in read.notes) == (name, encoding.startswith("cp"))


def test_the_user_can_name_the_encoding():
    assert column("vehicle", "vehicle,date\nPlzeň,".encode("cp1250"), encoding="cp1250") == ["Plzeň"]


def test_one_stray_byte_does_not_garble_a_utf8_file():
    with pytest.raises(TableError, match=r"not all of it: see “S.d”"):
        Read("vehicle,notes\nMüller,Köln\n".encode() + "Süd,".encode("cp1252"))


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("vehicle,odometer_km,Mileage", "Mileage"),
        ("vehicle,Odometer,odometer", "odometer #3"),
        ("vehicle,Odometer,Mileage", "#3"),
    ],
)
def test_when_two_columns_could_be_the_field_the_user_is_asked(header, options):
    with pytest.raises(TableError, match=r"Both .* could be odometer_km.*--map odometer_km=HEADER"):
        Read(f"{header}\nA,1,2")
    assert column("odometer_km", f"{header}\nA,1,2", mapping={"odometer_km": options}) == [2]


@pytest.mark.parametrize("workbook", WORKBOOKS)
def test_of_several_sheets_the_one_with_the_columns_is_read(workbook):
    log = [[], [None, "Report"], [None, "vehicle", "odometer_km"], [None, "A", 1], [None, "B", 2], [None, "C", "x"]]
    read = Read(workbook(Cover=[["Monthly figures"]], Log=log, Empty=[]))
    assert (read.rows, read.notes) == (TWO_ROWS, "The sheet “Log” was read.")
    assert read.problems.startswith("Row 6, odometer_km, “x”")


@pytest.mark.parametrize("workbook", WORKBOOKS)
def test_between_two_sheets_that_fit_the_user_chooses(workbook):
    content = workbook(North=[["vehicle"], ["A"]], South=[["vehicle"], ["B"]])
    with pytest.raises(TableError, match=r"North, South \(--sheet"):
        Read(content)
    assert column("vehicle", content, sheet="south") == ["B"]
