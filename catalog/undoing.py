"""Undoing an import of the user's own products."""

from functools import partial
from typing import Any

from catalog.models import Product, ProductInterval
from catalog.services import products
from core.importing.journal import values_of
from core.importing.undoing import Undo, built_on
from core.models import ImportedRecord


class CatalogueUndo(Undo):
    def take_back(self, record: Any, note: ImportedRecord) -> None:
        match record:
            case Product() if note.is_added:
                self._delete_product(record, note)
            case Product():
                self.restore(record, note, partial(self._restore_product, record))
            case ProductInterval() if note.is_added:
                self._withdraw_interval(record, note)
            case ProductInterval():
                cell = values_of(record, ("kind", "duty_class", *products.INTERVAL_LIMITS))
                self.restore(record, note, partial(products.set_interval, self.actor, record.product, **cell))

    def _delete_product(self, product: Product, note: ImportedRecord) -> None:
        self.check_unchanged(note, values_of(product, note.after))
        if intervals := product.intervals.all():
            raise built_on(intervals)
        products.delete_product(self.actor, product)

    def _restore_product(self, product: Product, **values: Any) -> None:
        if "maker" in values:
            values["maker"] = values["maker"].code
        products.change_product(self.actor, product, **values)

    def _withdraw_interval(self, interval: ProductInterval, note: ImportedRecord) -> None:
        self.check_unchanged(note, values_of(interval, note.after))
        # A new product that has to stay, as shafts have it, keeps its intervals.
        new = ImportedRecord.about(Product).filter(upload=self.upload, is_added=True, record_id=interval.product_id)
        shafts = interval.product.shafts.all()
        if new.exists() and shafts:
            raise built_on(shafts)
        products.withdraw_interval(self.actor, interval)
