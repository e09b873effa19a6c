"""Choices for forms in which a product is picked."""

from catalog import queries
from catalog.rules import designs


def shafts_by_maker() -> list[tuple[str, list[tuple[str, str]]]]:
    """Codes and names in a group for each maker. Bare joints are left out, as nobody fits one as a shaft."""
    by_maker: dict[str, list[tuple[str, str]]] = {}
    shafts = queries.products().filter(design__in=designs.MAY_BE_A_SHAFT)
    for maker, code, name in shafts.values_list("maker__name", "code", "name"):
        by_maker.setdefault(maker, []).append((code, name))
    return list(by_maker.items())
