import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fleet", "0004_feed_offsets"),
        ("maintenance", "0006_fill_order_depots_and_places"),
    ]

    operations = [
        migrations.AlterField(
            model_name="paststanding",
            name="standing",
            field=models.CharField(
                blank=True,
                choices=[
                    ("out-of-service", "Out of service"),
                    ("overdue", "Overdue"),
                    ("unknown", "Unknown"),
                    ("ok", "Up to date"),
                ],
                max_length=15,
            ),
        ),
        migrations.CreateModel(
            name="FormerRule",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("until", models.DateField(verbose_name="replaced on")),
                (
                    "duty_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("long-distance", "Long distance"),
                            ("mixed", "Mixed"),
                            ("coach", "Coach"),
                            ("city-bus", "City bus"),
                            ("site", "Site"),
                            ("industrial", "Industrial"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "former_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("long-distance", "Long distance"),
                            ("mixed", "Mixed"),
                            ("coach", "Coach"),
                            ("city-bus", "City bus"),
                            ("site", "Site"),
                            ("industrial", "Industrial"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("regrease", "Regrease"),
                            ("minor", "Minor inspection"),
                            ("major", "Major inspection"),
                        ],
                        max_length=10,
                    ),
                ),
                ("km", models.PositiveIntegerField(blank=True, null=True)),
                ("months", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("hours", models.PositiveIntegerField(blank=True, null=True)),
                ("reason", models.CharField(blank=True, max_length=200)),
                (
                    "shaft",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="former_rules",
                        to="fleet.shaft",
                    ),
                ),
                (
                    "vehicle",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="former_rules",
                        to="fleet.vehicle",
                    ),
                ),
            ],
            options={
                "ordering": ["-until", "-id"],
            },
        ),
    ]
