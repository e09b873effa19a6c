import pytest

from tests.site.conftest import world  # noqa: F401 - one record of each kind


@pytest.fixture(autouse=True)
def data_folder(settings, tmp_path):
    settings.SHAFTBOOK_DATA_DIR, settings.MEDIA_ROOT = tmp_path, tmp_path / "files"
    return tmp_path
