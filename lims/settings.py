"""Settings. Everything that differs between labs comes from the environment; docs/running.md lists it."""

import gc
from datetime import timedelta
from math import ceil
from pathlib import Path
from typing import Any

import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured

from instruments import MAX_FILE_BYTES
from lims import environment as env
from lims import folders
from lims.core.translations.compiling import compiled

django_stubs_ext.monkeypatch()  # lets Django's classes take type arguments

# At Python's default of 700, the collector spends its time on objects that are about to be freed anyway.
gc.set_threshold(20_000)

PACKAGE = Path(__file__).resolve().parent
try:
    DATA = folders.data()
    SECRET_KEY = env.text("GCLIMS_SECRET_KEY") or folders.secret_key(DATA)
except OSError as error:
    raise ImproperlyConfigured(f"The data folder, GCLIMS_DATA, cannot be used: {error}") from error

DEBUG = env.flag("GCLIMS_DEBUG")
NETWORK_HOSTS = env.hosts("GCLIMS_HOSTS")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *NETWORK_HOSTS]

TLS_PROXY = env.proxy("GCLIMS_TLS_PROXY")  # its address; `serve` believes X-Forwarded-* from it alone
if TLS_PROXY:
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
SESSION_COOKIE_AGE = ceil(60 * env.positive("GCLIMS_IDLE_MINUTES", 30))  # see lims.accounts.sessions
SESSION_EXPIRE_AT_BROWSER_CLOSE = True
REQUESTS_A_MINUTE = {"user": ceil(env.positive("GCLIMS_RATE_LIMIT", 30_000)), "stranger": 1200, "login": 120}
_IN_MEMORY = {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}
CACHES = {
    "default": _IN_MEMORY,
    "rates": {**_IN_MEMORY, "LOCATION": "rates", "OPTIONS": {"MAX_ENTRIES": 10_000}},
}

INSTALLED_APPS = [
    "lims.core",
    "lims.audit",
    "lims.accounts",
    "lims.jobs",
    "lims.catalogue",
    "lims.specifications",
    "lims.equipment",
    "lims.injections",
    "lims.qualification",
    "lims.calibration",
    "lims.factors",
    "lims.samples",
    "lims.comparisons",
    "lims.quality",
    "lims.review",
    "lims.reports",
    "lims.packs",
    "lims.intake",
    "lims.demo",
    "lims.server",
    "lims.audit.apps.DeskConfig",  # django.contrib.admin
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]

MIDDLEWARE = [
    "lims.server.health.Middleware",
    "django.middleware.security.SecurityMiddleware",
    "lims.core.middleware.protect",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "lims.core.middleware.Common",
    "lims.core.middleware.refuse_oversized",
    "lims.core.middleware.refuse_garbled",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "lims.core.rates.limit_pages",
    "lims.accounts.sessions.StaffOnly",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "lims.accounts.middleware.in_the_lab",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "lims.urls"
WSGI_APPLICATION = "lims.wsgi.application"
FORM_RENDERER = "lims.core.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # The wheel carries the templates inside the package; a checkout has them beside it.
        "DIRS": [PACKAGE / "templates" if (PACKAGE / "templates").is_dir() else PACKAGE.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "lims.core.tags",
                "lims.audit.tags",
            ],
        },
    }
]

SQLITE: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA / "gclims.sqlite3",
    # A deferred transaction that turns into a write fails at once when another is writing.
    "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL"},
}
DATABASES = {"default": env.database("DATABASE_URL") or SQLITE}
if DATABASES["default"]["ENGINE"] == SQLITE["ENGINE"]:
    DATABASES["default"]["OPTIONS"] = SQLITE["OPTIONS"]
else:
    DATABASES["default"]["ENGINE"] = "lims.core.postgresql"
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

MEDIA_ROOT = DATA / "files"  # never served as such: every download goes through a view that checks the role
STORAGES: dict[str, dict[str, Any]] = {
    "default": {"BACKEND": "lims.core.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
if bucket := env.text("GCLIMS_S3_BUCKET"):  # the keys are in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY
    STORAGES["default"] = {
        "BACKEND": "lims.core.s3.BucketStorage",
        "OPTIONS": {"bucket_name": bucket, "endpoint_url": env.url("GCLIMS_S3_URL", "https", "http") or None},
    }
STATIC_URL = "static/"
WHITENOISE_USE_FINDERS = True  # no collectstatic step
MAX_REQUEST_BYTES = MAX_FILE_BYTES + 2**20
DATA_UPLOAD_MAX_NUMBER_FILES = 500
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

CELERY_BROKER_URL = env.url("REDIS_URL", "redis", "rediss", "redis+socket") or "memory://"
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_DB_REUSE_MAX = 1000  # else Celery closes the connection, and its prepared plans, after every task
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
JOB_LEASE_SECONDS = env.positive("GCLIMS_JOB_LEASE", 40)  # a worker silent for so long is taken for dead
SWEEP_SECONDS = JOB_LEASE_SECONDS / 4
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"  # keeps no file
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "lims.jobs.tasks.sweep", "schedule": SWEEP_SECONDS, "options": {"expires": 3600}}
}
CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, float]
if CELERY_BROKER_URL == "memory://":
    CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.02}
    CELERY_WORKER_PREFETCH_MULTIPLIER = 0  # at a prefetch limit this transport stalls for two seconds
else:
    # An upload must be acknowledged promptly even while the broker is away.
    CELERY_BROKER_TRANSPORT_OPTIONS = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 10}
    CELERY_WORKER_PREFETCH_MULTIPLIER = 1
    CELERY_TASK_TIME_LIMIT = 600

globals().update(_mail_server := env.email("GCLIMS_EMAIL_URL"))
SIGNALS_BY_EMAIL = bool(_mail_server)
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.text("GCLIMS_EMAIL_FROM") or "gclims@localhost"
SIGNALS_TO = env.items("GCLIMS_SIGNALS_TO")
PUBLIC_URL = env.url("GCLIMS_URL", "https", "http")  # for links in e-mails

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "accounts:login"
LOGIN_REDIRECT_URL = "home"
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_CALLABLE = "lims.accounts.sessions.locked_out"
AXES_RESET_ON_SUCCESS = True
AXES_ENABLE_ADMIN = False

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("ru", "Русский"), ("zh-hans", "简体中文")]
LOCALE_PATHS = [compiled(spare=DATA / "locale")]
LANGUAGE_COOKIE_AGE = 400 * 24 * 3600  # the longest that browsers keep one
LANGUAGE_COOKIE_HTTPONLY = True
LANGUAGE_COOKIE_SAMESITE = "Lax"
FORMAT_MODULE_PATH = "lims.core.locale_formats"
TIME_ZONE = "UTC"  # of storage; the lab's own zone is a setting in the database

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "knox.auth.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["lims.core.api.IsStaff"],
    "DEFAULT_THROTTLE_CLASSES": ["lims.core.rates.ByUser"],
    "DEFAULT_PARSER_CLASSES": [
        "lims.core.parsing.JSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "lims.core.api.Pages",
    "DEFAULT_FILTER_BACKENDS": ["lims.core.filters.Backend"],
    "DEFAULT_SCHEMA_CLASS": "lims.core.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "lims.core.api.handle_exception",
}
REST_KNOX = {"TOKEN_TTL": None}  # an agent runs unattended for years; QA revokes tokens instead
SPECTACULAR_SETTINGS = {
    "TITLE": "gclims",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_NAME_OVERRIDES": {"DeterminationRoleEnum": "lims.samples.models.Determination.Role"},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "plain": {
            "class": "lims.core.logs.Discreet",
            "format": "{asctime} {levelname} {name}: {message}",
            "style": "{",
        }
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django.request": {"level": "ERROR"},
        "kombu.connection": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
