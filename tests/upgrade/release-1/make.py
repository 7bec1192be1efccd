"""Made the specimens beside it, which are never made again. It runs only on release 1:

    cd CHECKOUT_OF_RELEASE_1 && PYTHONPATH=. python PATH_TO/make.py

The lab lives in a temporary folder, so its keys and token serve nothing else.
"""

import json
import os
import sqlite3
import tarfile
import tempfile
from contextlib import closing
from datetime import timedelta
from hashlib import sha256
from pathlib import Path

HERE = Path(__file__).parent


def fill_lab():
    from budgets.runs.obstacles import obstacles_of
    from labcal.audit.services import request_check

    from budgets.runs.inputs import Inputs
    from budgets.runs.setup import set_up_sitting
    from budgets.runs.workflow import record_deviation
    from certificates.impact.services import open_nonconformity
    from certificates.models import Certificate
    from equipment.customers.services import add_customer
    from equipment.imports.services import confirm_import, start_import
    from equipment.schedules.services import add_schedule, update_schedule
    from labcal.accounts.reset import request_reset
    from labcal.accounts.services import create_first_administrator, create_user
    from labcal.accounts.tokens import issue_token
    from labcal.audit import trail
    from labcal.lab.clock import lab_now, lab_today
    from labcal.lab.services import update_lab_profile
    from labcal.models import Job
    from tests.support.certificates import issue_run, review_hash, sample_draft
    from tests.support.jobs import run_jobs
    from tests.support.people import PASSWORD, rest_as
    from tests.support.runs import change_reading, sample_run, thermometer_cell
    from tests.support.standards import add_standard, certify

    admin = create_first_administrator(username="admin", full_name="Ada Example", password=PASSWORD)
    update_lab_profile(admin, {"name": "Example Lab", "address": "1 Sample Street\nTestville"})
    technician, manager = (
        create_user(
            admin,
            username=role,
            full_name=name,
            roles=[role],
            password=PASSWORD,
            email=f"{role}@lab.example",
        )
        for role, name in (("technician", "Tess Example"), ("manager", "Max Example"))
    )
    people, today = (technician, manager), lab_today()

    standard = add_standard(manager)
    for age in (400, 40):
        certify(manager, standard, today - timedelta(age))
    schedule = add_schedule(manager, standard, name="Calibration", every=12, period="months")
    update_schedule(manager, schedule, {"every": 24}, reason="It has not drifted.")

    owner = add_customer(technician, name="Example Dairy", email="qa@dairy.example")
    issued = issue_run(manager, sample_run(*people, owner=owner))
    rendered = sample_run(*people, owner=owner)
    run_jobs()
    drafts = [rendered.certificates.get()]
    drafts += [sample_draft(*people, key) for key in ("balance", "pipette", "enclosure-survey")]

    deviating = sample_run(*people, submit=False, tolerance="0.1")
    set_up_sitting(technician, deviating.sitting, {"conditions": {"room": "26", "ramp": "0.1"}})
    change_reading(technician, deviating, thermometer_cell(), excluded=True)
    breaches = [breach.key for breach in obstacles_of(Inputs(deviating)).breaches]
    deviations = record_deviation(technician, deviating, "Agreed with the customer.", breaches)
    deviations += record_deviation(technician, deviating, "The bath was stirred by hand.")

    # From here on no worker runs, so one job of each kind stays queued.
    unsealed = issue_run(manager, sample_run(*people, "timer"))
    submitted = sample_run(*people)
    suspect = unsealed.result.bases.first().equipment
    finding = open_nonconformity(
        manager, {"standard": suspect, "description": "It was dropped.", "error": "0.4"}
    )
    table = b"Asset tag,Name\nIMPORTED-1,Gauge\n"
    confirm_import(manager, start_import(manager, "register", "list.csv", table, {}, {}))
    request_reset("technician", "A forgotten password")
    request_check(manager)

    api = rest_as(manager)
    files = {
        kind: api.get(f"/api/v1/certificates/{issued.pk}/{kind}/", SERVER_NAME="localhost")
        for kind in ("pdf", "dcc")
    }
    assert {answer.status_code for answer in files.values()} == {200}
    standard.refresh_from_db()
    return {
        "made_at": lab_now().isoformat(),
        "password": PASSWORD,
        "token": issue_token(manager, manager, "Specimen")[1],
        "head": str(trail.head()),
        "queued": sorted(Job.objects.filter(state="queued").values_list("handler", flat=True)),
        "issued": issued.pk,
        "issued_files": {kind: sha256(file.content).hexdigest() for kind, file in files.items()},
        "unsealed": unsealed.pk,
        "numbers": sorted(filter(None, Certificate.objects.values_list("number", flat=True))),
        "review_hashes": {draft.pk: review_hash(draft) for draft in drafts},
        "submitted_run": submitted.pk,
        "deviating_run": deviating.pk,
        "deviations": [[deviation.breach, deviation.text] for deviation in deviations],
        "nonconformity": finding.pk,
        "standard": standard.pk,
        "due_on": str(standard.due_on),
    }


def effects_of_the_finding():
    """What release 1 makes of the queued assessment, once the specimens are saved."""
    from certificates.models import AffectedRecord
    from tests.support.jobs import run_jobs

    run_jobs()
    return sorted(AffectedRecord.objects.values_list("effect", flat=True))


def make_specimens(folder):
    from labcal.installation import connect, migrate

    connect()
    migrate()
    from django.db import connection

    from labcal.backups.saving import write_backup

    facts = fill_lab()
    write_backup(folder.parent / "backup.labcal", print)
    connection.close()
    with closing(sqlite3.connect(folder / "labcal.sqlite3")) as database:
        database.execute("VACUUM")
    with tarfile.open(HERE / "folder.tar.xz", "x:xz") as archive:
        archive.add(folder, ".")
    facts["effects"] = effects_of_the_finding()
    (HERE / "backup.labcal").write_bytes((folder.parent / "backup.labcal").read_bytes())
    (HERE / "facts.json").write_text(json.dumps(facts, indent=2, ensure_ascii=False) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        os.environ |= {"LABCAL_DATA_DIR": f"{temporary}/lab", "DATABASE_URL": ""}
        make_specimens(Path(temporary, "lab"))
