"""ISO 15143-3 (AEMP 2.0) fleet snapshots. Each meter has a time of its own, and the distance names its unit."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core.tables.numbers import KM_PER_UNIT, UNIT_WORDS
from fleet.telematics.messages import Message, Node, child, meter, text

SYSTEM = "ISO 15143-3"
CONTAINERS = {"fleet", "equipment"}
NAMES = {
    *("equipmentheader", "equipmentid", "serialnumber", "pin", "vin"),
    *("cumulativeoperatinghours", "hour", "distance", "odometer", "odometerunits", "odometerkilometre"),
    *("datetime", "timestamp"),
}

_KM_PER_UNIT = {
    **{word: KM_PER_UNIT[unit] for word, unit in UNIT_WORDS.items() if unit in KM_PER_UNIT},
    **dict.fromkeys(["metre", "metres", "meter", "meters"], 0.001),
}


def recognises(node: Node) -> bool:
    return "equipmentheader" in node


def messages(equipment: Node) -> Iterator[Message]:
    header = child(equipment, "equipmentheader")
    pin, serial, name = text(header, "pin", "vin"), text(header, "serialnumber"), text(header, "equipmentid")
    sender = Message(SYSTEM, pin or " ".join(filter(None, [name, serial])), vin=pin, device=serial, name=name)
    operating, distance = child(equipment, "cumulativeoperatinghours"), child(equipment, "distance")
    yield sender._replace(time=text(operating, "datetime", "timestamp"), hours=meter(operating, "hour"))
    sender = sender._replace(time=text(distance, "datetime", "timestamp"))
    if kilometres := meter(distance, "odometerkilometre"):
        yield sender._replace(odometer_km=kilometres)
    elif odometer := meter(distance, "odometer"):
        unit = text(distance, "odometerunits")
        if km_per_unit := _KM_PER_UNIT.get(unit.lower()):
            yield sender._replace(odometer_km=odometer * km_per_unit)
        else:
            yield sender._replace(fault=_("The odometer's unit, “%s”, is neither kilometre nor mile.") % unit)
