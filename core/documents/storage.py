"""File storage that survives a power cut, as the rows that name its files do."""

import os
from pathlib import Path
from typing import Any
from uuid import uuid4

from django.core.files import File
from django.core.files.storage import FileSystemStorage


class DurableStorage(FileSystemStorage):
    """A file is whole and on the disk before it has its name. A write that fails leaves nothing behind."""

    def _save(self, name: str, content: "File[Any]") -> str:
        folder = Path(self.path(name)).parent
        folder.mkdir(parents=True, exist_ok=True)
        draft = folder / f"{uuid4()}.part"
        try:
            with draft.open("xb") as file:
                for chunk in content.chunks():
                    file.write(chunk.encode() if isinstance(chunk, str) else chunk)
                file.flush()
                os.fsync(file.fileno())
            name = self._reserve(name)
            draft.replace(self.path(name))
        finally:
            draft.unlink(missing_ok=True)
        # The folders may be new as well.
        for each in (folder, *folder.parents):
            if each.is_relative_to(Path(self.location).parent):
                sync_folder(each)
        return name.replace("\\", "/")

    def _reserve(self, name: str) -> str:
        """Create an empty file with a free name. Another process may have taken `name` since it was found free."""
        while True:
            try:
                Path(self.path(name)).touch(exist_ok=False)
            except FileExistsError:
                name = self.get_available_name(name)
            else:
                return name


def sync_folder(folder: Path) -> None:
    """Makes a new name survive a power cut. Windows has no call for it."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
