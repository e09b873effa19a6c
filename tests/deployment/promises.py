"""What holds in both ways to run. Each function leaves the site working, for the next to go on with."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from http.cookies import SimpleCookie
from urllib.parse import urlencode

import pytest

from tests.deployment.rig.client import Client
from tests.deployment.rig.processes import until
from tests.factories import pdf_pages

READINGS = 20


def add_vehicle(site, name):
    """Returns its shaft's id."""
    site.api.post("vehicles/", vehicle=name, duty_class="mixed").json()
    return max(shaft["id"] for shaft in site.api.get("shafts/")["results"])


def readings_file(vehicle):
    rows = (f"{vehicle},{date(2024, 1, 1) + timedelta(days)},{1000 + 100 * days}" for days in range(READINGS))
    return "\n".join(["vehicle,date,km", *rows])


def checked_upload(site, vehicle):
    add_vehicle(site, vehicle)
    upload = site.api.send_file("uploads/", readings_file(vehicle), kind="readings").json()
    assert site.api.finished(upload["job"])["status"] == "done"
    return upload["id"]


def sign(site, shaft, key):
    answers = [
        {"item": item["id"], "answer": "pass"} for item in site.api.get(f"shafts/{shaft}/checklist/?kind=regrease")
    ]
    return site.api.post("inspections/", key, shaft=shaft, kinds=["regrease"], date="2024-03-01", answers=answers)


def ask_for_report(site):
    return site.api.post("reports/compliance/", since="2024-01-01", until="2024-03-31").json()["id"]


def ask_for_label(site, vehicle):
    return site.api.post("labels/", vehicles=[vehicle]).json()["id"]


def printed(site, job_id):
    assert site.api.finished(job_id)["status"] == "done"
    return " ".join(pdf_pages(site.api.request("GET", f"jobs/{job_id}/file/").content))


def a_browser_signs_in_at_the_sites_address(site):
    """Returns the session's cookie."""
    password = "a long walk to the pit"
    site.api.post("users/", username="fitter", role="technician", password=password).json()
    browser = Client(site.port, site.as_browser)
    form = browser.request("GET", "/sign-in/")
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', form.content.decode())[1]
    headers = {"Origin": site.url, "Cookie": form.headers["Set-Cookie"].partition(";")[0]}
    headers["Content-Type"] = "application/x-www-form-urlencoded"
    body = urlencode({"username": "fitter", "password": password, "csrfmiddlewaretoken": token})
    signed_in = browser.request("POST", "/sign-in/", body, headers)
    assert (signed_in.status, signed_in.headers["Location"]) == (302, "/")
    assert browser.request("GET", "/static/shaftbook/site.css").status == 200
    assert browser.request("GET", "/sign-in/", headers={"Host": "another-name"}).status == 400
    return SimpleCookie("; ".join(signed_in.headers.get_all("Set-Cookie")))["sessionid"]


def long_jobs_do_not_hold_up_a_pdf(site):
    add_vehicle(site, "QUICK-1")
    with site.gate("report") as arrivals:
        reports = [ask_for_report(site) for _each in range(5)]
        until(arrivals)
        assert "QUICK-1" in printed(site, ask_for_label(site, "QUICK-1"))
        assert sorted(site.api.get(f"jobs/{pk}/")["status"] for pk in reports) == ["queued"] * 4 + ["running"]
    assert [site.api.finished(pk)["status"] for pk in reports] == ["done"] * 5
    assert site.api.count("reports/") == 5


def an_import_whose_worker_is_killed_is_done_once(site):
    upload, before = checked_upload(site, "KILLED-1"), site.api.count("readings/")
    with site.gate("imported") as arrivals:
        job = site.api.post(f"uploads/{upload}/confirm/").json()["job"]
        until(arrivals)
        assert site.api.count("readings/") == before
        site.long_worker.kill()
    site.restart(site.long_worker)
    assert site.api.finished(job).items() >= {"status": "done", "attempts": 2, "error": ""}.items()
    # Had the first try left any reading behind, the second would have found it unchanged.
    assert site.api.get(f"uploads/{upload}/")["report"]["counts"]["added"] == READINGS
    assert site.api.count("readings/") == before + READINGS
    assert site.api.count(f"audit/?action=imported&subject_type=upload&subject_id={upload}") == 1


def _cut_off(site, gate, request):
    with site.gate(gate) as arrivals, ThreadPoolExecutor() as pool:
        answer = pool.submit(request)
        try:
            until(arrivals)
        finally:
            site.web.kill()
        with pytest.raises(ConnectionError):
            answer.result()
    site.restart(site.web)


def _records(site):
    return [site.api.count(f"{kind}/") for kind in ("inspections", "services", "readings", "uploads", "audit")]


def a_server_killed_during_an_import_keeps_none_of_it(site):
    add_vehicle(site, "KILLED-2")
    before = _records(site)
    _cut_off(site, "imported", lambda: site.api.send_file("imports/", readings_file("KILLED-2"), kind="readings"))
    assert _records(site) == before
    again = site.api.send_file("imports/", readings_file("KILLED-2"), kind="readings").json()
    assert again["counts"]["added"] == READINGS


def a_server_killed_during_a_signing_keeps_what_it_acknowledged_and_no_more(site):
    first, second = add_vehicle(site, "SIGNED-1"), add_vehicle(site, "SIGNED-2")
    acknowledged, before = sign(site, first, "sheet-1").json(), _records(site)
    _cut_off(site, "signed", lambda: sign(site, second, "sheet-2"))
    assert _records(site) == before
    assert site.api.get(f"inspections/{acknowledged['id']}/") == acknowledged

    # The phone sends both again, and the second twice.
    assert sign(site, first, "sheet-1").json() == acknowledged
    assert sign(site, second, "sheet-2").json() == sign(site, second, "sheet-2").json()
    assert _records(site)[:2] == [before[0] + 1, before[1] + 1]


def a_job_that_always_fails_stops_says_why_and_can_be_retried(site):
    upload, before = checked_upload(site, "FAILING-1"), site.api.count("readings/")
    (stored,) = (site.data / "files" / "uploads").iterdir()
    hidden = stored.rename(site.folder / "hidden")
    job = site.api.finished(site.api.post(f"uploads/{upload}/confirm/").json()["job"])
    assert (job["status"], job["attempts"], "No such file" in job["error"]) == ("failed", 3, True)
    assert (site.api.get("status/")["jobs_failed"], site.api.count("readings/")) == (1, before)
    assert f"Job {job['id']} (import-upload) failed\nTraceback" in site.long_worker.output

    hidden.rename(stored)
    assert site.api.post(f"jobs/{job['id']}/retry/").status == 202
    assert site.api.finished(job["id"])["status"] == "done"
    assert (site.api.get("status/")["jobs_failed"], site.api.count("readings/")) == (0, before + READINGS)


IN_EITHER_MODE = [
    long_jobs_do_not_hold_up_a_pdf,
    an_import_whose_worker_is_killed_is_done_once,
    a_server_killed_during_an_import_keeps_none_of_it,
    a_server_killed_during_a_signing_keeps_what_it_acknowledged_and_no_more,
    a_job_that_always_fails_stops_says_why_and_can_be_retried,
]
