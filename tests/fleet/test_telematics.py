import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fleet.choices import ReadingSource
from fleet.models import Reading, Sender
from fleet.services.depots import save_depot
from fleet.services.intake import Intake
from fleet.services.review import void_reading
from fleet.services.telematics import GpsSums, receive
from fleet.services.vehicles import change_vehicle
from tests.factories import SYSTEM, day, everything, fresh, load, make_user, make_vehicle, serve

VIN = "XXXTEST0000000001"
NOON = "2025-10-01T12:00:00Z"


def status(metres=412_300_500, hours=7356.2, at=NOON, vin=VIN, **more):
    return {"vin": vin, "createdDateTime": at, "hrTotalVehicleDistance": metres, "totalEngineHours": hours, **more}


def rfms(*statuses):
    return json.dumps({"vehicleStatusResponse": {"vehicleStatuses": statuses}, "moreDataAvailable": False}).encode()


def traccar(unique_id="356938035643809", name="Tipper", **attributes):
    position = {"fixTime": "2025-09-01T10:00:00.000+00:00", "deviceTime": NOON, "latitude": 53.79648}
    return json.dumps(
        {"position": position | {"attributes": attributes}, "device": {"uniqueId": unique_id, "name": name}}
    )


ISO_XML = f"""<?xml version="1.0"?><f:Fleet xmlns:f="urn:maker"><f:Equipment>
<f:EquipmentHeader><f:EquipmentID>loader</f:EquipmentID><f:PIN>{VIN}</f:PIN></f:EquipmentHeader>
<f:CumulativeIdleHours datetime="{NOON}"><f:Hour>12.5</f:Hour></f:CumulativeIdleHours>
<f:CumulativeOperatingHours datetime="{NOON}"><f:Hour>940.25</f:Hour></f:CumulativeOperatingHours>
<f:Distance><f:datetime>{NOON}</f:datetime><f:OdometerUnits>mile</f:OdometerUnits><f:Odometer>1000</f:Odometer>
</f:Distance></f:Equipment></f:Fleet>"""
ISO_JSON = {
    "EquipmentHeader": {"EquipmentID": "t1"},
    "CumulativeOperatingHours": {"datetime": NOON, "Hour": 310},
    "Distance": {"datetime": NOON, "OdometerUnits": "kilometre", "Odometer": 55.5},
}
RFMS_2 = {"Vin": VIN, "CreatedDateTime": NOON, "HRTotalVehicleDistance": 88_000_000, "TotalEngineHours": 2100}


@pytest.fixture
def vehicle(truck):
    return change_vehicle(SYSTEM, truck, vin=VIN.lower(), telematics_id="356938035643809")


@pytest.fixture
def push(api, north):
    client = api(make_user("feed", north))
    return lambda content: client.post(reverse("api:telematics"), content, content_type="application/json")


def stored():
    return list(Reading.objects.filter(voided_at=None).order_by("date").values_list("date", "odometer_km", "hours"))


@pytest.mark.parametrize(
    ("content", "km", "hours"),
    [
        (rfms(status()), 412_300.5, 7356.2),
        (json.dumps({"VehicleStatus": [RFMS_2]}), 88_000, 2100),
        (rfms(status(hours=0, totalElectricMotorHours=812.5)), 412_300.5, 812.5),
        (rfms(status(metres=-1)), None, 7356.2),
        (rfms(status(metres=0xFFFFFFFF * 5)), None, 7356.2),
        (ISO_XML, 1609.34, 940.25),
        (ISO_XML.encode("utf-16"), 1609.34, 940.25),
        (ISO_XML.replace("?>", ' encoding="Shift_JIS"?>').replace("loader", "ローダ").encode("sjis"), 1609.34, 940.25),
        (json.dumps({"Fleet": {"Equipment": [ISO_JSON]}}), 55.5, 310),
        (traccar(odometer=6_902_740, totalDistance=9_302_247.5, hours=5_400_000), 6902.74, 1.5),
        (traccar(totalDistance=1_302_000), 1302, None),
        (traccar(odometer=0, obdOdometer=413_000_000), 413_000, None),
        (traccar(odometer=413_000_000, obdOdometer=0), 413_000, None),
        (traccar(odometer=0, totalDistance=1_302_000), 1302, None),
        (json.dumps(ISO_JSON | {"Distance": {"datetime": NOON, "Odometer": 0, "OdometerKilometre": 55.5}}), 55.5, 310),
        (f"{traccar(odometer=2000)}\n{traccar(odometer=1000)}", 2, None),
    ],
    ids=lambda value: str(value)[:12],
)
def test_each_format_as_a_file_and_pushed_again(vehicle, push, content, km, hours):
    assert load("readings", content).counts["added"] == 1
    assert stored() == [(day("2025-10-01"), km, hours)]
    before = everything()
    assert push(content).json() == {
        "added": 0,
        "changed": 0,
        "unknown_vehicles": [],
        "problems": [],
        "held": [],
        "notes": [],
    }
    assert (load("readings", content).saved, everything()) == (True, before)


def test_a_feed_keeps_the_highest_of_each_local_day(vehicle, north, push):
    save_depot(SYSTEM, north, time_zone="Pacific/Auckland")
    push(rfms(status(2000, 5, "2025-10-01T10:00:00Z"), status(3000, 6, "2025-10-01T12:00:00Z")))
    assert (
        push(rfms(status(4000, 0, "2025-10-01T13:00:00Z"), status(1000, 4, "2025-10-01T09:00:00Z"))).data["changed"]
        == 1
    )
    assert stored() == [(day("2025-10-01"), 2, 5), (day("2025-10-02"), 4, 6)]
    assert fresh(vehicle).odometer_km == 4


def test_a_feed_neither_moves_the_reading_of_a_service_nor_brings_back_a_voided_one(vehicle, push):
    push(rfms(status(1_000_000, 0)))
    service = serve(vehicle, "regrease", "2025-10-01", 1000)
    push(rfms(status(1_200_000, 0)))
    assert fresh(service).reading.odometer_km == 1000
    void_reading(SYSTEM, Reading.objects.get(odometer_km=1200), reason="A test bench")
    assert push(rfms(status(1_200_000, 0))).data["added"] == 0


def test_no_position_and_no_driver_is_stored(vehicle, push):
    private = {"driver1Id": {"driverIdentification": "DRIVER-77"}, "snapshotData": {"latitude": 53.79648}}
    push(rfms(status(**private), status(vin="OTHER", **private)))
    load("readings", traccar("unknown", odometer=5, driverUniqueId="DRIVER-77"))
    assert Sender.objects.count() == 2
    assert not any(secret in str(everything()) for secret in ("DRIVER-77", "53.79"))


def test_bad_messages_and_unknown_vehicles_do_not_fail_a_batch(vehicle, push):
    batch = rfms(status(), status(at="2031-01-01T00:00:00Z"), status(at="soon"), status(vin="NEW"))
    answer = push(batch).json()
    assert (answer["added"], answer["unknown_vehicles"]) == (1, ["NEW"])
    assert ["future" in answer["problems"][0], "“soon”" in answer["problems"][1]] == [True, True]
    before = everything()
    assert (push(batch).status_code, everything()) == (200, before)


def test_a_distance_in_an_unknown_unit_is_not_guessed(vehicle):
    assert "“furlong”" in load("readings", ISO_XML.replace(">mile<", ">furlong<")).problem_lines[0]


def test_an_empty_batch_is_fine_and_something_else_is_refused(push):
    assert [push(content).status_code for content in (rfms(), "[]", "{}", "vehicle,date", "")] == [
        200,
        200,
        400,
        400,
        400,
    ]


def test_an_unknown_vehicle_is_listed_and_matched(truck, planner, pages, push):
    assert load("readings", rfms(status(vin="NEW")), planner).unknown_vehicles == ["NEW"]
    browser = pages(planner)
    assert "NEW" in browser.get(reverse("senders"), {"state": "unmatched"}).text
    url = Sender.objects.get().get_absolute_url()
    assert "no vehicle “T9”" in browser.post(url, {"vehicle": "T9"}).text
    browser.post(url, {"vehicle": "t1"})
    assert fresh(truck).odometer_km == 412_300.5
    push(rfms(status(412_900_000, at="2025-10-02T12:00:00Z", vin="NEW")))
    assert fresh(truck).odometer_km == 412_900


def test_an_ignored_sender_is_no_longer_reported(planner, api, push):
    push(traccar(odometer=5))
    api(planner).post(reverse("api:senders-match", args=[Sender.objects.get().pk]), {"is_ignored": True})
    assert push(traccar(odometer=6)).data["unknown_vehicles"] == []


def test_a_sender_leaves_the_list_once_a_vehicle_has_its_vin(truck, push):
    push(rfms(status()))
    change_vehicle(SYSTEM, truck, vin=VIN)
    assert (push(rfms(status())).data["added"], Sender.objects.count()) == (1, 0)


def test_a_name_does_not_outweigh_another_tracker(vehicle, push):
    assert push(traccar("a-phone", "T1", odometer=5)).data["unknown_vehicles"] == ["a-phone"]


def test_a_feed_cannot_reach_another_depot(south, push):
    make_vehicle("S1", depot=south, vin=VIN)
    assert (push(rfms(status())).data["unknown_vehicles"], stored()) == ([VIN], [])


def test_a_batch_for_more_vehicles_reads_no_more_often(north):
    def selects(numbers):
        for number in numbers:
            make_vehicle(f"V{number}", vin=f"VIN{number}")
        batch = rfms(*(status(vin=f"{kind}{number}") for number in numbers for kind in ("VIN", "NEW")))
        with CaptureQueriesContext(connection) as queries:
            assert receive(SYSTEM, batch).tally.added == len(numbers)
        return sum(query["sql"].startswith("SELECT") for query in queries)

    assert selects(range(2)) == selects(range(10, 20))


def on(date, content):
    return content.replace("2025-10-01", date)


@pytest.mark.parametrize("is_one_batch", [True, False])
def test_the_gps_sum_does_not_displace_an_odometer(vehicle, push, is_one_batch):
    sums = [on(f"2025-10-0{n}", traccar(totalDistance=n * 40_000, hours=n * 3_600_000)) for n in (2, 3, 4)]
    messages = [traccar(odometer=124_500_000), *sums]
    answers = [push(batch).json() for batch in (["\n".join(messages)] if is_one_batch else messages)]
    assert (fresh(vehicle).odometer_km, fresh(vehicle).hours) == (124_500, 4)
    assert answers[-1]["notes"] == [
        "T1: “Traccar 356938035643809 GPS” is too low for the other readings, and may count from its own zero."
    ]


def test_the_gps_sum_goes_on_counting_where_there_is_no_odometer(vehicle, push):
    for date, metres in [("2025-10-01", 40_000), ("2025-10-02", 80_000), ("2025-10-02", 90_000)]:
        push(on(date, traccar(totalDistance=metres)))
    assert stored() == [(day("2025-10-01"), 40, None), (day("2025-10-02"), 90, None)]


def test_gps_sums_are_stored_for_callers_of_the_first_release(vehicle):
    sums = GpsSums(Intake(SYSTEM, ReadingSource.FEED))
    sums.add(vehicle, day("2025-10-01"), 40, None)
    assert (sums.settle(), Reading.objects.get().source, fresh(vehicle).odometer_km) == ([], "gps", 40)


def test_an_unknown_senders_odometer_outlasts_its_gps_sum(push):
    push(traccar(odometer=124_500_000))
    push(on("2025-10-02", traccar(totalDistance=190_000)))
    assert Sender.objects.get().odometer_km == 124_500


def test_a_clock_that_was_never_set_gives_no_reading(vehicle, push):
    unset = on("1970-01-01", traccar(odometer=5000))
    assert "never set" in push(unset.replace("2025-09-01", "1980-01-06")).data["problems"][0]
    assert stored() == []
    push(unset)
    assert stored() == [(day("2025-09-01"), 5, None)]


@pytest.mark.parametrize("is_one_batch", [True, False])
@pytest.mark.parametrize("kms", [(124_500, 924_500, 124_800), (924_500, 124_800, 124_500)])
def test_a_spike_is_held_and_does_not_cost_the_day(vehicle, push, kms, is_one_batch):
    push(rfms(status(124_200_000, 0, "2025-09-30T12:00:00Z")))
    statuses = [status(km * 1000, 0) for km in kms]
    batches = [rfms(*statuses)] if is_one_batch else [rfms(each) for each in statuses]
    answers = [push(batch).json() for batch in batches]
    assert (fresh(vehicle).odometer_km, answers[-1]["held"]) == (124_800, ["T1, 1 Oct 2025: 924,500\xa0km"])
    before = everything()
    assert ([push(batch).data["added"] for batch in batches], everything()) == ([0] * len(batches), before)
