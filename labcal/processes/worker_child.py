"""What each of a worker's children does around its jobs.

Celery imports this by name, because a child that is spawned, as on macOS, inherits no handlers.
"""

import os
from datetime import datetime
from importlib import import_module

from celery import signals
from django.conf import settings
from django.db import close_old_connections

from labcal.installation.startup import keep_what_is_loaded
from labcal.models import Process
from labcal.system.status import keep_showing

# The environment is all that a spawned child shares with its parent.
STARTED_AT = "LABCAL_WORKER_STARTED_AT"


def preload() -> None:
    for module in settings.WORKER_PRELOADS:
        import_module(module)
    keep_what_is_loaded()


def _start(**signal: object) -> None:
    preload()
    # The parent forks, and must not do so while a thread of its own is in the database.
    started_at = datetime.fromisoformat(os.environ[STARTED_AT])
    keep_showing(Process.Part.WORKER, os.getppid(), started_at)


def _check_connection(**signal: object) -> None:
    close_old_connections()


def _free_layouts(**signal: object) -> None:
    # The pages of a PDF refer to each other, so only the collector can free them.
    keep_what_is_loaded()


signals.worker_process_init.connect(_start)
signals.task_prerun.connect(_check_connection)
signals.task_postrun.connect(_free_layouts)
