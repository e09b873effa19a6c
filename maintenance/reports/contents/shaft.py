"""A shaft's life record. Of another depot's work it tells what was done and when, and no more."""

from collections.abc import Collection

from django.db.models import Q
from django.utils.translation import gettext as _

from core.units import text
from fleet.models import Shaft, Vehicle
from fleet.rules.estimates import Estimate
from maintenance.choices import Outcome, Severity
from maintenance.inspections.display import backlash_chart, wear_outlook
from maintenance.inspections.queries.hold_periods import holds_by_shaft
from maintenance.inspections.queries.timeline import TimelineEntry, services_to_list, timeline_as_seen
from maintenance.inspections.queries.wear import wear_of
from maintenance.models import Defect, Service, VehicleEvent
from maintenance.reports.contents import ReportColumn, ReportContent, ReportSection, tables
from maintenance.schedule.queries.due import KIND_RANK
from maintenance.schedule.queries.other_depots import defects_as_seen, inspected_at, serviced_at, shop_work_as_seen


def shaft_content(shaft: Shaft, depot_ids: Collection[int]) -> ReportContent:
    """The record as the depots in `depot_ids` may read it, or all of it if there are none."""

    def is_ours(vehicle: Vehicle | None) -> bool:
        return not depot_ids or not vehicle or vehicle.depot_id in depot_ids

    installations = [each for each in shaft.installations.all() if not each.displaced]
    timeline = timeline_as_seen(shaft, depot_ids)
    events = [each.record for each in timeline if isinstance(each.record, VehicleEvent)]
    inspections = shaft.inspections.filter(inspected_at(depot_ids) if depot_ids else Q())
    services = services_to_list(shaft)
    if depot_ids:
        ours = Service.objects.filter(serviced_at(depot_ids), pk__in=[each.pk for each in services]).in_bulk()
        services = [each for each in services if each.pk in ours]
    repairs = shop_work_as_seen(shaft.repairs.all(), depot_ids)
    checks = shop_work_as_seen(shaft.balance_checks.all(), depot_ids)

    vehicle = ReportColumn(_("Vehicle"), lambda each: each.vehicle if is_ours(each.vehicle) else _("At another depot"))
    wear = wear_of(shaft)
    sections = [
        tables.particulars(_particulars(shaft)),
        tables.due(shaft.due_states.select_related("vehicle__depot", "installation").order_by(KIND_RANK)),
        _timeline(timeline),
        tables.installations(reversed(installations), vehicle),
        tables.defects(defects_as_seen(Defect.objects.filter(inspection__shaft=shaft), depot_ids)),
        tables.inspections(inspections, vehicle),
        *tables.repairs_and_balance_checks(repairs, checks),
        tables.events(events),
        tables.services(services, vehicle),
    ]
    limit = _("Backlash limit: %(limit)s (%(source)s).")
    notes = [limit % {"limit": text.quantity(wear.limit.value, "mm"), "source": wear.limit.source}, wear_outlook(wear)]
    return ReportContent(_figures(shaft), sections, [backlash_chart(wear)] if wear.points else [], notes)


def _figures(shaft: Shaft) -> list[tuple[str, str]]:
    lesser = Defect.objects.filter(inspection__shaft=shaft, closed_on=None, severity=Severity.LESSER)
    causes = [str(hold.cause.label) for hold in holds_by_shaft([shaft.pk]).get(shaft.pk, [])]
    if lesser.exists():
        causes.append(_("A lesser defect"))
    causes += [hold.get_cause_display() for hold in shaft.holds.all()]
    return [
        (_("State"), str(shaft.state.label)),
        (_("Faults"), ", ".join(dict.fromkeys(causes)) or _("None on record")),
        (_("Distance run"), _run(shaft.distance_km, "km")),
        (_("Hours run"), _run(shaft.hours, "h")),
    ]


def _run(run: Estimate | None, unit: str) -> str:
    if not run:
        return _("unknown")
    amount = text.quantity(run.value, unit)
    return _("about %s") % amount if run.estimated else amount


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


def _timeline(timeline: list[TimelineEntry]) -> ReportSection:
    """The one table that shows in which order the things of one day happened."""
    fields = [
        ReportColumn(_("Date"), "day"),
        ReportColumn(_("What"), "what", share=5),
        ReportColumn(_("Result"), _result, share=3),
        ReportColumn(_("Vehicle"), lambda each: each.vehicle if each.is_ours else _("At another depot"), share=3),
    ]
    return ReportSection(_("Life story"), fields, timeline)


def _result(entry: TimelineEntry) -> object:
    if entry.voided:
        return _("Voided")
    return Outcome(entry.outcome) if entry.outcome else ""
