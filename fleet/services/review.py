"""Reviewing readings: accepting, rejecting, correcting and voiding them, and recording a replaced meter."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from core import audit
from core.accounts.permissions import Actor, Permission
from core.units.text import quantity
from core.validation import ConflictError, check_choice, check_past, check_reason, refusal
from fleet.choices import FEED_SOURCES, Meter, ReadingSource, ReadingVerdict, Ruling
from fleet.models import MeterReplacement, Reading, Vehicle
from fleet.models.readings import counted
from fleet.queries.meters import max_per_day, meter_logs
from fleet.rules.consistency import Point, is_possible
from fleet.services.changes import changing_vehicle
from fleet.services.readings import entered_value, meter_values


def rule_on_reading(actor: Actor, reading: Reading, *, meter: str, ruling: str) -> Reading:
    """Accept or reject one meter's value for good. An empty ruling hands it back to the filter."""
    with _reviewing(actor, reading) as reading:
        check_choice("meter", meter, reading.values)
        if ruling:
            check_choice("ruling", ruling, Ruling.values)
        audit.save(actor, ruling or "ruling withdrawn", reading, {f"{meter}_ruling": ruling})
    return reading


def correct_reading(
    actor: Actor, reading: Reading, *, reason: str, odometer_km: float | None = None, hours: float | None = None
) -> Reading:
    """Replace both values. The row keeps its id, so whatever refers to it follows; a voided copy keeps the old."""
    with _reviewing(actor, reading) as reading:
        check_reason(reason)
        values = meter_values(odometer_km, hours)
        if not values:
            raise refusal("odometer_km", _("Enter the odometer, the hours or both, or void the reading."))
        if values == reading.values:
            raise refusal("odometer_km", _("These are the values that are already recorded."))
        old = Reading(
            vehicle=reading.vehicle, date=reading.date, source=reading.source, feed=reading.feed, corrected_by=reading
        )
        old.odometer_km, old.hours = reading.odometer_km, reading.hours
        audit.save(actor, "voided", old, {"voided_at": timezone.now(), "void_reason": reason})
        changes: dict[str, float | str | None] = {}
        for meter in Meter:
            if values.get(meter) != reading.values.get(meter):
                changes |= {meter.field: values.get(meter), f"{meter}_ruling": ""}
        # While one of its values is still the feed's, it stays the feed's reading, and keeps the feed's offset.
        if reading.source in FEED_SOURCES and not values.items() & reading.values.items():
            changes |= {"source": ReadingSource.TYPED, "feed": ""}
        audit.save(actor, "corrected", reading, changes, reason=reason)
    return reading


def void_reading(actor: Actor, reading: Reading, *, reason: str) -> Reading:
    with _reviewing(actor, reading) as reading:
        check_reason(reason)
        audit.save(actor, "voided", reading, {"voided_at": timezone.now(), "void_reason": reason})
    return reading


def replace_meter(
    actor: Actor, vehicle: Vehicle, *, meter: str, date: date, old_value: float, new_value: float
) -> MeterReplacement:
    with changing_vehicle(actor, Permission.RULE_ON_READINGS, vehicle) as vehicle:
        check_choice("meter", meter, Meter.values)
        check_past("date", date, vehicle.today)
        if vehicle.meter_replacements.filter(meter=meter, date=date).exists():
            raise refusal("date", _("A replacement of this meter is already recorded for that day."))
        values = {
            "old_value": entered_value(Meter(meter), "old_value", old_value),
            "new_value": entered_value(Meter(meter), "new_value", new_value),
        }
        if values["old_value"] == values["new_value"]:
            raise refusal("new_value", _("The new meter carries on from the old one, so there is nothing to record."))
        _check_old_value(vehicle, Meter(meter), date, values["old_value"])
        replacement = MeterReplacement(vehicle=vehicle, meter=meter, date=date)
        audit.save(actor, "meter replaced", replacement, values)
        check_rulings_agree(vehicle)
    return replacement


def withdraw_replacement(actor: Actor, replacement: MeterReplacement) -> None:
    with changing_vehicle(actor, Permission.RULE_ON_READINGS, replacement.vehicle) as vehicle:
        audit.record(actor, "deleted", replacement, old_value=replacement.old_value, new_value=replacement.new_value)
        MeterReplacement.objects.filter(pk=replacement.pk).delete()
        check_rulings_agree(vehicle)


@contextmanager
def _reviewing(actor: Actor, reading: Reading) -> Iterator[Reading]:
    with changing_vehicle(actor, Permission.RULE_ON_READINGS, reading.vehicle) as vehicle:
        reading = vehicle.readings.get(pk=reading.pk)
        if reading.voided_at:
            raise ConflictError(_("This reading has been voided."))
        yield reading
        check_rulings_agree(vehicle)
    reading.refresh_from_db()


def _check_old_value(vehicle: Vehicle, meter: Meter, day: date, old_value: float) -> None:
    """Refuse an old meter's last value that does not follow from the readings before it.

    A replacement outranks all readings, so a slip in it would silently cost the vehicle its distance.
    """
    earlier = vehicle.meter_replacements.filter(meter=meter, date__lt=day).last()
    believed = vehicle.readings.filter(date__lt=day, **{f"{meter}_verdict": ReadingVerdict.BELIEVED})
    last = believed.filter(date__gt=earlier.date if earlier else date.min).order_by("date", counted(meter)).last()
    if not last:
        return
    shown = last.counted(meter)
    if not is_possible(Point(last.date, shown), Point(day, old_value), max_per_day(meter)):
        message = _("This does not follow from %(shown)s, read on %(day)s. If that reading is wrong, correct it first.")
        raise refusal("old_value", message, shown=quantity(shown, meter.unit), day=last.date)


def check_rulings_agree(vehicle: Vehicle) -> None:
    """Refuse a change after which accepted readings and replacements contradict each other, as each is final."""
    for (_vehicle_id, meter), log in meter_logs([vehicle.pk]).items():
        accepted = vehicle.readings.filter(voided_at=None, **{f"{meter}_ruling": Ruling.ACCEPTED})
        believed_days = {point.day for point in log.points}
        replaced = vehicle.meter_replacements.filter(meter=meter)
        is_overruled = any(log.verdict(reading.pk) == ReadingVerdict.HELD for reading in accepted)
        if is_overruled or any(replacement.date not in believed_days for replacement in replaced):
            raise ConflictError(
                _(
                    "The meter would run backwards against a reading that was accepted, or a replacement that was "
                    "recorded. Withdraw that first, or record a replaced meter."
                )
            )
