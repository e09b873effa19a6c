"""Undoing an import of any kind: fleet's part, and what that means for services, findings and work orders."""

from functools import cached_property, partial
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor
from core.importing import trail
from core.importing.journal import values_of
from core.importing.undoing import built_on
from core.jobs.progress import Progress, unwatched
from core.models import AuditEntry, ImportedRecord, Upload
from core.validation import ConflictError
from fleet.models import Installation, Shaft, Vehicle
from fleet.models.depots import local_date
from fleet.services.changes import changing
from fleet.services.undoing import FleetUndo
from maintenance.models import Inspection, IntervalOverride, Service, Task, WorkOrder
from maintenance.orders.services import undoing
from maintenance.schedule import queries
from maintenance.schedule.queries.repeats import shafts_served
from maintenance.schedule.services.recording import void_service
from maintenance.schedule.services.records import SCHEDULE


@transaction.atomic
def undo_import(actor: Actor, upload: Upload, progress: Progress = unwatched) -> Upload:
    """Take back what the import added, and restore what it overwrote. Its `report["kept"]` names what had to stay."""
    undo = _Undo(actor, upload)
    if undo.run(progress) and upload.trail_start is not None:
        undoing.restore_tasks(actor, undo.own_trail.filter(actor=SCHEDULE.username), undo.reason)
    return undo.upload


class _Undo(FleetUndo):
    @cached_property
    def own_trail(self) -> QuerySet[AuditEntry]:
        """What was written while the import ran."""
        return AuditEntry.objects.filter(pk__gt=self.upload.trail_start, pk__lte=self._last_entry.pk)

    def may_see(self, record: Any) -> bool:
        return queries.services(self.actor).contains(record) if isinstance(record, Service) else super().may_see(record)

    def take_back(self, record: Any, note: ImportedRecord) -> None:
        if isinstance(record, Service):
            self._take_back_service(record, note)
            return
        undone_before = set(note.undone)
        super().take_back(record, note)
        if "duty_class" in note.undone.keys() - undone_before:
            self._forget_class(record, note)

    def release(self, record: Vehicle | Shaft | Installation, note: ImportedRecord) -> None:
        if isinstance(record, Installation):
            self._release_fitting(record)
        elif isinstance(record, Shaft) and note.before:  # It stays, unidentified, with what it had before.
            work = [*_by_serial(record.inspections.all()), *record.services.filter(voided_at=None)]
            if work := [*work, *record.repairs.all(), *record.balance_checks.all()]:
                raise built_on(work)
        elif isinstance(record, Shaft):
            self._release({"shaft": record}, WorkOrder.objects.filter(repair_of=record))
        else:
            self._release({"vehicle": record}, record.work_orders.all())

    def _forget_class(self, vehicle: Vehicle, note: ImportedRecord) -> None:
        """The past is judged by the duty class of the time, and the import's must never have applied."""
        imported_on = local_date(vehicle.depot, self._last_entry.at)
        began = Q(until=imported_on, former_class=note.before["duty_class"])
        ended = Q(until__gt=imported_on, former_class=note.after["duty_class"])
        vehicle.former_rules.filter(began | ended, kind="").delete()

    def _take_back_service(self, service: Service, note: ImportedRecord) -> None:
        if Service.objects.filter(replaces=service, voided_at=None).exists():
            raise ConflictError(_("It has been corrected since the import, and the correction stays."))
        if service.voided_at:
            note.is_undone = False  # Someone has voided it here, which also holds against the next file.
            return
        readings = self.check_readings(service.reading)
        if note.is_added:
            self.check_unchanged(note, values_of(service, note.after))
            self._check_unconfirmed(service)
            void_service(self.actor, service, reason=self.reason)
        else:
            with changing(self._hosts(service)):
                self.restore(service, note, partial(self._restore_service, service))
        self.delete_readings(readings)

    def _check_unconfirmed(self, service: Service) -> None:
        """The same work is recorded once, so an order or a checklist that came later has no service but this."""
        completions = trail.entries_about(WorkOrder).filter(action="completed", pk__gt=self._last_entry.pk)
        for task in service.tasks.exclude(order__done_by="").select_related("order"):
            if completions.filter(subject_id=str(task.order_id)).exists():
                raise built_on([task.order])
        same_day = Inspection.objects.filter(shaft__in=shafts_served(service), date=service.date, voided_at=None)
        if signed := [each for each in same_day if service.kind in each.kinds]:
            raise built_on(signed)

    def _restore_service(self, service: Service, **values: Any) -> None:
        audit.save(self.actor, "restored", service, values, reason=self.reason)

    def _release_fitting(self, fitting: Installation) -> None:
        during: dict[str, Any] = {"vehicle": fitting.vehicle, "shaft": fitting.shaft, "voided_at": None}
        during |= {"date__gte": fitting.installed_on} if fitting.installed_on else {}
        during |= {"date__lte": fitting.removed_on} if fitting.removed_on else {}
        inspections = Inspection.objects.filter(**during)
        if work := [*_by_serial(inspections), *self._made_since(Service.objects.filter(**during))]:
            raise built_on(work)
        # The others were of the unidentified shaft in this place. They must be its again before the fitting can go.
        place = {"position": fitting.position, "piece": fitting.piece}
        stand_in = fitting.vehicle.installations.filter(shaft__serial=None, **place).first()
        for inspection in inspections:
            if not stand_in:
                raise built_on([inspection])
            audit.save(self.actor, "passed on", inspection, {"shaft": stand_in.shaft}, reason=self.reason)

    def _release(self, subject: dict[str, Any], orders: QuerySet[WorkOrder]) -> None:
        """Plans and voided services go with their shaft or vehicle. The audit trail keeps them."""
        if overrides := IntervalOverride.objects.filter(**subject):
            raise built_on(overrides)
        if "shaft" in subject:
            undoing.delete_planned_tasks(self.actor, Task.objects.filter(**subject), self.reason)
        undoing.delete_planned_orders(self.actor, orders, self.reason)
        for service in Service.objects.filter(**subject, inspection=None).exclude(voided_at=None).order_by("-pk"):
            self.delete(service)

    def _made_since(self, records: QuerySet[Any]) -> list[Any]:
        earlier = trail.entries_about(records.model).filter(pk__lte=self._last_entry.pk)
        return [each for each in records if not earlier.filter(subject_id=str(each.pk)).exists()]

    def _hosts(self, service: Service) -> set[int]:
        hosts = Installation.objects.filter(shaft__services=service).values_list("vehicle", flat=True)
        return {*hosts, *filter(None, [service.vehicle_id])}

    @cached_property
    def _last_entry(self) -> AuditEntry:
        return trail.entries_about(Upload).get(subject_id=str(self.upload.pk), action="imported")


def _by_serial(inspections: QuerySet[Inspection]) -> list[Inspection]:
    """Those whose technician signed for the shaft's serial."""
    return [each for each in inspections if each.particulars["serial"]]
