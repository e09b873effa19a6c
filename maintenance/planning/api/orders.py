from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import IdField, Input
from fleet.api.base import depot_field, vehicle_field
from maintenance.models import WorkOrder
from maintenance.models.planning import DEFAULT_DAYS, MOST_DAYS
from maintenance.orders import queries
from maintenance.orders.api.orders import WorkOrderEndpoint, WorkOrderSerializer
from maintenance.orders.services.orders import change_order
from maintenance.planning.api.workshops import ShortfallSerializer
from maintenance.planning.queries.board import day_warnings
from maintenance.planning.services import planning
from maintenance.schedule.queries import due


class ChangedOrderSerializer(WorkOrderSerializer):
    warnings = serializers.SerializerMethodField(help_text="That its day is too late, closed or overbooked.")

    class Meta(WorkOrderSerializer.Meta):
        fields = [*WorkOrderSerializer.Meta.fields, "warnings"]

    def get_warnings(self, order: WorkOrder) -> list[str]:
        return day_warnings(self.context["request"].user, order)


class NewOrderInput(Input):
    vehicle = vehicle_field()
    planned_for = serializers.DateField()
    tasks = serializers.ListField(
        child=IdField(due.due_states),
        required=False,
        help_text="Ids from `due/`. By default, all that need an order.",
    )
    notes = serializers.CharField(required=False, allow_blank=True, max_length=2000)


class PlanInput(Input):
    depot = depot_field(required=False, allow_null=True)
    days = serializers.IntegerField(default=DEFAULT_DAYS, min_value=0, max_value=MOST_DAYS)


class PlanSerializer(Input):
    raised = serializers.ListField(child=IdField(queries.orders))
    extended = serializers.ListField(child=IdField(queries.orders))
    moved = serializers.ListField(child=IdField(queries.orders))
    tasks = serializers.IntegerField()
    shortfalls = ShortfallSerializer(many=True)
    missing_hours = serializers.FloatField()


class WorkOrders(WorkOrderEndpoint):
    """Work orders: planned, in progress, done or cancelled."""

    def get_serializer_class(self) -> type[WorkOrderSerializer]:
        return ChangedOrderSerializer if self.action in ("create", "partial_update") else WorkOrderSerializer

    @extend_schema(request=NewOrderInput, responses={201: ChangedOrderSerializer})
    def create(self, request: Request) -> Response:
        """Order work on one vehicle, pinned to its day. It joins a planned order of that day or a later one."""
        return self.answer(planning.raise_order(self.user, **self.given(NewOrderInput)), created=True)

    def partial_update(self, request: Request, pk: str) -> Response:
        """A new day pins the order, unless `pinned` is false."""
        return self.answer(change_order(self.user, self.get_object(), **self.given(partial=True)))

    @extend_schema(request=PlanInput, responses=PlanSerializer)
    @action(["post"], detail=False)
    def plan(self, request: Request) -> Response:
        """Raise and move orders for what falls due within `days`, as the hours allow. Doing it twice adds none."""
        return Response(PlanSerializer(planning.plan(self.user, **self.given(PlanInput))).data)
