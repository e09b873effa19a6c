"""Which vehicles are up to date, today and at the ends of past months."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from dateutil.relativedelta import relativedelta
from django.db.models import Case, Count, Exists, OuterRef, Q, QuerySet, Value, When
from django.utils import timezone

from core.accounts.permissions import Actor
from fleet import queries as fleet
from fleet.models import Vehicle
from fleet.queries.selection import Selection
from maintenance.models import DueState, Hold
from maintenance.models.reports import PastStanding
from maintenance.models.schedule import NO_READING, NO_RECORD
from maintenance.reports.rules.compliance import VehicleStatus, share
from maintenance.schedule.queries.due import past_a_limit

TREND_MONTHS = 12


@dataclass(frozen=True)
class StatusCounts:
    """How many vehicles had each status on one day."""

    day: date
    overdue: int = 0
    unknown: int = 0
    ok: int = 0
    out_of_service: int = 0

    @classmethod
    def of(cls, day: date, counts: Mapping[str, int]) -> "StatusCounts":
        return cls(day, **{VehicleStatus(status).name.lower(): count for status, count in counts.items()})

    def count(self, status: VehicleStatus) -> int:
        return int(getattr(self, status.name.lower()))

    @property
    def vehicles(self) -> int:
        return self.overdue + self.unknown + self.ok + self.out_of_service

    @property
    def share_up_to_date(self) -> float | None:
        return share(self.ok, self.vehicles)


def vehicles_with_status(actor: Actor) -> QuerySet[Vehicle]:
    """The vehicles in the fleet, worst first, each with its status in `standing` and the reasons for it."""
    gaps = Q(has_no_record=True) | Q(has_no_reading=True) | Q(lacks_a_shaft=True)
    vehicles: QuerySet[Vehicle] = (
        fleet.vehicles(actor)
        .filter(left_on=None)
        .annotate(
            is_out_of_service=Q(pk__in=Hold.objects.values("vehicle")),
            has_overdue=_has_a_task(past_a_limit()),
            has_no_record=_has_a_task(NO_RECORD),
            has_no_reading=_has_a_task(NO_READING),
        )
        .annotate(
            standing=Case(
                When(is_out_of_service=True, then=Value(VehicleStatus.OUT_OF_SERVICE.value)),
                When(has_overdue=True, then=Value(VehicleStatus.OVERDUE.value)),
                When(gaps, then=Value(VehicleStatus.UNKNOWN.value)),
                default=Value(VehicleStatus.OK.value),
            )
        )
        .order_by("-is_out_of_service", "-has_overdue", "-standing", "key")
    )
    return vehicles


def _has_a_task(condition: Q) -> Q:
    """Few vehicles have such a task, so this reads the index once and not the tasks of every vehicle."""
    return Q(pk__in=DueState.objects.filter(condition).values("vehicle"))


def counts_today(actor: Actor, selection: Selection) -> StatusCounts:
    found = vehicles_with_status(actor).filter(selection.where()).order_by().values_list("standing")  # type: ignore[misc]
    return StatusCounts.of(timezone.localdate(), dict(found.annotate(count=Count("*"))))


def past_statuses(actor: Actor) -> QuerySet[PastStanding]:
    in_fleet = PastStanding.objects.filter(fleet.in_scope(actor, "vehicle__depot")).exclude(standing="")
    return in_fleet.select_related("vehicle__depot")


def trend(actor: Actor, selection: Selection) -> list[StatusCounts]:
    """The counts at the ends of months, oldest first, without the months that are not worked out yet."""
    counts: dict[date, dict[str, int]] = defaultdict(dict)
    rows = past_statuses(actor).filter(selection.where("vehicle")).order_by("day", "standing")
    for day, status, count in rows.values_list("day", "standing").annotate(count=Count("*")):
        counts[day][status] = count
    return [StatusCounts.of(day, own) for day, own in counts.items()]


def awaiting_trend(vehicles: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    """The vehicles that are new, or have changed since their past statuses were worked out."""
    current = PastStanding.objects.filter(vehicle=OuterRef("pk"), day=trend_days()[-1], stale_since=None)
    return vehicles.filter(~Exists(current))


def month_ends(since: date, until: date) -> list[date]:
    """The last days of the months from `since` up to, but not including, `until`."""
    months = 12 * (until.year - since.year) + until.month - since.month
    return [since + relativedelta(months=number, day=31) for number in range(months)]


def trend_days() -> list[date]:
    today = timezone.localdate()
    return month_ends(today - relativedelta(months=TREND_MONTHS), today)
