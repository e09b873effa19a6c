from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance.api import oversight as api
from maintenance.api.former_rules import FormerRules
from maintenance.api.reports import Reports
from maintenance.views import former_rules, overview, reliability, reports

urlpatterns = [
    path("overview/", overview.overview_page, name="overview"),
    path("overview/vehicles/", overview.standing_list, name="standing"),
    path("overview/months/", overview.past_standing_list, name="past-standing"),
    path("overview/wear/", overview.worn_shaft_list, name="worn-shafts"),
    path("former-rules/", former_rules.former_rule_list, name="former-rules"),
    path("former-rules/<int:pk>/correct/", former_rules.former_rule_correct, name="former-rule-correct"),
    path("reliability/", reliability.reliability_page, name="reliability"),
    path("reports/", reports.report_list, name="reports"),
    path("reports/compliance/", reports.compliance_add, name="compliance-add"),
    path("reports/record/", reports.record_add, name="record-add"),
    path("reports/<int:pk>/", reports.report_detail, name="report"),
    path("reports/<int:pk>/pdf/", reports.report_file, {"file_format": "pdf"}, name="report-pdf"),
    path("reports/<int:pk>/xlsx/", reports.report_file, {"file_format": "xlsx"}, name="report-xlsx"),
    path("reports/<int:pk>/again/", reports.report_again, name="report-again"),
    path("vehicles/<int:pk>/record/", reports.vehicle_record, name="vehicle-record"),
    path("shafts/<int:pk>/record/", reports.shaft_record, name="shaft-record"),
]

router = SimpleRouter()
router.register("standings", api.Standings, basename="standings")
router.register("past-standings", api.PastStandings, basename="past-standings")
router.register("worn-shafts", api.WornShafts, basename="worn-shafts")
router.register("former-rules", FormerRules, basename="former-rules")
router.register("reports", Reports, basename="reports")

api_urlpatterns = [*router.urls, path("reliability/", api.Reliability.as_view(), name="reliability")]
