"""Undoing an import of any kind: fleet's part, and what that means for services, findings and work orders."""

from functools import cached_property, partial
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core import audit
from core.importing import trail
from core.importing.undoing import built_on
from core.models import AuditEntry, ImportedRecord, Upload
from core.permissions import Actor
from core.progress import Progress, unwatched
from core.validation import ConflictError
from fleet.models import Installation, Shaft, Vehicle
from fleet.services.changes import changing
from fleet.services.undoing import FleetUndo
from maintenance import queries
from maintenance.models import Inspection, IntervalOverride, Service, Task, WorkOrder
from maintenance.services import unplanning
from maintenance.services.orders import SCHEDULE
from maintenance.services.work import void_service


@transaction.atomic
def undo_import(actor: Actor, upload: Upload, progress: Progress = unwatched) -> Upload:
    """Take back what the import added, and restore what it overwrote. Its `report["kept"]` names what had to stay."""
    undo = _Undo(actor, upload)
    if undo.run(progress) and upload.trail_start is not None:
        unplanning.restore_tasks(actor, undo.own_trail.filter(actor=SCHEDULE.username), undo.reason)
    return undo.upload


class _Undo(FleetUndo):
    @cached_property
    def own_trail(self) -> QuerySet[AuditEntry]:
        """What was written while the import ran."""
        return AuditEntry.objects.filter(pk__gt=self.upload.trail_start, pk__lte=self._trail_end)

    def may_see(self, record: Any) -> bool:
        return queries.services(self.actor).contains(record) if isinstance(record, Service) else super().may_see(record)

    def take_back(self, record: Any, note: ImportedRecord) -> None:
        if not isinstance(record, Service):
            super().take_back(record, note)
        elif record.voided_at:
            note.is_undone = False  # Someone has voided it here, which also holds against the next file.
        else:
            self._take_back_service(record, note)

    def release(self, record: Vehicle | Shaft | Installation, note: ImportedRecord) -> None:
        if isinstance(record, Installation):
            self._release_fitting(record)
        elif isinstance(record, Shaft) and note.before:  # It stays, unidentified, with what it had before.
            work = [*self._made_since(record.inspections.all()), *record.services.filter(voided_at=None)]
            if work := [*work, *record.repairs.all(), *record.balance_checks.all()]:
                raise built_on(work)
        elif isinstance(record, Shaft):
            self._release({"shaft": record}, WorkOrder.objects.filter(repair_of=record))
        else:
            self._release({"vehicle": record}, record.work_orders.all())

    def _take_back_service(self, service: Service, note: ImportedRecord) -> None:
        readings = self.check_readings(service.reading)
        if not note.is_added:
            with changing(self._hosts(service)):
                self.restore(service, note, partial(self._restore_service, service))
        else:
            orders = trail.entries_about(WorkOrder).filter(action="completed").exclude(actor=SCHEDULE.username)
            for task in service.tasks.select_related("order"):
                if task.inspection_id or orders.filter(subject_id=str(task.order_id), pk__gt=self._trail_end).exists():
                    raise ConflictError(_("%s has since been completed with this work.") % task.order)
            self.check_unchanged(note, {"is_starting_point": service.is_starting_point, "reading": service.reading})
            void_service(self.actor, service, reason=self.reason)
            Service.objects.filter(pk=service.pk).update(reading=None)
        self.delete_readings(readings)

    def _restore_service(self, service: Service, **values: Any) -> None:
        audit.save(self.actor, "restored", service, values, reason=self.reason)

    def _release_fitting(self, fitting: Installation) -> None:
        during: dict[str, Any] = {"vehicle": fitting.vehicle, "shaft": fitting.shaft, "voided_at": None}
        during |= {"date__gte": fitting.installed_on} if fitting.installed_on else {}
        during |= {"date__lte": fitting.removed_on} if fitting.removed_on else {}
        inspections = Inspection.objects.filter(**during)
        if work := [*self._made_since(inspections), *self._made_since(Service.objects.filter(**during))]:
            raise built_on(work)
        # What had been found on the unidentified shaft in this place passed to this one, and now goes back.
        stand_in = fitting.vehicle.installations.filter(
            shaft__serial=None, position=fitting.position, piece=fitting.piece
        ).first()
        passed_on = self.own_trail.filter(action="passed on").values_list("subject_id", flat=True)
        for inspection in inspections:
            if passed_on.filter(subject_id=str(inspection.pk)).exists():
                if not stand_in:
                    raise built_on([inspection])
                audit.save(self.actor, "passed back", inspection, {"shaft": stand_in.shaft}, reason=self.reason)

    def _release(self, subject: dict[str, Any], orders: QuerySet[WorkOrder]) -> None:
        """Plans and voided services go with their shaft or vehicle. The audit trail keeps them."""
        if overrides := IntervalOverride.objects.filter(**subject):
            raise built_on(overrides)
        if "shaft" in subject:
            unplanning.strike_tasks(self.actor, Task.objects.filter(**subject), self.reason)
        unplanning.strike_orders(self.actor, orders, self.reason)
        for service in Service.objects.filter(**subject, inspection=None).exclude(voided_at=None):
            self.delete(service)

    def _made_since(self, records: QuerySet[Any]) -> list[Any]:
        earlier = trail.entries_about(records.model).filter(pk__lte=self._trail_end)
        return [each for each in records if not earlier.filter(subject_id=str(each.pk)).exists()]

    def _hosts(self, service: Service) -> set[int]:
        hosts = Installation.objects.filter(shaft__services=service).values_list("vehicle", flat=True)
        return {*hosts, *filter(None, [service.vehicle_id])}

    @cached_property
    def _trail_end(self) -> int:
        return trail.entries_about(Upload).get(subject_id=str(self.upload.pk), action="imported").pk
