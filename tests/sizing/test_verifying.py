"""The command, the page and the API, which all take the same file."""

import io
import json
from pathlib import Path

import pytest
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from tests.factories import everything, make_user, pdf_pages
from tests.sizing.drivelines import driveline, shaft

pytestmark = pytest.mark.django_db

EXAMPLES = {"tipper": "pass", "tipper-stretched": "fail", "tipper-two-piece": "pass", "mixer": "incomplete"}
URL = "/api/v1/calculators/driveline/"


def example(name):
    return settings.SHAFTBOOK_FIXTURES_DIR / "drivelines" / f"{name}.toml"


def run(*arguments):
    out, status = io.StringIO(), 0
    try:
        call_command("verify", *arguments, stdout=out)
    except SystemExit as stop:
        status = stop.code
    return status, out.getvalue()


@pytest.mark.parametrize(("name", "verdict"), EXAMPLES.items())
def test_each_example_comes_out_as_the_manual_says(name, verdict):
    status, printed = run(example(name), "--format", "json")
    assert (status, [each["verdict"] for each in json.loads(printed)]) == (0 if verdict == "pass" else 1, [verdict])


def test_the_table_starts_with_the_verdict_and_what_stands_in_the_way():
    lines = run(example("tipper-stretched"))[1].splitlines()
    assert lines[0] == "18 t tipper, stretched: FAIL"
    assert "critical speed: turns at 2,941 rpm; this tube at this length allows 1,710 rpm." in lines[1]
    assert "not an approval" in " ".join(lines[-2:])


def test_a_bad_file_is_named_with_its_field_and_exits_with_2(tmp_path: Path):
    bad = tmp_path / "bad.json"
    bad.write_text(json.dumps(driveline(powertrain={"tyre_radius_m": 507})))
    with pytest.raises(CommandError, match=r"bad.json: powertrain.tyre_radius_m: 507 is outside") as caught:
        run(example("tipper"), bad)
    assert caught.value.returncode == 2


def test_the_api_gives_what_the_command_prints(api, technician):
    client = api(technician)
    before = everything()
    shipped = client.get(f"{URL}examples/").json()
    answers = [client.post(URL, each["driveline"]).json() for each in shipped]
    assert everything() == before
    assert answers == json.loads(run(*(example(each["name"]) for each in shipped), "--format", "json")[1])
    assert {each["name"] for each in shipped} == set(EXAMPLES)
    assert {"id", "shaft", "value", "limit", "unit", "verdict", "state", "source"} <= set(
        answers[0]["runs"][0]["checks"][0]
    )


def test_the_api_names_a_bad_field_by_its_path(api, technician):
    response = api(technician).post(URL, driveline(shaft(length=1)))
    assert (response.status_code, list(response.json())) == (400, ["runs[0].shafts[0].compressed_length_mm"])


def test_a_feed_may_not_verify(api, pages):
    feed = make_user("feed")
    assert (api(feed).post(URL, driveline()).status_code, pages(feed).get("/verify/").status_code) == (403, 403)


def test_the_page_starts_from_an_example(pages, technician):
    assert "Missing: max_angle_deg." in pages(technician).get("/verify/?example=mixer").text
    assert pages(technician).get("/verify/?example=none").status_code == 404


def test_the_page_takes_text_or_a_file_and_keeps_what_it_refuses(pages, technician):
    client, text = pages(technician), json.dumps(driveline(shaft(phase_deg=90)))
    assert client.post("/verify/", {"text": text}).context["report"].verdict == "fail"
    bad = SimpleUploadedFile("bad.json", text.replace('"tyre_radius_m": 0.5', '"tyre_radius_m": 507').encode())
    page = client.post("/verify/", {"text": text, "file": bad})
    assert "powertrain.tyre_radius_m" in page.text
    assert "507" in page.context["form"]["text"].value()
    assert "report" not in page.context


def test_the_page_offers_remedies_and_takes_one_as_its_text(pages, technician):
    client = pages(technician)
    _remedy, _comparison, adopted = client.get("/verify/?example=tipper-stretched").context["offers"][0]
    page = client.post("/verify/", {"text": "what was there", "adopt": adopted})
    assert (page.context["report"].verdict, page.context["offers"]) == ("pass", [])
    assert len(json.loads(page.context["form"]["text"].value())["runs"][0]["shafts"]) == 2


def test_the_page_prints_what_it_can_verify(pages, technician):
    client, text = pages(technician), json.dumps(driveline(shaft(phase_deg=90)))
    printed = " ".join(pdf_pages(client.post("/verify/", {"text": text, "print": ""}).getvalue()))
    assert ("FAIL" in printed, "Remedy 1" in printed) == (True, True)
    assert client.post("/verify/", {"text": "{", "print": ""}).context["refusals"]
