"""A double tap and a sign-in that runs out, as a browser has them."""

import json
from urllib.request import Request, urlopen

import pytest
from playwright.sync_api import expect

from tests.browser.steps import button

pytestmark = pytest.mark.browser


def test_a_double_tap_shows_its_secret_and_a_balance_form_outlives_its_sign_in(page, site):
    site.run("user", "add", "ann", "--role", "admin")
    password = site.run("user", "password", "ann").stdout.split()[-1]

    def sign_in():
        page.get_by_label("User name").fill("ann")
        page.get_by_label("Password").fill(password)
        button(page, "Sign in").click()

    with site.serving() as server:
        url = server.url.rstrip("/")
        page.goto(f"{url}/users/1/tokens/add/")
        sign_in()
        page.get_by_label("What it is for").fill("Script")
        button(page, "Issue token").dblclick()
        headers = {"Authorization": f"Bearer {page.locator('.secret').inner_text()}"}
        page.reload()
        expect(page.get_by_text("The token cannot be shown again")).to_be_visible()
        expect(button(page, "Revoke")).to_have_count(1)

        with urlopen(Request(f"{url}/api/v1/shafts/", b"serial=S1", headers)) as answer:
            page.goto(f"{url}/shafts/{json.load(answer)['id']}/balance-checks/add/")
        typed = {"machine's speed": "3500", "top speed": "3200", "Mass": "44", "Tube diameter": "90", "plane 1": "12"}
        for label, value in typed.items():
            page.get_by_label(label).fill(value)
        page.context.clear_cookies(name="sessionid")
        page.get_by_label("plane 2").fill("9")
        expect(page.locator("#verdict")).to_contain_text("Your sign-in has run out")
        button(page, "Sign balance check").click()
        sign_in()
        for label, value in typed.items():
            expect(page.get_by_label(label)).to_have_value(value)
        button(page, "Sign balance check").click()
        expect(page).to_have_url(f"{url}/balance-checks/1/")
