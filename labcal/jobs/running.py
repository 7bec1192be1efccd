"""The worker's side of a job: claim it, show that it lives, record how it ended."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError, connection
from django.db.models import F, QuerySet, TextField, Value
from django.db.models.functions import Concat
from django.utils import timezone
from django.utils.module_loading import import_string

from labcal.errors import Refusal
from labcal.jobs.services import wake_worker
from labcal.models import Job, LabProfile
from labcal.service import disk_fault

logger = logging.getLogger(__name__)

MOST_INTERRUPTIONS = 3
# Job rows and backups name their handler by its path, so one that moves must be listed here.
MOVED_HANDLERS = {"labcal.audit.services.run_check": "labcal.audit_log.services.run_check"}


def run_job(job_id: int) -> None:
    """Run a queued job. A second delivery finds it claimed, and does nothing."""
    claimed = Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(
        state=Job.State.RUNNING, attempts=F("attempts") + 1, seen_at=timezone.now()
    )
    if not claimed:
        return
    job = Job.objects.select_related("requested_by").get(pk=job_id)
    started = time.monotonic()
    try:
        with _heartbeat(job), timezone.override(LabProfile.current().zone):
            import_string(MOVED_HANDLERS.get(job.handler, job.handler))(job)
    except Exception as error:
        _stopped_by(job, error)
    else:
        done = {"state": Job.State.DONE, "percent": 100, "error": "", "seen_at": timezone.now()}
        _this_attempt(job).update(**done)
        seconds = time.monotonic() - started
        logger.debug("Job %s (%s) took %.1f s.", job.pk, job.handler, seconds)


def report_progress(job: Job, percent: int, step: str) -> None:
    """Say how far a job is. Others see it only when it is called outside a transaction."""
    _this_attempt(job).update(percent=percent, step=step[:200], seen_at=timezone.now())


def resend_lost_jobs() -> None:
    """Send again each job whose message or worker has gone."""
    silent = Job.objects.filter(seen_at__lt=timezone.now() - settings.JOB_LOST_AFTER)
    interrupted = silent.filter(state=Job.State.RUNNING)
    interrupted.filter(interruptions__gte=MOST_INTERRUPTIONS - 1).update(
        state=Job.State.FAILED,
        error=Concat(
            Value(f"The worker stopped {MOST_INTERRUPTIONS} times in the middle of this job. "),
            "error",
            output_field=TextField(),
        ),
    )
    if count := interrupted.update(state=Job.State.QUEUED, interruptions=F("interruptions") + 1):
        logger.warning("Interrupted jobs that are queued again: %s.", count)
    queued = silent.filter(state=Job.State.QUEUED)
    for job_id in list(queued.order_by("pk").values_list("pk", flat=True)):
        queued.filter(pk=job_id).update(seen_at=timezone.now())
        wake_worker(job_id)


def _this_attempt(job: Job) -> QuerySet[Job]:
    # A worker that was taken for dead must not overwrite what its successor reports.
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, attempts=job.attempts)


def _stopped_by(job: Job, error: Exception) -> None:
    if disk_fault(error) or isinstance(error, OperationalError | InterfaceError):
        # A full disk or a database restart may pass, so the job is left for the sweep.
        logger.warning("Job %s (%s) was interrupted: %s", job.pk, job.handler, error)
        with suppress(Error):
            _this_attempt(job).update(error=str(error))
    elif isinstance(error, Refusal):
        logger.info("Job %s (%s) was refused: %s", job.pk, job.handler, error)
        _fail(job, error.message)
    else:
        logger.error("Job %s (%s) met a fault.", job.pk, job.handler, exc_info=error)
        _fail(job, f"An unexpected fault stopped the job ({type(error).__name__}: {error}).")


def _fail(job: Job, error: str) -> None:
    _this_attempt(job).update(state=Job.State.FAILED, error=error, seen_at=timezone.now())


@contextmanager
def _heartbeat(job: Job) -> Iterator[None]:
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(settings.JOB_LOST_AFTER.total_seconds() / 4):
            try:
                _this_attempt(job).update(seen_at=timezone.now())
            except Error:
                logger.warning("Job %s missed a heartbeat.", job.pk)
            finally:
                connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
