"""Reads what has happened to shafts, in the terms of the rules. Callers pass ids that they have scoped."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from datetime import date

from django.db.models import BigIntegerField, F, Q, Window
from django.db.models.functions import Coalesce, Rank
from django.db.models.lookups import IsNull

from catalog.choices import ServiceKind
from fleet.models import Installation
from maintenance.choices import Severity
from maintenance.models import Defect, Service, VehicleEvent
from maintenance.schedule.rules.history import InstallationFacts, ServiceFacts, ShaftHistory, VehicleEventFacts

# A checklist is of the shaft that was looked at, also if another one took its place later that day.
_SHAFT = Coalesce("inspection__shaft", "shaft", output_field=BigIntegerField())
_WORK = ("kind", "date", _SHAFT, "vehicle", "position", "piece", "reading", "is_starting_point")


class Histories:
    def __init__(self, shaft_ids: Collection[int], until: date = date.max, *, latest_only: bool = False) -> None:
        """`latest_only` leaves out services that have no bearing on what is due on the day `until`."""
        self._stints = read_installations(shaft_ids, until)
        self.vehicle_ids = {stint.vehicle_id for own in self._stints.values() for stint in own}
        self._damage, self._reports = read_damage(shaft_ids), _read_reports(self.vehicle_ids, until)
        self._on_shaft: dict[int, list[ServiceFacts]] = defaultdict(list)
        self._on_vehicle: dict[int | None, list[ServiceFacts]] = defaultdict(list)
        for work in self._read_work(shaft_ids, until, latest_only):
            (self._on_shaft[work.shaft_id] if work.shaft_id else self._on_vehicle[work.vehicle_id]).append(work)

    def of(self, shaft_id: int, received_on: date | None, defects: Sequence[tuple[str, date]] = ()) -> ShaftHistory:
        stints = self._stints[shaft_id]
        hosts = {stint.vehicle_id for stint in stints}
        on_hosts = (each for host in hosts for each in self._on_vehicle[host] if each.reaches(shaft_id, stints))
        work = [*self._on_shaft[shaft_id], *on_hosts]
        for start, end in self._damage.get(shaft_id, ()):
            work = [each for each in work if not start <= each.day < end]
        reports = [each for host in hosts for each in self._reports[host] if each.reaches(stints)]
        return ShaftHistory(stints, work, received_on, reports, defects)

    def _read_work(self, shaft_ids: Collection[int], until: date, latest_only: bool) -> Iterable[ServiceFacts]:
        subjects = Q(shaft__in=shaft_ids) | Q(shaft=None, vehicle__in=self.vehicle_ids)
        services = Service.objects.filter(subjects, voided_at=None, date__lte=until).order_by()
        if latest_only:
            # Of a shaft's services that are alike, the rules ask only for the last day's, unless damage annuls those.
            alike = (F("shaft"), F("kind"), F("is_starting_point"), IsNull(F("inspection"), True))
            ranked = services.alias(rank=Window(Rank(), alike, order_by="-date"))
            services = ranked.filter(Q(rank=1) | Q(shaft=None) | Q(shaft__in=list(self._damage)))
        signed = services.values_list(*_WORK, IsNull(F("inspection"), False), "entered_at")
        return (ServiceFacts(*row) for row in signed)


def task_of_defect(checklist_kind: str) -> str:
    """One that was found at a fitting or after a repair counts against the minor inspection."""
    return checklist_kind if checklist_kind in ServiceKind.values else ServiceKind.MINOR.value


def installation_facts(installation: Installation, until: date = date.max) -> InstallationFacts:
    removal = installation.removal
    return InstallationFacts(
        installation.vehicle_id,
        installation.position,
        installation.piece,
        fitted=installation.fitting,
        removed=removal if removal and removal.day <= until else None,
    )


def read_installations(shaft_ids: Iterable[int], until: date) -> dict[int, list[InstallationFacts]]:
    stints = defaultdict(list)
    for installation in Installation.objects.filter(shaft__in=shaft_ids).exclude(installed_on__gt=until):
        stints[installation.shaft_id].append(installation_facts(installation, until))
    return stints


def _read_reports(vehicle_ids: Iterable[int], until: date) -> dict[int, list[VehicleEventFacts]]:
    reports = defaultdict(list)
    for event in VehicleEvent.objects.filter(vehicle__in=vehicle_ids, voided_at=None, date__lte=until):
        reports[event.vehicle_id].append(event.as_facts())
    return reports


def read_damage(shaft_ids: Iterable[int]) -> dict[int, list[tuple[date, date]]]:
    """From each finding of damage up to its repair. Work in that time does not bring a shaft up to date."""
    spans = defaultdict(list)
    damage = Defect.objects.filter(inspection__shaft__in=shaft_ids, severity__in=(Severity.DAMAGE, Severity.TWISTED))
    for pk, found, closed in damage.order_by().values_list("inspection__shaft", "inspection__date", "closed_on"):
        spans[pk].append((found, closed or date.max))
    return spans
