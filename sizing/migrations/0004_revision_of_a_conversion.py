import django.db.models.deletion
from django.apps.registry import Apps
from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def find_revisions(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Carrying out a conversion has always begun the revision's reason with the conversion's number."""
    alias = schema_editor.connection.alias
    conversions = apps.get_model("sizing", "Conversion").objects.using(alias)
    revisions = apps.get_model("sizing", "Revision").objects.using(alias).order_by("number")
    carried_out = conversions.filter(status="carried-out").exclude(vehicle=None)
    for pk, vehicle, approved_at in list(carried_out.values_list("pk", "vehicle", "approved_at")):
        made = revisions.filter(vehicle=vehicle, entered_at__gte=approved_at, reason__startswith=f"CV-{pk:05d}:")
        conversions.filter(pk=pk).update(revision=made.first())


class Migration(migrations.Migration):
    dependencies = [("sizing", "0003_failing_since")]

    operations = [
        migrations.AddField(
            model_name="conversion",
            name="revision",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="sizing.revision",
            ),
        ),
        migrations.RunPython(find_revisions, migrations.RunPython.noop),
    ]
