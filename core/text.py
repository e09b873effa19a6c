"""How figures, dates and identifiers are written, on pages and on paper."""

from datetime import date, datetime

from django.utils import formats, timezone


def match_key(identifier: str) -> str:
    """What two spellings of one fleet number or serial have in common."""
    return identifier.strip().casefold()


def quantity(value: float, unit: str = "") -> str:
    """Distances show whole, since nobody plans by the metre; other figures keep what decimals they have."""
    number = f"{value:,.0f}" if unit == "km" else f"{value:,.3f}".rstrip("0").rstrip(".")
    return number + unit if unit in ("", "°") else f"{number}\N{NO-BREAK SPACE}{unit}"


def day(value: date) -> str:
    if isinstance(value, datetime):
        return formats.date_format(timezone.localtime(value), "j M Y, H:i")
    return formats.date_format(value, "j M Y")
