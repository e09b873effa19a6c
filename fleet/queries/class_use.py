"""How much the vehicles of a duty class are used, for one that is too new to show its own use."""

from datetime import date, timedelta

from django.db.models import OuterRef, Q, Subquery

from fleet.choices import Meter
from fleet.models import Reading, Vehicle
from fleet.queries.meters import meter_logs
from fleet.rules.forecast import OWN_USE_DAYS, class_rate

_SAMPLE = 30


def class_use(duty_class: str, meter: Meter, until: date = date.max) -> float | None:
    """Per day, from the readings up to `until`. A sample keeps the cost the same for a fleet of any size."""
    readings = Reading.objects.filter(
        Q((f"{meter.field}__isnull", False)), vehicle=OuterRef("pk"), voided_at=None, date__lte=until
    )
    first, last = (Subquery(readings.order_by(order).values("date")[:1]) for order in ("date", "-date"))
    peers = Vehicle.objects.filter(Q(left_on=None) | Q(left_on__gt=until), duty_class=duty_class)
    seasoned = peers.alias(span=last - first).filter(span__gte=timedelta(days=OWN_USE_DAYS))
    ids = list(seasoned.values_list("pk", flat=True)[:_SAMPLE])
    logs = meter_logs(ids, until)
    return class_rate(logs[pk, meter].points for pk in ids)
