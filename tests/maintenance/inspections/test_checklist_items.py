"""Each row of fixtures/checklists.toml is well formed. A slip there could let a bad value pass."""

from collections import Counter
from dataclasses import fields

import pytest

from catalog import reference
from catalog.rules.checklists import Features
from fleet.models import Installation, Shaft
from maintenance.choices import ChecklistKind, Severity
from maintenance.inspections.queries.checklists import with_limit

ITEMS = reference.checklist_items()


def test_no_id_is_used_twice():
    assert [name for name, count in Counter(item.id for item in ITEMS).items() if count > 1] == []


def test_each_item_names_only_what_exists():
    makers = {maker["code"] for maker in reference.read("makers")["maker"]}
    for item in ITEMS:
        assert item.kind in ChecklistKind.values, item.id
        assert item.severity in Severity.values, item.id
        assert item.needs in ["", *(field.name for field in fields(Features))], item.id
        assert set(item.makers) <= makers, item.id


@pytest.mark.parametrize("item", [item for item in ITEMS if item.measures], ids=lambda item: item.id)
def test_a_measured_item_has_a_limit_that_a_plausible_value_can_meet(item):
    bounds = with_limit(item, Shaft(), Installation(bolt_torque_nm=200)).bounds
    assert bounds, f"`with_limit` knows no limit called {item.measures!r}."
    assert item.unit, "It needs a `unit`."
    assert len(item.plausible) == 2, "It needs `plausible`: the least and the most that a gauge could show."
    assert item.plausible[0] < bounds.most <= item.plausible[1], "A torque needs a `nominal` within `plausible`."
