from zoneinfo import ZoneInfo

from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.utils import timezone


def date_failures(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """A driveline that fails has done so since its verification was made."""
    drivelines = apps.get_model("sizing", "VehicleDriveline").objects.using(schema_editor.connection.alias)
    failing = drivelines.filter(verification__verdict="fail")
    for pk, moment, zone in list(failing.values_list("pk", "verification__verified_at", "vehicle__depot__time_zone")):
        drivelines.filter(pk=pk).update(failing_since=timezone.localdate(moment, ZoneInfo(zone or settings.TIME_ZONE)))


class Migration(migrations.Migration):
    dependencies = [("sizing", "0002_indexes_for_pages")]

    operations = [
        migrations.AddField(
            model_name="vehicledriveline", name="failing_since", field=models.DateField(blank=True, null=True)
        ),
        migrations.RunPython(date_failures, migrations.RunPython.noop),
    ]
