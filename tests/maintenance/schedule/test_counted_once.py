"""One piece of work is one service, and work on a damaged shaft is none."""

from datetime import timedelta

import pytest
from django.urls import reverse

from maintenance.inspections.services.signing import void_inspection
from maintenance.models import BalanceCheck, Repair, Service
from maintenance.orders.services.orders import complete_order
from maintenance.planning.services.planning import plan
from tests.factories import SYSTEM, TODAY, day, due, fit, fresh, make_shaft, make_user, refused, serve
from tests.maintenance.inspections.helpers import answers_for, balance, holds, inspect, repair
from tests.replay import replayed


@pytest.fixture
@replayed
def shaft(truck):
    return fit(truck, "2024-10-01")


@pytest.fixture
def order(shaft):
    return plan(SYSTEM).raised[0]


@pytest.fixture
def colleague(north):
    return make_user("technician", north, username="colleague")


def services():
    return sorted(Service.objects.filter(voided_at=None).values_list("kind", flat=True))


def sign(client, shaft, on=TODAY, found=None, **more):
    answers = answers_for(shaft, ["regrease", "minor"], **(found or {}))
    body = {"shaft": shaft.pk, "kinds": ["regrease", "minor"], "date": on, "answers": answers, **more}
    return client.post("/api/v1/inspections/", body).json()


class TestTwoSignOneJob:
    @pytest.fixture
    def first(self, order, shaft, technician):
        return inspect(shaft, "regrease minor", actor=technician)

    def test_the_second_is_told_who_did_it_and_when(self, first, shaft, colleague, api, pages):
        second = sign(api(colleague), shaft)
        (told,) = second["repeats"]
        assert told.startswith(f"technician signed {first.number} for this shaft, done on 3 Nov 2025 (signed 3 Nov")
        page = pages(colleague).get(second["page"]).text
        assert "not counted a second time" in page
        assert first.number in page
        assert services() == ["minor", "regrease"]

    def test_a_failing_answer_of_the_second_still_counts(self, first, shaft, truck, colleague, api):
        second = sign(api(colleague), shaft, found={"flange_bolts": "fail"})
        assert (len(second["repeats"]), holds(truck), services()) == (1, ["urgent"], ["minor", "regrease"])

    @pytest.mark.parametrize("days_later", [0, 1])
    def test_a_passing_answer_of_the_second_closes_no_defect(
        self, order, shaft, truck, technician, colleague, api, clock, days_later
    ):
        sign(api(technician), shaft, found={"flange_bolts": "fail"}, order=order.pk)
        clock.shift(timedelta(days=days_later))
        second = sign(api(colleague), shaft, on=TODAY + timedelta(days=days_later), order=order.pk)
        assert "It found a defect" in second["repeats"][0]
        assert holds(truck) == ["urgent"]

    def test_the_second_takes_over_if_the_first_is_voided(self, first, order, shaft, truck, colleague):
        second = inspect(shaft, "regrease minor", actor=colleague)
        void_inspection(SYSTEM, first, reason="Another truck's")
        assert (second.services.count(), due(truck).started_on) == (2, TODAY)
        assert fresh(order).get_status_display() == "Done"

    def test_nor_can_the_planner_complete_it_again(self, first, order, planner):
        with refused("", "done already: by technician, on 3 Nov 2025"):
            complete_order(planner, order, done_on=TODAY)


@pytest.mark.parametrize("days_later", [0, 1])
def test_a_checklist_that_was_open_while_the_planner_completed_the_job(
    order, shaft, planner, colleague, api, clock, days_later
):
    complete_order(planner, order, done_on=TODAY, done_by="The night shift")
    clock.shift(timedelta(days=days_later))
    signed = sign(api(colleague), shaft, on=TODAY + timedelta(days=days_later), order=order.pk)
    assert f"done by The night shift on 3 Nov 2025, on {order}" in signed["repeats"][0]
    assert services() == ["minor", "regrease"]


def test_it_is_the_same_work_whether_its_shaft_its_place_or_its_vehicle_is_named(shaft, truck, technician, pages):
    first = serve(truck, "regrease", str(TODAY))
    assert (
        serve(truck, "regrease", str(TODAY), shaft=shaft)
        == serve(truck, "regrease", str(TODAY), position="rear")
        == first
    )
    form = {"kind": "regrease", "date": TODAY}
    page = pages(technician).post(reverse("shaft-service-add", args=[shaft.pk]), form, follow=True)
    assert "was recorded by (command line)" in page.text


def test_work_on_one_shaft_does_not_stand_for_the_others(shaft, truck):
    second = fit(truck, "2024-10-01", piece=2)
    serve(truck, "regrease", str(TODAY), shaft=shaft)
    serve(truck, "regrease", str(TODAY))
    assert due(truck, shaft=second).started_on == TODAY


def test_a_repair_or_a_balance_check_entered_twice_in_a_row_is_one(shaft, truck):
    for enter in (repair, repair, lambda shaft: balance(shaft, 1, 1), lambda shaft: balance(shaft, 1, 1)):
        enter(shaft)
    assert (Repair.objects.count(), BalanceCheck.objects.count()) == (1, 1)
    repair(shaft)
    assert holds(truck) == ["unbalanced"]


def test_a_shafts_service_goes_to_the_vehicle_whose_fitting_is_entered_later(truck, north):
    shaft = fit(truck, "2025-01-10", None, removed_on=day("2025-02-01"))
    service = serve(None, "regrease", "2025-09-01", shaft=shaft)
    fit(truck, "2025-06-01", None, shaft=shaft)
    assert fresh(service).vehicle == truck


class TestOnADamagedShaft:
    def test_a_checklist_does_not_say_that_it_counted(self, order, shaft, technician, pages):
        inspect(shaft, "fitting", on="2025-11-01")
        inspect(shaft, "repair", {"flange_holds": "fail"}, on="2025-11-02")
        page = pages(technician).get(inspect(shaft, "regrease minor").get_absolute_url()).text
        assert "does not count as a service" in page
        assert "counted as done" not in page
        assert fresh(order).get_status_display() == "Failed"

    def test_nor_does_a_service_of_the_whole_vehicle(self, shaft, truck, planner, pages, api):
        inspect(shaft, found={"tube": "fail"}, on="2025-11-02")
        form = {"kind": "regrease", "date": TODAY}
        page = pages(planner).post(reverse("vehicle-service-add", args=[truck.pk]), form, follow=True).text
        assert "does not count for a damaged shaft" in page
        assert "Does not count" in page
        assert [row["on_damaged_shaft"] for row in api(planner).get("/api/v1/services/").json()["results"]] == [True]

    def test_it_counts_once_a_repair_from_before_it_is_entered(self, order, shaft, truck, planner, api):
        complete_order(planner, order, done_on=TODAY)
        inspect(shaft, found={"tube": "fail"}, on="2025-10-20")
        assert {task.state for task in order.tasks.all()} == {"failed"}
        repair(shaft, on="2025-10-25")
        assert ({task.state for task in order.tasks.all()}, due(truck).started_on) == ({"done"}, TODAY)
        assert {row["on_damaged_shaft"] for row in api(planner).get("/api/v1/services/").json()["results"]} == {False}


def test_a_second_checklist_of_a_shaft_that_was_never_fitted_takes_over_too(north):
    spare = make_shaft("S9", depot=north)
    first, second = inspect(spare, "regrease"), inspect(spare, "regrease")
    void_inspection(SYSTEM, first, reason="Signed twice")
    assert second.services.count() == 1
