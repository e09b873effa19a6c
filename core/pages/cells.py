"""What a table cell can hold, and how each looks on a page and in an export."""

from dataclasses import dataclass
from datetime import date, datetime

from django.db import models
from django.utils.html import conditional_escape, format_html, format_html_join
from django.utils.safestring import SafeString
from django_stubs_ext import StrOrPromise

from core.units import notation, text


@dataclass(frozen=True)
class Link:
    value: object
    url: str


@dataclass(frozen=True)
class Badge:
    """A state, shown by word and shape as well as colour. The stylesheet knows each `state`."""

    value: StrOrPromise
    state: str

    @classmethod
    def of(cls, choice: models.TextChoices) -> "Badge":
        return cls(choice.label, choice.value)


@dataclass(frozen=True)
class Noted:
    """A value with a quieter second line, which an export leaves out."""

    value: object
    note: object


@dataclass(frozen=True)
class Tick:
    """A tick box of the form with the id `selection`."""

    name: str
    value: int
    label: str


def to_html(cell: object, unit: str = "") -> SafeString:
    match cell:
        case None:
            return SafeString()
        case Link(value, url):
            return format_html('<a href="{}">{}</a>', url, to_html(to_plain(value), unit))
        case Badge(value, state):
            return format_html('<span class="badge {}">{}</span>', state, value)
        case Noted(value, note):
            return format_html('{}<small class="note">{}</small>', to_html(value, unit), to_html(note))
        case Tick(name, value, label):
            return format_html(
                '<input type="checkbox" form="selection" name="{}" value="{}" aria-label="{}">', name, value, label
            )
        case list():
            return format_html_join(" ", "{}", ((to_html(each, unit),) for each in cell if each))
        case models.Model() if hasattr(cell, "get_absolute_url"):
            return to_html(Link(cell, cell.get_absolute_url()))
        case _:
            return conditional_escape(_to_text(to_plain(cell), unit))


def to_plain(cell: object) -> object:
    match cell:
        case Link(value) | Badge(value) | Noted(value):
            return to_plain(value)
        case list():
            return ", ".join(str(to_plain(each)) for each in cell if each)
        case models.Choices():
            return str(cell.label)
        case None | int() | float() | date():
            return cell
        case _:
            return str(cell)


def to_figure(value: object, unit: str) -> object:
    """Convert a bare number to the reader's unit, for a cell whose heading names that unit."""
    if isinstance(value, int | float) and text.shown_unit(unit) != unit:
        return round(text.shown_value(value, unit), 2)
    return value


def to_exported(cell: object, unit: str, file_format: str) -> object:
    """A cell's value in an export. Figures stay figures, and a workbook's dates stay dates."""
    value = to_figure(to_plain(cell), unit)
    if not isinstance(value, date) or notation.current().date_style == notation.DateStyle.ISO:
        return value
    return value if file_format == "xlsx" and not isinstance(value, datetime) else text.day(value)


def _to_text(value: object, unit: str) -> str:
    if isinstance(value, date):
        return text.day(value).replace(" ", "\N{NO-BREAK SPACE}")
    if isinstance(value, float) or (isinstance(value, int) and unit):
        return text.quantity(value, unit)
    return "" if value is None else str(value)
