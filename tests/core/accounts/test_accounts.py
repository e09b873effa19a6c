import pytest
from django.core.management import call_command
from django.urls import reverse

from core.accounts.services.tokens import issue_token, revoke_token
from core.accounts.services.users import setup_key
from core.models import ApiToken, AuditEntry, User
from fleet.services.depots import save_member
from tests.factories import SYSTEM, everything

pytestmark = pytest.mark.django_db
FORM = {"username": "boss", "password": "grease-gun-7", "repeated": "grease-gun-7"}


class TestFirstAdministrator:
    def test_there_is_no_built_in_user(self):
        assert not User.objects.exists()

    def test_the_link_works_once(self, client):
        link = reverse("set-up", args=[setup_key()])
        assert client.post(link, FORM, follow=True).context["user"].role == "admin"
        assert client.post(link, FORM | {"username": "second"}).status_code == 404

    def test_another_key_does_not(self, client):
        assert client.post(reverse("set-up", args=["guess"]), FORM).status_code == 404

    def test_a_weak_password_creates_nobody(self, client):
        page = client.post(reverse("set-up", args=[setup_key()]), FORM | {"password": "123", "repeated": "123"})
        assert "too short" in page.text
        assert not User.objects.exists()


class TestTokens:
    def status(self, client, secret):
        return client.get("/api/v1/vehicles/", headers={"Authorization": f"Bearer {secret}"}).status_code

    def test_the_secret_is_shown_once_and_stored_nowhere(self, planner, pages, client):
        secret = pages(planner).post(reverse("token-add", args=[planner.pk]), {"name": "script"}).context["secret"]
        assert self.status(client, secret) == 200
        assert secret not in str(everything(ignoring=()))
        assert self.status(client, ApiToken.objects.get().digest) == 401

    def test_a_revoked_one_is_dead(self, planner, client):
        token, secret = issue_token(planner, planner, "script")
        revoke_token(planner, token)
        assert self.status(client, secret) == 401

    @pytest.mark.parametrize("way", ["page", "api", "command"])
    def test_all_of_a_users_are_revoked_at_once_and_nobody_elses(self, planner, admin, pages, api, client, way):
        secrets = [issue_token(admin, user, "script")[1] for user in (planner, planner, admin)]
        match way:
            case "page":
                pages(planner).post(reverse("tokens-revoke", args=[planner.pk]))
            case "api":
                api(admin).post(f"/api/v1/users/{planner.pk}/revoke-tokens/")
            case "command":
                call_command("user", "revoke", "planner")
        assert [self.status(client, secret) for secret in secrets] == [401, 401, 200]
        assert AuditEntry.objects.get(action="tokens revoked").details == {"count": 2}

    def test_a_locked_users_are_dead(self, planner, client):
        _token, secret = issue_token(planner, planner, "script")
        save_member(SYSTEM, planner, is_active=False)
        assert self.status(client, secret) == 401


def test_part_of_a_page_asked_for_after_signing_out_reloads_the_whole(client):
    assert client.get(reverse("due"), headers={"HX-Request": "true"}, follow=True)["HX-Refresh"] == "true"
