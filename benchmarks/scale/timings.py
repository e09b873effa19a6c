"""What a benchmark finds, and the clock that it uses."""

import os
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

# On a machine that is busy with other work, processor time is steadier. It leaves out the disk and PostgreSQL.
clock = time.process_time if os.environ.get("BENCHMARK_CPU") else time.perf_counter


@dataclass(frozen=True)
class Timing:
    work: str
    seconds: float
    floor: float | None = None
    """Seconds for the least that the work could take."""
    most: float | None = None
    """The target, as a multiple of the floor."""
    most_growth: float | None = None
    """The target for ten times the fleet, as a multiple of the time."""
    note: str = ""
    megabytes: float | None = None
    """The most that the process has held so far."""


def timed(work: Callable[[], object]) -> float:
    start = clock()
    work()
    return clock() - start


def side_by_side(*works: Callable[[], object], rounds: int) -> list[float]:
    """The median time of each. They take turns, so that a busy moment hits all alike."""
    times = [[timed(work) for work in works] for _round in range(rounds)]
    return [median(own) for own in zip(*times, strict=True)]


def peak_megabytes(of: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(of).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
