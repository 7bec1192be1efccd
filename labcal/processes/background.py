"""The worker and the scheduler."""

import os
import warnings

from celery.exceptions import SecurityWarning
from django.db import connection
from django.utils import timezone

from labcal.celery import app
from labcal.models import Process
from labcal.outbox.courier import keep_sending
from labcal.processes import worker_child
from labcal.system.status import keep_showing


def run_worker(concurrency: int) -> None:
    # Loaded once here, they are ready in every forked child, even in one that replaces another.
    worker_child.preload()
    os.environ[worker_child.STARTED_AT] = timezone.now().isoformat()
    # Celery would connect anew for each job, which is slower than checking the connection.
    app.conf["CELERY_DB_REUSE_MAX"] = 1000
    # The warning is about running as root with pickled messages, and only JSON is accepted.
    warnings.simplefilter("ignore", SecurityWarning)
    connection.close()
    alone = ["--without-mingle", "--without-gossip", "--without-heartbeat"]
    app.start(["--quiet", "worker", f"--concurrency={concurrency}", *alone])


def run_scheduler() -> None:
    keep_showing(Process.Part.SCHEDULER, os.getpid(), timezone.now())
    keep_sending()
    # The plain scheduler keeps no state file, which a crash or a full disk could damage.
    app.start(["--quiet", "beat", "--scheduler=celery.beat.Scheduler"])
