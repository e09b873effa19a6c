from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core import audit
from core.models import User
from core.permissions import Actor, Permission, require
from core.validation import refusal

PREFERENCES = ("distance_unit", "date_style", "email", "digest", "alerts")


@transaction.atomic
def change_preferences(actor: Actor, user: User, **values: Any) -> User:
    """Users change their own, and administrators anyone's."""
    if actor != user:
        require(actor, Permission.ADMINISTER)
    if others := values.keys() - PREFERENCES:
        raise TypeError(f"Not preferences: {sorted(others)}")
    user = User.objects.select_for_update(no_key=True).get(pk=user.pk)
    if values.get("digest") and not values.get("email", user.email):
        raise refusal("email", _("A digest needs an address to go to."))
    if values.get("alerts") == user.wants_alerts:
        del values["alerts"]  # What was never chosen goes on following the role.
    audit.save(actor, "changed", user, values)
    return user
