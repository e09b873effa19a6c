"""What each kind of mail says. It covers only the reader's depots."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from core.models.users import Digest, User
from core.units import text
from fleet import queries as fleet
from fleet.models import Vehicle
from fleet.models.depots import today_at
from fleet.queries import attention
from maintenance.choices import DueStatus
from maintenance.inspections.queries import open_defects, out_of_service
from maintenance.models import DueState, WorkOrder
from maintenance.orders import queries
from maintenance.schedule.explanations import what_is_left
from maintenance.schedule.queries.due import due_states, with_status

_LISTED_IN_A_DIGEST = 10
_LISTED_IN_AN_ALERT = 50


@dataclass(frozen=True)
class MailLine:
    name: str
    path: str
    text: str


@dataclass(frozen=True)
class MailSection:
    title: str
    count: int
    path: str
    lines: list[MailLine] = field(default_factory=list)

    @property
    def unlisted(self) -> int:
        return self.count - len(self.lines) if self.lines else 0


@dataclass(frozen=True)
class MailContent:
    subject: str
    intro: str
    sections: list[MailSection] = field(default_factory=list)


def alert(reader: User, vehicle_ids: Collection[int]) -> MailContent | None:
    """Names those of the vehicles that are still out of service. Returns None if there are none."""
    out = _out_of_service(out_of_service(reader).filter(pk__in=vehicle_ids), _LISTED_IN_AN_ALERT)
    if not out.lines:
        return None
    if out.count == 1:
        return MailContent(_("%s is out of service") % out.lines[0].name, _("This vehicle must not run."), [out])
    return MailContent(_("%s vehicles are out of service") % out.count, _("These vehicles must not run."), [out])


def digest(reader: User) -> MailContent:
    depots = list(reader.depots.all())
    is_weekly = reader.digest == Digest.WEEKLY
    out = _out_of_service(out_of_service(reader), _LISTED_IN_A_DIGEST)
    overdue = _tasks(reader, DueStatus.OVERDUE, _("Overdue"))
    due = _tasks(reader, DueStatus.DUE, _("Due soon"))
    unknown = with_status(due_states(reader), DueStatus.UNKNOWN)
    silent = attention.silent(fleet.vehicles(reader).filter(left_on=None))
    shown_if_any = [
        _section(
            _("Work orders, late or in the next 7 days") if is_weekly else _("Work orders, late or for today"),
            queries.open_orders_within(reader, 6 if is_weekly else 0),
            reverse("orders"),
            _order_line,
        ),
        MailSection(_("Tasks of unknown state"), unknown.count(), reverse("due", query={"status": DueStatus.UNKNOWN})),
        MailSection(_("Open defects"), open_defects(reader).count(), reverse("defects")),
        MailSection(_("Held readings"), attention.held_readings(reader).count(), reverse("held-readings")),
        MailSection(
            _("Vehicles with a silent meter"), silent.count(), reverse("vehicles", query={"attention": "silent"})
        ),
    ]
    words = {
        "day": text.day(today_at(depots[0] if depots else None)),
        "depots": ", ".join(map(str, depots)) or _("All depots"),
        "out": out.count,
        "overdue": overdue.count,
        "due": due.count,
    }
    return MailContent(
        _("%(day)s: %(out)s out of service, %(overdue)s overdue, %(due)s due soon") % words,
        _("%(depots)s, as of %(day)s.") % words,
        [out, overdue, due, *(section for section in shown_if_any if section.count)],
    )


def test() -> MailContent:
    return MailContent(_("Test mail"), _("Mail from Shaftbook reaches you."))


def _section(
    title: str, rows: QuerySet[Any], path: str, line: Callable[[Any], MailLine], most: int = _LISTED_IN_A_DIGEST
) -> MailSection:
    return MailSection(title, rows.count(), path, [line(row) for row in rows[:most]])


def _out_of_service(vehicles: QuerySet[Vehicle], most: int) -> MailSection:
    return _section(_("Out of service"), vehicles, reverse("out-of-service"), _vehicle_line, most)


def _tasks(reader: User, status: DueStatus, title: str) -> MailSection:
    states = with_status(due_states(reader), status)
    return _section(title, states, reverse("due", query={"status": status}), _task_line)


def _vehicle_line(vehicle: Vehicle) -> MailLine:
    reasons = [
        _("%(hold)s, since %(day)s. %(way_out)s") % {"hold": hold, "day": text.day(hold.since), "way_out": hold.way_out}
        for hold in vehicle.holds.all()
    ]
    name = f"{vehicle} ({vehicle.depot})" if vehicle.depot else str(vehicle)
    return MailLine(name, vehicle.get_absolute_url(), " ".join(reasons))


def _task_line(state: DueState) -> MailLine:
    left = what_is_left(state, state.vehicle.today)
    task = f"{state.installation.place}, {state.get_kind_display()}: {left}"
    return MailLine(str(state.vehicle), state.get_absolute_url(), task)


def _order_line(order: WorkOrder) -> MailLine:
    return MailLine(
        order.number, order.get_absolute_url(), f"{order.vehicle}, {text.day(order.planned_for)}: {order.work}"
    )
