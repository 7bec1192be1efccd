from labcal.jobs.running import run_job
from labcal.models import Job
from labcal.outbox import courier


def run_jobs(*, may_fail=False):
    """Do here what worker and scheduler would, as no other process sees a test's transaction."""
    while job := Job.objects.filter(state=Job.State.QUEUED).order_by("pk").first():
        run_job(job.pk)
        job.refresh_from_db()
        assert may_fail or job.state == Job.State.DONE, job.error
    send_messages()


def send_messages():
    for channel in courier.due_channels():
        courier.send_due(channel)
