"""Offsets, for a feed that counts from its own zero. The feed's values stay stored as they were sent."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission
from core.units.text import quantity
from core.validation import ConflictError, check_choice, check_past, refusal
from fleet.choices import NOT_ENTERED, Meter, ReadingVerdict
from fleet.models import FeedOffset, Vehicle
from fleet.queries.meters import feed_names, max_per_day, meter_logs
from fleet.rules.precedence import lies_far_below
from fleet.rules.readings import MeterLog
from fleet.services.changes import changing_vehicle
from fleet.services.readings import entered_value
from fleet.services.review import check_rulings_agree


def add_offset(actor: Actor, vehicle: Vehicle, *, feed: str, meter: str, since: date, offset: float) -> FeedOffset:
    """Record an offset. Giving the same one again changes nothing."""
    with changing_vehicle(actor, Permission.RULE_ON_READINGS, vehicle) as vehicle:
        check_choice("meter", meter, Meter.values)
        known = feed_names(vehicle)
        if feed not in known:
            message = _("No feed of that name has sent this vehicle's meters. These have: %(known)s.")
            raise refusal("feed", message, known=", ".join(known) or _("none"))
        values = {"feed": feed, "meter": meter, "since": since, "offset": _checked(Meter(meter), offset)}
        if same := vehicle.feed_offsets.filter(**values).first():
            return same
        record = FeedOffset(vehicle=vehicle, feed=feed, meter=meter)
        _save(actor, "added", record, values)
    return record


def correct_offset(
    actor: Actor, record: FeedOffset, *, since: date | None = None, offset: float | None = None
) -> FeedOffset:
    with changing_vehicle(actor, Permission.RULE_ON_READINGS, record.vehicle) as vehicle:
        current = vehicle.feed_offsets.filter(pk=record.pk).first()
        if not current:
            raise ConflictError(_("This offset has been removed."))
        offset = current.offset if offset is None else _checked(Meter(current.meter), offset)
        _save(actor, "corrected", current, {"since": since or current.since, "offset": offset})
    return current


def remove_offset(actor: Actor, record: FeedOffset) -> None:
    with changing_vehicle(actor, Permission.RULE_ON_READINGS, record.vehicle) as vehicle:
        if current := vehicle.feed_offsets.filter(pk=record.pk).first():
            audit.record(actor, "deleted", current, offset=current.offset)
            current.delete()
            check_rulings_agree(vehicle)


def import_offset(actor: Actor, vehicle: Vehicle, *, feed: str, meter: Meter, since: date, offset: float) -> bool:
    """Add an offset from an exported file, whose readings are not stored yet. One that is stored already stays."""
    with changing_vehicle(actor, Permission.RULE_ON_READINGS, vehicle) as vehicle:
        check_past("since", since, vehicle.today)
        place = {"feed": feed, "meter": meter, "since": since}
        if vehicle.feed_offsets.filter(**place).exists():
            return False
        return audit.save(actor, "added", FeedOffset(vehicle=vehicle), {**place, "offset": _checked(meter, offset)})


def _checked(meter: Meter, offset: float) -> float:
    # An offset is negative for a tracker that has brought a count from another vehicle.
    size = entered_value(meter, "offset", abs(offset))
    return size if offset >= 0 else -size


def _save(actor: Actor, action: str, record: FeedOffset, values: dict[str, Any]) -> None:
    vehicle, meter = record.vehicle, Meter(record.meter)
    check_past("since", values["since"], vehicle.today)
    if vehicle.feed_offsets.filter(feed=record.feed, meter=meter, since=values["since"]).exclude(pk=record.pk):
        raise refusal("since", _("This feed already has an offset from that day. Correct that one."))
    before = meter_logs([vehicle.pk])[vehicle.pk, meter]
    audit.save(actor, action, record, values)
    _check_effect(record, before, meter_logs([vehicle.pk])[vehicle.pk, meter])
    check_rulings_agree(vehicle)


def _check_effect(record: FeedOffset, before: MeterLog, after: MeterLog) -> None:
    """Refuse an offset that takes a value below zero, or displaces a reading that a person entered.

    A slip in an offset would move every value of the feed, and together they would outvote the true readings.
    """
    meter = Meter(record.meter)
    for reading in record.vehicle.readings.filter(voided_at=None).exclude(**{meter.field: None}):
        shown = reading.values[meter]
        named = {"shown": quantity(shown, meter.unit), "day": reading.date}
        if shown + after.feed_offsets.get(reading.pk, 0) < 0:
            raise refusal("offset", _("This would take %(shown)s, sent on %(day)s, below zero."), **named)
        point = before.believed.get(reading.pk)
        is_entered = reading.source not in NOT_ENTERED
        is_displaced = is_entered and after.verdict(reading.pk) == ReadingVerdict.HELD
        if point and is_displaced and lies_far_below(point, after.points, max_per_day(meter)):
            message = _("This does not fit %(shown)s, read on %(day)s. If that reading is wrong, correct it first.")
            raise refusal("offset", message, **named)
