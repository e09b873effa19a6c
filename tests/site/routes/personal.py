from maintenance.models.mail import Letter
from tests.site.routes.table import ADMINS, FORM, READERS, routes

ROUTES = [
    # Another user's preferences and mail are the administrators' business.
    *routes(FORM, ADMINS, "user", "preferences"),
    *routes("GET PATCH", ADMINS, "user", "api:users-preferences"),
    *routes("GET", ADMINS, "letter", "api:letters-detail"),
    *routes("GET", READERS, "", "letters api:letters-list"),
    *routes("POST", READERS, "", "letter-test api:letters-test"),
]


def furnish(world):
    world.letter = Letter.objects.create(user=world.user, kind="test", status="failed", error="SECRET")
