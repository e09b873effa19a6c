"""Five wrong passwords stop a name for 15 minutes."""

from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse

from core.models import AuditEntry
from fleet.services.depots import save_member
from tests.factories import SYSTEM, everything, make_user

RIGHT = "old-grease-1"
SIGNED_IN, WRONG, STOPPED = 302, 200, 429


@pytest.fixture
def fitter(north):
    return make_user("technician", north, username="Fitter", password=RIGHT)


def sign_in(name="Fitter", password=RIGHT, **environment):
    return Client().post(reverse("sign-in"), {"username": name, "password": password}, **environment)


def guess(times, name="Fitter"):
    return [sign_in(name, "guess").status_code for _ in range(times)]


def test_the_fifth_wrong_password_stops_the_right_one_too(fitter):
    assert guess(5) == [WRONG] * 4 + [STOPPED]
    page = sign_in()
    assert (page.status_code, page["Retry-After"], "Wait 15 minutes" in page.text) == (STOPPED, "900", True)


def test_the_wait_ends_after_15_minutes_whatever_is_tried_meanwhile(fitter, clock):
    guess(5)
    clock.shift(timedelta(minutes=14))
    assert guess(1) == [STOPPED]
    clock.shift(timedelta(minutes=2))
    assert sign_in().status_code == SIGNED_IN


def test_signing_in_starts_the_count_again(fitter):
    guess(4)
    sign_in()
    assert guess(4) == [WRONG] * 4


def test_colleagues_at_the_same_address_are_not_stopped(fitter):
    make_user("planner", password=RIGHT)
    guess(6)
    guess(6, "nobody")
    assert sign_in("planner").status_code == SIGNED_IN


def test_another_address_browser_or_spelling_earns_no_more_tries(fitter):
    for number, name in enumerate(
        ["Fitter", "FITTER", "fitter", " Fitter ", "\N{FULLWIDTH LATIN CAPITAL LETTER F}itter"]
    ):
        address = f"192.0.2.{number}"
        sign_in(name, "guess", REMOTE_ADDR=address, headers={"X-Forwarded-For": address, "User-Agent": name[1:]})
    assert sign_in(REMOTE_ADDR="192.0.2.99").status_code == STOPPED


def test_an_unknown_name_is_answered_like_a_known_one(fitter):
    assert guess(6, "nobody") == guess(6)


def test_open_sessions_and_tokens_go_on_working(fitter, pages, api):
    browser, program = pages(fitter), api(fitter)
    guess(5)
    assert (browser.get(reverse("today")).status_code, program.get("/api/v1/due/").status_code) == (200, 200)


@pytest.mark.parametrize("way", ["page", "api", "command"])
def test_an_administrator_unlocks(fitter, admin, pages, api, way):
    guess(5)
    state = f"/api/v1/users/{fitter.pk}/sign-in/"
    assert "Unlock now" in pages(admin).get(fitter.get_absolute_url()).text
    assert api(admin).get(state).json()["paused_until"].startswith("2025-11-03T12:15")
    match way:
        case "page":
            pages(admin).post(reverse("user-unlock", args=[fitter.pk]))
        case "api":
            api(admin).post(f"/api/v1/users/{fitter.pk}/unlock/")
        case "command":
            call_command("user", "unlock", "fitter")
    assert api(admin).get(state).json() == {"paused_until": None}
    assert sign_in().status_code == SIGNED_IN
    assert AuditEntry.objects.filter(action="sign-in unlocked").count() == 1


def test_nobody_unlocks_themselves(fitter, pages, api):
    browser = pages(fitter)
    guess(5)
    assert browser.post(reverse("user-unlock", args=[fitter.pk])).status_code == 403
    assert api(fitter).post(f"/api/v1/users/{fitter.pk}/unlock/").status_code == 403


def test_the_command_does_not_let_in_a_user_who_has_left(fitter):
    save_member(SYSTEM, fitter, is_active=False)
    with pytest.raises(CommandError, match="An administrator has locked Fitter"):
        call_command("user", "unlock", "fitter")


def test_guessing_where_a_password_is_changed_counts_too_and_no_password_is_stored(fitter, pages, api):
    browser, program = pages(fitter), api(fitter)
    form = {"current": "nearly-right-1", "password": "grease-gun-7", "repeated": "grease-gun-7"}
    assert [browser.post(reverse("password"), form).status_code for _ in range(2)] == [WRONG] * 2
    answers = [program.post("/api/v1/users/password/", form, format=kind) for kind in ("json", "multipart", "json")]
    assert [answer.status_code for answer in answers] == [400, 400, STOPPED]
    assert "Wait 15 minutes" in answers[-1].json()["detail"]
    assert browser.post(reverse("password"), form | {"current": RIGHT}).status_code == STOPPED
    stored = str(everything())
    assert ("nearly-right-1" in stored, "grease-gun-7" in stored) == (False, False)
