"""Every route, and who may use it. `test_access` fails for a route that is missing here.

Each module has `ROUTES`, and may have `PUBLIC` and `furnish(world)`, which adds the records that its routes name.
"""

from importlib import import_module
from pkgutil import iter_modules

_AREAS = [import_module(f"{__name__}.{each.name}") for each in iter_modules(__path__) if each.name != "table"]

ROUTES = [route for area in _AREAS for route in area.ROUTES]
PUBLIC = {name for area in _AREAS for name in getattr(area, "PUBLIC", ())}
FURNISHERS = [area.furnish for area in _AREAS if hasattr(area, "furnish")]
