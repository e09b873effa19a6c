from collections import defaultdict
from difflib import get_close_matches

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from catalog.models import IntervalRule, Product
from catalog.rules.intervals import Interval
from core.validation import refusal


def products() -> QuerySet[Product]:
    return Product.objects.select_related("maker")


def product_by_code(code: str) -> Product:
    if product := products().filter(code=code).first():
        return product
    similar = get_close_matches(code, Product.objects.values_list("code", flat=True))
    hint = _("Similar codes: %s.") % ", ".join(similar) if similar else _("The Products page lists the codes.")
    message = _("There is no product “%(code)s”. %(hint)s Leave it empty if it is not known.")
    raise refusal("product", message, code=code, hint=hint)


def interval_rules() -> QuerySet[IntervalRule]:
    return IntervalRule.objects.select_related("maker")


class IntervalTable:
    """All interval rules, read once."""

    def __init__(self) -> None:
        self._rules: dict[tuple[str, str], list[IntervalRule]] = defaultdict(list)
        for rule in IntervalRule.objects.all():
            self._rules[rule.duty_class, rule.kind].append(rule)

    def interval(self, duty_class: str, kind: str, product: Product | None) -> Interval:
        """A maker's own rule replaces the whole cell of the table."""
        rules = self._rules[duty_class, kind]
        own = [rule for rule in rules if product and rule.covers(product)]
        return (own or [rule for rule in rules if rule.maker_id is None])[0].interval
