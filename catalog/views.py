from django.http import HttpResponseBase
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from catalog import queries
from catalog.filters import ProductFilter
from core.pages.access import Request, requires
from core.pages.lists import Column, list_page
from core.permissions import Permission

COLUMNS = [
    Column(gettext_lazy("Code"), "code", sort="code"),
    Column(gettext_lazy("Name"), "name", sort="name"),
    Column(gettext_lazy("Maker"), "maker", sort="maker__name"),
    Column(gettext_lazy("Design"), "get_design_display", sort="design"),
    Column(gettext_lazy("Source"), "source"),
]


@requires(Permission.VIEW)
def product_list(request: Request) -> HttpResponseBase:
    return list_page(request, queries.products(), COLUMNS, ProductFilter, title=_("Products"), template="list.html")
