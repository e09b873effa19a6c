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
        assert import_module(new).__file__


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
    assert {"Stint", "add_months"} <= names.keys()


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
