from django.db import transaction
from django.test import Client
from django.urls import get_resolver

from core.models import Role
from tests.factories import everything, make_user
from tests.site.routes import PUBLIC, ROUTES


def attempt(client, route, world, query=""):
    """Whatever it changes, a sign-out included, is undone."""
    cookies = type(client.cookies)({name: morsel.value for name, morsel in client.cookies.items()})
    with transaction.atomic():
        response = client.generic(route.method, route.url(world) + query)
        transaction.set_rollback(True)
    client.cookies = cookies
    return response


def named(patterns, prefix=""):
    for pattern in patterns:
        if hasattr(pattern, "url_patterns"):
            yield from named(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else prefix)
        else:
            yield prefix + pattern.name, getattr(pattern.callback, "actions", {})


def test_the_table_holds_every_route_and_every_method_of_the_api():
    found = dict(named(get_resolver().url_patterns))
    assert set(found) == {route.name for route in ROUTES} | PUBLIC
    methods = {f"{method.upper()} {name}" for name, actions in found.items() for method in actions if method != "head"}
    assert methods - set(map(str, ROUTES)) == set()


def test_each_role_gets_what_the_table_says(world, north, pages):
    wrong = []
    for role in Role.values:
        client = pages(make_user(role) if role == "admin" else make_user(role, north))
        for route in ROUTES:
            status = attempt(client, route, world).status_code
            if (status in (403, 404)) == (role in route.roles) or status == 405:
                wrong.append((role, str(route), status))
    assert wrong == []


def test_a_stranger_gets_nothing(world):
    for route in ROUTES:
        response = attempt(Client(), route, world)
        assert response.status_code == 401 or response.get("Location", "").startswith("/sign-in/"), route


def test_another_depots_manager_reaches_no_record_and_sees_no_name(world, outsider, pages):
    client = pages(outsider)
    for route in ROUTES:
        for query in ("", "?export=csv", "?q=secret&status=&state="):
            response = attempt(client, route, world, query)
            assert b"SECRET" not in response.getvalue(), route
            assert not route.is_of_north or response.status_code in (400, 403, 404), route


def test_opening_a_page_changes_nothing(world, admin, pages):
    client = pages(admin)
    before = everything(ignoring=())
    for route in ROUTES:
        if route.method == "GET":
            assert client.get(route.url(world), follow=True).status_code == 200, route
    assert everything(ignoring=()) == before
