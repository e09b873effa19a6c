import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0003_jobs_imports_and_preferences"),
    ]

    operations = [
        migrations.AlterField(
            model_name="keyedrequest",
            name="user",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddConstraint(
            model_name="keyedrequest",
            constraint=models.UniqueConstraint(
                condition=models.Q(("user", None)), fields=("key",), name="one_anonymous_use_of_a_key"
            ),
        ),
    ]
