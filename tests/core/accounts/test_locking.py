"""Locking a user ends their access for good, and their mail address is theirs alone to change."""

import re
from importlib import import_module

import pytest
from django.apps import apps
from django.test import Client
from django.urls import reverse

from core.accounts.services import password_resets
from core.jobs import services as jobs
from core.models import Job, User
from fleet.services.depots import save_member
from maintenance.planning.services.workshops import issue_feed
from tests.factories import SYSTEM, fresh, make_user

PASSWORD = "a long way round"


@pytest.fixture
def ann(north):
    return make_user("admin", username="ann", password=PASSWORD, email="ann@example.org")


@pytest.fixture
def ways_in(ann, admin, north, pages, api, mailoutbox):
    """`ways_in()` gives Ann one of each, and returns a function that says which of them work."""

    def give():
        browser, program, feed = pages(fresh(ann)), api(ann), issue_feed(ann, depot=north)[1]
        password_resets.ask_for_link("ann")
        jobs.run(Job.objects.get(status="queued").pk)
        link = re.search(r"/password/new/\S+", mailoutbox[-1].body)[0]
        tries = {
            "session": lambda: browser.get(reverse("due")),
            "token": lambda: program.get("/api/v1/vehicles/"),
            "feed": lambda: Client().get(reverse("calendar", args=[feed])),
            "link": lambda: Client().get(link),
        }
        return lambda: {name for name, attempt in tries.items() if attempt().status_code == 200}

    return give


ALL = {"session", "token", "feed", "link"}


def test_unlocking_brings_back_nothing_from_before_the_lock(ann, ways_in):
    for _round in range(2):
        working = ways_in()
        save_member(SYSTEM, ann, last_name="Berg", is_active=True)
        assert working() == ALL
        save_member(SYSTEM, ann, is_active=False)
        save_member(SYSTEM, ann, is_active=True)
        assert working() == set()


def test_the_same_holds_for_a_user_who_was_locked_before_the_upgrade(ann, ways_in):
    working = ways_in()
    User.objects.filter(pk=ann.pk).update(is_active=False)
    import_module("core.migrations.0006_user_locked_at").end_access_of_locked_users(apps, None)
    save_member(SYSTEM, ann, is_active=True)
    assert working() == set()


class TestChangingTheAddress:
    @pytest.fixture(params=["preferences", "user-edit", "api:users-preferences", "api:users-detail"])
    def change(self, request, ann, pages, api):
        """`change(actor, **values)` returns whether it was saved."""

        def send(actor, **values):
            url = reverse(request.param, args=[ann.pk])
            if request.param.startswith("api:"):
                return api(actor).patch(url, values).status_code == 200
            shown = {"username": "ann", "role": "admin", "is_active": "on", "date_style": ann.date_style}
            return pages(actor).post(url, shown | values).status_code == 302

        return send

    def test_ones_own_takes_ones_password(self, ann, change):
        assert not change(ann, email="new@example.org")
        assert not change(ann, email="new@example.org", current="a guess")
        assert not change(ann, email="")
        assert fresh(ann).email == "ann@example.org"
        assert change(ann, email="new@example.org", current=PASSWORD)
        assert fresh(ann).email == "new@example.org"

    def test_leaving_it_as_it_is_takes_none(self, ann, change):
        assert change(ann, email="ann@example.org")

    def test_an_administrator_changes_anothers_without_one(self, admin, change):
        assert change(admin, email="new@example.org")

    def test_wrong_passwords_count_as_on_signing_in(self, ann, api):
        client, url = api(ann), reverse("api:users-preferences", args=[ann.pk])
        body, headers = {"email": "new@example.org", "current": "a guess"}, {"If-Match": client.get(url)["ETag"]}
        assert [client.patch(url, body, headers=headers).status_code for _try in range(5)] == [400] * 4 + [429]

    def test_they_count_on_the_page_too(self, ann, pages):
        browser, url = pages(ann), reverse("preferences", args=[ann.pk])
        values = {"form_key": "k", "email": "new@example.org", "current": "a guess", "date_style": ann.date_style}
        assert [browser.post(url, values).status_code for _try in range(5)] == [200] * 4 + [429]
