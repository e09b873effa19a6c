"""Reads meters and times from telematics documents. Positions and drivers are dropped while they are parsed."""

from collections.abc import Iterator
from typing import IO, Any

from django.utils.translation import gettext as _

from core.tables.errors import TableError
from core.tables.json_and_xml import read_document, too_deep
from core.tables.limits import MAX_DEPTH, check_rows
from fleet.telematics import iso15143, rfms, traccar
from fleet.telematics.messages import Message

_FORMATS = (rfms, iso15143, traccar)
_CONTAINERS = set[str]().union(*(each.CONTAINERS for each in _FORMATS))
_WANTED = _CONTAINERS.union(*(each.NAMES for each in _FORMATS))


def read_messages(file: IO[bytes]) -> list[Message]:
    """The messages in a file of any of the formats. Raises TableError if its content is none of them."""
    documents = read_document(file, _WANTED)
    messages = list(_messages(documents, 0))
    if not messages and not all(map(_is_empty_batch, documents)):
        raise TableError(
            _(
                "This holds no rFMS vehicle statuses, ISO 15143-3 equipment or Traccar positions. "
                "If it is a table, save it as CSV (UTF-8) or XLSX."
            )
        )
    check_rows(len(messages))
    return messages


def _messages(node: Any, depth: int) -> Iterator[Message]:
    """The messages in a parsed document. Makers wrap their lists in different ways, so each wrapper is optional."""
    if depth > MAX_DEPTH:
        raise too_deep()
    if isinstance(node, list):
        for item in node:
            yield from _messages(item, depth + 1)
    elif isinstance(node, dict):
        if known := next((each for each in _FORMATS if each.recognises(node)), None):
            yield from known.messages(node)
        else:
            yield from _messages([value for name, value in node.items() if name in _CONTAINERS], depth)


def _is_empty_batch(node: Any) -> bool:
    if isinstance(node, dict):
        contents = [value for name, value in node.items() if name in _CONTAINERS]
        return bool(contents) and all(not each or _is_empty_batch(each) for each in contents)
    return isinstance(node, list) and all(map(_is_empty_batch, node))
