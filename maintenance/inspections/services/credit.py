"""What an inspection counts for: the services that it records, and the ordered tasks that it settles."""

from collections.abc import Collection, Iterable

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.choices import included_in, kinds_for
from catalog.rules.checklists import scope_of
from core import audit
from core.accounts.permissions import Actor
from maintenance.choices import TaskState
from maintenance.inspections.rules.verdicts import services_earned
from maintenance.models import Inspection, Task
from maintenance.orders.services.progress import settle_tasks
from maintenance.schedule.queries.repeats import on_record, service_from
from maintenance.schedule.services.records import SCHEDULE


def credit_inspection(actor: Actor, inspection: Inspection) -> None:
    """Call it, with the shaft locked, whenever the inspection is signed or voided or one of its defects is mended."""
    earned = _earned(inspection)
    services = {service.kind: service for service in inspection.services.filter(voided_at=None)}
    for kind in services.keys() - earned:
        reason = inspection.void_reason or _("Its defect is open again.")
        void = {"voided_at": timezone.now(), "void_reason": reason, "reading": None}
        audit.save(actor, "voided", service := services.pop(kind), void)
        settle_tasks(actor, service.tasks.exclude(inspection=inspection))
    for kind in (kind for kind in earned if kind not in services):
        new = service_from(inspection, kind)
        services[kind] = on_record(new) or new
        if services[kind] is new:
            audit.save(actor, "recorded", new, {}, inspection=inspection, reading=new.reading)
        else:
            inspection.is_repeat = True
            inspection.save(update_fields=["is_repeat"])
    tasks = list(inspection.tasks.select_related("order"))
    for task in tasks:
        including = (service for kind, service in services.items() if task.kind in included_in(kind))
        task.inspection, task.service = inspection, services.get(task.kind) or next(including, None)
    settle_tasks(actor, tasks)


def credit_repeats(shaft_ids: Iterable[int]) -> None:
    """A second checklist for the same work records it once the first record no longer does."""
    for inspection in Inspection.objects.filter(is_repeat=True, shaft__in=shaft_ids, voided_at=None).reverse():
        if not all(on_record(service_from(inspection, kind)) for kind in _earned(inspection)):
            attach_tasks(inspection)
            credit_inspection(SCHEDULE, inspection)


def attach_tasks(inspection: Inspection, inherited: Collection[Task] = ()) -> None:
    """Those that are on order, and those whose record of the same day was voided.

    A sheet from before an order was raised is history, not the work that was ordered, unless it was opened for it.
    """
    of_the_shaft = Task.objects.filter(shaft=inspection.shaft).select_related("order__vehicle__depot")
    voided = Q(service__date=inspection.date) | Q(inspection__date=inspection.date, inspection__voided_at__isnull=False)
    tasks = [
        task
        for task in of_the_shaft.filter(Q(state=TaskState.OPEN) | (Q(state=TaskState.NOT_DONE) & voided))
        if task.state != TaskState.OPEN
        or task.order_id == inspection.order_id
        or task.order.raised_on <= inspection.date
    ]
    taken = Task.objects.filter(pk__in=[task.pk for task in (*inherited, *tasks)], kind__in=scope_of(inspection.kinds))
    taken.update(inspection=inspection)


def _earned(inspection: Inspection) -> list[str]:
    mended = inspection.defects.exclude(mended_on=None).values_list("item", flat=True)
    earned = [] if inspection.voided_at else services_earned(inspection.kinds, inspection.results, set(mended))
    return [kind for kind in earned if kind in kinds_for(is_greasable=inspection.shaft.is_greasable)]
