import shutil
from datetime import timedelta
from types import SimpleNamespace

import pytest

from core.models import Checkpoint
from shaftbook.backup import nightly
from shaftbook.backup.archive import BackupError
from shaftbook.backup.restoring import check
from shaftbook.tasks import back_up_nightly

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def folder(data_folder, monkeypatch):
    monkeypatch.setattr(nightly, "is_default_mode", lambda: True)
    (data_folder / "backups").mkdir()
    return data_folder / "backups"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_one_is_made_each_night_after_two_and_seven_are_kept(truck, folder, clock):
    october = [f"nightly-202510{day}.zip" for day in range(20, 27)]
    for name in (*october, "before-upgrade-20250101-120000.zip", ".nightly-20251027.zip.x.part"):
        (folder / name).touch()
    back_up_nightly()
    made = (folder / "nightly-20251103.zip").read_bytes()
    clock.shift(timedelta(hours=13, minutes=50))
    back_up_nightly()
    assert names(folder) == ["before-upgrade-20250101-120000.zip", *october[1:], "nightly-20251103.zip"]
    assert (folder / "nightly-20251103.zip").read_bytes() == made

    clock.shift(timedelta(minutes=10))
    back_up_nightly()
    assert names(folder)[1:] == [*october[2:], "nightly-20251103.zip", "nightly-20251104.zip"]
    assert Checkpoint.recall("backup")["file"] == str(folder / "nightly-20251104.zip")
    assert check(folder / "nightly-20251104.zip").rows["fleet_vehicle"] == 1


def test_it_does_not_fill_the_disk_nor_give_up_an_earlier_one(truck, folder, monkeypatch):
    (folder / "nightly-20251102.zip").write_bytes(bytes(1000))
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=1999))
    with pytest.raises(BackupError, match="too little room"):
        back_up_nightly()
    assert (names(folder), Checkpoint.recall("backup")) == (["nightly-20251102.zip"], {})


def test_a_larger_site_makes_none(truck, folder, monkeypatch):
    monkeypatch.setattr(nightly, "is_default_mode", lambda: False)
    back_up_nightly()
    assert names(folder) == []
