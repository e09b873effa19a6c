"""Sentences from code that must not import Django. They are put together, and translated, only when shown."""

from collections.abc import Callable
from typing import NamedTuple


class Text(NamedTuple):
    template: str
    params: dict[str, object]

    def render(self, translate: Callable[[str], str] = str) -> str:
        words = {name: _word(value, translate) for name, value in self.params.items()}
        return translate(self.template) % words if words else translate(self.template)

    def __str__(self) -> str:
        return self.render()


def later(template: str, /, **params: object) -> Text:
    """A sentence to be translated later. Import it as `_`, so that the template is collected for translation.

    >>> print(later("It turns at %(rpm)s rpm.", rpm=3461.54))
    It turns at 3,462 rpm.
    """
    return Text(template, params)


def number(value: float) -> str:
    """Four significant digits, but all those before the point, and no exponent for any figure that a shaft can have.

    >>> number(13101.1), number(37.0159), number(0.00027), number(25.0)
    ('13,101', '37.02', '0.00027', '25')
    """
    if 1000 <= abs(value) < 1e12:
        return f"{value:,.0f}"
    return f"{round(value, 6) + 0.0:.4g}"


def _word(value: object, translate: Callable[[str], str]) -> object:
    if isinstance(value, Text):
        return value.render(translate)
    return number(value) if isinstance(value, int | float) else value
