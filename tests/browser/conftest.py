import os
import shutil
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.processes import Installation

_NAMES = ("chromium", "chromium-browser", "google-chrome")
_QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]
_QUIET += ["--disable-background-networking", "--disable-component-update"]


@pytest.fixture
def page():
    """A page in a real Chromium. A script error on it fails the test, as does what the security policy blocks."""
    path = os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    if not path:
        pytest.skip("No Chromium on PATH. Install it, or set CHROMIUM to its path, to run the browser tests.")
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        page, errors = browser.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda said: "Content Security Policy" in said.text and errors.append(said.text))
        yield page
        browser.close()
    assert errors == []


@pytest.fixture
def site(untouched_site):
    """An empty installation, on the kind of database that the tests run on."""
    return untouched_site if "DATABASE_URL" in untouched_site.env else untouched_site.migrated()


@pytest.fixture
def untouched_site(tmp_path):
    """On SQLite, its first command has still to make the database."""
    if not (server := os.environ.get("DATABASE_URL")):
        yield Installation(tmp_path)
        return

    name = f"test_shaftbook_{uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        installation = Installation(tmp_path, DATABASE_URL=urlsplit(server)._replace(path=f"/{name}").geturl())
        installation.run("migrate")
        yield installation
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
