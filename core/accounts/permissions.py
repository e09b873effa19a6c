"""Who may do what. Services enforce this table; pages and the API consult it to refuse early."""

from dataclasses import dataclass
from enum import StrEnum, auto
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils.translation import gettext as _

from core.models import Role, User


@dataclass(frozen=True)
class System:
    """Whoever runs a command on the server. They hold the database already, so they may do everything."""

    username: str
    role: str = Role.ADMIN


COMMAND_LINE = System("(command line)")
BACKGROUND = System("(background)")
Actor = User | System


class Permission(StrEnum):
    VIEW = auto()
    SEND_READINGS = auto()
    RULE_ON_READINGS = auto()
    EDIT_VEHICLES = auto()
    HANDLE_SHAFTS = auto()
    RECORD_WORK = auto()
    REPORT_EVENTS = auto()
    DEFER_DEFECTS = auto()
    CORRECT_HISTORY = auto()
    PLAN = auto()
    IMPORT = auto()
    OVERRIDE_INTERVALS = auto()
    EDIT_CATALOGUE = auto()
    ENGINEER = auto()
    VERIFY_FLEET = auto()
    MAKE_REPORTS = auto()
    ADMINISTER = auto()


_HANDS_ON = {Permission.VIEW, Permission.SEND_READINGS, Permission.HANDLE_SHAFTS, Permission.REPORT_EVENTS}
_TECHNICIAN = _HANDS_ON | {Permission.RECORD_WORK}
_PLANNER = _TECHNICIAN | {
    Permission.RULE_ON_READINGS,
    Permission.EDIT_VEHICLES,
    Permission.CORRECT_HISTORY,
    Permission.PLAN,
    Permission.IMPORT,
    Permission.MAKE_REPORTS,
}
_CURATOR = {Permission.EDIT_CATALOGUE, Permission.VERIFY_FLEET}
GRANTS: dict[str, set[Permission]] = {
    Role.ADMIN: set(Permission),
    Role.MANAGER: _PLANNER | _CURATOR | {Permission.OVERRIDE_INTERVALS, Permission.DEFER_DEFECTS},
    Role.PLANNER: _PLANNER,
    Role.TECHNICIAN: _TECHNICIAN,
    Role.ENGINEER: _HANDS_ON | _CURATOR | {Permission.EDIT_VEHICLES, Permission.ENGINEER},
    Role.VIEWER: {Permission.VIEW},
    Role.FEED: {Permission.SEND_READINGS},
}


def may(actor: Actor, permission: Permission) -> bool:
    return permission in GRANTS[actor.role]


def require(actor: Actor, permission: Permission) -> None:
    if not may(actor, permission):
        raise PermissionDenied(_("Your role (%(role)s) does not allow this.") % {"role": Role(actor.role).label})


def require_self_or_administrator(actor: Actor, user: User) -> None:
    if actor != user:
        require(actor, Permission.ADMINISTER)


def template_context(request: HttpRequest) -> dict[str, Any]:
    """Lets a template ask `{% if can.plan %}`."""
    user = getattr(request, "user", None)
    return {"can": dict.fromkeys(GRANTS[user.role], True) if isinstance(user, User) else {}}
