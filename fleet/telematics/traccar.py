"""Traccar's forwarded positions: distances in metres, hours in milliseconds."""

from collections.abc import Iterator

from fleet.telematics.messages import Message, Node, child, meter, text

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
    # The total is summed from GPS fixes since the tracker was set up, and stands in only where there is no odometer.
    odometers = [name for name in ("obdodometer", "odometer") if name in attributes] or ["totaldistance"]
    yield Message(
        SYSTEM,
        identifier=text(device, "uniqueid"),
        vin=text(attributes, "vin"),
        device=text(device, "uniqueid"),
        name=text(device, "name"),
        # Without a signal the time of the fix stands still, while the meters go on.
        time=text(position, "devicetime", "fixtime", "servertime"),
        odometer_km=meter(attributes, *odometers, per_unit=1000),
        hours=meter(attributes, "hours", per_unit=3_600_000),
    )
