"""How oversight hears of the fleet's changes, and what it adds to the fleet's own list."""

from collections.abc import Collection
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef
from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog.signals import products_changed
from core.validation import ConflictError, refusal
from fleet.models import Installation, Shaft, Vehicle
from fleet.queries.attention import ALERTS, Alert
from fleet.rules.layouts import is_required
from fleet.rules.readings import Logs
from fleet.services.changes import changing
from fleet.signals import (
    departure_proposed,
    duty_class_changed,
    fitting_proposed,
    history_changed,
    removal_proposed,
    shaft_scrapped,
    unfitted_shaft_changed,
    withdrawal_proposed,
)
from maintenance.choices import HoldCause, Outcome, Severity
from maintenance.inspections.queries.hold_periods import holds_by_shaft
from maintenance.inspections.services import condition
from maintenance.inspections.services.credit import credit_repeats
from maintenance.mail.services.outages import note_outages
from maintenance.models import Defect, Hold, Inspection
from maintenance.orders.services import conversions
from maintenance.orders.services.progress import follow_damage, follow_depots
from maintenance.orders.services.settling import drop_needless_tasks, follow_holds
from maintenance.reports.services import trend
from maintenance.schedule.services.due import refresh_due
from maintenance.schedule.services.overrides import keep_former_rule
from sizing.models import Conversion
from sizing.signals import conversion_approved, conversion_withdrawn

ALERTS["out-of-service"] = Alert(
    gettext_lazy("Out of service"), lambda: Exists(Hold.objects.filter(vehicle=OuterRef("pk")))
)


@receiver(history_changed)
def follow_history(vehicle_ids: Collection[int], logs: Logs, **kwargs: Any) -> None:
    follow_depots(vehicle_ids)
    condition.pass_on_inspections(vehicle_ids)
    condition.place_services(vehicle_ids)
    with_defects = condition.shafts_with_defects(vehicle_ids)
    condition.close_defects(with_defects)
    credit_repeats(Installation.objects.filter(vehicle__in=vehicle_ids).values_list("shaft", flat=True))
    condition.refresh_holds(vehicle_ids)
    follow_holds(vehicle_ids)
    refresh_due(vehicle_ids, logs)
    drop_needless_tasks(vehicle_ids)
    follow_damage(with_defects)


@receiver(products_changed)
def follow_products(product_ids: Collection[int], **kwargs: Any) -> None:
    fitted = Installation.objects.filter(removed_on=None, shaft__product__in=product_ids)
    with changing(fitted.values_list("vehicle", flat=True)):
        pass


@receiver(unfitted_shaft_changed)
def follow_unfitted_shaft(shaft: Shaft, **kwargs: Any) -> None:
    condition.close_defects([shaft.pk])
    credit_repeats([shaft.pk])
    follow_damage([shaft.pk])


@receiver(shaft_scrapped)
def follow_scrapping(shaft: Shaft, **kwargs: Any) -> None:
    condition.close_defects([shaft.pk])


@receiver(fitting_proposed)
def keep_faulty_shafts_off(shaft: Shaft, day: date | None, **kwargs: Any) -> None:
    """An unsafe defect, such as a loose bolt, may be mended in the fitting; it holds the vehicle until it is."""
    for fault in holds_by_shaft([shaft.pk]).get(shaft.pk, []):
        if fault.cause != HoldCause.URGENT and (day or date.min) >= fault.since:
            raise ConflictError(_("%(shaft)s cannot be fitted. %(why)s") % {"shaft": shaft, "why": fault.cause.way_out})


@receiver(withdrawal_proposed)
def keep_findings_in_place(installation: Installation, **kwargs: Any) -> None:
    """Striking out a shaft must not be a way to put its vehicle back on the road."""
    found_here = Defect.objects.filter(inspection__shaft=installation.shaft, inspection__vehicle=installation.vehicle)
    if installation.shaft.serial and is_required(
        installation.vehicle.layout, installation.position, installation.piece
    ):
        found_here = found_here.exclude(
            inspection__particulars__serial=None
        )  # These go back to the unidentified shaft.
    if defect := found_here.filter(closed_on=None).exclude(severity=Severity.LESSER).first():
        message = _("%(number)s found a defect on that shaft, on this vehicle. Settle the defect, or void that record.")
        raise ConflictError(message % {"number": defect.inspection.number})


@receiver(removal_proposed)
def keep_defects_with_their_shaft(installation: Installation, day: date, **kwargs: Any) -> None:
    """One of the two dates is wrong, and only a person can tell whether the defect is this shaft's or the spare's."""
    later = Inspection.objects.filter(shaft=installation.shaft, vehicle=installation.vehicle, voided_at=None)
    later = later.filter(date__gt=day, date__lte=installation.removed_on or date.max, outcome=Outcome.FAIL)
    if found := later.first():
        message = _(
            "%(number)s found a defect on the old shaft on %(day)s, so it was still fitted then. "
            "Choose that day or a later one, or correct that inspection first."
        )
        raise refusal("removed_on", message, number=found.number, day=found.date)


@receiver(departure_proposed)
def keep_work_before_departure(vehicle: Vehicle, day: date, **kwargs: Any) -> None:
    for records in (vehicle.inspections.all(), vehicle.services.filter(is_starting_point=False), vehicle.events.all()):
        if later := records.filter(date__gt=day, voided_at=None).first():
            message = _("It was still in the fleet on %(day)s: %(record)s. Choose a later day, or correct that record.")
            raise refusal("left_on", message, day=later.date, record=later)


@receiver(conversion_approved)
def order_conversion(conversion: Conversion, **kwargs: Any) -> None:
    conversions.raise_order(conversion)


@receiver(conversion_withdrawn)
def cancel_conversion(conversion: Conversion, **kwargs: Any) -> None:
    conversions.cancel_order(conversion)


@receiver(history_changed)
def outdate_trend(vehicle_ids: Collection[int], **kwargs: Any) -> None:
    trend.mark_stale(vehicle_ids)


@receiver(duty_class_changed)
def keep_former_class(vehicle: Vehicle, former: str, **kwargs: Any) -> None:
    keep_former_rule({"vehicle": vehicle, "kind": ""}, {"former_class": former}, {"former_class": vehicle.duty_class})


@receiver(history_changed)
def follow_outages(vehicle_ids: Collection[int], **kwargs: Any) -> None:
    note_outages(vehicle_ids)
