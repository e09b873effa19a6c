"""A driveline as the text of its file."""

import json
import re

from sizing.files.reading import Data, checked
from sizing.files.schema import DrivelineInput

_LIST_OF_FIGURES = re.compile(r"\[\n[-+\d\s.,e]+\]")


def as_json(data: Data) -> str:
    """With its fields in the schema's order, and each joint on one line."""
    text = json.dumps(checked(DrivelineInput, data), indent=1)
    return _LIST_OF_FIGURES.sub(lambda found: json.dumps(json.loads(found[0])), text)
