"""Fitting, removing and moving shafts.

Values go by the names of the shaft file: `position`, `piece`, `installed_on`, `installed_km`,
`installed_hours`, `removed_on`, `removed_km` and `removed_hours`; and `bolt_torque_nm` and `place_given_up`.
"""

from datetime import date
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission
from core.units import text
from core.validation import ConflictError, check_choice, check_past, check_reason, fields_renamed, refusal
from fleet.choices import Position, ReadingSource
from fleet.models import Depot, Installation, Reading, Shaft, Vehicle
from fleet.rules.layouts import is_required
from fleet.services.changes import changing_shaft
from fleet.services.corrections import require_corrector
from fleet.services.depots import own_depot
from fleet.services.readings import meter_values, record_reading, release_reading
from fleet.services.unidentified import make_room, settle_unidentified
from fleet.signals import fitting_proposed, removal_proposed, withdrawal_proposed

_ENDS = ("installed", "removed")


def fit_shaft(actor: Actor, shaft: Shaft, vehicle: Vehicle, *, swap: bool = False, **values: Any) -> Installation:
    """Fit a shaft. With `swap`, the one that is in its place comes off on the same day, at the same meter values."""
    with changing_shaft(actor, Permission.HANDLE_SHAFTS, shaft, vehicle) as shaft:
        if shaft.serial is None:
            raise ConflictError(_("Identify this shaft first: only one with a serial can be fitted elsewhere."))
        if not values.get("removed_on"):
            fitting_proposed.send(sender=Shaft, shaft=shaft, day=values.get("installed_on"))
        installation = Installation(shaft=shaft, vehicle=vehicle)
        place = {name: values.get(name, getattr(installation, name)) for name in ("position", "piece")}
        occupant = vehicle.installations.filter(removed_on=None, **place).first()
        if swap and occupant and values.get("installed_on"):
            _swap_out(actor, occupant, values)
        _save(actor, "fitted", installation, values)
    return installation


def remove_shaft(
    actor: Actor,
    shaft: Shaft,
    *,
    removed_on: date,
    depot: Depot | None = None,
    place_given_up: bool = False,
    **meters: float | None,
) -> Installation:
    """Take a shaft off its vehicle. It goes into store at `depot`, by default the vehicle's."""
    with changing_shaft(actor, Permission.HANDLE_SHAFTS, shaft) as shaft:
        installation = shaft.installation
        if not installation:
            raise ConflictError(_("This shaft is not fitted."))
        _save(actor, "removed", installation, {"removed_on": removed_on, "place_given_up": place_given_up, **meters})
        if depot and shaft.serial:
            audit.save(actor, "stored", shaft, {"depot": own_depot(actor, depot)})
    return installation


def move_shaft(
    actor: Actor,
    shaft: Shaft,
    vehicle: Vehicle,
    *,
    installed_on: date,
    removed_km: float | None = None,
    removed_hours: float | None = None,
    **fitting: Any,
) -> Installation:
    """Remove the shaft and fit it elsewhere on one day."""
    with changing_shaft(actor, Permission.HANDLE_SHAFTS, shaft, vehicle) as shaft:
        with fields_renamed(removed_on="installed_on"):
            remove_shaft(actor, shaft, removed_on=installed_on, removed_km=removed_km, removed_hours=removed_hours)
        return fit_shaft(actor, shaft, vehicle, installed_on=installed_on, **fitting)


def correct_installation(actor: Actor, installation: Installation, **values: Any) -> Installation:
    require_corrector(actor, installation)
    with changing_shaft(actor, Permission.HANDLE_SHAFTS, installation.shaft, installation.vehicle) as shaft:
        installation = _still_recorded(shaft, installation)
        if shaft.serial is None:
            _check_unidentified_is_unmoved(installation, values)
        _save(actor, "corrected", installation, values)
    return installation


def withdraw_installation(actor: Actor, installation: Installation, *, reason: str, void_reading: bool = False) -> None:
    """Delete a fitting that never happened. With `void_reading`, the readings that came with it are voided."""
    require_corrector(actor, installation, ["fitted"])
    with changing_shaft(actor, Permission.HANDLE_SHAFTS, installation.shaft, installation.vehicle) as shaft:
        check_reason(reason)
        if shaft.serial is None:
            raise ConflictError(
                _("An unidentified shaft follows the vehicle's layout. Change that, or remove the shaft.")
            )
        installation = _still_recorded(shaft, installation)
        withdrawal_proposed.send(sender=Installation, installation=installation)
        dates = {"installed_on": installation.installed_on, "removed_on": installation.removed_on}
        audit.record(actor, "deleted", installation, reason=reason, **dates, **installation.meter_values())
        installation.delete()
        if void_reading:
            release_reading(actor, installation.installed_reading, reason, is_wrong=True)
            release_reading(actor, installation.removed_reading, reason, is_wrong=True)
        settle_unidentified(actor, installation.vehicle)
        _update_depot(shaft, installation.vehicle)


def _swap_out(actor: Actor, occupant: Installation, fitting: dict[str, Any]) -> None:
    names = {"removed_on": "installed_on", "removed_km": "installed_km", "removed_hours": "installed_hours"}
    removal: dict[str, Any] = {name: fitting.get(at_fitting) for name, at_fitting in names.items()}
    with fields_renamed(**names):
        if occupant.shaft.serial:
            remove_shaft(actor, occupant.shaft, **removal)
        else:  # `make_room` takes it out, so that it comes back if the fitting is withdrawn.
            removal_proposed.send(sender=Installation, installation=occupant, day=fitting["installed_on"])


def _still_recorded(shaft: Shaft, installation: Installation) -> Installation:
    if current := shaft.installations.filter(pk=installation.pk).first():
        return current
    raise ConflictError(_("This fitting has been withdrawn."))


def _save(actor: Actor, action: str, installation: Installation, values: dict[str, Any]) -> None:
    """Check and store an installation, its readings, and what follows for unidentified shafts and the store."""
    values = installation.meter_values() | values
    names = ("position", "piece", "installed_on", "removed_on")
    proposed = Installation(
        pk=installation.pk,
        shaft=installation.shaft,
        vehicle=installation.vehicle,
        **{name: values.get(name, getattr(installation, name)) for name in names},
    )
    _check_dates(proposed)
    _check_overlaps(proposed)
    if not proposed.removed_on:
        values["place_given_up"] = False
    elif installation.pk and proposed.removed_on != installation.removed_on:
        removal_proposed.send(sender=Installation, installation=installation, day=proposed.removed_on)
    if values.get("place_given_up") and is_required(proposed.vehicle.layout, proposed.position, proposed.piece):
        raise refusal("place_given_up", _("The vehicle's layout needs a shaft there. Fit one, or change the layout."))

    former = {end: getattr(installation, f"{end}_reading") for end in _ENDS}
    for end in _ENDS:
        km, hours = values.pop(f"{end}_km"), values.pop(f"{end}_hours")
        values[f"{end}_reading"] = _reading_at(actor, proposed, end, km, hours, former[end])
    if installation.shaft.serial:
        make_room(actor, proposed)
    audit.save(actor, action, installation, values)
    settle_unidentified(actor, installation.vehicle)
    for reading in former.values():
        release_reading(actor, reading, _("Its fitting or removal was corrected."))
    _update_depot(installation.shaft, installation.vehicle)


def _reading_at(
    actor: Actor, installation: Installation, end: str, km: float | None, hours: float | None, former: Reading | None
) -> Reading | None:
    """The reading for the fitting or the removal: the former one if nothing has changed, or else a new one."""
    day = getattr(installation, f"{end}_on")
    with fields_renamed(odometer_km=f"{end}_km", hours=f"{end}_hours", date=f"{end}_on"):
        values = meter_values(km, hours)
        if not values:
            return None
        if day is None:
            raise refusal("date", _("A meter value needs its date."))
        if former and not former.voided_at and (former.date, former.values) == (day, values):
            return former
        by_field: dict[str, Any] = {meter.field: value for meter, value in values.items()}
        return record_reading(actor, installation.vehicle, date=day, source=ReadingSource.INSTALLATION, **by_field)


def _check_dates(installation: Installation) -> None:
    vehicle, shaft = installation.vehicle, installation.shaft
    start, end = installation.installed_on, installation.removed_on
    check_choice("position", installation.position, Position.values)
    check_past("installed_on", start, vehicle.today)
    check_past("removed_on", end, vehicle.today)
    if start and end and end < start:
        raise refusal("removed_on", _("The removal (%(end)s) is before the fitting (%(start)s)."), start=start, end=end)
    if shaft.scrapped_on and (end or date.max) > shaft.scrapped_on:
        raise refusal("installed_on", _("This shaft was scrapped on %(day)s."), day=shaft.scrapped_on)
    if start and vehicle.left_on and start > vehicle.left_on:
        raise refusal("installed_on", _("This vehicle left the fleet on %(day)s."), day=vehicle.left_on)


def _check_overlaps(installation: Installation) -> None:
    meanwhile = Installation.objects.exclude(pk=installation.pk).filter(
        Q(removed_on=None) | Q(removed_on__gt=installation.installed_on or date.min),
        Q(installed_on=None) | Q(installed_on__lt=installation.removed_on or date.max),
    )
    if other := meanwhile.filter(shaft=installation.shaft).first():
        message = _("This shaft is recorded at another place %(period)s.")
        raise refusal("installed_on", message, period=_period(other))
    place = {"vehicle": installation.vehicle, "position": installation.position, "piece": installation.piece}
    if other := meanwhile.filter(shaft__serial__isnull=False, **place).first():
        message = _("Shaft %(serial)s is in that place %(period)s. Record its removal, or choose another piece.")
        raise refusal("position", message, serial=other.shaft, period=_period(other))


def _check_unidentified_is_unmoved(installation: Installation, values: dict[str, Any]) -> None:
    for name in ("installed_on", "position", "piece"):
        if values.get(name, getattr(installation, name)) != getattr(installation, name):
            raise refusal(name, _("Identify this shaft first."))


def _period(installation: Installation) -> str:
    start = text.day(installation.installed_on) if installation.installed_on else _("an unknown day")
    if installation.removed_on:
        return _("from %(start)s to %(end)s") % {"start": start, "end": text.day(installation.removed_on)}
    return _("since %(start)s") % {"start": start}


def _update_depot(shaft: Shaft, vehicle: Vehicle) -> None:
    """A shaft has a depot of its own only while it is off a vehicle."""
    is_fitted = Installation.objects.filter(shaft=shaft, removed_on=None).exists()
    shaft.depot = None if is_fitted or not shaft.serial else shaft.depot or vehicle.depot
    shaft.save(update_fields=["depot"])
