from django.db import migrations, models
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.state import StateApps
from django.utils import timezone


def end_access_of_locked_users(apps: StateApps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    """Until now, unlocking them would have brought their sessions, tokens and calendar feeds back."""
    now = timezone.now()
    apps.get_model("core", "User").objects.filter(is_active=False).update(locked_at=now)
    apps.get_model("core", "ApiToken").objects.filter(user__is_active=False, revoked_at=None).update(revoked_at=now)


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0005_imported_records"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="locked_at",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.RunPython(end_access_of_locked_users, migrations.RunPython.noop),
    ]
