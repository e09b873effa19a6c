"""What was typed into a form comes back after signing in, to the same user only."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.test import Client
from django.urls import reverse

from core.models import ApiToken, User
from core.tasks import forget_old_requests
from maintenance.models import BalanceCheck
from tests.factories import TODAY, everything, fit, make_user
from tests.site.filling import filled, hidden_fields

PASSWORD = "a long way round"
TYPED = {
    "purpose": "check",
    "rpm": "3500",
    "service_rpm": "3000",
    "mass_kg": "44",
    "tube_mm": "90",
    "unit": "g",
    "residuals": "12.5",
    "second": "9",
    "date": str(TODAY),
    "notes": "Weight on the left",
}


def sign_in(browser, username, url="/sign-in/"):
    return browser.post(url, filled(browser, url, username=username, password=PASSWORD), follow=True)


def address_of(page):
    return page.redirect_chain[-1][0]


@pytest.fixture
def browser(db, clock):
    make_user("admin", username="ann", password=PASSWORD)
    browser = Client(enforce_csrf_checks=True)
    sign_in(browser, "ann")
    return browser


@pytest.fixture
def balance(browser, truck):
    """The address of a balance form, and the form filled in."""
    url = reverse("balance-add", args=[fit(truck).pk], query={"next": "/due/"})
    return url, filled(browser, url, **TYPED)


@pytest.mark.parametrize("how", ["time passes", "cookies are cleared", "signed in again in another tab"])
def test_a_balance_form_comes_back_filled_in_and_is_saved_once(browser, balance, clock, how):
    if how == "time passes":
        clock.shift(timedelta(days=15))
    else:
        browser.cookies.clear()
    if how == "signed in again in another tab":
        sign_in(browser, "ann")
        page = browser.post(*balance, follow=True)
    else:
        page = sign_in(browser, "ann", browser.post(*balance).url)
    assert {name: page.context["form"][name].value() for name in TYPED} == TYPED
    assert ("This is not saved yet" in page.text, BalanceCheck.objects.count()) == (True, 0)

    before = everything(ignoring=())
    assert "Weight on the left" in browser.get(address_of(page)).text
    assert everything(ignoring=()) == before

    assert [browser.post(address_of(page), hidden_fields(page) | TYPED).url for _tap in range(2)] == ["/due/"] * 2
    assert BalanceCheck.objects.get().notes == "Weight on the left"
    assert browser.get(address_of(page)).url == reverse("home")


def test_a_form_that_had_got_through_is_not_saved_again(browser, balance):
    browser.post(*balance)
    Session.objects.all().delete()
    page = sign_in(browser, "ann", browser.post(*balance).url)
    browser.post(address_of(page), hidden_fields(page) | TYPED)
    assert BalanceCheck.objects.count() == 1


def test_another_user_gets_nothing_of_it(browser, balance):
    make_user("admin", username="bob", password=PASSWORD)
    Session.objects.all().delete()
    page = sign_in(browser, "bob", browser.post(*balance).url)
    assert (page.status_code, "Weight on the left" in page.text) == (200, False)
    assert (browser.post(*balance).status_code, BalanceCheck.objects.count()) == (403, 0)


def test_a_password_is_not_kept(browser):
    url = reverse("user-add")
    values = filled(browser, url, username="carl", role="viewer", password="carl's own secret")
    Session.objects.all().delete()
    to_sign_in = browser.post(url, values).url
    assert "secret" not in str(Session.objects.get().get_decoded())
    page = sign_in(browser, "ann", to_sign_in)
    assert (page.context["form"]["username"].value(), "Passwords and files were not kept" in page.text) == (
        "carl",
        True,
    )
    assert not User.objects.filter(username="carl").exists()


def test_a_page_that_lays_out_its_own_form_offers_to_send_the_values_as_they_were(browser):
    url = reverse("token-add", args=[User.objects.get().pk])
    values = filled(browser, url, name='Pump "4" <north>')
    Session.objects.all().delete()
    page = sign_in(browser, "ann", browser.post(url, values).url)
    assert ("Send it now" in page.text, ApiToken.objects.count()) == (True, 0)
    browser.post(address_of(page), hidden_fields(page))
    assert ApiToken.objects.get().name == 'Pump "4" <north>'


def test_a_button_leads_back_to_its_page(browser, truck):
    button, came_from = filled(browser, truck.get_absolute_url()), f"http://testserver{truck.get_absolute_url()}"
    Session.objects.all().delete()
    answer = browser.post(reverse("vehicle-labels", args=[truck.pk]), button, headers={"Referer": came_from})
    assert address_of(sign_in(browser, "ann", answer.url)) == came_from


def test_a_preview_does_not_reload_the_form(browser, truck):
    shaft = fit(truck)
    headers = {"HX-Request": "true", "HX-Current-URL": f"http://testserver{reverse('balance-add', args=[shaft.pk])}"}
    Session.objects.all().delete()
    answer = browser.get(reverse("balance-preview", args=[shaft.pk]), TYPED, headers=headers, follow=True)
    assert ("HX-Refresh" in answer, "Your sign-in has run out" in answer.text) == (False, True)


@pytest.mark.parametrize(
    ("changed", "headers"), [({"form_key": "1:x:y"}, {}), ({}, {"Origin": "https://other.example"})]
)
def test_nothing_is_kept_of_a_form_that_is_not_ours(browser, balance, changed, headers):
    Session.objects.all().delete()
    browser.post(balance[0], balance[1] | changed, headers=headers)
    assert not Session.objects.exists()


def test_a_form_that_nobody_comes_back_for_is_forgotten(browser, balance, clock):
    Session.objects.all().delete()
    browser.post(*balance)
    assert Session.objects.exists()
    clock.shift(timedelta(days=15))
    forget_old_requests()
    assert not Session.objects.exists()
