"""Columns that several kinds of file have, with their usual English and German names."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from catalog.choices import DutyClass
from core.tables.fields import Field, Type
from core.validation import check_choice, refusal
from fleet.choices import FEED_SOURCES, NOT_ENTERED, ReadingSource
from fleet.models.readings import FEED_NAME_LENGTH
from fleet.rules.feeds import Origin


def names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in text.split(","))


_THINGS = names("fleet, vehicle, veh, unit, asset, bus, truck, equipment, machine, plant, fahrzeug, fzg, wagen, gerät")
VEHICLE = Field(
    "vehicle",
    aliases=(
        *(f"{thing} {ending}" for thing in _THINGS for ending in ("", "no", "id", "code")),
        *names("vehicle name, fahrzeugnummer, wagennummer, flottennummer, gerätenummer, maschine, inventarnummer"),
        *names("inventar nr, interne nr, betriebsnummer"),
    ),
    example="T101",
)
VIN = Field("vin", aliases=names("vin no, chassis, chassis no, fin, fahrgestellnummer, fahrgestell nr"))
REGISTRATION = Field(
    "registration",
    aliases=names(
        "reg, reg no, rego, vrm, vrn, registration no, plate, plate no, number plate, licence plate, license plate, "
        "kennzeichen, kfz kennzeichen, amtliches kennzeichen, amtl kennzeichen"
    ),
)
ODOMETER = Field(
    "odometer_km",
    Type.DISTANCE,
    names(
        "odometer, odometer reading, current odometer, last odometer, odo, odo reading, mileage, current mileage, km, "
        "km reading, total km, km stand, tachostand, tacho, laufleistung"
    ),
    example=120_500,
)
HOURS = Field(
    "hours",
    Type.HOURS,
    names(
        "engine hours, engine hrs, total engine hours, operating hours, machine hours, hour meter, hours meter, "
        "hour meter reading, hrs, smu, betriebsstunden, betr std, bh, motorstunden, stundenzähler"
    ),
    example=3100,
)
DISTANCE_UNIT = Field(
    "distance_unit",
    Type.UNIT,
    (
        *(
            f"{meter} {unit}"
            for meter in ("", "odometer", "odo", "meter", "mileage", "distance", "reading")
            for unit in names("unit, units, uom, unit of measure")
        ),
        *names("einheit, maßeinheit, km einheit, zählereinheit"),
    ),
    extra=True,
)
DUTY_CLASS = Field(
    "duty_class",
    Type.CHOICE,
    names("duty, duty type, einsatz, einsatzart, einsatzklasse"),
    choices={
        DutyClass.LONG_DISTANCE.value: names("long haul, long-haul truck, line haul, highway, fernverkehr"),
        DutyClass.MIXED.value: names(
            "distribution, regional, delivery, city truck, on/off road, verteiler, verteilerverkehr, nahverkehr, "
            "gemischt"
        ),
        DutyClass.COACH.value: names("long-distance bus, intercity bus, tour bus, motorcoach, reisebus, fernbus"),
        DutyClass.CITY_BUS.value: names("transit, transit bus, urban bus, stadtbus, linienbus"),
        DutyClass.SITE.value: names(
            "construction, municipal, crane, farm, agricultural, forest, forestry, military, baustelle, bau, "
            "baufahrzeug, kommunal, kran, landwirtschaft, forst"
        ),
        DutyClass.INDUSTRIAL.value: names("stationary, stationary drive, industry, industrie, stationär"),
    },
    example=DutyClass.MIXED.value,
)
DEPOT = Field("depot", aliases=names("garage, home depot, yard, standort, betriebshof, niederlassung"))
# What --add-vehicles needs to know in a file that is not about vehicles.
FOR_NEW_VEHICLES = (replace(DUTY_CLASS, extra=True), replace(DEPOT, extra=True, aliases=()))
YES_OR_NO = {"yes": names("y, true, 1, x, ja"), "no": names("n, false, 0, nein")}


def origin_of(values: Mapping[str, Any]) -> Origin:
    """Where a row's reading came from. An export names the feed, so that it does not pass for a person's."""
    if "reading_source" not in values:
        return Origin(ReadingSource.IMPORT)
    source, feed = values["reading_source"], values.get("feed_name", "")
    check_choice("reading_source", source, NOT_ENTERED)
    if len(feed) > FEED_NAME_LENGTH:
        raise refusal("feed_name", _("A feed's name has at most %(most)s characters."), most=FEED_NAME_LENGTH)
    return Origin(source, feed if source in FEED_SOURCES else "")
