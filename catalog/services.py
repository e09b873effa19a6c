from django.db import transaction

from catalog import reference
from catalog.models import IntervalRule, Maker, Product


@transaction.atomic
def load_reference_data() -> None:
    """Bring the built-in rows in line with fixtures/. Safe to run again."""
    makers = {
        row["code"]: Maker.objects.update_or_create(code=row["code"], defaults={**row, "builtin": True})[0]
        for row in reference.read("products")["maker"]
    }
    products = [
        Product(
            code=f"{series['code']}-{size}",
            maker=makers[series["maker"]],
            name=series["name"].format(size=_spelled(size)),
            design=series.get("design", ""),
            size=int(size.partition("-")[0]),
            source=series["source"],
            builtin=True,
        )
        for series in reference.read("products")["series"]
        for size in series["sizes"]
    ]
    Product.objects.bulk_create(
        products,
        update_conflicts=True,
        unique_fields=["code"],
        update_fields=["maker", "name", "design", "size", "source"],
    )
    IntervalRule.objects.filter(builtin=True).delete()
    IntervalRule.objects.bulk_create(
        IntervalRule(**{**row, "maker": makers.get(row.get("maker"))}, builtin=True)
        for row in reference.read("intervals")["rule"]
    )


def _spelled(size: str) -> str:
    number, _dash, angle = size.partition("-")
    return f"{number} ({angle}°)" if angle else number
