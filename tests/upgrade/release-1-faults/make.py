"""Made the backup beside it, which is never made again. It runs only on release 1:

    cd CHECKOUT_OF_RELEASE_1 && PYTHONPATH=. python PATH_TO/make.py

Each item is named after what is wrong with its certificate. The lab's keys serve nothing else.
"""

import os
import tempfile
from datetime import timedelta
from decimal import Decimal
from pathlib import Path

HERE = Path(__file__).parent
HEAD = """format = 1
title = "One point"
unit = "mm"
roles = [{ name = "reference", label = "Reference" }]
"""
TEST = """
[[tests]]
name = "scale"
label = "Scale"
rule = "three_zone"
points = [{ value = 10 }]
series = [{ name = "shown", label = "Reading", least = 1 }]
standards = [{ role = "reference", at = "point" }]
limits = [{ tolerance = "item.tolerance" }]
figures = [{ name = "indication", formula = "mean(shown)", meaning = "indication" }]
[tests.budget]
name = "error"
label = "Error"
kind = "error"
model = "x + d_other - (nominal + d_certificate + d_drift)"
inputs = [
  { name = "x", value = "indication", resolution = 0.01 },
  { name = "nominal", value = "point" },
  { name = "d_other", unit = "mm", distribution = "rectangular", half_width = 0.002 },
  { name = "d_certificate", source = "reference.certificate" },
  { name = "d_drift", source = "reference.drift" },
]
"""


def fill_lab():
    from budgets.readings.cells import Cell, Entry
    from budgets.readings.current import rows_of

    from budgets.readings.services import save_readings
    from budgets.runs.setup import Choice, choose_standards
    from budgets.runs.starting import start_run
    from budgets.runs.workflow import submit_run
    from certificates.impact.services import open_nonconformity
    from certificates.issued.services import start_amendment, withdraw
    from equipment.register.services import register_equipment, update_equipment
    from equipment.schedules.services import add_schedule, update_schedule
    from labcal.accounts.services import create_first_administrator, create_user
    from labcal.lab.clock import lab_today
    from labcal.lab.services import update_lab_profile
    from labcal.models import Job
    from tests.support.certificates import issue_run
    from tests.support.people import PASSWORD, rest_as
    from tests.support.procedures import approved_procedure
    from tests.support.runs import sample_run
    from tests.support.standards import add_standard, certify, points_of

    admin = create_first_administrator(username="admin", full_name="Ada Example", password=PASSWORD)
    update_lab_profile(admin, {"name": "Example Lab", "address": "1 Sample Street\nTestville"})
    technician, manager = (
        create_user(admin, username=role, full_name=name, roles=[role], password=PASSWORD)
        for role, name in (("technician", "Tess Example"), ("manager", "Max Example"))
    )

    def ago(days):
        return lab_today() - timedelta(days)

    def procedure(code, text):
        return approved_procedure(manager, code, technician, text=HEAD + text)

    def calibrate(standard, days, correction="0.02", as_found=None, **fields):
        rows = [(at, correction, "0.01") for at in (0, 20)]
        points = points_of(*rows, as_found=as_found and Decimal(as_found))
        return certify(manager, standard, ago(days), points, **fields)

    gauge = {"unit": "mm", "resolution": "0.01", "declared_drift": "0.02", "drift_basis": "Maker"}

    def reference(tag, days=100, months=12, **fields):
        standard = add_standard(manager, tag, name="Gauge", tolerance="0.1", **gauge)
        calibrate(standard, days, **fields)
        if months:
            add_schedule(manager, standard, every=months, period="months")
        return standard

    def measure(tag, standard, days=20, shown="10.03", by=None, **fields):
        fields = {"name": "Caliper", "unit": "mm", "tolerance": "0.5"} | fields
        item = register_equipment(technician, asset_tag=tag, **fields)
        run = start_run(technician, by or plain, item, ago(days))
        choose_standards(technician, run.sitting, [Choice("reference", standard)])
        cells = [Cell(test.name, "10", "shown", 0) for test in run.procedure.method.tests]
        save_readings(technician, run, [Entry(cell, shown) for cell in cells])
        return run

    def sign(run):
        return issue_run(manager, submit_run(technician, run))

    plain, good = procedure("PLAIN", TEST), reference("R-GOOD")
    sign(measure("SOUND", good))
    sign(measure("UNDECIDED", good, shown="10.53"))
    in_microns = TEST.replace('"mm"', '"µm"').replace("0.002", "2")
    microns = procedure("MICRONS", in_microns)
    sign(measure("UNITS", good, by=microns, tolerance="50"))
    withdraw(manager, sign(measure("WITHDRAWN", good, by=microns, tolerance="50")), "U is wrong")
    sign(measure("NO-INTERVAL", reference("R-OLD", 4380, months=0)))
    sign(measure("GAP", reference("R-WORKSHOP", accreditation="")))

    adjusted = reference("R-ADJUSTED")
    sign(measure("SIGNED-BEFORE", adjusted, 0))
    morning = measure("MORNING", adjusted, 0)
    calibrate(adjusted, 0, "-0.05", as_found="0.02")
    sign(morning)

    expired = reference("R-EXPIRED", 400)
    update_schedule(manager, expired.schedules.get(), {"every": 24}, reason="It is needed.")
    sign(measure("LENGTHENED", expired))

    twice = reference("R-TWICE")
    calibrate(twice, 90)
    sign(measure("DRIFT", twice))

    failed = reference("R-FAILED")
    sign(measure("UNASSESSED", failed))
    calibrate(failed, 5, "0.00", as_found="-0.38")

    dropped = reference("R-DROPPED")
    original = sign(measure("AMENDED", dropped))
    open_nonconformity(manager, {"standard": dropped, "description": "Dropped", "error": "0.4"})
    start_amendment(manager, original, "The reference was out")
    update_equipment(technician, original.equipment, {"serial": "S-1"})
    sign(original.run)

    both = procedure("BOTH", TEST + TEST.replace('"scale"', '"depth"').replace("Scale", "Depth"))
    meter = sign(measure("TWO-SCALES", good, 30, by=both, use="standard", margin="1", **gauge))
    add_schedule(manager, meter.equipment, every=12, period="months")
    sign(measure("FUNCTIONS", meter.equipment))

    for tag, key, fields in [
        ("UNJUDGED", "balance", {"tolerance": ""}),
        ("ICE", "ice-point", {}),
    ]:
        issue_run(manager, sample_run(technician, manager, key, asset_tag=tag, **fields))

    survey = sample_run(technician, manager, "enclosure-survey", False, asset_tag="ENCLOSURE")
    row = next(row for row in rows_of(survey) if row.test == "survey")
    save_readings(technician, survey, [Entry(row.cell.at(1), row.value)])
    sign(survey)

    pasted = {
        "equipment": add_standard(manager, "PASTED").pk,
        "number": "EX-PASTED",
        "laboratory": "Example Metrology Ltd",
        "calibrated_on": str(ago(9)),
        "table": "Set point\tReference temperature\tUUT reading\tU\n100\t99.980\t100.30\t0.01",
    }
    answer = rest_as(manager).post("/api/v1/records/", pasted, "json", SERVER_NAME="localhost")
    assert answer.status_code == 201, answer.content
    Job.objects.update(state="done")  # Without PDFs the specimen stays small.


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        os.environ |= {"LABCAL_DATA_DIR": f"{temporary}/lab", "DATABASE_URL": ""}
        from labcal.installation import connect, migrate

        connect()
        migrate()
        from labcal.backups.saving import write_backup

        fill_lab()
        write_backup(HERE / "backup.labcal", print)
