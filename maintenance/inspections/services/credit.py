"""What an inspection counts for: the services that it records, and the ordered tasks that it settles."""

from collections.abc import Collection, Iterable

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.choices import kinds_for
from catalog.rules.checklists import scope_of
from core import audit
from core.accounts.permissions import Actor
from maintenance.choices import TaskState
from maintenance.inspections.rules.verdicts import services_earned
from maintenance.inspections.signals import inspection_credited
from maintenance.models import Inspection, Service, Task
from maintenance.schedule.queries.repeats import on_record, service_from
from maintenance.schedule.services.records import SCHEDULE
from maintenance.schedule.signals import service_voided


def credit_inspection(actor: Actor, inspection: Inspection) -> None:
    """Record the services that it has earned, void those that it has not, and have its tasks settled.

    Damage earns nothing, and its tasks fail. `orders.services.progress.settle_tasks_of_inspection` settles them.
    Call it, with the shaft locked, whenever the inspection is signed or voided or one of its defects is mended.
    """
    earned = _kinds_earned(inspection)
    services = {service.kind: service for service in inspection.services.filter(voided_at=None)}
    for kind in services.keys() - earned:
        service = services.pop(kind)
        reason = inspection.void_reason or _("Its defect is open again.")
        audit.save(actor, "voided", service, {"voided_at": timezone.now(), "void_reason": reason, "reading": None})
        service_voided.send(Service, actor=actor, service=service, replacement=None)
    for kind in earned:
        if kind not in services:
            services[kind] = _record_once(actor, inspection, kind)
    inspection_credited.send(Inspection, actor=actor, inspection=inspection, services=services)


def credit_repeats(shaft_ids: Iterable[int]) -> None:
    """Let a second checklist for the same work record it, once the first record no longer does."""
    for inspection in Inspection.objects.filter(is_repeat=True, shaft__in=shaft_ids, voided_at=None).reverse():
        if not all(on_record(service_from(inspection, kind)) for kind in _kinds_earned(inspection)):
            attach_tasks(inspection)
            credit_inspection(SCHEDULE, inspection)


def attach_tasks(inspection: Inspection, inherited: Collection[Task] = ()) -> None:
    """Attach the tasks that it answers: the `inherited`, the open, and those whose record of that day was voided.

    A checklist from before an order was raised is history, not the work that was ordered, unless it was opened for it.
    """
    of_the_shaft = Task.objects.filter(shaft=inspection.shaft).select_related("order__vehicle__depot")
    voided = Q(service__date=inspection.date) | Q(inspection__date=inspection.date, inspection__voided_at__isnull=False)
    tasks = list(inherited)
    for task in of_the_shaft.filter(Q(state=TaskState.OPEN) | (Q(state=TaskState.NOT_DONE) & voided)):
        was_ordered = task.order_id == inspection.order_id or task.order.raised_on <= inspection.date
        if was_ordered or task.state != TaskState.OPEN:
            tasks.append(task)
    answered = Task.objects.filter(pk__in=[task.pk for task in tasks], kind__in=scope_of(inspection.kinds))
    answered.update(inspection=inspection)


def _record_once(actor: Actor, inspection: Inspection, kind: str) -> Service:
    service = service_from(inspection, kind)
    if known := on_record(service):
        inspection.is_repeat = True
        inspection.save(update_fields=["is_repeat"])
        return known
    audit.save(actor, "recorded", service, {}, inspection=inspection, reading=service.reading)
    return service


def _kinds_earned(inspection: Inspection) -> list[str]:
    if inspection.voided_at:
        return []
    mended = inspection.defects.exclude(mended_on=None).values_list("item", flat=True)
    earned = services_earned(inspection.kinds, inspection.results, set(mended))
    return [kind for kind in earned if kind in kinds_for(is_greasable=inspection.shaft.is_greasable)]
