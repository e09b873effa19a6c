"""Telematics from three vehicles that are not in the fleet list yet."""

import json
from datetime import date, timedelta

from core.accounts.permissions import COMMAND_LINE
from fleet.services.telematics import receive


def hear_unknown_vehicles(today: date) -> None:
    time = f"{today - timedelta(days=1)}T09:30:00Z"
    batch = [
        {
            "vin": "DEM0NEWTRUCK00001",
            "createdDateTime": time,
            "hrTotalVehicleDistance": 1_284_500,
            "totalEngineHours": 31.5,
        },
        {
            "EquipmentHeader": {"EquipmentID": "Hired dumper", "PIN": "DEM0DUMPER0000002"},
            "CumulativeOperatingHours": {"datetime": time, "Hour": 2240.5},
        },
        {
            "device": {"uniqueId": "000000000004711", "name": "Yard van"},
            "position": {"deviceTime": time, "attributes": {"odometer": 88_120_000}},
        },
    ]
    receive(COMMAND_LINE, json.dumps(batch).encode())
