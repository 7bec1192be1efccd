"""How the installation is doing: which processes run, and what needs seeing to."""

import logging
import shutil
import socket
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import Error, connection
from django.db.models import QuerySet
from django.utils import timezone

from labcal import __version__
from labcal.jobs.services import broker_answers
from labcal.models import AuditCheck, Backup, Job, OutgoingMessage, Process
from labcal.outbox.mail import can_send_email
from labcal.outbox.services import troubled_messages

MOST_JOBS_SHOWN = 20
BACKUP_DUE_AFTER = timedelta(days=7)
LEAST_FREE_BYTES = 2**30


@dataclass(frozen=True)
class Status:
    version: str
    database: str
    broker_answers: bool
    sends_email: bool
    free_bytes: int
    processes: list[Process]
    pending_count: int
    pending_jobs: list[Job]
    failed_count: int
    failed_jobs: list[Job]
    unsent_count: int
    unsent_messages: list[OutgoingMessage]
    last_backup: Backup | None
    last_audit_check: AuditCheck | None
    time: datetime

    @property
    def warnings(self) -> list[str]:
        return [*self._of_work(), *self._of_data()]

    def _of_work(self) -> Iterator[str]:
        parts = {process.part for process in self.processes}
        if Process.Part.WORKER not in parts:
            yield "No worker is running, so results and certificates wait."
        if Process.Part.SCHEDULER not in parts:
            yield "The scheduler is not running, so lost jobs are not sent again, nor any mail."
        if not self.broker_answers:
            yield "The broker does not answer. Jobs are kept, and start once it is back."
        if self.failed_count:
            yield f"Jobs that have failed: {self.failed_count:,}."
        if self.unsent_count:
            yield f"E-mails, time stamps or other calls that have not gone: {self.unsent_count:,}."

    def _of_data(self) -> Iterator[str]:
        if self.last_backup is None:
            yield "No backup has been made. Run “labcal backup FILE” on the server."
        elif (age := self.time - self.last_backup.made_at) > BACKUP_DUE_AFTER:
            yield f"The last backup is {age.days} days old."
        if self.last_audit_check and self.last_audit_check.fault_count:
            yield "The last audit check found faults."
        if self.free_bytes < LEAST_FREE_BYTES:
            yield "The data folder's disk has less than 1 GB free."


def current_status() -> Status:
    jobs = Job.objects.select_related("requested_by")
    pending = jobs.filter(state__in=[Job.State.QUEUED, Job.State.RUNNING]).order_by("pk")
    failed = jobs.filter(state=Job.State.FAILED)
    return Status(
        version=__version__,
        database=connection.display_name,
        broker_answers=broker_answers(),
        sends_email=can_send_email(),
        free_bytes=shutil.disk_usage(settings.DATA_DIR).free,
        processes=list(running_processes()),
        pending_count=pending.count(),
        pending_jobs=list(pending[:MOST_JOBS_SHOWN]),
        failed_count=failed.count(),
        failed_jobs=list(failed[:MOST_JOBS_SHOWN]),
        unsent_count=troubled_messages().count(),
        unsent_messages=list(troubled_messages()[:MOST_JOBS_SHOWN]),
        last_backup=Backup.objects.first(),
        last_audit_check=AuditCheck.objects.filter(finished_at__isnull=False).first(),
        time=timezone.now(),
    )


logger = logging.getLogger(__name__)


def keep_showing(part: str, pid: int, started_at: datetime) -> None:
    def show() -> None:
        while True:
            try:
                Process.objects.update_or_create(
                    part=part,
                    host=socket.gethostname(),
                    pid=pid,
                    defaults={"started_at": started_at, "seen_at": timezone.now()},
                )
            except Error as error:
                logger.warning("The %s cannot reach the database: %s", part, error)
            finally:
                connection.close()
            time.sleep(settings.JOB_LOST_AFTER.total_seconds() / 3)

    threading.Thread(target=show, daemon=True).start()


def running_processes() -> QuerySet[Process]:
    return Process.objects.filter(seen_at__gt=timezone.now() - settings.JOB_LOST_AFTER)


def forget_stopped_processes() -> None:
    Process.objects.exclude(pk__in=running_processes()).delete()
