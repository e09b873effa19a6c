"""A shaft's life record. Of another depot's vehicle it tells what was done and when, and no more."""

from collections.abc import Collection
from operator import attrgetter
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from core import text
from fleet.models import Shaft, Vehicle
from fleet.rules.estimates import Figure
from maintenance import queries
from maintenance.charts import backlash_chart
from maintenance.choices import Severity
from maintenance.explanations import wear_outlook
from maintenance.models import Defect, Inspection, VehicleEvent
from maintenance.queries.condition import faults_of
from maintenance.queries.due import KIND_RANK
from maintenance.queries.histories import stint_of
from maintenance.queries.wear import wear_of
from maintenance.reporting import tables
from maintenance.reporting.content import Content, Field, Section


def shaft_content(shaft: Shaft, depot_ids: Collection[int]) -> Content:
    """Without `depot_ids`, no depot is another's."""

    def is_ours(vehicle: Vehicle | None) -> bool:
        return not depot_ids or not vehicle or vehicle.depot_id in depot_ids

    stays = list(shaft.installations.all())
    stints = [stint_of(stay) for stay in stays]
    on_hosts = VehicleEvent.objects.filter(vehicle__in=[stay.vehicle_id for stay in stays]).select_related("vehicle")
    events = [event for event in on_hosts if event.as_report().reaches(stints)]
    services = queries.services_of_shaft(shaft)
    ours = Q(vehicle=None) | Q(vehicle__depot__in=depot_ids) if depot_ids else Q()
    inspections = shaft.inspections.filter(ours)
    elsewhere: list[Any] = [each for each in services if not is_ours(each.vehicle) and not each.inspection_id]
    elsewhere += [each for each in events if not is_ours(each.vehicle)]
    elsewhere += shaft.inspections.exclude(pk__in=inspections)

    host = Field(_("Vehicle"), lambda each: each.vehicle if is_ours(each.vehicle) else _("At another depot"))
    wear = wear_of(shaft)
    sections = [
        tables.particulars(_particulars(shaft)),
        tables.due(shaft.due_states.select_related("vehicle__depot", "installation").order_by(KIND_RANK)),
        tables.stays(stays[::-1], host),
        tables.defects(Defect.objects.filter(inspection__shaft=shaft)),
        tables.inspections(inspections, host),
        *tables.at_the_shop(shaft.repairs.all(), shaft.balance_checks.all()),
        tables.events(each for each in events if is_ours(each.vehicle)),
        tables.services((each for each in services if is_ours(each.vehicle)), host),
        *([_elsewhere(elsewhere)] if depot_ids else []),
    ]
    limit = _("Backlash limit: %(limit)s (%(source)s).")
    notes = [limit % {"limit": text.quantity(wear.limit.value, "mm"), "source": wear.limit.source}, wear_outlook(wear)]
    return Content(_figures(shaft), sections, [backlash_chart(wear)] if wear.points else [], notes)


def _figures(shaft: Shaft) -> list[tuple[str, str]]:
    lesser = Defect.objects.filter(inspection__shaft=shaft, closed_on=None, severity=Severity.LESSER)
    faults = [str(fault.cause.label) for fault in faults_of([shaft.pk]).get(shaft.pk, [])]
    faults += [_("A lesser defect")] if lesser.exists() else []
    faults += [hold.get_cause_display() for hold in shaft.holds.all()]
    return [
        (_("State"), str(shaft.state.label)),
        (_("Faults"), ", ".join(dict.fromkeys(faults)) or _("None on record")),
        (_("Distance run"), _run(shaft.distance_km, "km")),
        (_("Hours run"), _run(shaft.hours, "h")),
    ]


def _run(run: Figure | None, unit: str) -> str:
    if not run:
        return _("unknown")
    return (_("about %s") if run.estimated else "%s") % text.quantity(run.value, unit)


def _particulars(shaft: Shaft) -> list[tuple[str, object]]:
    return [
        (_("Serial"), str(shaft)),
        (_("Maker"), shaft.product and shaft.product.maker),
        (_("Product"), shaft.product or _("unknown")),
        (_("Greasing"), shaft.get_greasing_display()),
        (_("Flange"), shaft.get_flange_display()),
        (_("Came into store"), shaft.received_on),
        (_("Scrapped"), shaft.scrapped_on),
        (_("Why scrapped"), shaft.scrap_reason),
    ]


def _elsewhere(records: list[Any]) -> Section:
    fields = [
        Field(_("Date"), "date"),
        Field(_("What"), lambda each: each.work if isinstance(each, Inspection) else each.get_kind_display(), share=5),
        Field(_("Result"), _result),
    ]
    newest_first = sorted(records, key=attrgetter("date", "entered_at"), reverse=True)
    return Section(_("At other depots"), fields, newest_first, "elsewhere", lambda each: f"{each._meta} {each.pk}")


def _result(record: Any) -> str:
    if record.voided_at:
        return _("Voided")
    return record.get_outcome_display() if isinstance(record, Inspection) else ""
