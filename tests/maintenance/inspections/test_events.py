from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from fleet.services.installations import move_shaft
from maintenance.inspections.services.events import report_event, void_event
from maintenance.models import VehicleEvent
from maintenance.schedule.services.recording import set_starting_points
from tests.factories import SYSTEM, TODAY, day, due, fit, make_vehicle, serve
from tests.maintenance.inspections.helpers import holds, inspect
from tests.replay import replayed


@pytest.fixture
@replayed
def shaft(truck):
    return fit(truck, "2025-09-01")


def report(vehicle, kind, on=TODAY):
    return report_event(SYSTEM, vehicle, kind=kind, date=on)


@pytest.mark.parametrize(
    ("kind", "task"),
    [("accident", "major"), ("owner", "major"), ("noise", "minor"), ("wash", "regrease"), ("water", "regrease")],
)
def test_an_event_makes_its_task_due_that_day_until_it_is_done(shaft, truck, technician, pages, clock, kind, task):
    pages(technician).post(reverse("event-add", args=[truck.pk]), {"kind": kind, "date": TODAY})
    assert {each.kind: each.due_date for each in truck.due_states.filter(governed_by="event")} == {task: TODAY}
    assert holds(truck) == (["noise"] if kind == "noise" else [])
    clock.shift(timedelta(days=1))
    assert due(truck, task).status == "overdue"
    inspect(shaft, task, on="2025-11-04")
    assert (due(truck, task).status, holds(truck)) == ("ok", [])


def test_it_is_due_even_on_a_shaft_with_no_record(truck):
    report(truck, "accident")
    assert due(truck, "major").status == "due"


def test_greasing_in_the_morning_does_not_answer_a_wash_in_the_afternoon(shaft, truck):
    serve(truck, "regrease", str(TODAY), 10_000)
    report(truck, "wash")
    assert due(truck).status == "due"
    serve(truck, "regrease", str(TODAY), 10_020)
    assert due(truck).status == "ok"


def test_an_inspection_signed_before_the_noise_and_sent_after_it_does_not_lift_the_hold(shaft, truck):
    morning = timezone.now() - timedelta(hours=2)
    report(truck, "noise")
    inspect(shaft, signed_at=morning)
    assert holds(truck) == ["noise"]


def test_after_noise_every_shaft_must_pass(shaft, truck):
    second = fit(truck, "2025-09-01", piece=2)
    report(truck, "noise")
    inspect(shaft)
    inspect(second, "regrease")
    inspect(second, found={"paint": "fail"})
    assert holds(truck) == ["noise"]
    inspect(second)
    assert holds(truck) == []


def test_neither_a_bare_service_nor_a_starting_point_nor_a_swap_lifts_it(truck, spare):
    report(truck, "noise", day("2025-11-01"))
    set_starting_points(SYSTEM, vehicles=[truck], kinds=["minor"], date=TODAY, reason="Guess")
    serve(truck, "minor", "2025-11-02")
    fit(truck, str(TODAY), shaft=spare)
    assert holds(truck) == ["noise"]


def test_a_noise_that_was_answered_does_not_hold_a_later_shaft(shaft, truck, spare):
    report(truck, "noise", day("2025-10-01"))
    inspect(shaft, on="2025-10-02")
    fit(truck, str(TODAY), None, shaft=spare, swap=True)
    assert holds(truck) == []


def test_an_accident_follows_the_shaft_to_its_next_vehicle(shaft, truck):
    other = make_vehicle("T2")
    move_shaft(SYSTEM, shaft, other, installed_on=day("2025-10-10"))
    report(truck, "accident", day("2025-10-05"))
    assert due(other, "major").due_date == day("2025-10-05")


def test_a_double_tap_reports_once_and_a_mistake_can_be_voided(shaft, truck):
    report(truck, "noise")
    report(truck, "noise")
    void_event(SYSTEM, VehicleEvent.objects.get(), reason="Wrong vehicle")
    assert (holds(truck), due(truck, "minor").status) == ([], "ok")
