"""Pages of a list whose first order is a rank that depends on today's date, and so is in no index."""

from typing import Any

from django.core import paginator
from django.db.models import Case, Q, QuerySet, Value, When


class Tier(Case):
    """The number of the condition that a row meets. Each row meets exactly one."""

    def __init__(self, *conditions: Q) -> None:
        super().__init__(*(When(each, then=Value(rank)) for rank, each in enumerate(conditions)))
        self.conditions = conditions


def rows_between(rows: QuerySet[Any], start: int, stop: int) -> list[Any]:
    """`rows[start:stop]`. Where they are ordered by a `Tier`, only the tiers that are reached get sorted."""
    tier = rows.query.annotations.get(str(rows.query.order_by[0])) if rows.query.order_by else None
    if not isinstance(tier, Tier):
        return list(rows[start:stop])
    ids: list[int] = []
    size = stop - start
    for condition in tier.conditions:
        if len(ids) < size:
            own = rows.filter(condition)
            found = list(own.values_list("pk", flat=True)[start : start + size - len(ids)])
            ids += found
            start = 0 if found or not start else start - own.count()
    return list(rows.filter(pk__in=ids))


class Paginator(paginator.Paginator[Any]):
    def page(self, number: int | str) -> paginator.Page[Any]:
        if not isinstance(self.object_list, QuerySet):
            return super().page(number)
        number = self.validate_number(number)
        start = (number - 1) * self.per_page
        rows = rows_between(self.object_list, start, min(start + self.per_page, self.count))
        return paginator.Page(rows, number, self)
