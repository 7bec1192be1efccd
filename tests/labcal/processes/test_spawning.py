"""On macOS a worker's child is a fresh interpreter, not a copy of its parent."""

import sys

from labcal.jobs.services import enqueue
from labcal.models import Job, Process
from tests.support import processes
from tests.support.processes import running, shared_lab, wait_for

SPAWNING = (
    "import billiard, sys; billiard.set_start_method('spawn', force=True); "
    "from labcal.cli import main; sys.exit(main())"
)


def test_a_worker_that_spawns_does_its_job_and_shows_itself(
    transactional_db, technician, monkeypatch
):
    monkeypatch.setattr(processes, "LABCAL", [sys.executable, "-c", SPAWNING])
    enqueue(technician, "labcal.accounts.reset.send_link", technician, "A small job")

    with running("process", "worker", env=shared_lab()) as worker:
        wait_for(lambda: not Job.objects.get().is_pending)
        shown = wait_for(Process.objects.first)

    assert Job.objects.get().state == "done"
    assert (shown.part, shown.pid) == ("worker", worker.pid)
