from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.accounts.permissions import Permission
from core.api.base import ChoiceField, Endpoint, Input, ModelSerializer
from core.validation import fields_renamed
from fleet import queries
from fleet.api.base import OPTIONAL, depot_field
from fleet.choices import Departure
from fleet.filters import VehicleFilter
from fleet.models import Vehicle
from fleet.services import vehicles


class VehicleSerializer(ModelSerializer[Vehicle]):
    vehicle = serializers.CharField(source="fleet_number", max_length=50, help_text="The fleet number.")
    depot = depot_field(**OPTIONAL)
    is_silent = serializers.BooleanField(read_only=True)

    class Meta:
        model = Vehicle
        fields = [
            *("id", "vehicle", "duty_class", "registration", "vin", "make", "model", "year", "layout", "depot"),
            *("operator", "in_service", "telematics_id", "odometer_km", "hours", "read_on", "is_silent"),
            *("km_offset", "hours_offset", "departure", "left_on"),
        ]
        read_only_fields = ["departure", "left_on"]


class DepartureInput(Input):
    departure = ChoiceField(Departure.choices)
    left_on = serializers.DateField()


class Vehicles(Endpoint[Vehicle]):
    """Vehicles. `odometer_km` and `hours` are as the fitted meters show them; add the offsets for lifetime values."""

    serializer_class = VehicleSerializer
    filterset_class = VehicleFilter
    writes = Permission.EDIT_VEHICLES

    def visible(self) -> QuerySet[Vehicle]:
        return queries.vehicles(self.user)

    def create(self, request: Request) -> Response:
        with fields_renamed(fleet_number="vehicle"):
            return self.answer(vehicles.add_vehicle(self.user, **self.given()), created=True)

    def partial_update(self, request: Request, pk: str) -> Response:
        with fields_renamed(fleet_number="vehicle"):
            return self.answer(vehicles.change_vehicle(self.user, self.get_object(), **self.given(partial=True)))

    @extend_schema(request=DepartureInput)
    @action(["post"], detail=True)
    def depart(self, request: Request, pk: str) -> Response:
        """Sell or retire the vehicle."""
        return self.answer(vehicles.record_departure(self.user, self.get_object(), **self.given(DepartureInput)))

    @extend_schema(request=None)
    @action(["post"], detail=True)
    def reinstate(self, request: Request, pk: str) -> Response:
        """Bring a sold or retired vehicle back."""
        return self.answer(vehicles.reinstate_vehicle(self.user, self.get_object()))
