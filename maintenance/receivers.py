from collections.abc import Collection
from datetime import date
from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext as _

from catalog.signals import products_changed
from core.validation import ConflictError
from fleet.models import Installation, Shaft
from fleet.rules.readings import Logs
from fleet.services.changes import changing
from fleet.signals import fitting_proposed, history_changed, shaft_scrapped, withdrawal_proposed
from maintenance.choices import HoldCause, Severity
from maintenance.models import Defect
from maintenance.queries.condition import faults_of
from maintenance.services import condition, conversions
from maintenance.services.due import refresh_due
from maintenance.services.overtaken import drop_needless_tasks
from maintenance.services.repair_orders import follow_holds
from sizing.models import Conversion
from sizing.signals import conversion_approved, conversion_withdrawn


@receiver(history_changed)
def follow_history(vehicle_ids: Collection[int], logs: Logs, **kwargs: Any) -> None:
    condition.pass_on_inspections(vehicle_ids)
    condition.close_defects(condition.shafts_with_defects(vehicle_ids))
    condition.refresh_holds(vehicle_ids)
    follow_holds(vehicle_ids)
    refresh_due(vehicle_ids, logs)
    drop_needless_tasks(vehicle_ids)


@receiver(products_changed)
def follow_products(product_ids: Collection[int], **kwargs: Any) -> None:
    fitted = Installation.objects.filter(removed_on=None, shaft__product__in=product_ids)
    with changing(fitted.values_list("vehicle", flat=True)):
        pass


@receiver(shaft_scrapped)
def follow_scrapping(shaft: Shaft, **kwargs: Any) -> None:
    condition.close_defects([shaft.pk])


@receiver(fitting_proposed)
def keep_faulty_shafts_off(shaft: Shaft, day: date | None, **kwargs: Any) -> None:
    """An unsafe defect, such as a loose bolt, may be mended in the fitting; it holds the vehicle until it is."""
    for fault in faults_of([shaft.pk]).get(shaft.pk, []):
        if fault.cause != HoldCause.URGENT and (day or date.min) >= fault.since:
            raise ConflictError(_("%(shaft)s cannot be fitted. %(why)s") % {"shaft": shaft, "why": fault.cause.way_out})


@receiver(withdrawal_proposed)
def keep_findings_in_place(installation: Installation, **kwargs: Any) -> None:
    """Striking out a shaft must not be a way to put its vehicle back on the road."""
    found_here = Defect.objects.filter(inspection__shaft=installation.shaft, inspection__vehicle=installation.vehicle)
    if defect := found_here.filter(closed_on=None).exclude(severity=Severity.LESSER).first():
        message = _("%(number)s found a defect on that shaft, on this vehicle. Settle the defect, or void that record.")
        raise ConflictError(message % {"number": defect.inspection.number})


@receiver(conversion_approved)
def order_conversion(conversion: Conversion, **kwargs: Any) -> None:
    conversions.raise_order(conversion)


@receiver(conversion_withdrawn)
def cancel_conversion(conversion: Conversion, **kwargs: Any) -> None:
    conversions.cancel_order(conversion)
