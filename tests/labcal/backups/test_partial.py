import signal
import subprocess
import sys

from labcal.backups.partial import partial_file
from labcal.backups.saving import write_backup

KILLED = """
import os, pathlib, signal, sys
from labcal.backups.partial import partial_file
with partial_file(pathlib.Path(sys.argv[1])) as partial:
    partial.write_bytes(b"half a backup")
    os.kill(os.getpid(), signal.SIGKILL)
"""


def test_a_backup_clears_away_what_a_killed_one_left(admin, tmp_path):
    killed = subprocess.run([sys.executable, "-c", KILLED, tmp_path / "monday"])
    assert killed.returncode == -signal.SIGKILL
    assert len(list(tmp_path.glob(".partial-*/monday"))) == 1

    write_backup(tmp_path / "tuesday", print)

    assert [path.name for path in tmp_path.iterdir()] == ["tuesday"]


def test_a_backup_that_is_under_way_is_left_alone(admin, tmp_path):
    with partial_file(tmp_path / "monday") as partial:
        partial.write_bytes(b"half a backup")
        write_backup(tmp_path / "tuesday", print)

        assert partial.read_bytes() == b"half a backup"
