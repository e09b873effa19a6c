"""When mail goes."""

from datetime import date, datetime, timedelta

MOST_ATTEMPTS = 11
BATCH_DELAY = timedelta(hours=1)
"""How long outages that are no news wait for others like them."""

_RECENT = timedelta(days=7)
_FEW_VEHICLES = 20


def digest_period(local_now: datetime, *, weekly: bool, hour: int) -> date | None:
    """The day, or the Monday of the week, whose digest is due by now. One that was missed is due all through it."""
    first = local_now.date() - timedelta(days=local_now.weekday() if weekly else 0)
    return None if local_now.date() == first and local_now.hour < hour else first


def is_news(since: date, today: date, vehicles_changed: int) -> bool:
    """Old history is not, and nor is what turns up in a change to many vehicles, such as an import or a rebuild."""
    return today - since <= _RECENT and vehicles_changed <= _FEW_VEHICLES


def pause_after(attempts: int) -> timedelta:
    """1, 2, 4 … minutes, which puts the last attempt 17 hours after the first."""
    return timedelta(minutes=2 ** (attempts - 1))
