"""A table written in any supported style reads back the same."""

import csv
import io
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from core.tables import writing
from core.tables.writing import write_table
from tests.core.tables.tables import WORKBOOKS, Read, column

DATES = [
    *("{:%Y-%m-%d}", "{:%d.%m.%Y}", "{:%d/%m/%Y}", "{:%m/%d/%y}", "{0.month}/{0.day}/{0.year} 0:00"),
    *("{:%d-%b-%y}", "{:%B %d, %Y}", "{:%Y%m%d}", "serial"),
]
NUMBERS = [("", "."), (",", "."), (".", ","), ("", ","), (" ", ","), ("\u00a0", ","), ("'", ".")]
HEADERS = [
    ("vehicle", "date", "odometer_km"),
    (" VEHICLE ", "Date", "Odometer (km)"),
    ("Unit #", "DATE", "odometerKm"),
]

ROWS = st.lists(
    st.tuples(
        st.from_regex(r"[0-9A-Z]{1,3}(-ü1)?", fullmatch=True).filter(lambda number: number != "SUM"),
        st.dates(date(1946, 1, 1), date(2025, 11, 3)),
        st.none() | st.integers(0, 999_999_999).map(lambda hundredths: hundredths / 100) | st.integers(0, 999_999),
    ),
    max_size=6,
)
TELLING_ROW = ("0042", date(2025, 9, 15), 12_480.5)
"""Without one such row, 03/04/2025 or 9.135 is rightly refused."""


def expected(rows):
    names = ("vehicle", "date", "odometer_km")
    return [{name: value for name, value in zip(names, row, strict=True) if value is not None} for row in rows]


def written_date(day, style):
    return str((day - date(1899, 12, 30)).days) if style == "serial" else style.format(day)


def written_number(value, marks, unit, missing):
    return missing if value is None else f"{value:,}".translate({ord(","): marks[0], ord("."): marks[1]}) + unit


def line(cells, separator, quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator="").writerow(cells)
    return text.getvalue()


@settings(max_examples=150)
@given(ROWS, st.data())
def test_text_in_any_style(rows, data):
    def one_of(*choices):
        return data.draw(st.sampled_from(choices))

    rows = data.draw(st.permutations([*rows, TELLING_ROW]))
    dates, separator, order = one_of(*DATES), one_of(*",;\t|"), data.draw(st.permutations(range(3)))
    numbers = one_of(*NUMBERS), one_of("", " km"), one_of("", "NULL", "n/a", "-")
    cells = [[name, written_date(day, dates), written_number(km, *numbers)] for name, day, km in rows]
    table = [one_of(*HEADERS), *cells, *one_of([], [["", "", ""]], [["Total", "", "17"]])]
    quoting = one_of(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    lines = [line([row[index] for index in order], separator, quoting) for row in table]
    if one_of(False, True):
        lines = [line([each], separator, csv.QUOTE_ALL) for each in lines]
    above = one_of([], [f"sep={separator}"], ["Meter readings, all depots", ""])
    text = one_of("\n", "\r\n", "\r").join([*above, *lines])
    read = Read(text.encode(one_of("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")))
    assert (read.rows, read.problems) == (expected(rows), "")


@settings(max_examples=30)
@given(ROWS, st.sampled_from(WORKBOOKS), st.sampled_from(HEADERS), st.sampled_from([[], [["Report"], []]]))
def test_a_workbook_of_any_kind(rows, workbook, header, above):
    assert Read(workbook(Log=[*above, header, *rows])).rows == expected(rows)


@given(
    st.lists(st.text("aä0 ,;\"'=+-@{}\n", min_size=1).map(str.strip).filter(bool), min_size=1, max_size=5),
    st.sampled_from(["csv", "xlsx"]),
)
def test_exported_text_reads_back(notes, file_format):
    content = write_table(["vehicle", "notes"], [["0042", note] for note in notes], file_format)
    assert (column("notes", content), set(column("vehicle", content))) == (notes, {"0042"})


DANGEROUS = ["=1+1", "+49 30", "-", "@SUM(A1)", "{=1+1}", '="7"', "<r>bold</r>"]


def test_exported_text_is_no_formula_in_a_spreadsheet():
    rows = [[text] for text in DANGEROUS]
    text = write_table(["vehicle"], rows, "csv")
    assert text.startswith("\ufeffvehicle\r\n'=1+1\r\n'+49 30\r\n'-\r\n'@SUM(A1)\r\n".encode())
    workbook = write_table(["vehicle"], rows, "xlsx")
    assert b"<f" not in zipfile.ZipFile(io.BytesIO(workbook)).read("xl/worksheets/sheet1.xml")
    assert column("vehicle", text) == column("vehicle", workbook) == DANGEROUS


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_three_decimals_are_not_read_back_as_thousands(file_format):
    assert column("hours", write_table(["vehicle", "hours"], [["A", 1.125]], file_format)) == [1.125]


def test_rows_that_one_sheet_cannot_hold_go_on_to_the_next(monkeypatch):
    monkeypatch.setattr(writing, "_SHEET_ROWS", 2)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(write_table(["n"], ([n] for n in range(3)), "xlsx")))
    sheets = [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]
    assert sheets == [[["n"], [0], [1]], [["n"], [2]]]
