from django.urls import reverse

from maintenance.planning.services.planning import plan, raise_order
from tests.factories import SYSTEM, TODAY, day, due, fit, make_user, make_vehicle
from tests.maintenance.inspections.helpers import inspect


def scan(client, kind, record):
    return client.get(reverse(f"scan-{kind}", args=[record.pk])).url


def test_every_label_leads_to_the_checklist_of_what_is_due(shaft, truck, technician, pages):
    (order,) = plan(SYSTEM).raised
    urls = {scan(pages(technician), *label) for label in [("shaft", shaft), ("vehicle", truck), ("order", order)]}
    assert urls == {f"/shafts/{shaft.pk}/checklist/?kind=regrease&kind=minor"}


def test_work_that_is_ordered_early_is_found_too(shaft, truck, technician, pages):
    inspect(shaft, "regrease minor")
    assert scan(pages(technician), "shaft", shaft) == reverse("shaft-work", args=[shaft.pk])
    raise_order(SYSTEM, truck, planned_for=TODAY, tasks=[due(truck, "major")])
    assert scan(pages(technician), "shaft", shaft).endswith("?kind=major")


def test_with_several_shafts_the_vehicles_label_offers_each(shaft, truck, technician, pages):
    fit(truck, "2024-10-01", piece=2)
    assert len(pages(technician).get(scan(pages(technician), "vehicle", truck)).context["wanted"]) == 2


def test_others_get_the_record_itself(shaft, planner, pages):
    (order,) = plan(SYSTEM).raised
    assert scan(pages(planner), "order", order) == order.get_absolute_url()
    assert scan(pages(make_user("viewer")), "shaft", shaft) == shaft.get_absolute_url()


def test_todays_jobs_are_those_whose_day_has_come(shaft, north, technician, pages):
    (order,) = plan(SYSTEM).raised
    raise_order(SYSTEM, make_vehicle("LATER", depot=north), planned_for=day("2025-11-04"))
    assert [each for each, _visits in pages(technician).get("/", follow=True).context["jobs"]] == [order]


def test_nothing_is_ticked_in_advance(shaft, technician, pages):
    page = pages(technician).get(reverse("checklist", args=[shaft.pk]), {"kind": "major"}).text
    assert ('type="radio"' in page, " checked" in page) == (True, False)


def test_a_label_does_not_lead_past_the_note_on_the_order(shaft, truck, technician, pages):
    raise_order(SYSTEM, truck, planned_for=TODAY, tasks=[due(truck)], notes="It knocks in reverse")
    assert "It knocks in reverse" in pages(technician).get(scan(pages(technician), "shaft", shaft)).text


def test_a_shaft_is_identified_among_shafts_and_not_joints(truck, technician, pages):
    form = pages(technician).get(scan(pages(technician), "vehicle", truck)).context["form"]
    assert [form.fields["product"].valid_value(code) for code in ("kempf-098", "elbe-double-0-511")] == [True, False]


def test_a_defects_page_lists_only_the_shafts_other_defects(shaft, technician, pages):
    first, second = inspect(shaft, found={"tube": "fail", "joint_play": "fail"}).defects.all()
    page = pages(technician).get(first.get_absolute_url()).text
    assert [f'href="{each.get_absolute_url()}"' in page for each in (first, second)] == [False, True]
