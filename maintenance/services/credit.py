"""What an inspection counts for: the services that it records, and the ordered tasks that it settles."""

from django.utils import timezone

from catalog.choices import ServiceKind
from core import audit
from core.permissions import Actor
from maintenance.choices import Outcome, TaskState
from maintenance.models import Inspection, Service
from maintenance.rules.verdicts import services_earned
from maintenance.services.orders import follow_tasks


def credit_inspection(actor: Actor, inspection: Inspection) -> None:
    """Call it, with the shaft locked, whenever the inspection is signed or voided or one of its defects is mended."""
    mended = inspection.defects.exclude(mended_on=None).values_list("item", flat=True)
    earned = [] if inspection.voided_at else services_earned(inspection.kinds, inspection.results, set(mended))
    earned = [kind for kind in earned if kind != ServiceKind.REGREASE or inspection.shaft.is_greasable]
    services = {service.kind: service for service in inspection.services.filter(voided_at=None)}
    for kind in services.keys() - earned:
        void = {"voided_at": timezone.now(), "void_reason": inspection.void_reason, "reading": None}
        audit.save(actor, "voided", services.pop(kind), void)
    for kind in earned:
        services[kind] = services.get(kind) or _record(actor, inspection, kind)

    tasks = list(inspection.tasks.select_related("order"))
    for task in tasks:
        task.service = services.get(task.kind) or services.get(ServiceKind.MAJOR)
        failed = inspection.outcome == Outcome.FAIL and not inspection.voided_at
        task.state = TaskState.DONE if task.service else TaskState.FAILED if failed else TaskState.NOT_DONE
        task.save()
    for order in {task.order for task in tasks}:
        follow_tasks(actor, order)


def _record(actor: Actor, inspection: Inspection, kind: str) -> Service:
    service = Service(kind=kind, date=inspection.date, vehicle=inspection.vehicle, entered_at=inspection.entered_at)
    if inspection.shaft.serial:
        service.shaft = inspection.shaft
    else:
        service.position, service.piece = inspection.position, inspection.piece
    values = {"inspection": inspection, "reading": inspection.reading, "notes": inspection.number}
    audit.save(actor, "recorded", service, values)
    return service
