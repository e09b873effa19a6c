import pytest
from django.db.models import Q

from core.pages.paging import Paginator, Tier
from fleet.models import Depot


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 50])
def test_pages_run_through_the_tiers_in_order_also_past_an_empty_one(db, size):
    for name in ["a1", "a2", "b1", "b2", "b3", "b4", "c1"]:
        Depot.objects.create(name=name, time_zone="UTC")
    tier = Tier(*(Q(name__startswith=letter) for letter in "bxca"))
    pages = Paginator(Depot.objects.annotate(tier=tier).order_by("tier", "-name"), size)
    assert [depot.name for page in pages for depot in page] == ["b4", "b3", "b2", "b1", "c1", "a2", "a1"]
