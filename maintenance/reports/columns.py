"""The tables behind the overview, and those of reliability and reports."""

from typing import Any

from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from core.pages.cells import Badge, Link, Noted, to_plain
from core.pages.lists import Column
from core.units import notation
from core.units.text import quantity
from maintenance.models.reports import Report
from maintenance.reports.queries.reliability import ReliabilityGroup
from maintenance.reports.rules.compliance import VehicleStatus
from maintenance.reports.rules.reliability import FEW_SHAFTS, PER_KM, Rates

GROUNDS = {
    "is_out_of_service": _("It must not run"),
    "has_overdue": _("A limit is passed"),
    "has_no_record": _("A task has no record to count from"),
    "has_no_reading": _("A limit has no meter reading"),
    "lacks_a_shaft": _("A shaft is missing"),
}


def _grounds(vehicle: Any) -> str:
    return "; ".join(str(label) for name, label in GROUNDS.items() if getattr(vehicle, name))


def _tasks(vehicle: Any) -> Link:
    return Link(gettext("Tasks"), reverse("due", query={"vehicle": vehicle.fleet_number}))


def _of_vehicle(prefix: str = "") -> list[Column]:
    lookup = prefix.replace(".", "__")
    return [
        Column(_("Depot"), f"{prefix}depot", sort=f"{lookup}depot__key"),
        Column(_("Operator"), f"{prefix}operator", sort=f"{lookup}operator"),
        Column(_("Duty class"), f"{prefix}get_duty_class_display", sort=f"{lookup}duty_class"),
    ]


def _status(row: Any) -> Badge:
    status = VehicleStatus(row.standing)
    return Badge(status.label, "fail" if status == VehicleStatus.OUT_OF_SERVICE else status.value)


def _wear(installation: Any) -> Badge:
    is_past = installation.backlash_mm > installation.limit_mm
    return Badge(_("Past the limit"), "fail") if is_past else Badge(_("Near"), "warn")


_STATUS = Column(_("Standing"), _status, sort="standing")
_VEHICLE = Column(_("Vehicle"), "vehicle", sort="vehicle__key")

VEHICLE_STATUSES = [
    _STATUS,
    Column(_("Vehicle"), lambda vehicle: vehicle, sort="key"),
    *_of_vehicle(),
    Column(_("Why"), _grounds),
    Column("", _tasks),
]
PAST_STATUSES = [Column(_("Date"), "day", sort="day"), _STATUS, _VEHICLE, *_of_vehicle("vehicle.")]
WORN_SHAFTS = [
    Column(_("State"), _wear),
    Column(_("Shaft"), "shaft", sort="shaft__key"),
    _VEHICLE,
    Column(_("Position"), "place"),
    Column(_("Backlash"), "backlash_mm", sort="backlash_mm", unit="mm"),
    Column(_("Limit"), "limit_mm", unit="mm"),
    Column(_("Measured"), "measured_on", sort="measured_on"),
    Column(_("Depot"), "vehicle.depot", sort="vehicle__depot__key"),
]


def _rate(rate: float | None, shafts: int, km: float, digits: int = 3) -> object:
    if rate is None:
        return gettext("unknown")
    words = {"count": shafts, "run": quantity(km, "km")}
    note = ngettext("%(count)d shaft, %(run)s", "%(count)d shafts, %(run)s", shafts) % words
    return Noted(round(rate, digits), gettext("%s: too few") % note if shafts < FEW_SHAFTS else note)


def defect_rate(rates: Rates) -> object:
    return _rate(rates.defect_rate, rates.inspected, rates.inspected_km)


def repair_rate(rates: Rates) -> object:
    return _rate(rates.repair_rate, rates.shafts, rates.km)


def cost_rate(rates: Rates) -> object:
    return _rate(rates.cost_rate, rates.costed, rates.costed_km, 2)


def _shafts(group: ReliabilityGroup) -> object:
    left_out = group.rates.left_out
    return Noted(group.rates.shafts, gettext("%d left out") % left_out) if left_out else group.rates.shafts


def _distance(group: ReliabilityGroup) -> object:
    """Where every shaft is left out, nothing was measured, which is not the same as no distance."""
    return round(group.rates.km) if group.rates.shafts else gettext("unknown")


def _defects(group: ReliabilityGroup) -> object:
    return group.rates.defects if group.rates.defects or group.rates.shafts else gettext("unknown")


def total_cost(rates: Rates) -> object:
    if rates.cost is None:
        return gettext("unknown")
    cost = f"{rates.cost:,.2f}"
    return Noted(cost, gettext("%s not in the rate") % f"{rates.cost_left_out:,.2f}") if rates.cost_left_out else cost


def _exported_cost(group: ReliabilityGroup) -> object:
    return gettext("unknown") if group.rates.cost is None else group.rates.cost


def reliability_columns(name: str, *, for_export: bool = False) -> list[Column]:
    """The columns of a reliability table. An export has no notes under its cells, so it gets more columns."""
    per = quantity(notation.current().unit.to_km(PER_KM), "km")
    columns = [
        Column(name, "name"),
        Column(_("Shafts"), _shafts, unit=""),
        Column(_("Distance"), _distance, unit="km"),
        Column(_("Defects"), _defects, unit=""),
        Column(gettext("Defects per %s") % per, lambda group: defect_rate(group.rates), unit=""),
        Column(_("Repairs"), "rates.repairs", unit=""),
        Column(gettext("Repairs per %s") % per, lambda group: repair_rate(group.rates), unit=""),
        Column(_("Cost"), _exported_cost if for_export else lambda group: to_plain(total_cost(group.rates)), unit=""),
        Column(gettext("Cost per %s") % per, lambda group: cost_rate(group.rates), unit=""),
    ]
    from_notes = [
        Column(_("Shafts inspected"), "rates.inspected", unit=""),
        Column(_("Distance of those inspected"), lambda group: round(group.rates.inspected_km), unit="km"),
        Column(_("Shafts with a known cost"), "rates.costed", unit=""),
        Column(_("Distance of those with a known cost"), lambda group: round(group.rates.costed_km), unit="km"),
        Column(_("Shafts left out"), "rates.left_out", unit=""),
        Column(_("Cost not in the rate"), "rates.cost_left_out", unit=""),
    ]
    return [Column(_("By"), "by.label"), *columns, *from_notes] if for_export else columns


def _files(report: Report) -> list[Link]:
    return [Link(kind.upper(), reverse(f"report-{kind}", args=[report.pk])) for kind in ("pdf", "xlsx")]


REPORTS = [
    Column(_("Report"), lambda report: Link(report.get_kind_display(), report.get_absolute_url()), sort="kind"),
    Column(_("Of"), "subject", sort="subject"),
    Column(_("Period"), "period", sort="since"),
    Column(_("Made"), "made_at", sort="made_at"),
    Column(_("By"), "made_by", sort="made_by"),
    Column(_("Changes"), "changes", sort="changes", unit=""),
    Column("", _files),
]
