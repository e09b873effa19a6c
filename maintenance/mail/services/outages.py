"""Noticing that a vehicle has gone out of service, whatever the cause, and writing to those who want to know."""

from collections.abc import Collection

from django.conf import settings
from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from core.database.bulk import batches
from fleet.models import Vehicle
from maintenance.mail import rules
from maintenance.mail.queries import alert_recipients
from maintenance.mail.services.sending import queue_sending
from maintenance.models.mail import Letter, LetterKind, Outage


def note_outages(vehicle_ids: Collection[int]) -> None:
    """Records which vehicles went out of service or came back. A change that is rolled back tells nobody."""
    changed = Vehicle.objects.filter(pk__in=vehicle_ids).order_by()
    states = list(changed.values_list("pk", "outage").annotate(since=Max("holds__since")))
    if back := [pk for pk, outage, since in states if outage and not since]:
        Outage.objects.filter(pk__in=back).delete()
    gone_out = {pk: since for pk, outage, since in states if since and not outage}
    if not gone_out:
        return

    now = timezone.now()
    outages = [Outage(vehicle_id=pk) for pk in gone_out]
    if settings.SHAFTBOOK_SENDS_MAIL and alert_recipients():
        for outage in outages:
            outage.is_news = rules.is_news(gone_out[outage.pk], timezone.localdate(), len(vehicle_ids))
            outage.tell_at = now if outage.is_news else now + rules.BATCH_DELAY
    Outage.objects.bulk_create(outages)
    if any(outage.is_news for outage in outages):
        queue_sending()


@transaction.atomic
def queue_alerts() -> None:
    """Queues one mail for each reader, however many of their vehicles it names."""
    waiting = Outage.objects.exclude(tell_at=None)
    # Once one has waited its time, all that wait go with it.
    ready = waiting.filter(is_news__in=waiting.filter(tell_at__lte=timezone.now()).values("is_news"))
    locked = ready.select_for_update(of=["self"], skip_locked=True)
    depot_of = dict(locked.values_list("vehicle", "vehicle__depot"))
    if not depot_of:
        return
    alerts = []
    for reader in alert_recipients():
        own = {depot.pk for depot in reader.depots.all()}
        if vehicle_ids := [pk for pk, depot in depot_of.items() if not own or depot in own]:
            alerts.append(Letter(user=reader, kind=LetterKind.ALERT, vehicle_ids=vehicle_ids))
    Letter.objects.bulk_create(alerts)
    for ids in batches(depot_of):
        Outage.objects.filter(pk__in=ids).update(tell_at=None)
