from django.db.models import Exists, OuterRef, QuerySet

from fleet.models import Reading


def untouched(readings: QuerySet[Reading]) -> QuerySet[Reading]:
    """Those that no person has ruled on, corrected or voided, and that no service or other record rests on."""
    readings = readings.filter(voided_at=None, km_ruling="", hours_ruling="")
    referrers = [
        (Reading, "corrected_by"),
        *((each.related_model, each.field.name) for each in Reading._meta.related_objects),
    ]
    for model, field in referrers:
        readings = readings.filter(~Exists(model._default_manager.filter(**{field: OuterRef("pk")})))  # type: ignore[union-attr]
    return readings
