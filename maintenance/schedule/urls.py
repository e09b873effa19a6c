from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance.schedule.api.due import DueStates
from maintenance.schedule.api.services import FormerRules, Overrides, Services
from maintenance.schedule.views import due, intervals, services

urlpatterns = [
    path("due/", due.due_list, name="due"),
    path("due/<int:pk>/", due.due_detail, name="due-state"),
    path("due/starting-points/", services.starting_points, name="starting-points"),
    path("services/", services.service_list, name="services"),
    path("services/<int:pk>/correct/", services.service_correct, name="service-correct"),
    path("services/<int:pk>/void/", services.service_void, name="service-void"),
    path("vehicles/<int:pk>/services/add/", services.vehicle_service_add, name="vehicle-service-add"),
    path("shafts/<int:pk>/services/add/", services.shaft_service_add, name="shaft-service-add"),
    path("intervals/", intervals.interval_page, name="intervals"),
    path("overrides/add/", intervals.class_override, name="class-override"),
    path("overrides/<int:pk>/withdraw/", intervals.override_withdraw, name="override-withdraw"),
    path("vehicles/<int:pk>/overrides/add/", intervals.vehicle_override, name="vehicle-override"),
    path("shafts/<int:pk>/overrides/add/", intervals.shaft_override, name="shaft-override"),
    path("former-rules/", intervals.former_rule_list, name="former-rules"),
    path("former-rules/<int:pk>/correct/", intervals.former_rule_correct, name="former-rule-correct"),
]

router = SimpleRouter()
router.register("former-rules", FormerRules, basename="former-rules")
router.register("due", DueStates, basename="due")
router.register("services", Services, basename="services")
router.register("overrides", Overrides, basename="overrides")

api_urlpatterns = router.urls
