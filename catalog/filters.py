import django_filters
from django.utils.translation import gettext_lazy as _

from catalog.choices import Design
from catalog.models import Maker, Product
from core.filters import SearchFilter, choice_filter


class ProductFilter(django_filters.FilterSet):
    q = SearchFilter("code", "name")
    maker = django_filters.ModelChoiceFilter(
        label=_("Maker"), queryset=Maker.objects.all(), to_field_name="code", empty_label=_("All")
    )
    design = choice_filter(_("Design"), Design.choices)

    class Meta:
        model = Product
        fields: list[str] = []
