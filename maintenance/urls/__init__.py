from maintenance.urls import mail, oversight, planning, workshop

urlpatterns = [*planning.urlpatterns, *oversight.urlpatterns, *workshop.urlpatterns, *mail.urlpatterns]
api_urlpatterns = [*planning.api_urlpatterns, *oversight.api_urlpatterns, *mail.api_urlpatterns]
