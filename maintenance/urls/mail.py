from django.urls import path
from rest_framework.routers import SimpleRouter

from maintenance.api.mail import Letters
from maintenance.views import mail

_router = SimpleRouter()
_router.register("letters", Letters, basename="letters")

urlpatterns = [
    path("mail/", mail.letter_list, name="letters"),
    path("mail/test/", mail.letter_test, name="letter-test"),
]
api_urlpatterns = _router.urls
