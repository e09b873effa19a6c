"""A shaft moves from North to South. South learns its state, but none of North's words, which all hold SECRET."""

from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.urls import reverse

from fleet.services.depots import save_depot, save_member
from fleet.services.installations import fit_shaft, move_shaft, remove_shaft
from maintenance.inspections import queries
from maintenance.inspections.rules.verdicts import Answer
from maintenance.inspections.services.defects import defer_defect, mend_defect
from maintenance.inspections.services.events import report_event
from maintenance.inspections.services.repairs import record_balance_check, record_repair, void_repair_record
from maintenance.inspections.services.signing import sign_inspection
from maintenance.models.reports import Report
from maintenance.planning.services.planning import raise_order
from maintenance.schedule.services.recording import record_service
from tests.factories import SYSTEM, TODAY, day, fit, fresh, make_shaft, make_user, make_vehicle
from tests.maintenance.inspections.helpers import answers_for, inspect
from tests.replay import replayed
from tests.site.routes import ROUTES
from tests.site.visiting import finish_jobs, words


def fail(actor, shaft, on, *items):
    answers = answers_for(shaft, ["minor"], **dict.fromkeys(items, "fail"))
    noted = [Answer(**each, note="SECRET note" if each.get("answer") == "fail" else "") for each in answers]
    return sign_inspection(actor, shaft, kinds=["minor"], date=day(on), answers=noted, notes="SECRET notes")


@pytest.fixture
@replayed
def shared(north, south):
    save_depot(SYSTEM, north, name="SECRET North")
    boss, shaft = make_user("manager", north, username="SECRET-boss"), make_shaft("SHARED")
    lorry, vehicle = make_vehicle("SECRET-1", depot=north), make_vehicle("S1", depot=south)
    fit(lorry, shaft=shaft)
    report_event(boss, lorry, kind="wash", date=day("2025-02-01"), notes="SECRET wash")
    mended = fail(boss, shaft, "2025-03-01", "paint").defects.get()
    mend_defect(boss, mended, mended_on=day("2025-03-02"), remedy="SECRET remedy")
    fail(boss, shaft, "2025-06-01", "tube")
    remove_shaft(boss, shaft, removed_on=day("2025-06-01"))
    work = {"date": day("2025-06-02"), "shop": "SECRET shop"}
    void_repair_record(boss, record_repair(boss, shaft, **work, description="SECRET slip"), reason="SECRET reason")
    repair = record_repair(SYSTEM, shaft, **work, description="SECRET repair")
    run = {"purpose": "balancing", "mass_kg": 44, "rpm": 3500, "service_rpm": 3200, "tube_mm": 90, "residuals": [2, 2]}
    check = record_balance_check(boss, shaft, **work, **run, notes="SECRET run")
    record_service(boss, shaft=shaft, kind="regrease", date=day("2025-06-03"), notes="SECRET grease")
    defect = fail(boss, shaft, "2025-06-04", "paint").defects.get()
    defer_defect(boss, defect, deferred_until=TODAY + timedelta(days=9), reason="SECRET deferral")
    fit_shaft(SYSTEM, shaft, vehicle, installed_on=day("2025-07-01"))
    order = raise_order(SYSTEM, vehicle, planned_for=TODAY + timedelta(days=1))
    return SimpleNamespace(
        boss=boss, lorry=lorry, vehicle=vehicle, shaft=shaft, defect=defect, repair=repair, balance=check, order=order
    )


def all_that_is_shown(user, browser, shared):
    seen = {}
    for route in ROUTES:
        is_ours = not route.subject or (route.is_of_north and hasattr(shared, route.subject))
        if route.method == "GET" and "manager" in route.roles and is_ours:
            address = route.url(shared) + "?status=&state="
            seen[route.name] = words(browser.get(address).getvalue())
            if "export=csv" in seen[route.name]:
                seen[f"{route.name}.csv"] = words(browser.get(address + "&export=csv").getvalue())
    seen["services.csv"] = words(browser.get(reverse("export-file", args=["services", "csv"])).getvalue())
    browser.post(reverse("shaft-record", args=[shared.shaft.pk]))
    browser.post(reverse("vehicle-record", args=[shared.vehicle.pk]))
    browser.post(reverse("order-print"), {"order": shared.order.number})
    browser.post(reverse("compliance-add"), {"since": "2025-01-01", "until": TODAY})
    jobs = finish_jobs(user)
    seen |= {job.title: words(job.file.read()) for job in jobs if job.file}
    for report in Report.objects.filter(job__in=jobs):
        seen |= {f"{report.kind}.pdf": words(report.pdf.read()), f"{report.kind}.xlsx": words(report.xlsx.read())}
    return seen


def test_no_page_list_file_or_api_route_has_the_other_depots_words(shared, outsider, pages):
    seen = all_that_is_shown(outsider, pages(outsider), shared)
    assert any("Open defects" in text for name, text in seen.items() if shared.order.number in name)
    assert {"shaft.pdf", "vehicle.xlsx", "defects.csv", "api:repairs-list", "balance-check"} <= set(seen)
    assert [name for name, text in seen.items() if "SECRET" in text] == []


def test_a_search_does_not_find_the_words_that_are_left_out(shared, outsider, api):
    found = [api(outsider).get("/api/v1/defects/", {"q": text}).json()["results"] for text in ("secret", "shared")]
    assert [len(each) for each in found] == [0, 3]


def test_the_first_depots_own_records_tell_nothing_of_what_became_of_the_shaft(truck, south, manager, pages):
    shaft, colleague = fit(truck), make_user("manager", south, username="SECRET-boss")
    inspection = inspect(shaft, found={"paint": "fail"})
    move_shaft(SYSTEM, shaft, make_vehicle("SECRET-1", depot=south), installed_on=TODAY)
    mend_defect(colleague, inspection.defects.get(), mended_on=TODAY, remedy="SECRET remedy")
    fail(colleague, shaft, str(TODAY), "tube")
    pages(manager).post(reverse("inspection-print", args=[inspection.pk]))
    own = SimpleNamespace(vehicle=truck, shaft=shaft, inspection=inspection)
    own.order = raise_order(SYSTEM, make_vehicle("T2", depot=truck.depot), planned_for=TODAY)
    seen = all_that_is_shown(manager, pages(manager), own)
    assert [name for name, text in seen.items() if "SECRET" in text] == []


def test_the_state_and_what_must_follow_are_shown(shared, outsider, api):
    (defect,) = api(outsider).get("/api/v1/defects/?state=open").json()["results"]
    assert f"{defect['description']}. SECRET note" == shared.defect.description
    assert (defect["severity"], defect["state"], defect["deferred_until"]) == ("lesser", "deferred", "2025-11-12")
    (check,) = api(outsider).get("/api/v1/balance-checks/").json()["results"]
    assert (check["outcome"], check["residual_g"], check["shop"]) == ("pass", [2, 2], "")


def test_each_depot_reads_its_own_words_when_the_shaft_is_back(shared, outsider):
    mend_defect(outsider, queries.open_defects(outsider).get(), mended_on=TODAY, remedy="Painted at South")
    assert queries.defects(outsider).get(pk=shared.defect.pk).remedy == "Painted at South"
    remove_shaft(SYSTEM, shared.shaft, removed_on=TODAY)
    fit_shaft(SYSTEM, shared.shaft, shared.lorry, installed_on=TODAY)
    defect = queries.defects(shared.boss).get(pk=shared.defect.pk)
    assert (defect.description, defect.deferral_reason) == (shared.defect.description, "SECRET deferral")
    assert defect.remedy == "At another depot"
    assert queries.repairs(shared.boss).get(voided_at=None).description == "SECRET repair"


def test_acting_on_a_record_does_not_lose_the_words_that_were_left_out(shared, outsider, api):
    api(outsider).post(f"/api/v1/defects/{shared.defect.pk}/mend/", {"mended_on": TODAY, "remedy": "Painted"})
    api(outsider).post(f"/api/v1/repairs/{shared.repair.pk}/void/", {"reason": "Never done"})
    defect, repair = fresh(shared.defect), fresh(shared.repair)
    assert (defect.remedy, defect.description) == ("Painted", shared.defect.description)
    assert (repair.void_reason, repair.shop) == ("Never done", "SECRET shop")


def test_a_depot_reads_its_own_repair_of_a_shaft_that_came_off_anothers_vehicle(truck, south, outsider):
    shaft = fit(truck)
    remove_shaft(SYSTEM, shaft, removed_on=day("2025-06-01"), depot=south)
    record_repair(outsider, shaft, date=TODAY, shop="Our shop", description="New spline")
    assert queries.repairs(outsider).get().shop == "Our shop"


def test_a_depot_keeps_the_words_of_someone_who_has_moved_to_another(truck, south, technician, manager):
    record_repair(technician, fit(truck), date=TODAY, shop="Our shop", description="New spline")
    save_member(SYSTEM, technician, role="technician", depots=[south])
    assert queries.repairs(manager).get().shop == "Our shop"
