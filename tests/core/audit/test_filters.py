import html
import re
from datetime import timedelta

import pytest

from core import audit
from core.models import AuditEntry
from tests.factories import TODAY


@pytest.fixture
def log(admin, planner, north, south, truck, clock):
    AuditEntry.objects.all().delete()
    audit.record(admin, "changed", north)
    audit.record(planner, "changed", truck)
    clock.shift(timedelta(days=1))
    audit.record(admin, "added", south)


@pytest.mark.parametrize(
    ("query", "subjects"),
    [
        ("actor=admin", ["South", "North"]),
        ("action=changed", ["T1", "North"]),
        ("subject_type=depot&action=changed", ["North"]),
        (f"until={TODAY}", ["T1", "North"]),
        (f"since={TODAY + timedelta(days=1)}", ["South"]),
        ("q=sou", ["South"]),
        ("actor=nobody", []),
    ],
)
def test_the_page_and_the_api_filter_alike(log, admin, api, pages, query, subjects):
    shown = pages(admin).get(f"/audit/?{query}").context["page"]
    assert [entry.subject for entry in shown] == subjects
    found = api(admin).get(f"/api/v1/audit/?{query}").json()["results"]
    assert [entry["subject"] for entry in found if entry["subject_type"] != "api token"] == subjects


def test_the_page_offers_what_the_log_holds_and_leads_to_one_records_history(log, admin, pages):
    shown = pages(admin).get("/audit/").text
    assert re.findall(r'<option value="(\w+)"', shown) == ["admin", "planner", "added", "changed", "depot", "vehicle"]
    link = html.unescape(re.findall(r'href="([^"]+)">History<', shown)[-1])
    assert [entry.subject for entry in pages(admin).get(link).context["page"]] == ["North"]
