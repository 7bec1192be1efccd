from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django_htmx.http import HttpResponseClientRefresh

from labcal.jobs.services import dismiss_job, retry_job
from labcal.models import Job, OutgoingMessage
from labcal.outbox.services import cancel_message, retry_message
from labcal.roles import Permission
from labcal.system.status import Status, current_status
from labcal.web.pages import Action, OnRecord, Page


class SystemStatus(Page):
    access = Permission.ADMINISTER
    template_name = "labcal/system/status.html"
    title = "System"

    def status(self) -> Status:
        return current_status()


class JobProgress(OnRecord[Job]):
    access = Permission.READ
    records = Job.objects.all()

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.record.is_pending:
            return HttpResponseClientRefresh()
        return render(request, "labcal/jobs/progress.html", {"job": self.record})


class RetryJob(OnRecord[Job], Action):
    access = Permission.READ
    records = Job.objects.all()
    done_message = "The job is queued again."

    def perform(self) -> None:
        retry_job(self.actor, self.record)


class DismissJob(OnRecord[Job], Action):
    access = Permission.ADMINISTER
    records = Job.objects.all()
    done_message = "The job is dismissed."

    def perform(self) -> None:
        dismiss_job(self.actor, self.record)


class RetryMessage(OnRecord[OutgoingMessage], Action):
    access = Permission.ADMINISTER
    records = OutgoingMessage.objects.all()
    done_message = "The message is tried again now."

    def perform(self) -> None:
        retry_message(self.actor, self.record)


class CancelMessage(RetryMessage):
    done_message = "The message is cancelled."

    def perform(self) -> None:
        cancel_message(self.actor, self.record)
