"""What could be misread is converted, asked about or refused."""

import io
from datetime import date

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from core.tables.errors import TableError
from fleet.models import Vehicle
from tests.core.tables.tables import Read, column
from tests.factories import day, fresh, load

SEPTEMBER = [date(2025, 9, 1), date(2025, 9, 15)]


@pytest.mark.parametrize("cells", [("25-09-01", "25-09-15"), ("25/09/01", "25/09/15"), ("25.09.01", "25.09.15")])
def test_a_year_that_could_come_first_is_asked_about(cells):
    rows = "".join(f"\nA,{cell}" for cell in cells)
    read = Read(f"vehicle,date{rows}")
    assert (read.rows, "--date-order ymd" in read.problems) == ([], True)
    assert column("date", f"vehicle,date{rows}", date_order="ymd") == SEPTEMBER
    assert column("date", f"vehicle,Date (YY-MM-DD){rows}") == SEPTEMBER
    assert column("date", f"vehicle,date{rows}", date_order="dmy") == [date(2001, 9, 25), date(2015, 9, 25)]


def test_a_year_that_is_plainly_last_is_not():
    assert column("date", "vehicle,date\nA,01/09/25\nA,15/09/25") == SEPTEMBER


def test_a_file_that_contradicts_the_chosen_order_is_refused_as_a_whole():
    with pytest.raises(TableError, match=r"month first, as “03/25/2025” shows.*--date-order mdy"):
        Read("vehicle,date\nA,03/04/2025\nA,03/25/2025", date_order="dmy")


@pytest.mark.parametrize(
    "row",
    [
        "Summe Nord;;3000",
        "Stand: 21.12.2025;;",
        "Stand:;21.12.2025",
        "North Total;;5",
        "Gesamt 2 Fahrzeuge",
        "Depot 2",
        "North",
    ],
)
def test_totals_and_headings_do_not_become_vehicles(north, row):
    report = load("vehicles", f"vehicle;make;km\nN1;MAN;1\n{row}\nN2;MAN;2\nN3", constants={"duty_class": "site"})
    assert [each.fleet_number for each in Vehicle.objects.all()] == ["N1", "N2", "N3"]
    assert "an example: row 3." in " ".join(report.notes)


def test_a_record_that_mentions_a_total_is_kept():
    assert column("vehicle", "vehicle,notes\n41,\n42,Total Energies") == ["41", "42"]


@pytest.mark.parametrize(
    ("field", "header", "value"),
    [
        *(("odometer_km", each, 120_000) for each in ("Laufleistung (Tkm)", "Odometer (1000 km)", "Stand Tsd. km")),
        *(("odometer_km", "Odometer ('000 mi)", 193_121.28), ("odometer_km", "Odometer (m)", 0.12)),
        *(("odometer_km", "Clock (end)", 120), ("hours", "hours (min)", 2), ("hours", "Run (hh:mm)", 120)),
    ],
)
def test_a_mapped_columns_unit_counts(field, header, value):
    assert column(field, f"vehicle,{header}\nA,120", mapping={field: header}) == [pytest.approx(value)]


@pytest.mark.parametrize(
    ("field", "header"), [("odometer_km", "Odometer (ft)"), ("odometer_km", "Odo (100 km)"), ("hours", "Run (days)")]
)
def test_an_unknown_unit_is_refused(field, header):
    with pytest.raises(TableError, match="is no known unit"):
        Read(f"vehicle,{header}\nA,120", mapping={field: header})


def sheet_with(fill, **settings):
    """Its table begins at B2."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, **settings}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row("B2", ["vehicle", "date", "odometer"])
        fill(sheet, lambda code: workbook.add_format({"num_format": code}))
    return file.getvalue()


def test_zeros_and_units_in_a_cells_format_count():
    def fill(sheet, style):
        sheet.write("B3", 42, style("0000"))
        sheet.write("D3", 1000, style('#,##0 "mi"'))
        sheet.write("B4", 42)
        sheet.write("D4", 9.135, style(r"0.0\ \k\m"))

    assert Read(sheet_with(fill)).rows == [
        {"vehicle": "0042", "odometer_km": 1609.344},
        {"vehicle": "42", "odometer_km": 9.135},
    ]


def test_a_bare_serial_counts_from_its_workbooks_first_day():
    assert (
        column("date", sheet_with(lambda sheet, _: sheet.write_row("B3", ["A", 44439]), date_1904=True))
        == SEPTEMBER[:1]
    )


@pytest.mark.parametrize(("result", "said"), [("#DIV/0!", "shows an error"), ("", "without its result")])
def test_a_formula_with_no_value_is_not_an_empty_cell(result, said):
    def fill(sheet, _style):
        sheet.write("B3", "A")
        sheet.write_formula("D3", "=1/0", None, result)

    read = Read(sheet_with(fill))
    assert (read.rows, read.problems.startswith("Row 3, odometer"), said in read.problems) == ([], True, True)


def test_an_xls_files_formats_are_pointed_out_and_its_first_day_counts():
    workbook, file = xlwt.Workbook(), io.BytesIO()
    workbook.dates_1904, sheet = True, workbook.add_sheet("Log")
    for index, (header, value, code) in enumerate([("vehicle", 42, "0000"), ("date", 44439, "general")]):
        sheet.write(0, index, header)
        sheet.write(1, index, value, xlwt.easyxf(num_format_str=code))
    workbook.save(file)
    read = Read(file.getvalue())
    assert (read.rows[0]["date"], "format 0000 is not read" in read.notes) == (SEPTEMBER[0], True)


def test_what_an_ods_file_shows_counts():
    document, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    sheet = table.Table(name="Log", parent=document.spreadsheet)
    for row in [
        [(name, {"valuetype": "string"}) for name in ("vehicle", "odometer", "hours")],
        [
            ("0042", {"valuetype": "float", "value": 42}),
            ("1,000 mi", {"valuetype": "float", "value": 1000}),
            ("1200:30:00", {"valuetype": "time", "timevalue": "PT1200H30M00S"}),
        ],
        [("B", {"valuetype": "string"}), ("#DIV/0!", {"valuetype": "string", "stringvalue": "", "formula": "of:=1/0"})],
    ]:
        line = table.TableRow(parent=sheet)
        for shown, attributes in row:
            table.TableCell(parent=line, **attributes).addElement(text.P(text=shown))
    document.write(file)
    read = Read(file.getvalue())
    assert read.rows == [{"vehicle": "0042", "odometer_km": 1609.344, "hours": 1200.5}]
    assert "shows an error" in read.problems


def test_one_odd_word_does_not_hide_a_code_page():
    notes = ["КамАЗ", "Автобаза номер один", "ЛиАЗ №5", "автоКран"]
    assert column("notes", ("vehicle;notes" + "".join(f"\nA;{each}" for each in notes)).encode("cp1251")) == notes


def test_a_vehicle_lists_meters_take_its_date_or_say_that_they_have_none(north):
    report = load("vehicles", "Fleet No,Duty,Odometer,Date\nA,site,5,2025-09-01\nB,site,5,")
    assert Vehicle.objects.get(key="a").read_on == day("2025-09-01")
    assert "count as read today: 1." in " ".join(report.notes)


@pytest.mark.parametrize("cell", ["04-Aug-27", "1970-01-01"])
def test_no_meter_was_read_so_long_ago(truck, cell):
    assert "too long ago" in load("readings", f"vehicle,date,km\nT1,{cell},5").problem_lines[0]
    assert "too long ago" in load("services", f"vehicle,date,kind\nT1,{cell},minor").problem_lines[0]
    assert load("vehicles", f"vehicle,in_service\nT1,{cell}").counts["changed"] == 1


def test_readings_that_disagree_are_named_and_both_stored(truck):
    report = load("readings", "vehicle,date,km\nT1,2025-09-01,1000\nT1,2025-09-01,1000\nT1,2025-09-01,9000")
    assert (report.saved, report.counts["added"]) == (True, 2)
    assert [note for note in report.notes if note.startswith("Rows")] == [
        "Rows 2 and 4 give different readings for T1 on 1 Sep 2025. Both are judged."
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Fahrzeug,Tag,Odometer,Odometer UOM\nT1,01.09.2025,1000,MI",
        "Unit,Tag,Date,Odometer (mi)\nT1,AB12,2025-09-01,1000",
    ],
)
def test_further_headers(truck, content):
    load("readings", content)
    assert (fresh(truck).read_on, fresh(truck).odometer_km) == (day("2025-09-01"), 1609.34)


def test_a_web_page_named_xls_is_told_what_it_is(north):
    with pytest.raises(TableError, match=r"^This is a web page"):
        load("readings", "<html><body><table><tr><td>vehicle</td></tr></table></body></html>")
