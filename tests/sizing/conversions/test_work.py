"""The work order of a conversion."""

from datetime import timedelta

from fleet.services.installations import fit_shaft, remove_shaft
from maintenance.inspections.services.repairs import void_repair_record
from maintenance.models import WorkOrder
from maintenance.orders.pdf.orders import work_orders_pdf
from maintenance.orders.services import conversions as work
from maintenance.orders.services import orders
from maintenance.planning.services import planning
from sizing.services import conversions, sign_off
from sizing.services.drivelines import revise
from tests.factories import SYSTEM, TODAY, day, due, fresh, make_shaft, pdf_pages, refused
from tests.maintenance.inspections.helpers import balance, holds, repair
from tests.sizing.conversions.trucks import (
    GEARBOX,
    approve,
    balanced,
    carry_out,
    name_shafts,
    order_of,
    remedied,
    rigid,
    started,
)


def fitted(vehicle):
    installations = vehicle.installations.filter(removed_on=None).order_by("piece")
    return [(each.piece, each.shaft.serial, each.shaft.product and each.shaft.product.code) for each in installations]


def name(order, piece, longer=0, **values):
    length = order.conversion.steps[piece - 1].shaft.length_mm + longer
    return work.name_shaft(SYSTEM, order, position="rear", piece=piece, length_mm=length, **values)


def complete(order):
    return work.complete(SYSTEM, order, done_on=TODAY)


def test_out_of_service_from_the_start_until_done_and_then_the_new_driveline_is_current(lorry):
    order = started(lorry)
    assert holds(lorry) == ["conversion"]
    order = carry_out(order)
    assert (order.status, fresh(order.conversion).status, holds(lorry)) == ("done", "carried-out", [])
    assert fitted(lorry) == [(1, f"NEW-{order.pk}-1", "spicer-midship-2035"), (2, "OLD-1", "spicer-slip-2035")]
    driveline = fresh(lorry).driveline
    assert (driveline.revision.number, driveline.verification.verdict, driveline.verification.staleness) == (
        2,
        "pass",
        "",
    )
    assert driveline.verification.facts.runs[0].laden.joints_mm[-1] == [2800, 0, -150]
    assert WorkOrder.objects.count() == 1


def test_the_new_shafts_clocks_start_and_the_altered_ones_run_on(lorry):
    carry_out(started(lorry))
    new, old = (due(lorry, "major", installation__piece=piece) for piece in (1, 2))
    assert (new.started_on, old.started_on) == (TODAY, day("2025-01-10"))
    assert new.due_km - old.due_km == 90_000 - 1000
    assert old.shaft.repairs.get().shop == "The shop"


def test_a_replaced_shaft_goes_into_store(lorry):
    old = lorry.installations.get(shaft__serial="OLD-1").shaft
    carry_out(started(lorry, GEARBOX))
    assert (fresh(old).state, len(fitted(lorry))) == ("stored", 1)


def test_each_altered_shaft_needs_its_own_passed_balance_check(lorry):
    order = started(lorry)
    with refused("", "Say which shaft"):
        complete(order)
    shafts = name_shafts(order)
    balanced(shafts[1])
    for poor in ({"purpose": "check"}, {"rpm": 2000, "service_rpm": 1800}, {"rpm": 2000}):
        balanced(shafts[2], **poor)
        with refused("", "Rear, piece 2: It needs a passed check"):
            complete(order)
    balance(shafts[2], 60, 2, rpm=4300, mass_kg=30)
    with refused("", "needs a passed check"):
        complete(order)
    good = balanced(shafts[2])
    void_repair_record(SYSTEM, good, reason="Wrong shaft")
    with refused("", "needs a passed check"):
        complete(order)
    balanced(shafts[2])
    assert complete(order).status == "done"


def test_a_slow_check_after_a_further_repair_does_not_revive_an_earlier_one(lorry):
    order = started(lorry, GEARBOX)
    (shaft,) = name_shafts(order).values()
    balanced(shaft)
    repair(shaft)
    balanced(shaft, rpm=2000, service_rpm=1800)
    with refused("", "needs a passed check"):
        complete(order)


def test_nothing_is_named_or_completed_before_the_start(lorry):
    order = order_of(approve(remedied(lorry)))
    with refused("", "Start the work first"):
        name(order, piece=1, serial="N")
    with refused("", "Start the work first"):
        complete(order)


def test_the_ordinary_ways_of_closing_an_order_do_not_apply(lorry):
    order = started(lorry)
    with refused("", "conversion"):
        orders.complete_order(SYSTEM, order, done_on=TODAY, findings="Done")
    with refused("", "conversion"):
        orders.cancel_order(SYSTEM, order, reason="No")


def test_planning_puts_no_service_task_on_it(lorry, clock):
    clock.shift(timedelta(days=400))
    order = order_of(approve(remedied(lorry)))
    assert planning.plan(SYSTEM).tasks
    assert (order.tasks.count(), fresh(order).status) == (0, "planned")


def test_only_the_approved_product_can_be_named(lorry):
    order = started(lorry)
    make_shaft("SPARE", "spicer-slip-2055")
    with refused("serial", "is not a Spicer Compact 2035"):
        name(order, piece=2, serial="SPARE")
    with refused("serial", "not a spare"):
        name(order, piece=2, serial="OLD-1")
    with refused("altered", "no old shaft"):
        name(order, piece=1, serial="OLD-1", altered=True)


def test_an_unidentified_shaft_is_identified_as_it_is_altered(truck):
    revise(SYSTEM, truck, data=rigid(), reason="Measured")
    order = carry_out(started(truck))
    assert fitted(truck) == [
        (1, f"NEW-{order.pk}-1", "spicer-midship-2035"),
        (2, f"NEW-{order.pk}-2", "spicer-slip-2035"),
    ]


def test_a_shaft_that_was_removed_by_hand_can_still_be_altered(lorry):
    order = started(lorry)
    remove_shaft(SYSTEM, lorry.installations.get(shaft__serial="OLD-1").shaft, removed_on=TODAY)
    carry_out(order)
    assert fitted(lorry)[1] == (2, "OLD-1", "spicer-slip-2035")


def test_a_shaft_that_was_to_stay_must_still_be_what_was_verified(lorry):
    conversion = approve(conversions.begin(SYSTEM, vehicle=lorry, title="Axle", change={"axle_ratio": 4.3}))
    order = orders.start_order(SYSTEM, order_of(conversion))
    fit_shaft(SYSTEM, make_shaft("WEAK", "spicer-slip-2025"), lorry, installed_on=TODAY, swap=True)
    with refused("", "WEAK is not what was approved"):
        complete(order)


def test_abandoning_it_halfway_keeps_the_vehicle_out_until_another_restores_the_shafts(lorry, clock):
    order = started(lorry)
    balanced(name_shafts(order)[2])
    sign_off.withdraw(SYSTEM, order.conversion, reason="The frame is cracked")
    assert holds(lorry) == ["conversion"]
    restoring = approve(conversions.begin(SYSTEM, vehicle=lorry, title="Back as it was"))
    assert [step.action for step in restoring.steps] == ["modify"]
    carry_out(orders.start_order(SYSTEM, order_of(restoring)))
    assert holds(lorry) == []


def test_the_printed_order_says_what_to_remove_alter_balance_and_fit(lorry):
    text = " ".join(pdf_pages(work_orders_pdf([order_of(approve(remedied(lorry)))], "http://testserver")))
    for words in (
        "CONVERSION ORDER",
        "remove the Spicer Compact 2035, sliding (OLD-1)",
        "have The shop alter",
        "3,808 rpm",
        "105 Nm",
    ):
        assert words in text


def test_the_whole_of_it_through_the_api(lorry, engineer, technician, api):
    office, workshop = api(engineer), api(technician)
    made = office.post(
        "/api/v1/conversions/", {"vehicle": "T1", "title": "Long", "change": {"wheelbase_mm": 1200}}
    ).json()
    url = f"/api/v1/conversions/{made['id']}/"
    assert (made["status"], made["before"]["verdict"], made["after"]["verdict"]) == ("draft", "pass", "fail")
    assert office.post(f"{url}preview/", {"change": {"wheelbase_mm": 10}}).json()["verdict"] == "pass"
    assert office.post(f"{url}approve/", {"lines_guarded": True}).status_code == 409
    solution = office.post(f"{url}remedies/").json()["suggestions"][0]["solution"]
    parts = office.patch(url, {"solution": solution}).json()["parts"]
    assert office.post(f"{url}approve/", {"lines_guarded": True, "shop": "The shop"}).json()["status"] == "approved"
    (order,) = workshop.get("/api/v1/conversion-orders/").json()["results"]
    workshop.post(f"/api/v1/work-orders/{order['id']}/start/")
    for part in parts:
        named = workshop.post(
            f"/api/v1/conversion-orders/{order['id']}/parts/",
            {"position": "rear", "piece": part["piece"], "serial": f"N{part['piece']}", "length_mm": part["length_mm"]},
        )
        item = named.json()["items"][part["piece"] - 1]
        run = {
            "rpm": part["balancing_rpm"],
            "service_rpm": item["service_rpm"],
            "length_mm": part["length_mm"],
            "residuals": [1, 1],
        }
        workshop.post("/api/v1/balance-checks/", {"shaft": item["shaft"], "date": TODAY, "purpose": "balancing", **run})
    assert (
        workshop.post(f"/api/v1/conversion-orders/{order['id']}/complete/", {"done_on": TODAY}).json()["status"]
        == "done"
    )
    assert office.get(f"/api/v1/drivelines/{lorry.pk}/").json()["revision"] == 2


def test_a_shaft_of_another_length_is_not_taken(lorry):
    order = started(lorry)
    with refused("length_mm", "within 5 mm"):
        name(order, piece=2, longer=6, serial="OLD-1", altered=True)
    assert name(order, piece=2, longer=-5, serial="OLD-1", altered=True).shaft.serial == "OLD-1"


def test_voiding_a_new_shafts_balance_check_afterwards_takes_the_vehicle_out_again(lorry):
    shaft = carry_out(started(lorry)).parts.get(piece=1).shaft
    void_repair_record(SYSTEM, shaft.balance_checks.get(), reason="It was another shaft's")
    assert holds(lorry) == ["unbalanced"]
    balanced(shaft)
    assert holds(lorry) == []


def test_work_does_not_start_once_a_shaft_that_was_to_stay_has_been_swapped(lorry, engineer, pages):
    conversion = approve(conversions.begin(SYSTEM, vehicle=lorry, title="Axle", change={"axle_ratio": 4.3}))
    fit_shaft(SYSTEM, make_shaft("WEAK", "spicer-slip-2025"), lorry, installed_on=TODAY, swap=True)
    assert "WEAK is not what was approved" in pages(engineer).get(conversion.get_absolute_url()).text
    with refused("", "WEAK is not what was approved"):
        orders.start_order(SYSTEM, order_of(conversion))
