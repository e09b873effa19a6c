from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance.reports.api.overview import FleetOverview, PastStatuses, Reliability, VehicleStatuses, WornShafts
from maintenance.reports.api.reports import Reports
from maintenance.reports.period_reports import PERIOD_REPORTS
from maintenance.reports.views import overview, reports

urlpatterns = [
    path("overview/", overview.overview_page, name="overview"),
    path("overview/vehicles/", overview.vehicle_status_list, name="standing"),
    path("overview/months/", overview.past_status_list, name="past-standing"),
    path("overview/wear/", overview.worn_shaft_list, name="worn-shafts"),
    path("reliability/", overview.reliability_page, name="reliability"),
    path("reports/", reports.report_list, name="reports"),
    *(path(f"reports/{kind}/", reports.period_report_add, {"kind": kind}, f"{kind}-add") for kind in PERIOD_REPORTS),
    path("reports/record/", reports.record_add, name="record-add"),
    path("reports/<int:pk>/", reports.report_detail, name="report"),
    path("reports/<int:pk>/pdf/", reports.report_file, {"file_format": "pdf"}, name="report-pdf"),
    path("reports/<int:pk>/xlsx/", reports.report_file, {"file_format": "xlsx"}, name="report-xlsx"),
    path("reports/<int:pk>/again/", reports.report_again, name="report-again"),
    path("vehicles/<int:pk>/record/", reports.vehicle_record, name="vehicle-record"),
    path("shafts/<int:pk>/record/", reports.shaft_record, name="shaft-record"),
]

router = SimpleRouter()
router.register("standings", VehicleStatuses, basename="standings")
router.register("past-standings", PastStatuses, basename="past-standings")
router.register("worn-shafts", WornShafts, basename="worn-shafts")
router.register("reports", Reports, basename="reports")

api_urlpatterns = [
    *router.urls,
    path("due/overview/", FleetOverview.as_view(), name="due-overview"),
    path("reliability/", Reliability.as_view(), name="reliability"),
]
