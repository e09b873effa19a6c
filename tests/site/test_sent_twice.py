"""A double tap, a reload or a retry does its work once."""

import hashlib
import json
import re
from datetime import timedelta

import pytest
from django import forms
from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from drf_spectacular.generators import SchemaGenerator

from core.accounts.forms import PASSWORD_FIELDS
from core.jobs import services as jobs
from core.models import Job, KeyedRequest, Upload
from core.tasks import forget_old_requests
from maintenance.models import Expense
from maintenance.planning.services.planning import plan
from tests.factories import SYSTEM, everything, make_user
from tests.maintenance.test_at_the_same_moment import together
from tests.replay import replayed
from tests.site.filling import filled, hidden_fields, told

TWICE = "This form arrived twice, and was carried out once. To do the same again, open it anew."


@pytest.fixture
@replayed
def order(truck):
    return plan(SYSTEM).raised[0]


@pytest.fixture
def browser(pages, planner):
    return pages(planner)


@pytest.fixture
def cost(browser, order):
    """The address of a form that adds a cost, and the form filled in."""
    url = reverse("expense-add", args=[order.pk])
    return url, filled(browser, url, description="Grease", cost="12.50")


def test_a_double_tap_adds_one_cost_and_both_taps_lead_to_the_order(browser, order, cost):
    first = browser.post(*cost)
    del browser.cookies["messages"]  # The browser has dropped the first answer.
    second = browser.post(*cost)
    assert (Expense.objects.count(), first.url, second.url) == (1, order.get_absolute_url(), order.get_absolute_url())
    assert told(second) == ["The line is added.", TWICE]
    assert told(browser.post(*cost)) == ["The line is added.", TWICE]


@pytest.mark.django_db(transaction=True)
def test_taps_that_arrive_at_the_same_moment_add_one_cost(pages, planner, cost):
    statuses = []

    def tap(client):
        return lambda: statuses.append(client.post(*cost).status_code)

    assert together(*(tap(pages(planner)) for _tap in range(3))) == [None] * 3
    assert (statuses, Expense.objects.count()) == ([302] * 3, 1)


def test_the_same_values_on_a_form_opened_anew_are_another_cost(browser, cost):
    url, values = cost
    browser.post(url, values)
    browser.post(url, values | hidden_fields(browser.get(url)))
    assert Expense.objects.count() == 2


def test_going_back_and_sending_other_values_saves_those_too_and_says_so(browser, cost):
    url, values = cost
    browser.post(url, values)
    answer = browser.post(url, values | {"description": "Bolts"})
    assert "You had sent this form before, with other values. That was not undone." in told(answer)
    browser.post(url, values | {"description": "Bolts"})
    assert sorted(Expense.objects.values_list("description", flat=True)) == ["Bolts", "Grease"]


def test_a_refused_form_leaves_its_key_free(browser, cost):
    url, values = cost
    assert (browser.post(url, values | {"cost": "much"}).status_code, KeyedRequest.objects.count()) == (200, 0)
    assert told(browser.post(url, values)) == ["The line is added."]


def test_a_refused_button_works_once_the_obstacle_is_gone(browser, planner):
    job = jobs.enqueue(planner, "print-labels", "Labels")
    url, button = reverse("job-retry", args=[job.pk]), hidden_fields(browser.get(job.get_absolute_url()))
    assert told(browser.post(url, button)) == ["Only a job that has failed can be tried again."]
    Job.objects.update(status="failed")
    browser.post(url, button)
    assert Job.objects.get().status == "queued"


def test_each_button_of_a_page_works_once(browser, order):
    button = hidden_fields(browser.get(order.get_absolute_url())) | {"order": order.pk}
    assert len({browser.post(reverse("order-print"), button).url for _tap in range(2)}) == 1
    browser.post(reverse("order-start", args=[order.pk]), button)
    order.refresh_from_db()
    assert (Job.objects.count(), order.status == "planned") == (1, False)


def test_a_repeat_by_htmx_is_sent_on_too(browser, order, cost):
    answers = [browser.post(*cost, headers={"HX-Request": "true"}) for _tap in range(2)]
    assert (Expense.objects.count(), answers[1]["HX-Redirect"]) == (1, order.get_absolute_url())


def test_a_page_from_before_forms_had_keys_is_carried_out_once(browser, cost):
    del cost[1]["form_key"]
    browser.post(*cost)
    browser.post(*cost)
    assert Expense.objects.count() == 1


def test_a_file_is_told_from_another_of_its_name_by_its_content(browser):
    values = filled(browser, reverse("import"), kind="vehicles")
    for content in (b"vehicle\nA", b"vehicle\nA", b"vehicle\nB"):
        browser.post(reverse("import"), values | {"file": SimpleUploadedFile("fleet.csv", content)})
    assert [upload.file.read() for upload in Upload.objects.order_by("pk")] == [b"vehicle\nA", b"vehicle\nB"]


def test_a_form_that_needs_no_sign_in_is_carried_out_once(db, settings):
    settings.SHAFTBOOK_SENDS_MAIL, settings.SHAFTBOOK_BASE_URL = True, "https://shafts.example"
    make_user("planner", email="p@example.com", password="a long way round")
    stranger, url = Client(), reverse("password-forgotten")
    values = filled(stranger, url, name="planner")
    assert [stranger.post(url, values).status_code for _tap in range(2)] == [302, 302]
    assert Job.objects.count() == 1


@pytest.mark.parametrize("secret", ["token", "password", "feed"])
def test_reloading_the_page_with_a_secret_makes_no_other_and_the_secret_is_not_stored(pages, admin, planner, secret):
    url, values = {
        "token": (reverse("token-add", args=[planner.pk]), {"name": "Script"}),
        "password": (reverse("password-reset", args=[planner.pk]), {}),
        "feed": (reverse("feeds"), {"subject": f"depot-{planner.depots.get().pk}"}),
    }[secret]
    browser = pages(admin)
    values = filled(browser, url, **values)
    page = browser.post(url, values)
    shown = re.search(r'class="secret">(?:.*/)?([\w-]{19,})', page.content.decode())[1]
    before = everything()
    assert "cannot be shown again" in told(browser.post(url, values))[0]
    assert everything() == before
    assert shown not in repr(before)
    assert "no-store" in page["Cache-Control"]


def test_keys_are_forgotten_after_ninety_days(browser, cost, clock):
    browser.post(*cost)
    for days, kept in ((89, 1), (2, 0)):
        clock.shift(timedelta(days=days))
        forget_old_requests()
        assert KeyedRequest.objects.count() == kept


def test_every_form_of_every_template_carries_a_key():
    for template in settings.TEMPLATES[0]["DIRS"][0].rglob("*.html"):
        for form in re.findall(r'<form[^>]*(?:method="post"|hx-post).*?</form>', template.read_text(), re.DOTALL):
            assert "{% csrf_token %}" in form, template


def test_every_password_field_has_a_name_that_is_never_stored():
    def ours(form):
        for heir in form.__subclasses__():
            yield from [heir] if not heir.__module__.startswith("django") else []
            yield from ours(heir)

    reverse("home")  # Loads every view, and so every form.
    fields = [field for form in ours(forms.Form) for field in form.base_fields.items()]
    assert {name for name, field in fields if isinstance(field.widget, forms.PasswordInput)} == PASSWORD_FIELDS


def keyed(client, path, body=None, **options):
    return client.post(f"/api/v1/{path}", body, HTTP_IDEMPOTENCY_KEY="k", **options)


def test_every_post_of_the_api_that_stores_something_takes_a_key():
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    headers = {
        path: [parameter["name"] for parameter in methods["post"].get("parameters", [])]
        for path, methods in paths.items()
        if "post" in methods and "/calculators/" not in path
    }
    # A push that is sent twice changes nothing anyway.
    assert [path for path, names in headers.items() if "Idempotency-Key" not in names] == ["/api/v1/telematics/"]


def test_a_repeat_in_the_api_gets_the_first_answer_and_a_refusal_leaves_the_key_free(api, planner):
    client, body = api(planner), {"vehicle": "T9", "duty_class": "mixed"}
    assert keyed(client, "vehicles/", body | {"duty_class": "lunar"}).status_code == 400
    first, second = keyed(client, "vehicles/", body), keyed(client, "vehicles/", body)
    assert (first.status_code, second.status_code, second.json()) == (201, 201, first.json())
    assert keyed(client, "vehicles/", body | {"vehicle": "T10"}).status_code == 422


def test_an_import_with_bad_rows_leaves_the_key_free(api, planner):
    def send(content):
        body = {"kind": "vehicles", "file": SimpleUploadedFile("fleet.csv", b"vehicle,duty_class\n" + content)}
        return keyed(api(planner), "imports/", body, format="multipart")

    assert send(b"A,lunar").json()["saved"] is False
    assert [send(b"A,mixed").json()["counts"]["added"] for _try in range(2)] == [1, 1]


@pytest.mark.parametrize(
    ("path", "field"), [("tokens/", "secret"), ("calendar-feeds/", "url"), ("users/{}/reset-password/", "password")]
)
def test_the_api_neither_stores_a_secret_nor_makes_a_second(api, admin, planner, path, field):
    client, path = api(admin), path.format(planner.pk)
    secret = keyed(client, path, {"name": "Script"}).json()[field]
    before = everything()
    assert keyed(client, path, {"name": "Script"}).status_code == 409
    assert everything() == before
    assert secret not in repr(before)


def test_a_password_cannot_be_guessed_from_the_digest_of_its_request(api, admin):
    body = {"username": "new", "password": "a long way round"}
    assert keyed(api(admin), "users/", body).status_code == 201
    plain = hashlib.sha256(json.dumps(["/api/v1/users/", body], sort_keys=True).encode()).hexdigest()
    assert KeyedRequest.objects.get().digest != plain


def test_a_wrong_password_counts_though_it_comes_with_a_key(api, db):
    client = api(make_user("planner", password="a long way round"))
    body = {"current": "a guess", "password": "another way round"}
    assert [keyed(client, "users/password/", body).status_code for _try in range(5)] == [400] * 4 + [429]
