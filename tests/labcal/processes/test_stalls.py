"""A writer that keeps the lock holds up no reader, and not for ever."""

import fcntl
import os
import signal
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection

import pytest
from django.db import connection
from django.utils import timezone
from waitress.server import create_server

from labcal import write_lock
from labcal.models import Process
from labcal.processes import supervisor
from labcal.processes.threads import READERS, WRITERS, ReadersAndWriters
from labcal.processes.watchdog import Watchdog
from labcal.service import writing
from tests.support.locks import lock_held
from tests.support.people import pages_as, rest_as
from tests.support.processes import wait_for

HOLDER = """
import sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None)
database.execute("PRAGMA journal_mode=WAL")
while True:
    database.execute("BEGIN IMMEDIATE")
    database.execute("CREATE TABLE IF NOT EXISTS turn (number)")
    database.execute("INSERT INTO turn VALUES (1)")
    print(flush=True)
    input()
    database.execute("COMMIT")
"""


@pytest.mark.parametrize(
    "read", ["GET /healthz", "POST /runs/1/bench/figures/", "POST /calculator/preview/"]
)
def test_a_read_finds_a_thread_however_many_writers_wait(read):
    waiting, release = threading.Semaphore(0), threading.Event()

    def application(environ, start_response):
        if environ["PATH_INFO"] == "/":
            waiting.release()
            release.wait()
        start_response("200 OK", [("Content-Length", "0")])
        return []

    def sent(request):
        client = HTTPConnection("127.0.0.1", server.effective_port, timeout=120)
        stack.enter_context(closing(client)).request(*request.split())
        return client

    threads = ReadersAndWriters()
    server = create_server(application, host="127.0.0.1", port=0, _dispatcher=threads)
    with ThreadPoolExecutor(1) as pool, ExitStack() as stack:
        pool.submit(server.run)
        stack.callback(server.trigger.pull_trigger, lambda: server.asyncore.close_all(server._map))
        stack.callback(threads.shutdown)
        stack.callback(release.set)
        writers = [sent("POST /") for _ in range(2 * (READERS + WRITERS))]
        for _ in range(WRITERS):
            waiting.acquire()

        assert sent(read).getresponse().status == 200
        release.set()
        assert {writer.getresponse().status for writer in writers} == {200}


@pytest.mark.parametrize("path", ["/", "/equipment/", "/api/v1/equipment/", "/healthz"])
def test_a_read_does_not_wait_for_the_lock(transactional_db, technician, path):
    client = rest_as(technician) if "api" in path else pages_as(technician)

    def read():
        with closing(connection):
            if connection.vendor == "sqlite":
                connection.cursor().execute("PRAGMA busy_timeout = 3600000")
            return client.get(path, headers={"Accept": "text/html"})

    with ThreadPoolExecutor(1) as pool, lock_held():
        assert pool.submit(read).result(120).status_code == 200


def test_a_heartbeat_gets_its_turn_between_a_jobs_turns(transactional_db, monkeypatch):
    monkeypatch.setattr(write_lock, "_GIVE_WAY_SECONDS", 120)
    waiting_or_done, flock = threading.Event(), fcntl.flock

    def beat():
        with closing(connection):
            now = timezone.now()
            Process.objects.create(part="worker", host="here", pid=1, started_at=now, seen_at=now)

    def note_waiting(sign, mode):
        flock(sign, mode)
        if mode & fcntl.LOCK_SH:
            waiting_or_done.set()

    with ThreadPoolExecutor(1) as pool:
        with writing():
            monkeypatch.setattr(fcntl, "flock", note_waiting)
            pool.submit(beat).add_done_callback(lambda _: waiting_or_done.set())
            waiting_or_done.wait()
        with writing():
            assert Process.objects.exists()


@contextmanager
def holding(database):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLDER, database], **pipes) as holder:
        try:
            holder.stdout.readline()
            yield holder
        finally:
            holder.kill()


def test_a_holder_that_gets_on_is_not_stuck(tmp_path):
    watchdog = Watchdog(tmp_path / "lab", limit_seconds=0)
    with holding(tmp_path / "lab") as holder:
        assert watchdog.stuck_holder() is None
        holder.stdin.write(b"\n")
        holder.stdin.flush()
        holder.stdout.readline()

        assert watchdog.stuck_holder() is None
        assert watchdog.stuck_holder() == holder.pid


@pytest.fixture
def supervise(monkeypatch, tmp_path):
    """Has the supervisor run this code in place of the worker, on an SQLite file of its own."""
    database = {"ENGINE": "django.db.backends.sqlite3", "NAME": tmp_path / "lab"}
    own = type("Settings", (), {"DATABASES": {"default": database}, "STUCK_AFTER_SECONDS": 0})
    monkeypatch.setattr(supervisor, "settings", own)
    started, popen = [], subprocess.Popen

    def supervise(code):
        def start(command, **options):
            script = "input()" if started else code
            started.append(popen([sys.executable, "-c", script, database["NAME"]], **options))
            return started[-1]

        monkeypatch.setattr(subprocess, "Popen", start)
        return supervisor.supervised("worker")

    supervise.started = started
    return supervise


def test_a_frozen_worker_is_ended_and_its_turn_undone(supervise, tmp_path):
    frozen = HOLDER.replace("input()", "import os, signal; os.kill(os.getpid(), signal.SIGSTOP)")

    with supervise(frozen):
        wait_for(lambda: len(supervise.started) == 2)

    assert supervise.started[0].returncode == -signal.SIGKILL
    with closing(sqlite3.connect(tmp_path / "lab", timeout=0)) as database:
        database.execute("CREATE TABLE turn (number)")


def test_a_holder_that_labcal_did_not_start_is_left_alone(supervise, tmp_path, monkeypatch):
    judged, getpgid = threading.Semaphore(0), os.getpgid
    monkeypatch.setattr(os, "getpgid", lambda pid: judged.release() or getpgid(pid))

    with holding(tmp_path / "lab") as stranger, supervise("input()"):
        for _ in range(2):
            assert judged.acquire(timeout=120)

        assert stranger.poll() is None
        assert supervise.started[0].poll() is None
