"""Who may correct a record: a planner any record, and everyone else what they themselves entered today."""

from collections.abc import Callable, Collection
from datetime import datetime, time
from functools import cache
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.utils.text import camel_case_to_spaces
from django.utils.translation import gettext as _

from core.accounts.permissions import Actor, Permission, may
from core.models import AuditEntry
from fleet import queries
from fleet.models.depots import today_at

ENTERING = (
    "added",
    "recorded",
    "signed",
    "reported",
    "fitted",
    "removed",
    "scrapped",
    "started",
    "completed",
    "mended",
)
"""The actions in the audit log by which a person enters something."""


def corrector(actor: Actor, actions: Collection[str] = ENTERING) -> Callable[[Model], bool]:
    """Returns a function that tells whether the actor may correct a record. One query serves a whole list."""

    @cache
    def entered_today() -> set[tuple[str, str]]:
        depot = queries.depots(actor).first() if queries.depot_ids(actor) else None
        midnight = datetime.combine(today_at(depot), time(), ZoneInfo(depot.time_zone if depot else settings.TIME_ZONE))
        entries = AuditEntry.objects.filter(at__gte=midnight, actor=actor.username, action__in=actions)
        return set(entries.values_list("subject_type", "subject_id"))

    def may_correct(record: Model) -> bool:
        if may(actor, Permission.CORRECT_HISTORY):
            return True
        subject = (camel_case_to_spaces(type(record).__name__), str(record.pk))
        return may(actor, Permission.HANDLE_SHAFTS) and subject in entered_today()

    return may_correct


def require_corrector(actor: Actor, record: Model, actions: Collection[str] = ENTERING) -> None:
    if not corrector(actor, actions)(record):
        raise PermissionDenied(_("You can correct only what you entered yourself today. Ask a planner."))
