"""A balance run, judged by the limit of that shaft's maker."""

import math
from collections.abc import Sequence

from django.utils.translation import gettext as _

from catalog import reference
from catalog.choices import DutyClass
from catalog.rules import balance
from catalog.rules.ranges import LENGTH, Range
from catalog.wording import refusing
from core.units.text import quantity
from core.validation import check_choice, fields_renamed, refusal
from fleet.models import Shaft
from maintenance.choices import Purpose
from maintenance.models import BalanceCheck

_SLOWEST_VEHICLE_RPM = 1500  # Klein 3.2
_LONGEST_MM, _HEAVIEST_VEHICLE_KG = 4000, 200


def judge_balance(
    shaft: Shaft,
    *,
    purpose: str,
    rpm: float,
    residuals: Sequence[float],
    service_rpm: float,
    unit: str = "g",
    mass_kg: float | None = None,
    length_mm: float | None = None,
    tube_mm: float | None = None,
) -> BalanceCheck:
    """Returns an unsaved check with its verdict. A mass or a tube that is not given comes from the catalogue."""
    check_choice("purpose", purpose, Purpose.values)
    check_service_speed(shaft, service_rpm)
    with refusing():
        service_speeds(shaft).check("rpm", rpm)
    if tube_mm is None and shaft.product:
        tube_mm = shaft.product.tube_mm
    if tube_mm is None:
        raise refusal("tube_mm", _("The catalogue does not give this shaft's tube. Measure it."))
    if len(residuals) < 2:
        raise refusal("residuals", _("Give the residual of each plane. A shaft has at least two."))
    grade = reference.balance_grade(shaft.maker_code, purpose, industrial=_is_industrial(shaft))
    with fields_renamed(residual_g="residuals"), refusing():
        LENGTH.check("length_mm", length_mm)
        mass_kg, mass_source = (mass_kg, _("Weighed")) if mass_kg is not None else _catalogue_mass(shaft, length_mm)
        run = {"mass_kg": mass_kg, "rpm": rpm, "tube_mm": tube_mm}
        found = balance.judge(grade, **run, service_rpm=service_rpm, residuals=residuals, unit=unit)
    return BalanceCheck(
        shaft=shaft,
        purpose=purpose,
        **run,
        service_rpm=service_rpm,
        mass_source=mass_source,
        residual_g=list(found.residual_g),
        limit_g=found.limit_g,
        grade=str(grade),
        source=grade.source,
        outcome=found.verdict,
    )


def service_speeds(shaft: Shaft) -> Range:
    return balance.service_speeds(industrial=_is_industrial(shaft))


def check_service_speed(shaft: Shaft, service_rpm: float | None) -> None:
    """Refuses an impossible speed. Too low a one would widen the limits of unbalance and of a flange's run-out."""
    if service_rpm is not None:
        with refusing():
            service_speeds(shaft).check("service_rpm", service_rpm)


def query_implausible(check: BalanceCheck) -> None:
    """Refuses figures that need confirming. A slipped digit in a speed or a mass would widen the limit tenfold."""
    shaft, on_the_road = check.shaft, not _is_industrial(check.shaft)
    heaviest = shaft.product.mass_at(_LONGEST_MM) if shaft.product else None
    if on_the_road and check.service_rpm < _SLOWEST_VEHICLE_RPM:
        raise refusal("service_rpm", _("A vehicle's shaft seldom runs so slowly. Correct it, or confirm it."))
    if check.mass_kg > (heaviest or (_HEAVIEST_VEHICLE_KG if on_the_road else math.inf)):
        raise refusal("mass_kg", _("That is very heavy for this shaft. Correct it, or confirm it."))
    if max(check.residual_g) > 20 * check.limit_g:
        raise refusal("residuals", _("This is over 20 times the limit. Check its unit, or confirm it."))


def top_speed(shaft: Shaft) -> float | None:
    """The top service speed that was last given for it. Older records can hold one that is impossible."""
    valid = {"voided_at": None, "service_rpm__gte": service_speeds(shaft).least}
    given = [*shaft.balance_checks.filter(**valid)[:1], *shaft.inspections.filter(**valid)[:1]]
    latest = max(given, key=lambda each: each.when, default=None)
    return getattr(latest, "service_rpm", None)


def _is_industrial(shaft: Shaft) -> bool:
    installation = shaft.installations.select_related("vehicle").last()
    return installation is not None and installation.vehicle.duty_class == DutyClass.INDUSTRIAL


def _catalogue_mass(shaft: Shaft, length_mm: float | None) -> tuple[float, str]:
    if length_mm is None:
        raise refusal("mass_kg", _("Give the weighed mass, or the shaft's length."))
    mass_kg = shaft.product.mass_at(length_mm) if shaft.product else None
    if not shaft.product or mass_kg is None:
        raise refusal("mass_kg", _("The catalogue does not give this shaft's mass. Weigh it."))
    return mass_kg, f"{shaft.product.source}; {quantity(length_mm, 'mm')}"
