import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from core.models import User
from fleet import queries
from fleet.services.depots import delete_depot, save_depot, save_member
from fleet.services.vehicles import change_vehicle
from tests.factories import fresh, make_user, make_vehicle, refused


def test_a_technician_added_to_a_depot_sees_its_new_vehicles(admin, technician, north, south, pages):
    browser = pages(technician)
    form = {"username": "technician", "role": "technician", "is_active": "on", "depots": [north.pk, south.pk]}
    pages(admin).post(reverse("user-edit", args=[technician.pk]), form)
    make_vehicle("BOUGHT-LATER", depot=south)
    assert "BOUGHT-LATER" in browser.get(reverse("vehicles")).text


def test_a_user_without_depots_sees_all(truck, south, outsider):
    make_vehicle("T2", depot=south)
    make_vehicle("T3")
    assert [str(each) for each in queries.vehicles(make_user("viewer"))] == ["T1", "T2", "T3"]
    assert [str(each) for each in queries.vehicles(outsider)] == ["T2"]


def test_a_service_refuses_another_depots_vehicle_even_when_handed_it(truck, outsider):
    with pytest.raises(PermissionDenied):
        change_vehicle(outsider, truck, make="Volvo")


def test_an_administrator_adds_a_depot_and_a_user_on_pages(admin, pages, client):
    pages(admin).post(reverse("depot-add"), {"name": "Auckland", "time_zone": "Pacific/Auckland"})
    depot = queries.depots(admin).get()
    form = {"username": "new", "role": "planner", "password": "grease-gun-7", "is_active": "on", "depots": depot.pk}
    pages(admin).post(reverse("user-add"), form)
    assert list(User.objects.get(username="new").depots.all()) == [depot]
    assert client.post(reverse("sign-in"), form).url == reverse("home")


def test_the_last_administrator_cannot_step_down(admin):
    with refused("role", "only administrator"):
        save_member(admin, admin, role="viewer")
    make_user("admin", username="second")
    save_member(admin, admin, role="viewer")
    assert fresh(admin).role == "viewer"


def test_deleting_a_depot_cannot_widen_what_its_users_see(admin, technician, north):
    with refused("", "users"):
        delete_depot(admin, north)


def test_a_time_zone_must_exist(admin):
    with refused("time_zone", "Europe/London"):
        save_depot(admin, None, name="X", time_zone="Mars/Olympus")
