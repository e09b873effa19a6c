"""Signed records, and what follows from them, limited to the actor's depots."""

from django.db.models import Exists, Expression, IntegerField, OuterRef, Prefetch, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce

from catalog.choices import ServiceKind
from core.accounts.permissions import Actor
from fleet import queries as fleet
from fleet.models import Installation, Vehicle
from fleet.queries.selection import Selection
from maintenance.choices import Severity
from maintenance.models import BalanceCheck, Defect, Hold, Inspection, Photo, Repair, VehicleEvent, WorkOrder
from maintenance.schedule.queries.other_depots import defects_as_seen, inspected_at, last_vehicle, shop_work_as_seen
from maintenance.schedule.queries.repeats import on_record, service_from, who_and_when, who_signed


def inspections(actor: Actor) -> QuerySet[Inspection]:
    """An inspection belongs to its vehicle's depot or, if it was made in store, to the depot that made it."""
    everywhere = Inspection.objects.select_related("shaft__depot", "vehicle__depot", "reading")
    depot_ids = fleet.depot_ids(actor)
    if not depot_ids:
        return everywhere
    return everywhere.filter(inspected_at(depot_ids), Q(vehicle__isnull=False) | Q(shaft__in=fleet.shafts(actor)))


def orders_in_scope(actor: Actor) -> QuerySet[WorkOrder]:
    """The work orders of the actor's vehicles, and those that their workshops closed before a vehicle moved away."""
    return WorkOrder.objects.filter(fleet.in_scope(actor, "vehicle__depot") | fleet.in_scope(actor, "depot"))


def photos(actor: Actor) -> QuerySet[Photo]:
    return Photo.objects.filter(inspection__in=inspections(actor)).select_related("inspection")


def defects(actor: Actor) -> QuerySet[Defect]:
    """A defect goes where its shaft goes, but what another depot wrote about it does not."""
    fitted = Prefetch("inspection__shaft__installations", Installation.objects.select_related("vehicle__depot"))
    ours = defects_as_seen(Defect.objects.filter(_of_our_shafts(actor, "inspection__shaft")), fleet.depot_ids(actor))
    return ours.select_related("inspection__shaft__depot", "inspection__vehicle__depot").prefetch_related(fitted)


def open_defects(actor: Actor) -> QuerySet[Defect]:
    return still_open(defects(actor))


def still_open(defects: QuerySet[Defect]) -> QuerySet[Defect]:
    """Keeps the defects that are not closed, unless their shaft left the fleet on a sold or retired vehicle."""
    carried = Installation.objects.filter(shaft=OuterRef("inspection__shaft"), removed_on=None)
    return defects.filter(~Exists(carried.filter(vehicle__left_on__isnull=False)), closed_on=None)


def defects_within(defects: QuerySet[Defect], selection: Selection) -> QuerySet[Defect]:
    """Keeps the defects of the selected vehicles' shafts.

    For a shaft that is not fitted, its store counts, and the vehicle on which the defect was found.
    """
    carried = Installation.objects.filter(shaft=OuterRef("inspection__shaft"), removed_on=None)
    if depot := selection.depot:
        in_store = Q(inspection__shaft__depot=depot) | Q(
            inspection__shaft__depot=None, inspection__vehicle__depot=depot
        )
        defects = defects.filter(Exists(carried.filter(vehicle__depot=depot)) | (~Exists(carried) & in_store))
    if selection.operator or selection.duty_class:
        use = Selection(None, selection.operator, selection.duty_class)
        found_on = ~Exists(carried) & use.where("inspection__vehicle")
        defects = defects.filter(Exists(carried.filter(use.where("vehicle"))) | found_on)
    return defects


def repairs(actor: Actor) -> QuerySet[Repair]:
    ours = Repair.objects.filter(_of_our_shafts(actor, "shaft")).select_related("shaft")
    return shop_work_as_seen(ours, fleet.depot_ids(actor))


def balance_checks(actor: Actor) -> QuerySet[BalanceCheck]:
    ours = BalanceCheck.objects.filter(_of_our_shafts(actor, "shaft")).select_related("shaft")
    return shop_work_as_seen(ours, fleet.depot_ids(actor))


def events(actor: Actor) -> QuerySet[VehicleEvent]:
    return VehicleEvent.objects.filter(fleet.in_scope(actor, "vehicle__depot")).select_related("vehicle__depot")


def holds(actor: Actor) -> QuerySet[Hold]:
    return Hold.objects.filter(fleet.in_scope(actor, "vehicle__depot")).select_related("vehicle__depot", "shaft")


def out_of_service(actor: Actor) -> QuerySet[Vehicle]:
    held = fleet.vehicles(actor).filter(pk__in=Hold.objects.values("vehicle"))
    return held.prefetch_related(Prefetch("holds", Hold.objects.select_related("shaft")))


def others_on_the_job(actor: Actor, inspection: Inspection) -> list[str]:
    """Who else has signed or recorded this inspection's work, and when."""
    same_job = Q(date=inspection.date)
    if inspection.order_id:
        same_job |= Q(tasks__order=inspection.order_id)
    others = inspections(actor).filter(same_job, shaft=inspection.shaft_id, voided_at=None).exclude(pk=inspection.pk)
    kinds = [kind for kind in ServiceKind.values if kind in inspection.kinds]
    sentences = [who_signed(other) for other in others.reverse() if set(other.kinds) & set(kinds)]
    for kind in kinds:
        first = on_record(service_from(inspection, kind))
        if first and first.inspection != inspection:
            sentences.append(who_and_when(actor, first))
    return list(dict.fromkeys(sentences))


def inspected_vehicle() -> Expression:
    """An inspection's vehicle or, for one made in store, the vehicle that the shaft was last on."""
    return Coalesce("vehicle", last_vehicle(), output_field=IntegerField())


def damaged_vehicle() -> Expression:
    """The vehicle on which a repair's damage was found, wherever the shaft has gone since."""
    then_open = Defect.objects.filter(
        Q(closed_on=None) | Q(closed_on__gte=OuterRef("date")),
        inspection__shaft=OuterRef("shaft"),
        inspection__date__lte=OuterRef("date"),
        inspection__vehicle__isnull=False,
        inspection__voided_at=None,
    ).exclude(severity=Severity.LESSER)
    found_on = then_open.order_by("inspection__date", "pk").values("inspection__vehicle")[:1]
    return Coalesce(Subquery(found_on), last_vehicle(), output_field=IntegerField())


def _of_our_shafts(actor: Actor, shaft: str) -> Q:
    return Q((f"{shaft}__in", fleet.shafts(actor))) if fleet.depot_ids(actor) else Q()
