"""Reads and writes the text of a driveline file."""

import json
import re
import tomllib
from collections import Counter
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from sizing.files.reading import Data, checked
from sizing.files.schema import DrivelineInput

MOST_BYTES = 1_000_000
_LIST_OF_FIGURES = re.compile(r"\[\n[-+\d\s.,e]+\]")


def decoded(content: bytes) -> str:
    if len(content) > MOST_BYTES:
        raise ValidationError(_("This is over 1 MB, too large for a driveline file."))
    try:
        return content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise ValidationError(_("This is not a text file. Save it as JSON or TOML, in UTF-8.")) from error


def parse(text: str) -> Any:
    """Reads the text as JSON if it starts with a brace, and otherwise as TOML."""
    is_json = text.lstrip().startswith("{")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        words = {"format": "JSON" if is_json else "TOML", "reason": error}
        raise ValidationError(_("This is not valid %(format)s: %(reason)s") % words) from error


def examples() -> dict[str, str]:
    """The text of each example that ships with Shaftbook, by name."""
    files = sorted((settings.SHAFTBOOK_FIXTURES_DIR / "drivelines").glob("*.toml"), key=lambda file: file.stem)
    return {file.stem: file.read_text(encoding="utf-8") for file in files}


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for name, count in Counter(name for name, _value in pairs).items():
        if count > 1:
            raise ValueError(_("%s is given twice.") % name)
    return dict(pairs)


def as_json(data: Data) -> str:
    """Writes a driveline file, with its fields in the schema's order, and each joint on one line."""
    text = json.dumps(checked(DrivelineInput, data), indent=1)
    return _LIST_OF_FIGURES.sub(lambda found: json.dumps(json.loads(found[0])), text)
