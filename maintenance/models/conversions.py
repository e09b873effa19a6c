from django.db import models

from fleet.choices import Position
from fleet.models import Shaft
from fleet.models.shafts import place_name
from maintenance.models.orders import WorkOrder


class ConversionPart(models.Model):
    """The shaft that a conversion order will fit at one place."""

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="parts")
    position = models.CharField(max_length=15, choices=Position)
    piece = models.PositiveSmallIntegerField()
    shaft = models.ForeignKey(Shaft, models.PROTECT, related_name="conversion_parts")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["order", "position", "piece"], name="one_part_for_a_place"),
            models.UniqueConstraint(fields=["order", "shaft"], name="part_in_one_place"),
        ]

    def __str__(self) -> str:
        return f"{self.order}, {place_name(self.position, self.piece)}: {self.shaft}"
