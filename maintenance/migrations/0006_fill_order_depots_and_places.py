from typing import Any

from django.db import migrations
from django.db.models import Exists, OuterRef, Subquery


def fill(apps: Any, schema_editor: Any) -> None:
    Installation, Vehicle = apps.get_model("fleet", "Installation"), apps.get_model("fleet", "Vehicle")
    Task, WorkOrder = apps.get_model("maintenance", "Task"), apps.get_model("maintenance", "WorkOrder")

    WorkOrder.objects.update(depot=Subquery(Vehicle.objects.filter(pk=OuterRef("vehicle")).values("depot")))

    order = WorkOrder.objects.filter(pk=OuterRef("order"))
    Task.objects.update(added_at=Subquery(order.values("created_at")))
    # A pinned order may hold tasks that a planner wants early.
    Task.objects.filter(state="open").update(needed_on=Subquery(order.filter(pinned=False).values("planned_for")))

    # A piece that a conversion took off and did not replace leaves no gap.
    converted = WorkOrder.objects.filter(vehicle=OuterRef("vehicle"), done_on=OuterRef("removed_on")).exclude(
        conversion=None
    )
    refilled = Installation.objects.filter(
        vehicle=OuterRef("vehicle"),
        position=OuterRef("position"),
        piece=OuterRef("piece"),
        installed_on=OuterRef("removed_on"),
    ).exclude(pk=OuterRef("pk"))
    Installation.objects.filter(Exists(converted), ~Exists(refilled)).update(place_given_up=True)


class Migration(migrations.Migration):
    dependencies = [("maintenance", "0005_corrections_and_order_depots")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
