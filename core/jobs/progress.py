from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

Progress = Callable[[int, int], None]
"""Called with how many steps are done, and out of how many."""


def unwatched(done: int, total: int) -> None:
    """Ignore progress."""


def tracked(items: Collection[T], progress: Progress) -> Iterator[T]:
    for done, item in enumerate(items, start=1):
        yield item
        progress(done, len(items))


def stage(progress: Progress, start: int, end: int) -> Progress:
    """Report one part of a longer job, which takes it from `start` to `end` per cent."""
    return lambda done, total: progress(start + (end - start) * done // max(total, 1), 100)
