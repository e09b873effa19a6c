from core.jobs import services as jobs
from fleet.services.vehicles import change_vehicle
from maintenance.models.reports import PastStanding, Report
from maintenance.reports.services.requests import ask_for_vehicle_record
from maintenance.reports.services.trend import refresh_trend
from tests.factories import SYSTEM, fit, make_shaft, make_vehicle
from tests.maintenance.inspections.helpers import inspect
from tests.site.routes.table import FORM, MANAGERS, PLANNERS, READERS, readable, routes

ROUTES = [
    *routes("GET", READERS, "", "standing past-standing worn-shafts reliability reports api:reliability"),
    *routes("GET", READERS, "report", "report report-pdf report-xlsx api:reports-pdf api:reports-xlsx"),
    *routes(FORM, PLANNERS, "", "compliance-add record-add"),
    *routes("POST", PLANNERS, "vehicle", "vehicle-record"),
    *routes("POST", PLANNERS, "shaft", "shaft-record"),
    *routes("POST", PLANNERS, "report", "report-again api:reports-again"),
    *routes("POST", PLANNERS, "", "api:reports-compliance api:reports-vehicle api:reports-shaft"),
    *routes("GET", READERS, "", "former-rules"),
    *routes(FORM, MANAGERS, "former_rule", "former-rule-correct"),
    *routes("POST", MANAGERS, "former_rule", "api:former-rules-correct"),
    *readable("former-rules", "former_rule"),
    *readable("standings", "vehicle"),
    *readable("past-standings", "past_standing"),
    *readable("worn-shafts", "worn"),
    *readable("reports", "report"),
]


def furnish(world):
    vehicle = make_vehicle("SECRET-worn", depot=world.depot, operator="SECRET haulage")
    shaft = fit(vehicle, "2025-10-01", 0, shaft=make_shaft("SECRET-W1"))
    inspect(shaft, "major", {"spline_backlash": 0.15}, odometer_km=9000)
    change_vehicle(SYSTEM, vehicle, duty_class="coach")
    world.former_rule = vehicle.former_rules.get()
    refresh_trend()
    jobs.run(ask_for_vehicle_record(world.user, world.vehicle).pk)
    world.worn, world.past_standing, world.report = (
        shaft.installation,
        PastStanding.objects.first(),
        Report.objects.get(),
    )
