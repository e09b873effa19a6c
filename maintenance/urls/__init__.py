from maintenance.urls import conversions, oversight, planning, workshop

urlpatterns = [*conversions.urlpatterns, *planning.urlpatterns, *oversight.urlpatterns, *workshop.urlpatterns]
api_urlpatterns = [*conversions.api_urlpatterns, *planning.api_urlpatterns, *oversight.api_urlpatterns]
