from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance.inspections.api.defects import Defects, Events, Holds
from maintenance.inspections.api.inspections import Inspections, Photos
from maintenance.inspections.api.repairs import BalanceChecks, Repairs
from maintenance.inspections.api.shafts import BacklashWear, Checklist, Labels, Timeline
from maintenance.inspections.views import checklists, defects, inspections, repairs

urlpatterns = [
    path("shafts/<int:pk>/checklist/", checklists.checklist, name="checklist"),
    path("vehicles/labels/", inspections.vehicle_labels, name="vehicles-labels"),
    path("vehicles/<int:pk>/labels/", inspections.vehicle_labels, name="vehicle-labels"),
    path("shafts/labels/", inspections.shaft_labels, name="shafts-labels"),
    path("shafts/<int:pk>/labels/", inspections.shaft_labels, name="shaft-labels"),
    path("inspections/", inspections.inspection_list, name="inspections"),
    path("inspections/<int:pk>/", inspections.inspection_detail, name="inspection"),
    path("inspections/<int:pk>/void/", inspections.inspection_void, name="inspection-void"),
    path("inspections/<int:pk>/print/", inspections.inspection_print, name="inspection-print"),
    path("photos/<int:pk>/", inspections.photo, name="photo"),
    path("out-of-service/", defects.out_of_service_list, name="out-of-service"),
    path("defects/", defects.defect_list, name="defects"),
    path("defects/<int:pk>/", defects.defect_detail, name="defect"),
    path("defects/<int:pk>/mend/", defects.defect_mend, name="defect-mend"),
    path("defects/<int:pk>/defer/", defects.defect_defer, name="defect-defer"),
    path("defects/<int:pk>/undo-mending/", defects.defect_undo_mending, name="defect-undo-mending"),
    path("shafts/<int:pk>/repairs/add/", repairs.repair_add, name="repair-add"),
    path("repairs/<int:pk>/correct/", repairs.repair_correct, name="repair-correct"),
    path("repairs/<int:pk>/void/", repairs.repair_void, name="repair-void"),
    path("shafts/<int:pk>/balance-checks/add/", repairs.balance_add, name="balance-add"),
    path("shafts/<int:pk>/balance-checks/preview/", repairs.balance_preview, name="balance-preview"),
    path("balance-checks/<int:pk>/", repairs.balance_detail, name="balance-check"),
    path("balance-checks/<int:pk>/void/", repairs.balance_void, name="balance-void"),
    path("shafts/<int:pk>/swap/", repairs.swap, name="shaft-swap"),
    path("vehicles/<int:pk>/events/add/", defects.event_add, name="event-add"),
    path("events/<int:pk>/void/", defects.event_void, name="event-void"),
]

router = SimpleRouter()
router.register("inspections", Inspections, basename="inspections")
router.register("photos", Photos, basename="photos")
router.register("defects", Defects, basename="defects")
router.register("holds", Holds, basename="holds")
router.register("events", Events, basename="events")
router.register("repairs", Repairs, basename="repairs")
router.register("balance-checks", BalanceChecks, basename="balance-checks")

api_urlpatterns = [
    *router.urls,
    path("shafts/<int:pk>/checklist/", Checklist.as_view(), name="shafts-checklist"),
    path("shafts/<int:pk>/story/", Timeline.as_view(), name="shafts-story"),
    path("shafts/<int:pk>/wear/", BacklashWear.as_view(), name="shafts-wear"),
    path("labels/", Labels.as_view(), name="labels"),
]
