import re
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from core import audit
from core.accounts.services.users import change_preferences
from core.models import AuditEntry
from fleet.services.depots import save_member
from tests.core.accounts.test_signing_in import RIGHT, SIGNED_IN, WRONG, guess, sign_in
from tests.factories import SYSTEM, everything, fresh, make_user
from tests.maintenance.mail.conftest import (
    committing,  # noqa: F401
    mail_server,  # noqa: F401
)

NEW = "grease-gun-7"
FORM = {"password": NEW, "repeated": NEW}


@pytest.fixture
def fitter(north):
    return make_user("technician", north, username="Fitter", password=RIGHT, email="fitter@example.org")


def is_signed_in(browser):
    return browser.get(reverse("today")).status_code == 200


class TestChanging:
    def test_it_needs_the_present_one(self, fitter, pages):
        assert "not your password" in pages(fitter).post(reverse("password"), FORM | {"current": "guess"}).text
        assert sign_in().status_code == SIGNED_IN

    def test_it_signs_out_every_other_browser(self, fitter, pages):
        here, elsewhere = pages(fitter), pages(fitter)
        here.post(reverse("password"), FORM | {"current": RIGHT})
        assert (is_signed_in(here), is_signed_in(elsewhere)) == (True, False)
        assert (sign_in().status_code, sign_in(password=NEW).status_code) == (WRONG, SIGNED_IN)

    def test_through_the_api(self, fitter, api):
        assert api(fitter).post("/api/v1/users/password/", {"current": RIGHT, "password": NEW}).status_code == 204
        assert sign_in(password=NEW).status_code == SIGNED_IN


class TestResetting:
    @pytest.mark.parametrize("way", ["page", "api", "command"])
    def test_it_ends_the_old_password_its_sessions_and_the_wait(self, fitter, admin, pages, api, capsys, way):
        browser = pages(fitter)
        guess(5)
        match way:
            case "page":
                password = pages(admin).post(reverse("password-reset", args=[fitter.pk])).context["password"]
            case "api":
                password = api(admin).post(f"/api/v1/users/{fitter.pk}/reset-password/").json()["password"]
            case "command":
                call_command("user", "password", "fitter")
                password = capsys.readouterr().out.split()[-1]
        assert not is_signed_in(browser)
        assert (sign_in().status_code, sign_in(password=password).status_code) == (WRONG, SIGNED_IN)
        assert password not in str(everything(ignoring=()))

    def test_it_is_no_way_around_knowing_your_own(self, fitter, pages, api):
        assert pages(fitter).post(reverse("password-reset", args=[fitter.pk])).status_code == 403
        assert api(fitter).post(f"/api/v1/users/{fitter.pk}/reset-password/").status_code == 403


@pytest.mark.usefixtures("mail_server")
class TestByMail:
    @pytest.fixture
    def ask(self, client, committing):  # noqa: F811
        def post(name):
            with committing():
                return client.post(reverse("password-forgotten"), {"name": name}, follow=True)

        return post

    @pytest.fixture
    def link(self, fitter, ask, mailoutbox):
        ask("fitter")
        (mail,) = mailoutbox
        assert mail.to == ["fitter@example.org"]
        return re.search(r"^https://book\.example\.org(/\S+)$", mail.body, re.MULTILINE)[1]

    def test_the_link_works_once_and_ends_the_wait(self, link, client):
        guess(5)
        assert link.split("/")[-2] not in str(everything(ignoring=()))
        assert "Your password is changed" in client.post(link, FORM, follow=True).text
        assert client.post(link, dict.fromkeys(FORM, "another-one-8")).status_code == 404
        assert sign_in(password=NEW).status_code == SIGNED_IN

    def test_looking_at_it_or_a_weak_password_does_not_use_it_up(self, link, client):
        client.get(link)
        assert "too short" in client.post(link, dict.fromkeys(FORM, "123")).text
        assert client.post(link, FORM).url == reverse("sign-in")

    @pytest.mark.parametrize("end", ["an hour", "signing in", "another address", "leaving"])
    def test_it_ends(self, link, fitter, client, clock, end):
        match end:
            case "an hour":
                clock.shift(timedelta(minutes=61))
            case "signing in":
                sign_in()
            case "another address":
                change_preferences(fitter, fitter, email="new@example.org")
            case "leaving":
                save_member(SYSTEM, fitter, is_active=False)
        assert client.post(link, FORM).status_code == 404
        assert fresh(fitter).check_password(RIGHT)

    def test_it_fits_no_other_user(self, link, fitter, client):
        boss = make_user("admin", password=RIGHT, email=fitter.email)
        assert client.post(link.replace(f"/{fitter.pk}/", f"/{boss.pk}/"), FORM).status_code == 404

    def test_the_answer_does_not_tell_who_is_known(self, fitter, ask, mailoutbox):
        make_user("feed", email="feed@example.org")
        make_user("viewer", password=RIGHT)
        make_user("planner", password=RIGHT, email="left@example.org", is_active=False)
        for name in ("nobody", "feed", "viewer", "planner", "FITTER@example.org"):
            assert "a link is on its way" in ask(name).text
        assert [mail.to for mail in mailoutbox] == [["fitter@example.org"]]

    def test_a_user_gets_at_most_three_an_hour(self, fitter, ask, mailoutbox, clock):
        for _ in range(5):
            ask("fitter")
        assert len(mailoutbox) == 3
        clock.shift(timedelta(minutes=61))
        ask("fitter")
        assert len(mailoutbox) == 4

    @pytest.mark.parametrize("missing", ["SHAFTBOOK_SENDS_MAIL", "SHAFTBOOK_BASE_URL"])
    def test_without_mail_or_an_address_the_page_says_whom_to_ask(self, fitter, ask, mailoutbox, settings, missing):
        setattr(settings, missing, "")
        assert "shaftbook user password" in ask("fitter").text
        assert mailoutbox == []


def test_a_change_by_the_signed_in_user_is_audited_as_that_of_a_user(planner):
    audit.record(planner, "changed", SimpleLazyObject(lambda: planner))
    assert AuditEntry.objects.first().subject_type == "user"
