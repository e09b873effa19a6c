"""The table of routes, tried by each role and by a stranger. test_other_depots tries it from another depot."""

import re

import pytest
from django.contrib.messages import ERROR, get_messages
from django.test import Client
from django.urls import get_resolver

from core.models import Role
from tests.factories import everything, make_user
from tests.site.bodies import PASSWORD, leave_only_the_role_to_decide, made_ready, valid_bodies
from tests.site.routes import PUBLIC, ROUTES
from tests.site.visiting import attempt, undone_afterwards

POLICY = {
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' blob: data:",
    "connect-src 'self'",
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
}
ONLY_ANSWERS = re.compile(r"(sign-out|verify|suggest|preview|remedies)$|calculate-")
"""The routes that take a POST and store nothing."""
SHOWN_ERROR = re.compile(r'class="(?:errorlist"[^>]*|notice error" role="alert")>(.{,200})', re.DOTALL)


def named(patterns, prefix=""):
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            yield from named(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix)
        else:
            yield prefix + pattern.name, pattern.callback


def api_methods(view):
    handlers = getattr(view, "actions", None) or dir(getattr(view, "cls", None))
    return {method.upper() for method in ("get", "post", "put", "patch", "delete") if method in handlers}


def test_the_table_holds_every_route_and_every_method_of_the_api():
    found = list(named(get_resolver().url_patterns))
    assert {name for name, _view in found} == {route.name for route in ROUTES} | PUBLIC
    methods = {f"{method} {name}" for name, view in found if name not in PUBLIC for method in api_methods(view)}
    assert methods - set(map(str, ROUTES)) == set()


@pytest.fixture
def users(north, settings):
    settings.SHAFTBOOK_SENDS_MAIL = True
    return {
        role: make_user(role, *([] if role == "admin" else [north]), email=f"{role}@example.org", password=PASSWORD)
        for role in Role.values
    }


@pytest.fixture
def clients(briskly, users, pages):
    """By role. A stranger is the role None."""
    return {role: pages(user) for role, user in users.items()} | {None: Client()}


def test_each_role_reads_what_the_table_says_and_reading_changes_nothing(world, clients):
    before, wrong = everything(ignoring=()), []
    for route in (route for route in ROUTES if route.method == "GET"):
        for role, client in clients.items():
            if role == "admin":  # Not undone, so that a write would show below.
                response = client.get(route.url(world), follow=True)
                is_right = response.status_code == 200
            else:
                response = attempt(client, route, world)
                is_open = response.status_code < 400 or (response.status_code == 400 and route.is_api)
                is_right = not response.writes and (is_open if role in route.roles else is_refused(response, role))
            if not (is_right and has_the_policy(response)):
                wrong.append((role, str(route), response.status_code))
    assert wrong == []
    assert everything(ignoring=()) == before


@pytest.mark.parametrize("is_api", [False, True], ids=["pages", "api"])
def test_a_valid_request_succeeds_for_its_roles_and_writes_nothing_for_others(world, users, clients, is_api):
    bodies, wrong = valid_bodies(world, clients["admin"]), []
    assert bodies.keys() <= {route.name for route in ROUTES}
    for route in (route for route in ROUTES if route.method != "GET" and route.is_api == is_api):
        with undone_afterwards():
            ready = made_ready(world, route)
            for role, client in clients.items():
                if role:
                    leave_only_the_role_to_decide(ready, route, users[role])
                response = attempt(client, route, ready, bodies.get(route.name))
                if role in route.roles:
                    is_right = not complaints(response) and (response.writes or ONLY_ANSWERS.search(route.name))
                else:
                    is_right = is_refused(response, role) and not response.writes
                if not (is_right and has_the_policy(response)):
                    wrong.append((role, str(route), response.status_code, complaints(response), response.writes[:1]))
    assert wrong == []


def is_refused(response, role):
    if role is None:
        return response.status_code == 401 or response.get("Location", "").startswith("/sign-in/")
    return response.status_code in (403, 404)


def complaints(response):
    """A page that does not accept a form still answers with 200, or with a redirect."""
    if response.status_code >= 400:
        return [response.text[:200]]
    told = [str(message) for message in get_messages(response.wsgi_request) if message.level == ERROR]
    return told + SHOWN_ERROR.findall(response.text)


def has_the_policy(response):
    return set(response["Content-Security-Policy"].split("; ")) == POLICY


def test_what_a_stranger_may_open_has_the_policy_too(db, client):
    for address in ("/sign-in/", "/password/forgotten/", "/api/v1/", "/offline.js", "/static/shaftbook/mark.svg", "/x"):
        assert has_the_policy(client.get(address)), address
