"""Writes a table in each supported kind of file, and reads one with a small schema. No database."""

import io
from datetime import date
from functools import partial

import xlsxwriter
import xlwt
from odf import opendocument, table, text

from core.tables.columns import HeaderLayout, ImportSchema
from core.tables.fields import Field, Type
from core.tables.limits import rereadable
from core.tables.reading import ReadOptions, read_table
from core.tables.records import RecordReader

TODAY = date(2025, 11, 3)
SCHEMA = ImportSchema(
    [
        Field("vehicle", aliases=("unit",), required=True),
        Field("date", Type.DATE),
        Field("odometer_km", Type.DISTANCE, ("odometer", "mileage")),
        Field("hours", Type.HOURS),
        Field("notes", Type.PROSE),
        Field("distance_unit", Type.UNIT, ("unit",)),
    ]
)


class Read:
    def __init__(self, content, **options):
        options = ReadOptions(**options)
        file = rereadable(content if isinstance(content, bytes) else content.encode())
        found = read_table(file, partial(SCHEMA.fit, options), options)
        reader = RecordReader(found, SCHEMA, HeaderLayout(found.opening(), SCHEMA, options), options, TODAY)
        self.rows = [record.values for block in reader.blocks() for record in reader.records(block)]
        self.problems, self.notes = " ".join(reader.bad_rows.lines), " ".join(reader.notes())


def column(name, content, **options):
    read = Read(content, **options)
    assert read.problems == ""
    return [row.get(name) for row in read.rows]


def xlsx(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"default_date_format": "dd.mm.yyyy", "in_memory": True}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def xls(**sheets):
    workbook, file, as_date = xlwt.Workbook(), io.BytesIO(), xlwt.easyxf(num_format_str="DD.MM.YYYY")
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for number, row in enumerate(rows):
            for index, value in enumerate(row):
                sheet.write(number, index, value, *[as_date] * isinstance(value, date))
    workbook.save(file)
    return file.getvalue()


def ods(repeated=1, **sheets):
    document, file = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = table.Table(name=name, parent=document.spreadsheet)
        for row in rows:
            line = table.TableRow(parent=sheet, numberrowsrepeated=repeated)
            for value in row or [None]:
                line.addElement(_ods_cell(value))
    document.write(file)
    return file.getvalue()


def _ods_cell(value):
    if value is None:
        return table.TableCell()
    if isinstance(value, date):
        return table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell


WORKBOOKS = [xlsx, xls, ods]
