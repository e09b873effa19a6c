"""The tables of the fleet's pages."""

from collections.abc import Set

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.pages.cells import Badge, Link, Noted
from core.pages.lists import Column
from core.units.text import quantity
from fleet.choices import Departure, Meter, ReadingVerdict, Ruling
from fleet.models import Reading, Shaft, Vehicle
from fleet.queries.attention import alerts_of
from fleet.rules.estimates import Estimate


def figure(value: Estimate | None) -> object:
    if value is None:
        return gettext("unknown")
    return Noted(value.value, gettext("estimated")) if value.estimated else value.value


def _last_read(vehicle: Vehicle) -> object:
    if vehicle.read_on is None:
        return gettext("never")
    return Noted(vehicle.read_on, Badge(gettext("Silent"), "held")) if vehicle.is_silent else vehicle.read_on


def _number(vehicle: Vehicle) -> object:
    badges = [Badge(alert.label, "fail") for alert in alerts_of(vehicle)]
    return Noted(vehicle, badges) if badges else vehicle


def _verdicts(reading: Reading) -> object:
    if reading.voided_at:
        label = gettext("Corrected") if reading.corrected_by_id else gettext("Voided")
        return Noted(Badge(label, "cancelled"), reading.void_reason)
    verdicts = {meter: verdict(reading, meter) for meter in reading.values}
    if len(set(verdicts.values())) == 1:
        return verdicts.popitem()[1]
    return [Badge(f"{meter.label}: {badge.value}", badge.state) for meter, badge in verdicts.items()]


def verdict(reading: Reading, meter: Meter) -> Badge:
    if getattr(reading, f"{meter}_ruling") == Ruling.ACCEPTED:
        return Badge(Ruling.ACCEPTED.label, ReadingVerdict.BELIEVED)
    return Badge.of(ReadingVerdict(reading.verdict(meter)))


def _value(reading: Reading, meter: Meter) -> object:
    if not reading.offset(meter):
        return reading.values.get(meter)
    return Noted(reading.counted(meter), gettext("sent as %s") % quantity(reading.values[meter], meter.unit))


def _source(reading: Reading) -> object:
    return Noted(reading.get_source_display(), reading.feed) if reading.feed else reading.get_source_display()


def _held_values(reading: Reading) -> str:
    return ", ".join(quantity(reading.counted(meter), meter.unit) for meter in reading.held_meters)


def _neighbours(reading: Reading, side: str) -> str:
    values = {meter: getattr(reading, f"{meter}_{side}") for meter in reading.held_meters}
    return ", ".join(quantity(value, meter.unit) for meter, value in values.items() if value is not None)


def _whereabouts(shaft: Shaft) -> object:
    return shaft.installation.vehicle if shaft.installation else shaft.depot


VEHICLES = [
    Column(_("Vehicle"), _number, sort="key"),
    Column(_("Registration"), "registration", sort="registration"),
    Column(_("Make and model"), "description", sort="make"),
    Column(_("Duty class"), "get_duty_class_display", sort="duty_class"),
    Column(_("Depot"), "depot", sort="depot__key"),
    Column(_("Odometer"), "odometer_km", sort="odometer_km", unit="km"),
    Column(_("Hours"), "hours", sort="hours", unit="h"),
    Column(_("Last read"), _last_read, sort="read_on"),
    Column(
        _("Sold or retired"),
        lambda vehicle: vehicle.left_on and Noted(Departure(vehicle.departure), vehicle.left_on),
        sort="left_on",
    ),
]

READING_VEHICLE = Column(_("Vehicle"), "vehicle", sort="vehicle__key")
READINGS = [
    Column(_("Date"), lambda reading: Link(reading.date, reading.get_absolute_url()), sort="date"),
    Column(_("Odometer"), lambda reading: _value(reading, Meter.KM), sort="odometer_km", unit="km"),
    Column(_("Hours"), lambda reading: _value(reading, Meter.HOURS), sort="hours", unit="h"),
    Column(_("Verdict"), _verdicts),
    Column(_("Source"), _source, sort="source"),
]

HELD_READINGS = [
    READING_VEHICLE,
    Column(_("Date"), "date", sort="date"),
    Column(_("Believed before"), lambda reading: _neighbours(reading, "before"), unit=""),
    Column(_("Held value"), _held_values, unit=""),
    Column(_("Believed after"), lambda reading: _neighbours(reading, "after"), unit=""),
    Column(_("Source"), _source, sort="source"),
]

SHAFTS = [
    Column(_("Serial"), lambda shaft: shaft, sort="key"),
    Column(_("Product"), "product", sort="product__code"),
    Column(_("State"), lambda shaft: Badge.of(shaft.state)),
    Column(_("Where"), _whereabouts),
    Column(_("Position"), lambda shaft: shaft.installation and shaft.installation.place),
    Column(_("Distance"), lambda shaft: figure(shaft.distance_km), unit="km"),
    Column(_("Hours"), lambda shaft: figure(shaft.hours), unit="h"),
]

INSTALLATIONS = [
    Column(_("Fitted"), lambda each: each.installed_on or gettext("unknown")),
    Column(_("Removed"), "removed_on"),
    Column(_("Distance"), lambda each: figure(each.run(Meter.KM)), unit="km"),
    Column(_("Hours"), lambda each: figure(each.run(Meter.HOURS)), unit="h"),
]


def installations_on_vehicle(visible_shafts: Set[int]) -> list[Column]:
    """The columns of a vehicle's shafts. One that has gone to another depot is named, but not linked."""
    return [
        Column(_("Position"), "place"),
        Column(_("Shaft"), lambda each: each.shaft if each.shaft_id in visible_shafts else str(each.shaft)),
        Column(_("Product"), lambda each: each.shaft.product or gettext("unknown")),
        *INSTALLATIONS,
    ]
