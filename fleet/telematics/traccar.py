"""Traccar's forwarded positions: distances in metres, hours in milliseconds."""

from collections.abc import Iterator

from fleet.telematics.messages import Message, Node, child, is_unset, meter, text

SYSTEM = "Traccar"
CONTAINERS: set[str] = set()
NAMES = {
    *("device", "uniqueid", "name", "position", "devicetime", "fixtime", "servertime"),
    *("attributes", "vin", "obdodometer", "odometer", "totaldistance", "hours"),
}


def recognises(node: Node) -> bool:
    return "uniqueid" in child(node, "device")


def messages(forwarded: Node) -> Iterator[Message]:
    device, position = child(forwarded, "device"), child(forwarded, "position")
    attributes = child(position, "attributes")
    odometer_km = meter(attributes, "obdodometer", "odometer", per_unit=1000)
    # Without a signal the time of the fix stands still, while the meters go on.
    times = filter(None, [text(position, "devicetime"), text(position, "fixtime")])
    yield Message(
        SYSTEM,
        identifier=text(device, "uniqueid"),
        vin=text(attributes, "vin"),
        device=text(device, "uniqueid"),
        name=text(device, "name"),
        time=min(times, key=is_unset, default=text(position, "servertime")),
        odometer_km=odometer_km,
        gps_km=None if odometer_km else meter(attributes, "totaldistance", per_unit=1000),
        hours=meter(attributes, "hours", per_unit=3_600_000),
    )
