"""Built into every template."""

from django import template
from django.utils.safestring import SafeString

from core.pages.cells import to_html

register = template.Library()


@register.filter
def show(value: object, unit: str = "") -> SafeString:
    """A date, a figure with its unit, or a link to a record, just as a table shows it."""
    return to_html(value, unit)
