"""JSON and XML from outside, as plain dicts and lists.

Names are in lower case and have no namespace. Only the wanted ones are kept, so the rest never takes up memory.
"""

import codecs
import json
import re
from collections.abc import Set
from typing import IO, Any

from defusedxml import DefusedXmlException, ElementTree
from django.utils.translation import gettext as _

from core.tables.encodings import unicode_form
from core.tables.errors import TableError
from core.tables.limits import MAX_DEPTH

_START = re.compile(r"\s*(?:(<[?!a-zA-Z])|\{|\[\s*[\[{\]])")
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")
_PAGE = re.compile(r"<(?:!doctype html|html|head|meta|style|body|div|table|workbook|\?mso-)\b", re.IGNORECASE)
_NOT_SPACE = re.compile(r"\S")


def is_document(file: IO[bytes]) -> bool:
    """Whether it is JSON or XML, but not a web page or an XML sheet, which programs pass off as a workbook."""
    start = _start(file)
    return start is not None and not (start[1] and _PAGE.search(start.string))


def read_document(file: IO[bytes], wanted: Set[str]) -> list[Any]:
    """The documents in the file: JSON may have one to a line."""
    start = _start(file)
    if not start:
        raise TableError(_("This is neither JSON nor XML."))
    return [_read_xml(file, wanted)] if start[1] else _read_json(file, wanted)


def _start(file: IO[bytes]) -> re.Match[str] | None:
    file.seek(0)
    head = file.read(1000)
    file.seek(0)
    return _START.match(head.decode(unicode_form(head), "ignore"))


def _read_json(file: IO[bytes], wanted: Set[str]) -> list[Any]:
    def keep(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        return {key.lower(): value for key, value in pairs if key.lower() in wanted}

    content = file.read()
    text = content.decode(unicode_form(content[:1000]), "replace").strip()
    del content
    decoder, documents, position = json.JSONDecoder(object_pairs_hook=keep), [], 0
    try:
        while position < len(text):
            document, end = decoder.raw_decode(text, position)
            documents.append(document)
            following = _NOT_SPACE.search(text, end)
            position = following.start() if following else len(text)
    except RecursionError:
        raise too_deep() from None
    except json.JSONDecodeError as error:
        message = _("The JSON cannot be read at line %(line)s, column %(column)s. It may have been cut off.")
        raise TableError(message % {"line": error.lineno, "column": error.colno}) from error
    except ValueError as error:
        raise TableError(_("The JSON holds a number that is too long to read.")) from error
    return documents


def _read_xml(file: IO[bytes], wanted: Set[str]) -> dict[str, Any]:
    open_elements: list[dict[str, Any]] = [{}]
    try:
        for event, element in ElementTree.iterparse(_decoded(file), ("start", "end")):
            if event == "start":
                attributes = ((_local(key), value) for key, value in element.attrib.items())
                open_elements.append({name: value for name, value in attributes if name in wanted})
                if len(open_elements) > MAX_DEPTH:
                    raise too_deep()
                continue
            value = open_elements.pop() or (element.text or "").strip()
            name = _local(element.tag)
            if name in wanted:
                _add(open_elements[-1], name, value)
            element.clear()
    except DefusedXmlException as error:
        raise TableError(_("The XML declares entities, which are not read. Send it without them.")) from error
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise TableError(_("The XML cannot be read: %s.") % error) from error
    return open_elements[0]


def _decoded(file: IO[bytes]) -> Any:
    """Decode the file for the XML parser, which knows few encodings itself."""
    head = file.read(1000)
    file.seek(0)
    declared = _DECLARED.match(head) if unicode_form(head) == "utf-8" else None
    name = declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else unicode_form(head)
    b"a".decode(name, "ignore")  # raises LookupError for what is no text encoding
    return codecs.getreader(name)(file, "replace")


def _add(parent: dict[str, Any], name: str, value: Any) -> None:
    if name not in parent:
        parent[name] = value
    elif isinstance(parent[name], list):
        parent[name].append(value)
    else:
        parent[name] = [parent[name], value]


def _local(name: str) -> str:
    return name.rpartition("}")[2].lower()


def too_deep() -> TableError:
    return TableError(_("The file is nested more than %s levels deep, which no telematics format is.") % MAX_DEPTH)
