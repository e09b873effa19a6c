"""The product's settings on a scratch folder. With DATABASE_URL the tests use a database of their own there."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="shaftbook-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for name in [name for name in os.environ if name.startswith("SHAFTBOOK_") or name == "REDIS_URL"]:
    del os.environ[name]
os.environ |= {"SHAFTBOOK_DATA_DIR": _folder, "SHAFTBOOK_TIME_ZONE": "UTC"}

from shaftbook.settings import *  # noqa: E402, F403
from shaftbook.settings import DATABASES  # noqa: E402

# A file, not memory, so that threads meet the locks that they meet in use.
_is_sqlite = "sqlite" in DATABASES["default"]["ENGINE"]
DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3" if _is_sqlite else f"test_shaftbook_{os.getpid()}"}
# Nothing here has to outlast a power cut, and the same statements come again and again.
if _is_sqlite:
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
    DATABASES["default"]["OPTIONS"]["cached_statements"] = 2000
else:
    DATABASES["default"]["OPTIONS"]["options"] = "-c synchronous_commit=off"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
CELERY_TASK_ALWAYS_EAGER = True
WHITENOISE_AUTOREFRESH = True  # Otherwise each test client lists all static files first.
