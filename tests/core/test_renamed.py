"""The import paths and names of earlier releases. In every other test, using one is an error."""

import subprocess
import sys
import warnings
from importlib import import_module

import pytest

from core import renamed
from core.renamed import RenamedWarning


@pytest.fixture
def told():
    """What was warned of. The old modules are forgotten afterwards, so that no other test finds them loaded."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield caught
    for name in renamed.MODULES.keys() & sys.modules.keys():
        parent, _, leaf = name.rpartition(".")
        if vars(sys.modules.get(parent, sys)).get(leaf) is sys.modules.pop(name):
            delattr(sys.modules[parent], leaf)


def test_every_old_module_loads_and_names_its_new_place(told):
    for old, new in renamed.MODULES.items():
        import_module(old)
        assert f"{old} is deprecated. Use {new}." in [str(each.message) for each in told]
        assert "*" in new or import_module(new).__file__


def test_every_old_name_leads_straight_to_a_name_of_today(told):
    for module, names in renamed.NAMES.items():
        for old, place in names.items():
            home, _, name = place.rpartition(".")
            found = getattr(import_module(module), old)
            assert str(told[-1].message) == f"{module}.{old} is deprecated. Use {place}."
            assert found is vars(import_module(home))[name] or name in renamed.MEMBERS[home]


def test_the_warning_points_at_the_line_that_used_the_old_name(told):
    from maintenance.rules.history import Stint

    from maintenance.schedule.rules.history import InstallationFacts

    assert Stint is InstallationFacts
    assert {(each.filename, each.category) for each in told} == {(__file__, RenamedWarning)}
    assert issubclass(RenamedWarning, DeprecationWarning)


def test_a_module_can_be_taken_from_its_old_package_though_a_subject_has_its_name(told):
    from maintenance.services import orders

    assert orders.complete_order is import_module("maintenance.orders.services.orders").complete_order


def test_a_star_import_gives_the_old_names(told):
    names = {}
    exec("from maintenance.rules.history import *", names)
    exec("from fleet.choices import *", names)
    assert {"Stint", "add_months", "Verdict", "ReadingVerdict"} <= names.keys()


def test_old_arguments_and_attributes_work(told):
    from maintenance.rules.history import ShaftHistory, Stint

    rear = Stint(1, "rear", 1, None)
    history = ShaftHistory(stints=[rear], work=[])
    assert history.installations == history.stints == [rear]
    assert str(told[-1].message) == "ShaftHistory.stints is deprecated. Use ShaftHistory.installations."


def test_a_name_that_changes_after_its_module_moved_works_at_the_old_path(told, monkeypatch):
    due = import_module("maintenance.schedule.rules.due")
    monkeypatch.setitem(renamed.NAMES, due.__name__, {"former": f"{due.__name__}.status"})
    assert import_module("maintenance.rules.due").former is due.status


def test_a_function_with_renamed_arguments_has_an_old_path_or_name():
    """Only there does it take the old ones."""
    homes, places = renamed.MODULES.values(), {place for each in renamed.NAMES.values() for place in each.values()}
    for module, owners in renamed.MEMBERS.items():
        functions = [name for name in owners if not isinstance(getattr(import_module(module), name), type)]
        assert [name for name in functions if module not in homes and f"{module}.{name}" not in places] == []


def test_what_never_existed_is_still_an_error(told):
    with pytest.raises(ImportError):
        from maintenance.rules.history import Nonsense  # noqa: F401
    with pytest.raises(ModuleNotFoundError):
        import_module("maintenance.rules.nonsense")


@pytest.mark.parametrize(
    "line",
    [
        "from core.batches import batches",
        "from sizing.engine.shafts import Shaft",
        "from catalog.rules.tables import Table",
        "from fleet.rules.estimates import Figure",
        "from maintenance.rules.due import due",
        "from shaftbook.demo.history import Life",
    ],
)
def test_an_old_name_works_as_a_programs_first_import(line):
    done = subprocess.run([sys.executable, "-c", line], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "is deprecated. Use " in done.stderr
