"""Django settings. Everything that differs between installations comes from the environment."""

from datetime import timedelta
from typing import Any
from urllib.parse import urlsplit

import environ
from csp.constants import NONE, SELF
from psycopg import IsolationLevel

from labcal import __version__
from labcal.installation.environment import (
    broker_url,
    database_url,
    email_url,
    log_level,
    site_url,
    whole_number,
)
from labcal.installation.folder import ASSET_DIR, data_dir, kept_secret_key

env = environ.Env()

DATA_DIR = data_dir()
SECRET_KEY = env.str("LABCAL_SECRET_KEY", "") or kept_secret_key(DATA_DIR)
DEBUG = env.bool("LABCAL_DEBUG", False)

# Links in e-mails and QR codes are built on this, never on a request's Host header.
SITE_URL: str = site_url()
ALLOWED_HOSTS = [
    *env.list("LABCAL_ALLOWED_HOSTS", default=[]),
    urlsplit(SITE_URL).hostname or "localhost",
    "localhost",
    "127.0.0.1",
    "[::1]",
]
CSRF_TRUSTED_ORIGINS = [SITE_URL]

# An https address puts LabCal behind a proxy, whose word on the scheme and the client it takes.
_is_https = SITE_URL.startswith("https://")
TRUSTED_PROXY: str = env.str("LABCAL_TRUSTED_PROXY", "") or ("127.0.0.1" if _is_https else "")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = _is_https
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = _is_https
# Short of the year that browsers' preload lists ask for, so a lab can still change its mind.
SECURE_HSTS_SECONDS = 180 * 86400 if _is_https else 0

LAB_APPS = ["labcal", "equipment", "budgets", "certificates"]
INSTALLED_APPS = [
    *LAB_APPS,
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

MIDDLEWARE = [
    "labcal.web.middleware.HealthMiddleware",
    "labcal.installation.logs.RequestLogMiddleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "labcal.web.middleware.LimitsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "labcal.web.middleware.SlashMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "labcal.accounts.middleware.ActivityMiddleware",
    "labcal.lab.clock.LabTimeZoneMiddleware",
    "labcal.accounts.middleware.AccessMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "labcal.urls"
WSGI_APPLICATION = "labcal.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "labcal.web.navigation.frame",
            ],
            "builtins": ["django.templatetags.static", "labcal.templatetags.labcal"],
        },
    }
]
FORM_RENDERER = "labcal.web.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSET_DIR / "static"]
# Served straight from the packages, so that an installation needs no collectstatic step.
WHITENOISE_USE_FINDERS = True

# Database

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(url)
    if (url := database_url())
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / "labcal.sqlite3")}
}
DATABASES["default"] |= {
    "CONN_MAX_AGE": 600,
    "CONN_HEALTH_CHECKS": True,
    # A pooler loses those outside a transaction. `labcal.service.reading` has them.
    "DISABLE_SERVER_SIDE_CURSORS": True,
}
# How long a writer waits for its turn, and how long a turn may last before it is cut off.
WRITE_PATIENCE_SECONDS: float = 10
STUCK_AFTER_SECONDS: float = whole_number("LABCAL_STUCK_AFTER", 30)
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        "transaction_mode": "IMMEDIATE",
        "timeout": WRITE_PATIENCE_SECONDS,
        "cached_statements": 1000,
    }
else:
    DATABASES["default"]["OPTIONS"] = {
        "connect_timeout": 5,
        **DATABASES["default"].get("OPTIONS", {}),
        # At a stricter level, a writer would see the lab as it was before it waited for the lock.
        "isolation_level": IsolationLevel.READ_COMMITTED,
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Accounts

AUTH_USER_MODEL = "labcal.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS: list[dict[str, Any]] = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "dashboard"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_VERBOSE = False
# Logins are in the audit trail.
AXES_DISABLE_ACCESS_LOG = True
PASSWORD_RESET_TIMEOUT = 3600

# A session ends this long after it was last saved, and only a person's own activity saves it.
SESSION_COOKIE_AGE = 60 * whole_number("LABCAL_IDLE_MINUTES", 60)
SESSION_EXPIRE_AT_BROWSER_CLOSE = True

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "base-uri": [NONE],
        "object-src": [NONE],
        "form-action": [SELF],
        # Browsers put this before X-Frame-Options, so a page can show its own PDF.
        "frame-ancestors": [SELF],
    }
}
CSRF_FAILURE_VIEW = "labcal.web.errors.csrf_failure"

MAX_UPLOAD_BYTES = 25 * 1024 * 1024
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 1024 * 1024
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

# Dates are ISO 8601 everywhere; the lab profile holds the time zone.

LANGUAGE_CODE = "en-gb"
USE_I18N = False
TIME_ZONE = "UTC"
FORMAT_MODULE_PATH = "labcal.formats"

vars().update(env.email_url_config(email_url()))
EMAIL_TIMEOUT = 30
DEFAULT_FROM_EMAIL = env.str("LABCAL_EMAIL_FROM", "labcal@localhost")

# REST

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "labcal.accounts.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["labcal.rest.access.DeclaredAccess"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": [
        "labcal.rest.parsing.StrictJSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "labcal.rest.parsing.LenientNegotiation",
    "DEFAULT_PAGINATION_CLASS": "labcal.rest.paging.LookaheadPagination",
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "rest_framework.filters.OrderingFilter",
    ],
    "DEFAULT_SCHEMA_CLASS": "labcal.rest.schema_fields.AutoSchema",
    "EXCEPTION_HANDLER": "labcal.rest.errors.handle_exception",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "LabCal",
    "VERSION": __version__,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "DESCRIPTION": (
        "Send `Authorization: Token …`. Issue a token on your account page.\n\n"
        "A calibration starts with `POST runs/`. The run's `plan/` names what it needs, "
        "`suggested-standards/` offers standards, `readings/` takes the readings, and `submit/` "
        "hands it to a worker. Its draft then appears in `certificates/?run=…&status=in_review`, "
        "where a quality manager reads `review/` and signs with `approve/`."
    ),
    "GET_LIB_DOC_EXCLUDES": "labcal.rest.schema.base_classes",
    "SERVE_INCLUDE_SCHEMA": False,
    # In place of the default hook, whose names for shared enumerations shift as fields are added.
    "POSTPROCESSING_HOOKS": [
        "labcal.rest.schema.add_conventions",
        "labcal.rest.schema_bodies.offer_bodies_that_work",
    ],
}

# Background work

CELERY_BROKER_URL = broker_url()
if CELERY_BROKER_URL.startswith("filesystem://"):
    CELERY_BROKER_TRANSPORT = "labcal.jobs.folder:Transport"
    BROKER_DIR = DATA_DIR / "broker"
    BROKER_DIR.mkdir(exist_ok=True)
    CELERY_BROKER_TRANSPORT_OPTIONS: dict[str, object] = {
        "data_folder_in": str(BROKER_DIR),
        "data_folder_out": str(BROKER_DIR),
        "control_folder": str(BROKER_DIR / "control"),
    }
else:
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2, "socket_timeout": 5}
CELERY_TASK_IGNORE_RESULT = True
# The sweep resends whatever a broker did not take, so a request never waits for one.
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
# In KiB. WeasyPrint keeps memory, so a worker's child is replaced once it has grown.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 340_000
# A job that hangs is killed, and then counts as interrupted.
CELERY_TASK_TIME_LIMIT = 2 * 3600
CELERY_IMPORTS = ["labcal.jobs.tasks", "labcal.processes.worker_child"]
# A child that is spawned loads everything anew. Celery would kill it after 4 seconds.
CELERY_WORKER_PROC_ALIVE_TIMEOUT = 120
# What a worker loads before its first job, with all that these import.
WORKER_PRELOADS = ["budgets.runs.results", "certificates.document.rendering", "weasyprint"]

# A job that has shown no sign of life for this long is taken for lost and sent again.
JOB_LOST_AFTER = timedelta(seconds=whole_number("LABCAL_JOB_LOST_AFTER", 30))
_sweep_seconds = JOB_LOST_AFTER.total_seconds() / 3
CELERY_BEAT_SCHEDULE = {
    "sweep": {
        "task": "labcal.jobs.tasks.sweep",
        "schedule": _sweep_seconds,
        "options": {"expires": _sweep_seconds},
    },
    "digest": {
        "task": "labcal.jobs.tasks.call",
        "args": ["equipment.schedules.digest.send_due_digests"],
        "schedule": 600,
        "options": {"expires": 600},
    },
    "housekeeping": {
        "task": "labcal.jobs.tasks.call",
        "args": ["labcal.system.housekeeping.tidy_up"],
        "schedule": 3600,
        "options": {"expires": 3600},
    },
}

# The job that takes a submitted run through its results to a draft certificate.
SUBMITTED_RUN_HANDLER = "certificates.review.drafts.prepare_draft"

# Lists the codes that a schedule may name: the register lies below the procedures.
PROCEDURE_CODES = "budgets.procedures.schedules.procedure_codes"

# Each yields (place, head): heads of the audit trail that were recorded outside it.
RECORDED_HEADS = [
    "labcal.audit.verification.backup_heads",
    "certificates.issued.events.recorded_heads",
]

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"()": "labcal.installation.logs.RedactingFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "labcal": {"level": log_level()},
        # Its lines would name whatever was typed as a username, which can be a password.
        "axes": {"level": "ERROR"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
        "fontTools": {"level": "ERROR"},
    },
}
