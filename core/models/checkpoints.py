from typing import Any

from django.db import models


class Checkpoint(models.Model):
    """When a piece of periodic or start-up work last ran, and what it left for its next run."""

    name = models.CharField(max_length=50, primary_key=True)
    value = models.JSONField(default=dict)
    reached_at = models.DateTimeField(auto_now=True)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def reach(cls, name: str, **value: Any) -> None:
        cls.objects.update_or_create(name=name, defaults={"value": value})

    @classmethod
    def recall(cls, name: str) -> dict[str, Any]:
        return cls.objects.filter(name=name).values_list("value", flat=True).first() or {}
