"""When mail is sent."""

from datetime import date, datetime, timedelta

MOST_ATTEMPTS = 11
BATCH_DELAY = timedelta(hours=1)
"""How long an outage that is not news waits, so that others can go in the same mail."""

_RECENT = timedelta(days=7)
_FEW_VEHICLES = 20


def digest_period(local_now: datetime, *, weekly: bool, hour: int) -> date | None:
    """The day, or the Monday of the week, whose digest is due. A missed digest stays due until its period ends."""
    first = local_now.date() - timedelta(days=local_now.weekday() if weekly else 0)
    return None if local_now.date() == first and local_now.hour < hour else first


def is_news(since: date, today: date, vehicles_changed: int) -> bool:
    """Whether to mail an outage at once: it is recent, and did not turn up in an import, a rebuild or the like."""
    return today - since <= _RECENT and vehicles_changed <= _FEW_VEHICLES


def pause_after(attempts: int) -> timedelta:
    """1, 2, 4 … minutes, which puts the last attempt 17 hours after the first."""
    return timedelta(minutes=2 ** (attempts - 1))
