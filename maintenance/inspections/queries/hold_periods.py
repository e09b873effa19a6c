"""Works out holds from history. Callers limit the ids to the user's depots."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date

from django.db.models import Case, Exists, OuterRef, QuerySet, When

from core.accounts.permissions import Actor
from fleet import queries as fleet
from fleet.models import Installation, Shaft, Vehicle
from maintenance.choices import Closure, HoldCause, Incident, Outcome
from maintenance.inspections.rules.holds import (
    BalanceCheckFacts,
    FittedShaft,
    HoldPeriod,
    ShaftHold,
    noise_holds,
    past_shaft_holds,
    shaft_holds,
    up_to,
    vehicle_holds,
)
from maintenance.models import BalanceCheck, ConversionPart, Defect, Repair, VehicleEvent
from maintenance.schedule.queries.histories import Histories, installation_facts
from maintenance.schedule.rules.history import ShaftHistory
from sizing.models import Conversion
from sizing.queries import failing_since


def hold_periods(vehicle_ids: Collection[int]) -> list[HoldPeriod]:
    """Every time that these vehicles were out of service while in the fleet. Periods may overlap."""
    fitted, shaft_ids = defaultdict(list), set()
    for each in Installation.objects.filter(vehicle__in=vehicle_ids):
        shaft_ids.add(each.shaft_id)
        fitted[each.vehicle_id].append(FittedShaft(each.shaft_id, installation_facts(each), each.place_given_up))
    holds, histories = all_holds_by_shaft(shaft_ids), _histories_with_noise(shaft_ids)

    periods, left_on = list(_driveline_holds(vehicle_ids)), {}
    for pk, layout, day in Vehicle.objects.filter(pk__in=vehicle_ids).values_list("pk", "layout", "left_on"):
        periods += vehicle_holds(layout, fitted[pk], holds, histories)
        left_on[pk] = day
    in_the_fleet = (up_to(period, left_on[period.vehicle_id]) for period in periods)
    return [period for period in in_the_fleet if period]


def unanswered_noise(shaft_ids: Collection[int]) -> dict[int, ShaftHold]:
    """The shafts that wait for a minor inspection after noise, fitted or not."""
    found = {}
    for pk, history in _histories_with_noise(shaft_ids).items():
        if waiting := [hold for hold in noise_holds(history) if not hold.until]:
            found[pk] = min(waiting, key=lambda hold: hold.since)
    return found


def _histories_with_noise(shaft_ids: Collection[int]) -> dict[int, ShaftHistory]:
    """The histories of those few shafts that have been on a vehicle on which noise was ever reported."""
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


def holds_by_shaft(shaft_ids: Collection[int]) -> dict[int, list[ShaftHold]]:
    """What keeps these shafts from running now. A sound shaft has no entry."""
    found = {}
    for pk, holds in all_holds_by_shaft(shaft_ids).items():
        if present := [hold for hold in holds if not hold.until]:
            found[pk] = present
    return found


def all_holds_by_shaft(shaft_ids: Collection[int]) -> dict[int, list[ShaftHold]]:
    """Each shaft's present holds, worst first, and then those that have ended."""
    still_open, closed, repairs, checks = defaultdict(list), defaultdict(list), defaultdict(list), defaultdict(list)
    defects = Defect.objects.filter(inspection__shaft__in=shaft_ids).exclude(closure=Closure.VOIDED).order_by()
    rows = defects.values_list("inspection__shaft", "severity", "inspection__date", "closed_on")
    for shaft_id, severity, found_on, closed_on in rows:
        if closed_on:
            closed[shaft_id].append((severity, found_on, closed_on))
        else:
            still_open[shaft_id].append((severity, found_on))
    for repair in Repair.objects.filter(shaft__in=shaft_ids, voided_at=None):
        repairs[repair.shaft_id].append(repair.when)
    for check in BalanceCheck.objects.filter(shaft__in=shaft_ids, voided_at=None):
        checks[check.shaft_id].append(BalanceCheckFacts(check.when, check.purpose, check.outcome != Outcome.FAIL))
    made_to_order = _without_their_balancing(shaft_ids, checks)
    return {
        pk: shaft_holds(still_open[pk], repairs[pk], checks[pk], made_to_order.get(pk))
        + past_shaft_holds(closed[pk], repairs[pk], checks[pk])
        for pk in {*still_open, *closed, *repairs, *checks, *made_to_order}
    }


def _without_their_balancing(shaft_ids: Collection[int], checks: dict[int, list[BalanceCheckFacts]]) -> dict[int, date]:
    """Shafts that a conversion fitted on the strength of a check that has since been voided, each with that day."""
    fitted = ConversionPart.objects.filter(shaft__in=shaft_ids, order__done_on__isnull=False)
    return {
        shaft: done_on
        for shaft, ordered_at, done_on in fitted.values_list("shaft", "order__created_at", "order__done_on")
        if done_on and not any(each.is_good and each.when.entered_at >= ordered_at for each in checks.get(shaft, ()))
    }


def spares(actor: Actor, like: Shaft) -> QuerySet[Shaft]:
    """The shafts in store that may run, those of the same product first."""
    stored = fleet.stored(fleet.shafts(actor))
    ids = list(stored.values_list("pk", flat=True))
    sound = stored.exclude(pk__in=[*holds_by_shaft(ids), *unanswered_noise(ids)])
    return sound.order_by(Case(When(product=like.product, then=0), default=1), "key")
