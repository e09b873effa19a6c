"""When the first command after an upgrade derives everything again."""

import shutil

import pytest

from core.models import Checkpoint
from maintenance import derive
from maintenance.models import DueState
from shaftbook.installation import prepare


@pytest.fixture
def rebuilds(truck):
    """`rebuilds()` prepares an installation that was up to date, and says whether that derived its due state again."""

    def prepare_without_due_state():
        DueState.objects.all().delete()
        prepare()
        return DueState.objects.exists()

    prepare()
    return prepare_without_due_state


@pytest.fixture
def intervals(settings, tmp_path):
    """A copy of the reference file, in use in its place."""
    settings.SHAFTBOOK_FIXTURES_DIR = shutil.copytree(settings.SHAFTBOOK_FIXTURES_DIR, tmp_path / "fixtures")
    return settings.SHAFTBOOK_FIXTURES_DIR / "intervals.toml"


def test_a_new_version_rebuilds_once(rebuilds, monkeypatch):
    monkeypatch.setattr(derive, "VERSION", derive.VERSION + 1)
    assert (rebuilds(), rebuilds()) == (True, False)


def test_an_installation_of_the_first_release_rebuilds_once(rebuilds):
    Checkpoint.reach("derived-data", basis="0" * 64)  # It stored a hash of its source files.
    assert (rebuilds(), rebuilds()) == (True, False)


@pytest.mark.parametrize("name", ["SHAFTBOOK_MAX_KM_PER_DAY", "SHAFTBOOK_MAX_HOURS_PER_DAY"])
def test_another_daily_limit_rebuilds(rebuilds, settings, name):
    setattr(settings, name, 20)
    assert rebuilds()


def test_a_value_in_the_reference_data_rebuilds_and_a_comment_does_not(rebuilds, intervals):
    text = intervals.read_text("utf-8")
    intervals.write_text(f"# A remark\n\n{text}", "utf-8")
    assert not rebuilds()
    intervals.write_text(text.replace("months = 12", "months = 11", 1), "utf-8")
    assert rebuilds()
