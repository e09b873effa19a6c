from django.urls import include, path
from drf_spectacular.views import SpectacularSwaggerSplitView

from shaftbook.views import site, transfer

urlpatterns = [
    path("", site.home, name="home"),
    path("search/", site.search_page, name="search"),
    path("import/", transfer.import_page, name="import"),
    path("export/", transfer.export_page, name="export"),
    path("export/<slug:kind>.<slug:file_format>", transfer.export_file, name="export-file"),
    path("healthz", site.health, name="health"),
    path("api/v1/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="api-reference"),
    path("api/v1/", include("shaftbook.api.urls")),
    path("", include("maintenance.urls")),
    path("", include("sizing.urls")),
    path("", include("fleet.urls")),
    path("", include("catalog.urls")),
    path("", include("core.urls")),
]
