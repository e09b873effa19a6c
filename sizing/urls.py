from django.urls import path

from sizing.views import calculators, drivelines

urlpatterns = [
    path("verify/", drivelines.verify_page, name="verify"),
    path("calculators/", calculators.calculator_list, name="calculators"),
    path("calculators/<slug:slug>/", calculators.calculator_page, name="calculator"),
]
