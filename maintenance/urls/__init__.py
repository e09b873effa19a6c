from maintenance.urls import oversight, planning, workshop

urlpatterns = [*planning.urlpatterns, *oversight.urlpatterns, *workshop.urlpatterns]
api_urlpatterns = [*planning.api_urlpatterns, *oversight.api_urlpatterns]
