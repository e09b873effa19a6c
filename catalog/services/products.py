"""Other makers' products, which users add with their own figures, limits and intervals."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction
from django.db.models import ProtectedError
from django.utils.text import slugify
from django.utils.translation import gettext as _

from catalog import reference
from catalog.choices import Design, DutyClass, ServiceKind
from catalog.models import Maker, Product, ProductInterval
from catalog.rules.figures import RANGES, Figures
from catalog.rules.limits import OWN_LIMITS
from catalog.rules.ranges import Range
from catalog.signals import products_changed
from catalog.wording import refusing
from core import audit
from core.accounts.permissions import Actor, Permission, require
from core.units.text import quantity
from core.validation import ConflictError, check_choice, fields_renamed, refusal

INTERVAL_LIMITS = {"km": Range(100, 5_000_000, "km"), "months": Range(1, 600), "hours": Range(1, 200_000, "h")}
_TAKEN_BY_PAGES = ("add", "compare")


@transaction.atomic
def add_product(actor: Actor, **values: Any) -> Product:
    """Add a product. `maker` is a name or a code, and a maker that is not known yet is added too."""
    require(actor, Permission.EDIT_CATALOGUE)
    product = Product()
    audit.save(actor, "added", product, _checked(actor, product, {"code": "", "maker": "", **values}))
    return product


def change_product(actor: Actor, product: Product, **values: Any) -> Product:
    with _changing(actor, product) as product:
        if values.get("code", product.code) != product.code:
            raise refusal("code", _("A code cannot be changed, since files and drivelines refer to it."))
        if audit.save(actor, "changed", product, _checked(actor, product, values)):
            products_changed.send(Product, product_ids=[product.pk])
    return product


def delete_product(actor: Actor, product: Product) -> None:
    with _changing(actor, product) as product:
        audit.record(actor, "deleted", product, code=product.code)
        try:
            product.delete()
        except ProtectedError as error:
            raise ConflictError(
                _("Shafts or drivelines with this product are on record, so it has to stay.")
            ) from error


def set_interval(actor: Actor, product: Product, *, kind: str, duty_class: str = "", **limits: Any) -> ProductInterval:
    """Replaces the product's interval for that task and duty class. `limits` are `km`, `months` and `hours`."""
    with _changing(actor, product) as product:
        check_choice("kind", kind, ServiceKind.values)
        if duty_class:
            check_choice("duty_class", duty_class, DutyClass.values)
        limits = dict.fromkeys(INTERVAL_LIMITS) | limits
        if all(value is None for value in limits.values()):
            raise refusal("km", _("Give at least one limit: distance, months or hours."))
        _check_distance(limits["km"])
        with refusing():
            for name, allowed in INTERVAL_LIMITS.items():
                allowed.check(name, limits[name])
        cell = {"product": product, "kind": kind, "duty_class": duty_class}
        interval = ProductInterval.objects.filter(**cell).first() or ProductInterval()
        if audit.save(actor, "set", interval, cell | limits):
            products_changed.send(Product, product_ids=[product.pk])
    return interval


def withdraw_interval(actor: Actor, interval: ProductInterval) -> None:
    with _changing(actor, interval.product) as product:
        audit.record(actor, "withdrawn", interval)
        interval.delete()
        products_changed.send(Product, product_ids=[product.pk])


@contextmanager
def _changing(actor: Actor, product: Product) -> Iterator[Product]:
    require(actor, Permission.EDIT_CATALOGUE)
    with transaction.atomic():
        locked = Product.objects.select_for_update(no_key=True).filter(pk=product.pk).first()
        if not locked:
            raise ConflictError(_("This product has been deleted."))
        if locked.builtin:
            raise ConflictError(
                _("%s comes from its maker's catalogue and cannot be changed. Add a product with a code of your own.")
                % locked.code
            )
        yield locked


def _checked(actor: Actor, product: Product, values: dict[str, Any]) -> dict[str, Any]:
    if product.pk is None:
        _check_new_code(values["code"])
    if values.get("design"):
        check_choice("design", values["design"], Design.values)
    if values.get("flange"):
        check_choice("flange", values["flange"], reference.flanges())
    with refusing():
        Figures(**{name: values.get(name, getattr(product, name)) for name in RANGES})
        for name, allowed in OWN_LIMITS.items():
            allowed.check(name, values.get(name))
    return values | {"maker": _maker(actor, values["maker"])} if "maker" in values else values


def _check_distance(km: int | None) -> None:
    """Like `Range.check`, but the message is in the user's unit, as they may have typed miles."""
    allowed = INTERVAL_LIMITS["km"]
    if km is not None and not allowed.least <= km <= allowed.most:
        message = _("This is outside the expected range, %(least)s to %(most)s.")
        raise refusal("km", message, least=quantity(allowed.least, "km"), most=quantity(allowed.most, "km"))


def _check_new_code(code: str) -> None:
    if not code or code != slugify(code):
        raise refusal("code", _("Use small letters, digits and hyphens, like acme-slip-1710."))
    if code in _TAKEN_BY_PAGES or Product.objects.filter(code=code).exists():
        raise refusal("code", _("The code “%(code)s” is taken."), code=code)


def _maker(actor: Actor, name: str) -> Maker:
    code = slugify(name)
    if not code:
        raise refusal("maker", _("Give the maker's name, with some Latin letters or digits in it."))
    maker = Maker.objects.filter(code=code).first()
    if not maker:
        maker = Maker()
        with fields_renamed(code="maker", name="maker"):
            audit.save(actor, "added", maker, {"code": code, "name": name.strip()})
    return maker
