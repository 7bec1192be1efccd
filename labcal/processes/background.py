"""The worker and the scheduler."""

import os
import warnings
from importlib import import_module

from celery import signals
from celery.exceptions import SecurityWarning
from django.conf import settings
from django.db import close_old_connections, connection
from django.utils import timezone

from labcal.celery import app
from labcal.installation.startup import keep_what_is_loaded
from labcal.models import Process
from labcal.system.status import keep_showing


def run_worker(concurrency: int) -> None:
    # Loaded once here, they are ready in every child, even in one that replaces another.
    for module in settings.WORKER_PRELOADS:
        import_module(module)
    keep_what_is_loaded()
    pid, started_at = os.getpid(), timezone.now()

    def show_from_child(**signal: object) -> None:
        # The parent forks, and must not do so while a thread of its own is in the database.
        keep_showing(Process.Part.WORKER, pid, started_at)

    def free_layouts(**signal: object) -> None:
        # The pages of a PDF refer to each other, so only the collector can free them.
        keep_what_is_loaded()

    def check_connection(**signal: object) -> None:
        close_old_connections()

    signals.worker_process_init.connect(show_from_child)
    # Celery would connect anew for each job, which is slower than checking the connection.
    app.conf["CELERY_DB_REUSE_MAX"] = 1000
    signals.task_prerun.connect(check_connection)
    signals.task_postrun.connect(free_layouts)
    # The warning is about running as root with pickled messages, and only JSON is accepted.
    warnings.simplefilter("ignore", SecurityWarning)
    connection.close()
    alone = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
    app.start(["--quiet", "worker", f"--concurrency={concurrency}", *alone])


def run_scheduler() -> None:
    keep_showing(Process.Part.SCHEDULER, os.getpid(), timezone.now())
    # The plain scheduler keeps no state file, which a crash or a full disk could damage.
    app.start(["--quiet", "beat", "--scheduler=celery.beat.Scheduler"])
