"""A fixed fleet, entered through the services. Each vehicle is named for what it shows.

A rule that no vehicle here reaches can change unnoticed, so give a new rule a vehicle.
"""

import json
import tomllib
from datetime import timedelta

from django.conf import settings

from fleet.services.changes import changing
from fleet.services.depots import save_depot
from fleet.services.installations import fit_shaft, move_shaft, remove_shaft
from fleet.services.offsets import add_offset
from fleet.services.review import replace_meter, rule_on_reading
from fleet.services.shafts import scrap_shaft
from fleet.services.telematics import receive
from fleet.services.vehicles import change_vehicle, record_departure
from maintenance.inspections.services.defects import mend_defect
from maintenance.inspections.services.events import report_event
from maintenance.inspections.services.signing import void_inspection
from maintenance.orders.services.orders import start_order
from maintenance.planning.services.planning import raise_order
from maintenance.schedule.services.overrides import set_override
from maintenance.schedule.services.recording import correct_service, record_service, void_service
from sizing.services import conversions
from sizing.services.drivelines import revise
from tests.factories import SYSTEM, TODAY, day, due, fit, fresh, make_shaft, make_vehicle, read, serve
from tests.maintenance.inspections.helpers import balance, inspect, repair
from tests.sizing.conversions.trucks import approve, carry_out, order_of, rigid


def enter_fleet():
    with changing():  # Derived once for all, which is quicker. The others have orders, which follow each step.
        _readings()
        _intervals()
        _moves()
        _events()
    _defects()
    _orders()
    _drivelines()


@changing()
def _truck(number, duty_class="long-distance", **values):
    vehicle = make_vehicle(number, duty_class, **values)
    return vehicle, fit(vehicle, "2025-01-10", 100_000, 2000)


def _ordered(number, *kinds, **values):
    vehicle, shaft = _truck(number, **values)
    read(vehicle, "2025-10-30", 210_000, 3500)
    tasks = [due(vehicle, kind) for kind in kinds]
    return vehicle, shaft, raise_order(SYSTEM, vehicle, planned_for=TODAY + timedelta(2), tasks=tasks)


def _readings():
    steady, _ = _truck("steady")
    for week in range(1, 7):
        read(steady, str(day("2025-09-15") + timedelta(weeks=week)), 130_000 + 1500 * week + 40 * week**2)
    serve(steady, "regrease", "2025-05-02")

    slips, _ = _truck("typing-slips")
    for on, km, hours in [
        ("2025-03-01", 110_000, 2200),
        ("2025-04-01", 1_160_000, 2300),
        ("2025-05-01", 122_000, 24_000),
        ("2025-06-01", 12_800, 2500),
        ("2025-07-01", 134_000, 2600),
    ]:
        read(slips, on, km, hours)
    rule_on_reading(SYSTEM, read(slips, "2025-08-01", 139_000), meter="km", ruling="rejected")

    replaced, _ = _truck("new-odometer")
    replace_meter(SYSTEM, replaced, meter="km", date=day("2025-06-01"), old_value=131_000, new_value=10)
    read(replaced, "2025-10-01", 24_000)

    tracked, _ = _truck("tracker")
    read(tracked, "2025-10-20", 140_000)
    for days in (1, 2, 3):
        position = {"deviceTime": f"2025-10-2{days}T12:00:00Z", "attributes": {"odometer": 200_000 * days}}
        receive(SYSTEM, json.dumps({"device": {"uniqueId": "77", "name": "tracker"}, "position": position}).encode())
    add_offset(SYSTEM, tracked, feed="Traccar 77", meter="km", since=day("2025-10-21"), offset=140_000)


def _intervals():
    make_vehicle("nothing-known", "mixed", layout="6x4")

    bus, _ = _truck("bus", "city-bus")
    serve(bus, "major", "2025-06-30", 128_000)
    read(bus, "2025-10-31", 149_000)

    plant, _ = _truck("plant", "industrial")
    read(plant, "2025-10-01", hours=3100)

    sealed = make_vehicle("maintenance-free", "coach")
    fit(sealed, "2024-02-29", 5000, shaft=make_shaft("SEALED", greasing="maintenance-free"))

    overridden, _ = _truck("overridden", "site")
    set_override(SYSTEM, kind="regrease", vehicle=overridden, km=8000, months=3, reason="Quarry dust")
    change_vehicle(SYSTEM, overridden, duty_class="mixed")

    sold, _ = _truck("sold")
    read(sold, "2025-10-01", 170_000)
    record_departure(SYSTEM, sold, departure="sold", left_on=day("2025-08-15"))


def _moves():
    _, shaft = _truck("robbed")
    second = make_vehicle("second-hand-shaft")
    move_shaft(SYSTEM, shaft, second, installed_on=day("2025-06-01"), removed_km=130_000, installed_km=400_000)
    read(second, "2025-10-15", 425_000)

    fit(make_vehicle("long-in-store"), "2025-10-01", shaft=make_shaft("STORED", received_on=day("2025-03-01")))

    late = make_vehicle("fitting-entered-late")
    inspect(late.installations.get().shaft, found={"paint": "fail"}, on="2025-05-05")
    shaft = make_shaft("LATE")
    record_service(SYSTEM, shaft=shaft, kind="regrease", date=day("2025-04-04"))
    fit(late, "2025-02-01", 50_000, shaft=shaft)


def _defects():
    _, shaft = _truck("loose-bolts")
    inspect(shaft, found={"flange_bolts": "fail"}, on="2025-08-20")

    _, shaft = _truck("fixed")
    found = inspect(shaft, found={"flange_bolts": "fail", "paint": "fail"}, on="2025-06-28")
    mend_defect(SYSTEM, found.defects.get(item="flange-bolts"), mended_on=day("2025-07-02"), remedy="Tightened")
    inspect(shaft, on="2025-09-01")
    void_inspection(SYSTEM, inspect(shaft, found={"tube": "fail"}, on="2025-10-01"), reason="Another truck's")

    _, shaft = _truck("repaired")
    inspect(shaft, "major", {"spline_backlash": 0.6}, on="2025-04-20")
    repair(shaft, "2025-05-03")
    balance(shaft, 5, 5, on="2025-06-04")

    _, shaft = _truck("unbalanced")
    inspect(shaft, found={"tube": "fail"}, on="2025-09-10")
    repair(shaft, "2025-09-20")
    balance(shaft, 40, 5, on="2025-09-21")

    vehicle, shaft = _truck("twisted-twice")
    inspect(shaft, found={"twist": "fail"}, on="2025-07-07")
    scrap_shaft(SYSTEM, shaft, scrapped_on=day("2025-08-08"), reason="Twisted")
    inspect(fit(vehicle, "2025-09-09", 150_000), found={"twist": "fail"})

    unknown = make_vehicle("unidentified-replaced")
    inspect(unknown.installations.get().shaft, found={"joint_play": "fail"}, on="2025-03-03")
    fit(unknown, "2025-04-05", 80_000)

    spare = make_shaft("SPARE")
    inspect(spare, found={"tube": "fail"}, on="2025-02-02")
    repair(spare, "2025-02-09")


def _events():
    noisy, shaft = _truck("noisy")
    report_event(SYSTEM, noisy, kind="noise", date=day("2025-05-25"))
    inspect(shaft, on="2025-06-02")
    report_event(SYSTEM, noisy, kind="noise", date=day("2025-10-28"))

    crashed, _ = _truck("crashed-and-washed")
    report_event(SYSTEM, crashed, kind="accident", date=day("2025-09-09"))
    report_event(SYSTEM, crashed, kind="wash", date=day("2025-11-01"))


def _orders():
    vehicle, shaft, _ = _ordered("done-without-the-order", "regrease", "minor")
    correct_service(SYSTEM, serve(vehicle, "regrease", str(TODAY)), reason="A note was missing", notes="Both joints")
    inspect(shaft)

    vehicle, _, _ = _ordered("service-voided", "regrease")
    void_service(SYSTEM, serve(vehicle, "regrease", str(TODAY)), reason="Not done")
    change_vehicle(SYSTEM, vehicle, depot=save_depot(SYSTEM, None, name="South"))

    _, shaft, _ = _ordered("signed-twice", "minor")
    first, _ = inspect(shaft), inspect(shaft, notes="Again")
    void_inspection(SYSTEM, first, reason="Signed too soon")

    vehicle, shaft, _ = _ordered("greased-while-damaged", "regrease")
    serve(vehicle, "regrease", str(TODAY))
    inspect(shaft, found={"spline_play": "fail"}, on="2025-10-31")

    _, shaft, _ = _ordered("shaft-taken-off", "regrease")
    remove_shaft(SYSTEM, shaft, removed_on=TODAY)


def _drivelines():
    for name in ("tipper", "tipper-stretched", "tipper-two-piece", "mixer"):
        data = tomllib.loads((settings.SHAFTBOOK_FIXTURES_DIR / "drivelines" / f"{name}.toml").read_text("utf-8"))
        revise(SYSTEM, make_vehicle(name, "site"), data=data, reason="Measured")

    start_order(SYSTEM, order_of(_approved(_measured("being-converted"))))

    converted = _measured("converted-and-failing")
    carry_out(start_order(SYSTEM, order_of(_approved(converted))))
    fit_shaft(SYSTEM, make_shaft("WEAK", "spicer-slip-2025"), converted, installed_on=TODAY, swap=True)

    refitted = _measured("stronger-shaft-fitted")
    fit_shaft(SYSTEM, make_shaft("STRONG", "spicer-slip-2040"), refitted, installed_on=TODAY, swap=True)

    retired = _measured("retired-before-conversion")
    _approved(retired)
    record_departure(SYSTEM, retired, departure="retired", left_on=TODAY)


@changing()
def _measured(number):
    vehicle = make_vehicle(number)
    fit(vehicle, shaft=make_shaft(f"S-{number}", "spicer-slip-2035", flange="xs-150"))
    revise(SYSTEM, vehicle, data=rigid(), reason="Measured")
    return fresh(vehicle)


def _approved(vehicle):
    conversion = conversions.begin(SYSTEM, vehicle=vehicle, title="Shorter body", change={"wheelbase_mm": -50})
    shafts = rigid(compressed_length_mm=1670, flange="xs-150")["runs"][0]["shafts"]
    shorter = [{"position": "rear", "shafts": shafts, "bearings_mm": []}]
    return approve(conversions.edit(SYSTEM, conversion, solution=shorter))
