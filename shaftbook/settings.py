"""Nothing here needs editing: what a site may change comes from the environment (docs/running.md)."""

from typing import Any

import django_stubs_ext
import environ
from tzlocal import get_localzone_name

from shaftbook import environment, folders

django_stubs_ext.monkeypatch()
env = environ.Env()

SHAFTBOOK_DATA_DIR = folders.data_folder()
SHAFTBOOK_FIXTURES_DIR = folders.RESOURCES / "fixtures"
SHAFTBOOK_BASE_URL: str = env.str("SHAFTBOOK_BASE_URL", "").rstrip("/")
SHAFTBOOK_LEAD_DAYS: int = env.int("SHAFTBOOK_LEAD_DAYS", 14)
SHAFTBOOK_SILENT_DAYS: int = env.int("SHAFTBOOK_SILENT_DAYS", 30)
SHAFTBOOK_DISTANCE_UNIT: str = environment.distance_unit(env.str("SHAFTBOOK_DISTANCE_UNIT", ""))
SHAFTBOOK_BRING_FORWARD: float = env.float("SHAFTBOOK_BRING_FORWARD", 0.15)
SHAFTBOOK_MAX_KM_PER_DAY: float = env.float("SHAFTBOOK_MAX_KM_PER_DAY", 2500)
SHAFTBOOK_MAX_HOURS_PER_DAY: float = env.float("SHAFTBOOK_MAX_HOURS_PER_DAY", 24)

SECRET_KEY = env.str("SHAFTBOOK_SECRET_KEY", "") or folders.stored_secret_key(SHAFTBOOK_DATA_DIR)
DEBUG = env.bool("SHAFTBOOK_DEBUG", False)
ALLOWED_HOSTS: list[str] = ["localhost", "127.0.0.1", "[::1]", *env.list("SHAFTBOOK_ALLOWED_HOSTS", default=[])]
if SHAFTBOOK_BASE_URL:
    ALLOWED_HOSTS.append(env.url("SHAFTBOOK_BASE_URL").hostname or "")
    CSRF_TRUSTED_ORIGINS = [SHAFTBOOK_BASE_URL]

INSTALLED_APPS = [
    "shaftbook",
    "maintenance",
    "sizing",
    "fleet",
    "catalog",
    "core",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "django_filters",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "core.middleware.notation_middleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
]
ROOT_URLCONF = "shaftbook.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [folders.RESOURCES / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "core.templatetags.display"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.permissions.template_context",
                "shaftbook.navigation.template_context",
            ],
        },
    }
]
FORM_RENDERER = "core.forms.Renderer"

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

AUTH_USER_MODEL = "core.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "sign-in"

LANGUAGE_CODE = "en-gb"
TIME_ZONE = env.str("SHAFTBOOK_TIME_ZONE", "") or get_localzone_name() or "UTC"

STATIC_URL = "static/"
STATICFILES_DIRS = [folders.RESOURCES / "static"]
WHITENOISE_USE_FINDERS = True
MEDIA_ROOT = SHAFTBOOK_DATA_DIR / "files"
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # one tick box for each vehicle of a fleet

_mail_url: str = env.str("SHAFTBOOK_MAIL_URL", "")
SHAFTBOOK_SENDS_MAIL: bool = bool(_mail_url)
SHAFTBOOK_DIGEST_HOUR: int = environment.hour("SHAFTBOOK_DIGEST_HOUR", env.int("SHAFTBOOK_DIGEST_HOUR", 6))
globals().update(environment.mail_settings(_mail_url, env.str("SHAFTBOOK_MAIL_FROM", "")))

CELERY_BROKER_URL = env.str("REDIS_URL", "") or "memory://localhost"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.05} if CELERY_BROKER_URL.startswith("memory:") else {}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_BEAT_SCHEDULE = {
    "plan-daily": {"task": "maintenance.tasks.planning.plan_daily", "schedule": 300},
    "refresh-trend": {"task": "maintenance.tasks.reports.refresh_trend", "schedule": 300},
    "sweep-jobs": {"task": "core.tasks.sweep_jobs", "schedule": 60},
    "post-mail": {"task": "maintenance.tasks.mail.post_mail", "schedule": 60},
}

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "core.api.access.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["core.api.access.RolePermission"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "core.api.pagination.Pagination",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "core.api.errors.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Shaftbook API",
    "DESCRIPTION": "Vehicles, their propeller shafts, what is due on them, and the work orders.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"docExpansion": "none", "validatorUrl": None},
    "ENUM_NAME_OVERRIDES": {
        "JobStatus": "core.models.JobStatus",
        "LetterStatus": "maintenance.models.mail.LetterStatus",
        "LetterKind": "maintenance.models.mail.LetterKind",
        "DueStatus": "maintenance.choices.DueStatus",
        "OrderStatus": "maintenance.choices.OrderStatus",
        "ServiceKind": "catalog.choices.ServiceKind",
        "ChecklistKind": "maintenance.choices.ChecklistKind",
        "DefectState": "maintenance.choices.DefectState",
        "Incident": "maintenance.choices.Incident",
        "Purpose": "maintenance.choices.Purpose",
        "ShaftState": "fleet.choices.ShaftState",
        "TaskState": "maintenance.choices.TaskState",
        "ResidualUnit": "catalog.rules.balance.UNITS",
        "Ruling": "fleet.choices.Ruling",
        "Verdict": "fleet.choices.Verdict",
    },
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
