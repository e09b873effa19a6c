from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file. What is left empty is decided from the file."""

    constants: Mapping[str, str] = field(default_factory=dict)
    """Values for fields that a row leaves empty, or that the file lacks."""
    mapping: Mapping[str, str] = field(default_factory=dict)
    """The header of the column that holds a field. An empty one leaves the field unread."""
    unit: str = ""
    date_order: str = ""
    decimal: str = ""
    sheet: str = ""
    encoding: str = ""
