"""Where it runs: hosts, the database, stored files and logs."""

import gc
from typing import Any

from shaftbook import environment, folders
from shaftbook.settings.product import SHAFTBOOK_BASE_URL, SHAFTBOOK_DATA_DIR, env

# At Python's default of 700, the collector walks all of Django every few pages, and slows a rebuild by a sixth.
gc.set_threshold(20_000)

SECRET_KEY = env.str("SHAFTBOOK_SECRET_KEY", "") or folders.stored_secret_key(SHAFTBOOK_DATA_DIR)
DEBUG = env.bool("SHAFTBOOK_DEBUG", False)
globals().update(environment.address_settings(SHAFTBOOK_BASE_URL, env.list("SHAFTBOOK_ALLOWED_HOSTS", default=[])))

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": SHAFTBOOK_DATA_DIR / "shaftbook.sqlite3"}
}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    DATABASES["default"]["OPTIONS"] = {
        # Writers queue at BEGIN instead of failing halfway through.
        "transaction_mode": "IMMEDIATE",
        "timeout": environment.seconds("SHAFTBOOK_BUSY_SECONDS", 30),
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
# Connecting takes longer than most pages do.
DATABASES["default"] = {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True} | DATABASES["default"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = SHAFTBOOK_DATA_DIR / "files"
STORAGES = {
    "default": {"BACKEND": "core.documents.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

_log_level = environment.log_level(env.str("SHAFTBOOK_LOG_LEVEL", ""))
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}[{process}]: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "ERROR" if _log_level == "ERROR" else "WARNING"},
    "loggers": {
        **{name: {"level": _log_level} for name in ("shaftbook", "maintenance", "sizing", "fleet", "catalog", "core")},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
