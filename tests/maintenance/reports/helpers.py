from python_calamine import CalamineWorkbook

from catalog.choices import DutyClass
from core.jobs import services as jobs
from fleet.services.depots import save_depot
from maintenance.models.reports import Report
from maintenance.planning.services.planning import plan
from maintenance.reports.services.trend import refresh_trend
from tests.factories import SYSTEM, day, fit, fresh, make_vehicle, pdf_pages, read, serve
from tests.maintenance.inspections.helpers import inspect

SELECTIONS = [
    {},
    {"depot": "North"},
    {"operator": "Smith & Sons"},
    {"duty_class": DutyClass.COACH.value},
    {"depot": "North", "operator": "Smith & Sons", "duty_class": DutyClass.LONG_DISTANCE.value},
]


def troubled_fleet(north, south):
    """Every figure is above zero, and each filter changes it."""
    west = save_depot(SYSTEM, None, name="West")
    for number, (depot, operator, duty_class) in enumerate(
        [
            (north, "Smith & Sons", "long-distance"),
            (north, "", "coach"),
            (south, "Smith & Sons", "coach"),
            (west, "", "mixed"),
        ]
    ):
        values = {"depot": depot, "operator": operator, "duty_class": duty_class, "in_service": day("2024-01-10")}
        lapsed, worn, _unknown, bare = (make_vehicle(f"{name}-{number}", **values) for name in "LWUB")
        inspect(fit(lapsed, "2024-01-10"), found={"paint": "fail"})
        read(lapsed, "2024-06-01", 9_000)
        read(lapsed, "2024-06-02", 900_000)
        inspect(fit(worn, "2025-10-01"), "major", {"spline_backlash": 0.15}, on="2025-10-02", odometer_km=100)
        read(worn, "2025-11-03", 48_000 if number < 3 else 24_000)
        fit(bare, "2024-01-10", removed_on=worn.today.replace(day=1))
        serve(bare, "major", "2025-06-01", 30_000)
    plan(SYSTEM)
    refresh_trend()


def made(job):
    jobs.run(job.pk)
    assert fresh(job).error == ""
    return Report.objects.get(job=job)


def sheets(report):
    """Each sheet's rows, by their headings."""
    book = CalamineWorkbook.from_path(report.xlsx.path)
    tables = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    return {name: [dict(zip(head, row, strict=True)) for row in rows] for name, (head, *rows) in tables.items()}


def printed(report):
    with report.pdf.open("rb") as file:
        return " ".join(pdf_pages(file.read()))


def figures(report):
    return {each["label"]: " ".join(each["text"].split()) for each in report.summary}
