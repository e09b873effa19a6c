from maintenance.urls import conversions, mail, oversight, planning, workshop

_AREAS = (conversions, mail, oversight, planning)

urlpatterns = [*(each for area in _AREAS for each in area.urlpatterns), *workshop.urlpatterns]
api_urlpatterns = [each for area in _AREAS for each in area.api_urlpatterns]
