from typing import Any

from django.urls import path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from catalog import api as catalog
from core.api import endpoints as core
from core.api.base import Endpoint
from fleet.api import administration, readings, shafts, vehicles
from maintenance.api import due, orders, services
from shaftbook.api import search, transfer

app_name = "api"

ENDPOINTS: dict[str, type[Endpoint[Any]]] = {
    "vehicles": vehicles.Vehicles,
    "shafts": shafts.Shafts,
    "installations": shafts.Installations,
    "readings": readings.Readings,
    "meter-replacements": readings.MeterReplacements,
    "due": due.Due,
    "work-orders": orders.WorkOrders,
    "services": services.Services,
    "overrides": services.Overrides,
    "products": catalog.Products,
    "intervals": catalog.Intervals,
    "depots": administration.Depots,
    "users": administration.Users,
    "tokens": core.Tokens,
    "jobs": core.Jobs,
    "audit": core.AuditLog,
}

router = SimpleRouter()
for prefix, endpoint in ENDPOINTS.items():
    router.register(prefix, endpoint, basename=prefix)

urlpatterns = [
    *router.urls,
    path("search/", search.Search.as_view(), name="search"),
    path("imports/", transfer.Imports.as_view(), name="imports"),
    path("exports/<slug:kind>.<slug:file_format>", transfer.Exports.as_view(), name="exports"),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
]
