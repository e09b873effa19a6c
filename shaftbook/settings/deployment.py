"""Where it runs: hosts, the database, stored files and logs."""

from typing import Any

from shaftbook import folders
from shaftbook.settings.product import SHAFTBOOK_BASE_URL, SHAFTBOOK_DATA_DIR, env

SECRET_KEY = env.str("SHAFTBOOK_SECRET_KEY", "") or folders.stored_secret_key(SHAFTBOOK_DATA_DIR)
DEBUG = env.bool("SHAFTBOOK_DEBUG", False)
ALLOWED_HOSTS: list[str] = ["localhost", "127.0.0.1", "[::1]", *env.list("SHAFTBOOK_ALLOWED_HOSTS", default=[])]
if SHAFTBOOK_BASE_URL:
    ALLOWED_HOSTS.append(env.url("SHAFTBOOK_BASE_URL").hostname or "")
    CSRF_TRUSTED_ORIGINS = [SHAFTBOOK_BASE_URL]

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url("DATABASE_URL")
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": SHAFTBOOK_DATA_DIR / "shaftbook.sqlite3"}
}
if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    DATABASES["default"]["OPTIONS"] = {
        # Writers queue at BEGIN instead of failing halfway through.
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = SHAFTBOOK_DATA_DIR / "files"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
