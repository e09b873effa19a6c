"""The kinds of file that go in and out, for the command line, the pages and the API alike."""

from collections.abc import Iterable

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog.imports import ProductImporter
from core.importing import Importer
from core.tables.errors import TableError
from fleet.imports.readings import ReadingImporter
from fleet.imports.shafts import ShaftImporter
from fleet.imports.vehicles import VehicleImporter
from maintenance.schedule.imports import ServiceImporter

# In the order in which a fleet is best imported.
_KINDS: list[type[Importer]] = [VehicleImporter, ProductImporter, ShaftImporter, ReadingImporter, ServiceImporter]
IMPORTERS = {importer.kind: importer for importer in _KINDS}
KINDS = [
    ("vehicles", gettext_lazy("Vehicles")),
    ("products", gettext_lazy("Your own products")),
    ("shafts", gettext_lazy("Shafts")),
    ("readings", gettext_lazy("Meter readings")),
    ("services", gettext_lazy("Services")),
]


def assignments(texts: Iterable[str]) -> dict[str, str]:
    """
    >>> assignments(["duty_class=site", "vehicle = Unit #"])
    {'duty_class': 'site', 'vehicle': 'Unit #'}
    """
    pairs = {}
    for text in filter(str.strip, texts):
        name, sign, value = text.partition("=")
        if not sign:
            raise TableError(_("“%s” is not of the form FIELD=VALUE.") % text)
        pairs[name.strip()] = value.strip()
    return pairs
