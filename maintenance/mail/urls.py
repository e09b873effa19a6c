from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance.mail import api, views

urlpatterns = [
    path("mail/", views.mail_log, name="letters"),
    path("mail/test/", views.mail_test, name="letter-test"),
]

router = SimpleRouter()
router.register("letters", api.MailLog, basename="letters")

api_urlpatterns = router.urls
