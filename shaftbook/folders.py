"""Where an installation keeps its data, and where the package keeps its own files."""

import os
from pathlib import Path

from django.core.management.utils import get_random_secret_key
from filelock import FileLock
from platformdirs import user_data_path

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates/, static/ and fixtures/ inside the package; a checkout has them beside it.
RESOURCES = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent


def data_folder() -> Path:
    folder = Path(os.environ.get("SHAFTBOOK_DATA_DIR") or user_data_path("shaftbook")).expanduser().resolve()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def use_demo_folder() -> None:
    """Keep the demo away from real data, unless the user has named a folder."""
    if not os.environ.get("SHAFTBOOK_DATA_DIR"):
        os.environ["SHAFTBOOK_DATA_DIR"] = str(user_data_path("shaftbook-demo"))


def stored_secret_key(folder: Path) -> str:
    path = folder / "secret-key"
    with FileLock(folder / "secret-key.lock"):
        if not path.exists() or not path.read_text():
            path.touch(mode=0o600)
            path.write_text(get_random_secret_key())
        return path.read_text()
