from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def batches(items: Iterable[T], size: int = 250) -> Iterator[list[T]]:
    """Bounds both memory and the number of parameters in a query."""
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch
