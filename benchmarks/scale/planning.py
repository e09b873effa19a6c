"""Planning four weeks for a fleet that has no plan yet. Its floor is the rebuild's time, which the runner knows."""

from collections.abc import Iterator

from benchmarks.scale.generating import update_statistics
from benchmarks.scale.timings import Timing, clock
from core.accounts.permissions import COMMAND_LINE
from maintenance.planning.services.planning import plan


def measure() -> Iterator[Timing]:
    start = clock()
    made = plan(COMMAND_LINE, days=28)
    seconds = clock() - start
    update_statistics()
    note = f"{len(made.raised):,} orders, {made.tasks:,} tasks, {len(made.shortfalls):,} visits without room"
    yield Timing("Plan four weeks", seconds, most=1, note=note)
