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
