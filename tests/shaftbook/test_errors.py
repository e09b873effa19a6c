import errno
import sqlite3

import psycopg
import pytest
from django.db import OperationalError

from core.models import AuditEntry, Checkpoint


def from_driver(cause, **attributes):
    vars(cause).update(attributes)
    error = OperationalError("SECRET")
    error.__cause__ = cause
    return error


@pytest.fixture
def answers_to(admin, pages, api, monkeypatch):
    """The page's and the API's."""

    def answers(error):
        def fail():
            raise error

        monkeypatch.setattr(AuditEntry.objects, "all", fail)
        browser, program = pages(admin), api(admin)
        browser.raise_request_exception = program.raise_request_exception = False
        return browser.get("/audit/"), program.get("/api/v1/audit/")

    return answers


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (from_driver(sqlite3.OperationalError(), sqlite_errorcode=sqlite3.SQLITE_BUSY), "busy"),
        (from_driver(sqlite3.OperationalError(), sqlite_errorcode=sqlite3.SQLITE_BUSY_SNAPSHOT), "busy"),
        (from_driver(sqlite3.OperationalError(), sqlite_errorcode=sqlite3.SQLITE_FULL), "disk is full"),
        (from_driver(psycopg.errors.DiskFull()), "disk is full"),
        (OSError(errno.ENOSPC, "No space left on device"), "disk is full"),
        (from_driver(psycopg.OperationalError()), "cannot be reached"),
        (from_driver(psycopg.errors.AdminShutdown()), "cannot be reached"),
    ],
)
def test_what_will_pass_is_a_503_that_says_why(answers_to, error, words):
    page, answer = answers_to(error)
    assert (page.status_code, answer.status_code, answer["Retry-After"]) == (503, 503, "30")
    assert (words in page.text, words in answer.json()["detail"]) == (True, True)


@pytest.mark.parametrize(
    "error",
    [
        KeyError("SECRET"),
        PermissionError(errno.EACCES, "SECRET"),
        from_driver(sqlite3.OperationalError(), sqlite_errorcode=sqlite3.SQLITE_ERROR),
        from_driver(psycopg.errors.DeadlockDetected()),
    ],
)
def test_any_other_error_shows_only_a_reference_to_the_log(answers_to, caplog, error):
    page, answer = answers_to(error)
    assert (page.status_code, answer.status_code, "SECRET" in page.text + answer.text) == (500, 500, False)
    assert f"Fault {answer.json()['reference']} in GET api:audit-list" in caplog.text
    assert f"under {caplog.messages[0].split()[1]}." in page.text
    assert "SECRET" in caplog.text


def test_a_wrong_address_gets_a_page_or_json(admin, pages):
    page, answer = (pages(admin).get(path) for path in ("/nowhere/", "/api/v1/nowhere/"))
    assert (page.status_code, "no such page" in page.text) == (404, True)
    assert (answer.status_code, answer.json()) == (404, {"detail": "Not found."})


def test_the_health_check_fails_without_the_database(db, client, monkeypatch):
    def fail():
        raise OperationalError

    assert client.get("/healthz").json() == {"status": "ok"}
    monkeypatch.setattr(Checkpoint.objects, "exists", fail)
    assert client.get("/healthz").status_code == 503
