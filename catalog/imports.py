"""Users' own products: one row for each, and a further row for each duty class that has intervals of its own."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from catalog import queries
from catalog.choices import ServiceKind
from catalog.models import Product
from catalog.rules.figures import RANGES
from catalog.rules.limits import OWN_LIMITS
from catalog.services.products import INTERVAL_LIMITS, add_product, change_product, set_interval
from core.importing import Importer, Outcome
from core.permissions import Actor
from core.tables.fields import Field, Type
from core.tables.records import Record
from core.validation import fields_renamed, refusal

_USUAL = (
    *("limit_torque_nm", "max_angle_deg", "max_rpm", "speed_angle_limit", "flange_to_joint_mm", "min_length_mm"),
    *("slip_mm", "tube_mm", "tube_wall_mm", "backlash_limit_mm"),
)
_PRODUCT = (
    Field("code", Type.CHOICE, ("product",), required=True, example="own-1710"),
    Field("maker", aliases=("manufacturer",), required=True, example="Our supplier"),
    Field("name", required=True, example="Series 1710"),
    Field("source", Type.PROSE, required=True, example="Its data sheet, page 2"),
    Field("design", Type.CHOICE),
    Field("size", Type.INTEGER),
    Field("flange", Type.CHOICE),
    *(Field(name, Type.NUMBER, extra=name not in _USUAL) for name in (*RANGES, *OWN_LIMITS)),
)
_COLUMNS = {kind: {limit: f"{kind}_{limit}" for limit in INTERVAL_LIMITS} for kind in ServiceKind.values}


class ProductImporter(Importer):
    """An empty cell leaves what is stored as it is."""

    kind = "products"
    subjects = ("product",)
    fields = (
        *_PRODUCT,
        Field("duty_class", Type.CHOICE),
        *(Field(name, Type.INTEGER) for columns in _COLUMNS.values() for name in columns.values()),
    )

    @classmethod
    def export_rows(cls, actor: Actor) -> Iterator[Mapping[str, Any]]:
        for product in queries.products().filter(builtin=False).prefetch_related("intervals"):
            row = {field.name: getattr(product, field.name) for field in _PRODUCT} | {"maker": product.maker.name}
            by_class: dict[str, dict[str, Any]] = {}
            for interval in product.intervals.all():
                limits = {column: getattr(interval, limit) for limit, column in _COLUMNS[interval.kind].items()}
                by_class.setdefault(interval.duty_class, {}).update(limits)
            for duty_class, limits in (by_class or {"": {}}).items():
                yield row | limits | {"duty_class": duty_class}

    @transaction.atomic
    def apply(self, record: Record) -> Outcome:
        given = record.values
        values = {field.name: given[field.name] for field in _PRODUCT if field.name in given}
        before = _stored(given["code"])
        if not (product := queries.products().filter(code=given["code"]).first()):
            product = add_product(self.actor, **values)
        elif product.builtin:
            raise refusal("code", _("This product comes from its maker's catalogue. Use a code of your own."))
        else:
            change_product(self.actor, product, **values)
        for kind, columns in _COLUMNS.items():
            if limits := {limit: given[column] for limit, column in columns.items() if column in given}:
                with fields_renamed(**columns):
                    set_interval(self.actor, product, kind=kind, duty_class=given.get("duty_class", ""), **limits)
        if not before:
            return Outcome.ADDED
        return Outcome.UNCHANGED if _stored(product.code) == before else Outcome.CHANGED


def _stored(code: str) -> list[Any]:
    return [
        *Product.objects.filter(code=code).values(),
        *queries.product_intervals().filter(product__code=code).values(),
    ]
