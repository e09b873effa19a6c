from django.urls import include, path

from sizing.api import drivelines
from sizing.api.calculators import endpoint
from sizing.calculators import CALCULATORS

_calculators = [
    path("driveline/", drivelines.Verification.as_view(), name="verify"),
    path("driveline/examples/", drivelines.Examples.as_view(), name="driveline-examples"),
    *(path(f"{slug}/", endpoint(each).as_view(), name=f"calculate-{slug}") for slug, each in CALCULATORS.items()),
]
urlpatterns = [path("calculators/", include(_calculators))]
