from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

Progress = Callable[[int, int], None]
"""Told how many steps are done, and out of how many."""


def unwatched(done: int, total: int) -> None:
    """Progress that nobody is waiting for."""


def tracked(items: Collection[T], progress: Progress) -> Iterator[T]:
    for done, item in enumerate(items, start=1):
        yield item
        progress(done, len(items))


def stage(progress: Progress, start: int, end: int) -> Progress:
    """One part of a longer work, which takes it from `start` to `end` per cent."""
    return lambda done, total: progress(start + (end - start) * done // max(total, 1), 100)
