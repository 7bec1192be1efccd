"""The write lock on PostgreSQL, under settings and poolers that LabCal does not choose."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.support.processes import labcal, own_lab, wait_for

START = """
import threading
from concurrent.futures import ThreadPoolExecutor
from labcal.installation.startup import start_django
start_django()
from django.conf import settings
from django.db import OperationalError, connection
from labcal.service import reading, writing

def query(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.fetchone()[0]
"""


def printed_by(code, url, folder):
    env = own_lab(folder, DATABASE_URL=url)
    answer = subprocess.run(
        [sys.executable, "-c", START + code], env=env, capture_output=True, text=True, timeout=300
    )
    assert answer.returncode == 0, answer.stderr
    return answer.stdout.splitlines()


def test_a_writer_reads_committed_whatever_the_databases_default(postgres_url, tmp_path):
    with psycopg.connect(postgres_url, autocommit=True) as own:
        default = "default_transaction_isolation = 'repeatable read'"
        own.execute(f"ALTER DATABASE {own.info.dbname} SET {default}")
    code = "with writing(): print(query('SHOW transaction_isolation'))"

    assert printed_by(code, postgres_url, tmp_path) == ["read committed"]


def test_a_holder_is_cut_off_only_once_it_is_stuck(postgres_url, tmp_path):
    code = """
def write():
    try:
        with writing():
            return "written"
    except OperationalError:
        return "busy"

other, patience = ThreadPoolExecutor(1), settings.WRITE_PATIENCE_SECONDS
settings.WRITE_PATIENCE_SECONDS, settings.STUCK_AFTER_SECONDS = 0.01, 3600
try:
    with writing():
        print(other.submit(write).result())
        print(query("SELECT 'still holding'"))
        settings.STUCK_AFTER_SECONDS = 0
        print(other.submit(write).result())
        settings.WRITE_PATIENCE_SECONDS = patience
        print(other.submit(write).result())
except OperationalError:
    print("cut off")
"""
    expected = ["busy", "still holding", "busy", "written", "cut off"]

    assert printed_by(code, postgres_url, tmp_path) == expected


@contextmanager
def pooled(url, folder):
    """PgBouncer in transaction mode. It resets a session after each, so no state can last."""
    if not (program := shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")):
        pytest.skip("This test needs pgbouncer.")
    server = urlsplit(url)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    login = f"user={server.username}" + (f" password={server.password}" if server.password else "")
    (configuration := folder / "pgbouncer.ini").write_text(
        f"[databases]\nlab = host={server.hostname} port={server.port or 5432} {login} "
        f"dbname={server.path[1:]}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n"
        "unix_socket_dir =\nauth_type = any\npool_mode = transaction\n"
        "server_reset_query_always = 1\n"
    )

    def is_listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    # It refuses to run as root.
    user = ["--user=nobody"] if os.geteuid() == 0 else []
    with subprocess.Popen([program, "--quiet", *user, configuration]) as pooler:
        try:
            wait_for(lambda: pooler.poll() is not None or is_listening())
            yield f"postgres://{server.username}@127.0.0.1:{port}/lab"
        finally:
            pooler.kill()


def test_a_lab_works_behind_pgbouncer(postgres_url, tmp_path):
    code = """
from equipment.imports.services import import_at_once, plan_import
from equipment.models import Equipment
from equipment.register.timeline import timeline
from labcal.accounts.services import create_first_administrator, create_user
from labcal.audit.verification import verify
from labcal.installation.startup import migrate
from tests.support.people import PASSWORD, pages_as

migrate()
admin = create_first_administrator(username="ada", full_name="Ada Example", password=PASSWORD)
tess = create_user(admin, username="tess", full_name="T", roles=["technician"], password=PASSWORD)
for room in (b"Room 1", b"Room 2"):
    content = b"Tag,Name,Location\\nA,Pump," + room
    planned = plan_import(tess, "register", content, {"existing": "update"}, {})
    import_at_once(tess, "register", "list.csv", content, planned)
print(*(entry.kind for entry in timeline(Equipment.objects.get())))
export = pages_as(tess).get("/equipment/?export=csv", headers={"Host": "localhost"})
print(b"".join(export.streaming_content).count(b"Room 2"))
print(verify(print).fault_count)
with reading():
    next(rows := Equipment.objects.iterator())
    print(query("SELECT count(*) FROM pg_cursors"))
    rows.close()
"""
    with pooled(postgres_url, tmp_path) as url:
        assert printed_by(code, url, tmp_path / "lab") == ["move", "1", "0", "1"]
        env = own_lab(tmp_path / "lab", DATABASE_URL=url)
        assert labcal("backup", tmp_path / "backup", env=env).returncode == 0
