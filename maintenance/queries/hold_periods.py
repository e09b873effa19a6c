"""Puts history through the rules of holds. Callers pass ids that they have scoped."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from django.db.models import Exists, OuterRef

from fleet.models import Installation, Vehicle
from maintenance.choices import HoldCause, Incident
from maintenance.models import VehicleEvent
from maintenance.queries.condition import faults_ever
from maintenance.queries.histories import Histories, stint_of
from maintenance.rules.condition import Fault
from maintenance.rules.history import ShaftHistory
from maintenance.rules.holds import FittedShaft, HoldPeriod, noise_faults, up_to, vehicle_holds
from sizing.models import Conversion
from sizing.queries import failing_since


def hold_periods(vehicle_ids: Collection[int]) -> list[HoldPeriod]:
    """Every time that these vehicles were out of service while in the fleet. Periods may overlap."""
    fitted = defaultdict(list)
    for each in Installation.objects.filter(vehicle__in=vehicle_ids):
        fitted[each.vehicle_id].append(FittedShaft(each.shaft_id, stint_of(each), each.place_given_up))
    shaft_ids = {each.shaft_id for own in fitted.values() for each in own}
    faults, histories = faults_ever(shaft_ids), _histories_with_noise(shaft_ids)

    periods, left_on = list(_driveline_holds(vehicle_ids)), {}
    for pk, layout, day in Vehicle.objects.filter(pk__in=vehicle_ids).values_list("pk", "layout", "left_on"):
        periods += vehicle_holds(layout, fitted[pk], faults, histories)
        left_on[pk] = day
    return list(filter(None, (up_to(period, left_on[period.vehicle_id]) for period in periods)))


def unanswered_noise(shaft_ids: Collection[int]) -> dict[int, Fault]:
    """The shafts that wait for a minor inspection after noise, fitted or not."""
    found = {}
    for pk, history in _histories_with_noise(shaft_ids).items():
        if waiting := [fault for fault in noise_faults(history) if not fault.until]:
            found[pk] = min(waiting, key=lambda fault: fault.since)
    return found


def _histories_with_noise(shaft_ids: Collection[int]) -> dict[int, ShaftHistory]:
    """Of the shafts that have ever been on a vehicle on which noise was ever reported. Few have."""
    noisy = VehicleEvent.objects.filter(vehicle=OuterRef("vehicle"), kind=Incident.NOISE, voided_at=None)
    ids = set(Installation.objects.filter(Exists(noisy), shaft__in=shaft_ids).values_list("shaft", flat=True))
    if not ids:
        return {}
    histories = Histories(ids)
    return {pk: histories.of(pk, received_on=None) for pk in ids}


def _driveline_holds(vehicle_ids: Collection[int]) -> Iterator[HoldPeriod]:
    """A conversion that was started holds its vehicle until it, or a later one, is carried out."""
    started = Conversion.objects.filter(vehicle__in=vehicle_ids).exclude(started_on=None).order_by("-approved_at")
    carried_out = {}
    for vehicle_id, started_on, carried_out_on in started.values_list("vehicle", "started_on", "carried_out_on"):
        if carried_out_on:
            carried_out[vehicle_id] = carried_out_on
        if started_on:
            yield HoldPeriod(vehicle_id, None, HoldCause.CONVERSION, started_on, carried_out.get(vehicle_id))
    for vehicle_id, since in failing_since(vehicle_ids).items():
        yield HoldPeriod(vehicle_id, None, HoldCause.DRIVELINE, since)
