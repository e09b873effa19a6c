"""rFMS 2.1 and 4 vehicle statuses: distance in metres, hours in hours."""

from collections.abc import Iterator

from fleet.telematics.messages import Message, Node, meter, text

SYSTEM = "rFMS"
CONTAINERS = {"vehiclestatusresponse", "vehiclestatuses", "vehiclestatus"}
NAMES = {
    *("vin", "createddatetime", "receiveddatetime"),
    *("hrtotalvehicledistance", "totalenginehours", "totalelectricmotorhours"),
}

# Both come from four bytes on the vehicle's bus (SAE J1939, SPN 917 and 247), in steps of 5 m and 0.05 h.
# From 0xFB000000 those are error codes.
_FIRST_CODE = 0xFB000000


def recognises(node: Node) -> bool:
    return "vin" in node and len(NAMES & node.keys()) > 1


def messages(status: Node) -> Iterator[Message]:
    vin = text(status, "vin")
    yield Message(
        SYSTEM,
        identifier=vin,
        vin=vin,
        time=text(status, "createddatetime", "receiveddatetime"),
        odometer_km=meter(status, "hrtotalvehicledistance", per_unit=1000, below=_FIRST_CODE * 5),
        hours=meter(status, "totalenginehours", "totalelectricmotorhours", below=_FIRST_CODE * 0.05),
    )
