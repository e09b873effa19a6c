import errno
import os

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import storages

from core.documents.storage import DurableStorage


def test_a_file_and_its_folder_reach_the_disk(tmp_path, monkeypatch):
    flushed = set()
    monkeypatch.setattr(os, "fsync", lambda descriptor: flushed.add(os.fstat(descriptor).st_ino))
    path = tmp_path / DurableStorage(tmp_path).save("photos/a.jpg", ContentFile(b"photo"))
    assert flushed >= {each.stat().st_ino for each in (path, path.parent, tmp_path)}
    assert (path.read_bytes(), isinstance(storages["default"], DurableStorage)) == (b"photo", True)


def test_a_write_that_fails_leaves_nothing(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        DurableStorage(tmp_path).save("a.pdf", ContentFile(b"pdf"))
    assert list(tmp_path.iterdir()) == []


def test_a_name_that_was_taken_meanwhile_is_not_written_over(tmp_path):
    class Overtaken(ContentFile):
        def chunks(self):
            (tmp_path / "a.pdf").write_bytes(b"first")
            yield b"second"

    name = DurableStorage(tmp_path).save("a.pdf", Overtaken(b""))
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {"a.pdf": b"first", name: b"second"}
