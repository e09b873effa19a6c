"""Built into every template."""

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html
from django.utils.safestring import SafeString

from core.pages import form_keys
from core.pages.cells import to_html

register = template.Library()


@register.filter
def show(value: object, unit: str = "") -> SafeString:
    """A date, a figure with its unit, or a link to a record, just as a table shows it."""
    return to_html(value, unit)


@register.simple_tag(takes_context=True)
def csrf_token(context: template.RequestContext) -> str:
    """Takes the place of Django's tag and adds the form's key, so that no form can be without one."""
    key = form_keys.key_for_page(context.request)
    token = CsrfTokenNode().render(context)
    return format_html('{}<input type="hidden" name="{}" value="{}">', token, form_keys.FIELD, key)
