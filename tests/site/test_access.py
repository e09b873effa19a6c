"""The table of routes, tried by each role and by a stranger. test_other_depots tries it from another depot."""

from django.test import Client
from django.urls import get_resolver

from core.models import Role
from tests.factories import everything, make_user
from tests.site.routes import PUBLIC, ROUTES
from tests.site.visiting import attempt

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


def test_each_role_gets_what_the_table_says_and_reading_changes_nothing(briskly, world, north, pages):
    """A stranger is the role None."""
    clients = {role: pages(make_user(role) if role == "admin" else make_user(role, north)) for role in Role.values}
    before, wrong = everything(ignoring=()), []
    for role, client in (clients | {None: Client()}).items():
        for route in ROUTES:
            if role == "admin" and route.method == "GET":  # Not undone, so that a write would show below.
                response = client.get(route.url(world), follow=True)
                is_right = response.status_code == 200
            else:
                response = attempt(client, route, world)
                is_right = is_as_the_table_says(response, route, role)
            if not is_right or set(response["Content-Security-Policy"].split("; ")) != POLICY:
                wrong.append((role, str(route), response.status_code))
    assert wrong == []
    assert everything(ignoring=()) == before


def is_as_the_table_says(response, route, role):
    if role is None:
        return response.status_code == 401 or response.get("Location", "").startswith("/sign-in/")
    if role in route.roles:
        return response.status_code not in (401, 403, 404, 405)
    return response.status_code in (403, 404)


def test_what_a_stranger_may_open_has_the_policy_too(db, client):
    for address in ("/sign-in/", "/password/forgotten/", "/api/v1/", "/offline.js", "/static/shaftbook/mark.svg", "/x"):
        assert set(client.get(address)["Content-Security-Policy"].split("; ")) == POLICY, address
