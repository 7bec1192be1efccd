import json
import shutil
import sqlite3
import threading
from contextlib import closing
from pathlib import Path

import pytest
from django.db import connection

from labcal import migrations
from labcal.accounts.tokens import issue_token
from labcal.audit import trail
from labcal.backups import archive
from labcal.cli import main
from labcal.files import store_file
from labcal.lab.services import update_lab_profile
from labcal.models import Backup
from labcal.service import writing
from tests.support.processes import labcal, own_lab

A_LATER_MIGRATION = """
from django.db import migrations, models

class Migration(migrations.Migration):
    dependencies = [("labcal", "{last}")]
    operations = [
        migrations.AddField("user", "badge", models.CharField(max_length=200, null=True)),
        migrations.RunSQL("UPDATE labcal_user SET badge = upper(username)"),
    ]
"""


@pytest.fixture
def lab(transactional_db, admin, technician):
    update_lab_profile(admin, {"name": "Prüflabor 校准 \N{STRAIGHT RULER}", "address": "a\r\nb"})
    with writing():
        # The newest token is gone, so its number is known only to the trail.
        trail.remove(admin, "token.deleted", issue_token(admin, admin, "Brief")[0])
        return store_file(admin, "bytes.bin", bytes(range(256)))


@pytest.fixture
def backup(lab, tmp_path):
    assert main(["backup", str(tmp_path / "backup")]) == 0
    return tmp_path / "backup"


def succeeds(*arguments, env):
    answer = labcal(*arguments, env=env)
    assert answer.returncode == 0, answer.stdout + answer.stderr
    return answer.stdout


def contents(backup):
    """Each table's rows, and each key and file."""
    return {
        name: list(map(json.loads, content.splitlines())) if name.endswith(".jsonl") else content
        for name, content in archive.read_members(backup)
    }


def test_a_lab_moves_to_postgresql_and_back_unchanged(backup, postgres_url, tmp_path):
    server = own_lab(tmp_path / "server", DATABASE_URL=postgres_url)
    desktop = own_lab(tmp_path / "desktop")
    succeeds("process", "migrate", env=server)

    assert "All is intact" in succeeds("restore", backup, env=server)
    succeeds("token", "admin", env=server)
    succeeds("backup", tmp_path / "second", env=server)
    assert "All is intact" in succeeds("restore", tmp_path / "second", env=desktop)
    succeeds("backup", tmp_path / "third", env=desktop)

    first, last = contents(backup), contents(tmp_path / "third")
    assert {"keys/secret_key", "tables/labcal.auditevent/000001.jsonl"} < set(first)
    for name, content in first.items():
        assert last[name][: len(content)] == content
    _, [token_id, *_] = last["tables/labcal.apitoken/000001.jsonl"]
    assert token_id > trail.AuditEvent.objects.get(action="token.deleted").subject_id


def test_a_later_version_opens_a_backup_and_migrates_it_forward(backup, tmp_path):
    later = shutil.copytree(Path(migrations.__file__).parent, tmp_path / "later_migrations")
    last = max(path.stem for path in later.glob("0*.py"))
    (later / "9999_later.py").write_text(A_LATER_MIGRATION.format(last=last))
    (tmp_path / "later_settings.py").write_text(
        "from labcal.settings import *\nMIGRATION_MODULES = {'labcal': 'later_migrations'}"
    )
    env = own_lab(tmp_path / "lab", DJANGO_SETTINGS_MODULE="later_settings")

    answer = labcal("restore", backup, env=env, cwd=tmp_path)

    assert "All is intact" in answer.stdout, answer.stderr
    with closing(sqlite3.connect(tmp_path / "lab/labcal.sqlite3")) as database:
        badges = database.execute("SELECT badge FROM labcal_user ORDER BY id").fetchall()
    assert badges == [("ADMIN",), ("TECHNICIAN",)]
    refused = labcal("token", "admin", env=own_lab(tmp_path / "lab"))
    assert "from a later version" in refused.stderr


def test_a_backup_is_of_one_moment_while_the_lab_works(lab, admin, tmp_path):
    stop = threading.Event()

    def work():
        for number in range(5000):
            with writing():
                store_file(admin, "note.txt", f"Note {number}".encode())
            if stop.wait(0.002):
                break
        connection.close()

    (colleague := threading.Thread(target=work)).start()
    try:
        assert main(["backup", str(tmp_path / "backup")]) == 0
    finally:
        stop.set()
        colleague.join()

    saved, head = contents(tmp_path / "backup"), archive.read_manifest(tmp_path / "backup").head
    _, *events = saved["tables/labcal.auditevent/000001.jsonl"]
    _, *files = saved["tables/labcal.storedfile/000001.jsonl"]
    assert len(events) == head.sequence < trail.head().sequence - 1
    assert len(files) == sum("file.stored" in event for event in events)
    assert len(files) == sum(name.startswith("files/") for name in saved)


def test_a_damaged_backup_writes_nothing(backup, tmp_path):
    backup.write_bytes(backup.read_bytes()[:-20])

    answer = labcal("restore", backup, env=own_lab(tmp_path / "lab"))

    assert answer.returncode == 2
    assert "cut short" in answer.stderr
    assert not (tmp_path / "lab/files").exists()
    with closing(sqlite3.connect(tmp_path / "lab/labcal.sqlite3")) as database:
        assert database.execute("SELECT name FROM sqlite_master").fetchall() == []


def test_a_restore_never_overwrites_a_lab(backup, capsys):
    assert main(["restore", str(backup)]) == 2
    assert "holds a lab already" in capsys.readouterr().err


def test_a_backup_is_private_recorded_and_a_witness_to_the_trail(backup):
    recorded = Backup.objects.get()

    assert backup.stat().st_mode & 0o777 == 0o600
    assert (recorded.path, recorded.size) == (str(backup), backup.stat().st_size)
    assert main(["audit", "verify", "--backup", str(backup)]) == 0


def test_only_an_earlier_backup_of_the_same_lab_is_replaced(backup, tmp_path, capsys):
    letter, foreign = tmp_path / "letter", tmp_path / "foreign"
    letter.write_text("Dear customer")
    manifest = archive.read_manifest(backup)
    other_history = manifest.model_copy(update={"head": manifest.head._replace(hash="0" * 64)})
    with foreign.open("wb") as file, archive.writing_archive(file, other_history):
        pass
    targets = (backup, letter, foreign, tmp_path / "nowhere/backup")

    assert [main(["backup", str(target)]) for target in targets] == [0, 2, 2, 2]

    assert letter.read_text() == "Dear customer"
    assert "holds events that this lab does not" in capsys.readouterr().err
    assert sorted(path.name for path in tmp_path.iterdir()) == ["backup", "foreign", "letter"]


def test_a_missing_file_is_reported_and_the_rest_is_saved(lab, tmp_path, capsys):
    lab.path.unlink()

    assert main(["backup", str(tmp_path / "backup")]) == 1

    assert f"lacks files/{lab.sha256[:2]}/{lab.sha256}" in capsys.readouterr().err
    assert "tables/labcal.user/000001.jsonl" in contents(tmp_path / "backup")
