"""Takes the README's screenshots from a fresh demo. Needs Chromium on the PATH, or its path in CHROMIUM.

./run tool python docs/screenshots.py
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

IMAGES = Path(__file__).with_name("images")
DESK = ViewportSize(width=1440, height=900)
PHONE = ViewportSize(width=390, height=894)
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@dataclass(frozen=True)
class Demo:
    url: str
    passwords: dict[str, str]


@contextmanager
def serving_demo() -> Iterator[Demo]:
    """In a scratch folder, whatever installation the environment names."""
    theirs = ("SHAFTBOOK_", "DATABASE_URL", "REDIS_URL")
    env = {name: value for name, value in os.environ.items() if not name.startswith(theirs)}
    command = [str(Path(sys.executable).with_name("shaftbook")), "serve", "--demo", "--port", "0"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            command, env=env | {"SHAFTBOOK_DATA_DIR": folder}, stdout=subprocess.PIPE, text=True
        ) as server,
    ):
        try:
            yield _read_start(server)
        finally:
            server.terminate()


def _read_start(server: subprocess.Popen[str]) -> Demo:
    passwords = {}
    for line in server.stdout or ():
        if user := re.fullmatch(r" +(\w+) +(\S+)\n", line):
            passwords[user[1]] = user[2]
        elif running := re.search(r"running at (\S+)", line):
            return Demo(running[1], passwords)
    sys.exit("The demo did not start.")


def signed_in(browser: Browser, demo: Demo, user: str, screen: ViewportSize) -> Page:
    page = browser.new_page(base_url=demo.url, viewport=screen, locale="en-GB")
    page.goto("/sign-in/")
    page.fill("[name=username]", user)
    page.fill("[name=password]", demo.passwords[user])
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_url(lambda url: "/sign-in/" not in url)
    return page


def listed(page: Page, path: str) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = page.request.get(f"/api/v1/{path}").json()["results"]
    return rows


def overview(page: Page) -> None:
    page.goto("/overview/")


def board(page: Page) -> None:
    """After a plan, the depot and the week with work on the most days."""
    page.goto("/planning/")
    token = page.locator("[name=csrfmiddlewaretoken]").first.input_value()
    page.request.post("/api/v1/work-orders/plan/", headers={"X-CSRFToken": token}, fail_on_status_code=True)
    busy_days = Counter[tuple[int, date]]()
    for depot in listed(page, "depots/"):
        orders = listed(page, f"work-orders/?status=planned&depot={depot['name']}")
        days = {date.fromisoformat(order["planned_for"]) for order in orders}
        busy_days.update((depot["id"], day - timedelta(days=day.weekday())) for day in sorted(days))
    depot_id, monday = max(busy_days, key=busy_days.__getitem__)
    page.goto(f"/planning/?depot={depot_id}&day={monday}")


def checklist(page: Page) -> None:
    """A backlash that is judged as it is typed."""
    page.goto(f"/shafts/{listed(page, 'worn-shafts/')[0]['shaft']}/checklist/?kind=major")
    page.fill("[name='spline-backlash.value']", "0.15")
    page.locator("#spline-backlash").evaluate("item => item.scrollIntoView({block: 'center'})")


def conversion(page: Page) -> None:
    """A longer wheelbase that fails, with its remedies."""
    draft = next(each for each in listed(page, "conversions/?status=draft") if "wheelbase_mm" in each["change"])
    page.goto(f"/conversions/{draft['id']}/")
    page.get_by_role("button", name="Adopt").first.wait_for()


def main() -> None:
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (chromium := os.environ.get("CHROMIUM") or next(found, None)):
        sys.exit("No Chromium on the PATH. Install it, or set CHROMIUM to its path.")
    IMAGES.mkdir(exist_ok=True)
    with serving_demo() as demo, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=[*QUIET, "--disable-lcd-text"])
        for show, user, screen in (
            (overview, "manager", DESK),
            (board, "planner", DESK),
            (checklist, "technician", PHONE),
            (conversion, "engineer", DESK),
        ):
            page = signed_in(browser, demo, user, screen)
            show(page)
            page.mouse.move(0, 0)
            page.screenshot(path=IMAGES / f"{show.__name__}.png", animations="disabled")
        browser.close()


if __name__ == "__main__":
    main()
