import csv
import hashlib
import json
from datetime import timedelta
from io import BytesIO
from zipfile import ZipFile

from budgets.bench.samples import SampleLab
from budgets.engine import evaluate
from budgets.runs.setup import Choice, choose_standards
from budgets.runs.workflow import submit_run
from certificates.issued import files
from certificates.issued.pack.archive import write_pack
from certificates.issued.services import start_amendment
from certificates.verification.report import verify
from equipment.models import Equipment
from equipment.standards import services
from labcal.hashing import digest
from labcal.lab.clock import lab_today
from tests.support.certificates import issue_run
from tests.support.people import pages_as
from tests.support.runs import change_reading, sample_run, thermometer_cell
from tests.support.standards import points_of


def rows(archive, name):
    return list(csv.DictReader(archive.read(name).decode("utf-8-sig").splitlines()))


def test_the_pack_holds_all_that_is_needed_to_check_a_certificate(technician, manager, auditor):
    run = sample_run(technician, manager, submit=False)
    scanned = services.OutsideCertificate(
        number="../../EX 7",
        laboratory="Example Metrology Ltd",
        calibrated_on=lab_today() - timedelta(1),
        points=points_of((10, "0.00", "0.02"), (3600, "0.00", "0.02")),
    )
    stopwatch, scan = Equipment.objects.get(asset_tag="SW-01"), ("../scan.pdf", b"A scan")
    record = services.add_outside_certificate(manager, stopwatch, scanned, file=scan)
    services.accept_certificate(manager, record)
    change_reading(technician, run, thermometer_cell(), "50.5", reason="=Misread")
    certificate = issue_run(manager, submit_run(technician, run))
    start_amendment(manager, certificate, "Another slip")
    change_reading(technician, run, thermometer_cell(), "50.6")

    url = f"/certificates/{certificate.pk}/pack/"
    archive = ZipFile(BytesIO(b"".join(pages_as(auditor).get(url).streaming_content)))

    manifest = dict(
        line.split("  ")[::-1] for line in archive.read("SHA256SUMS").decode().splitlines()
    )
    assert manifest == {
        name: hashlib.sha256(archive.read(name)).hexdigest() for name in archive.namelist()[:-1]
    }
    assert not any(".." in name for name in manifest)
    assert verify(archive.read("certificate.pdf")).intact
    signature = json.loads(archive.read("snapshot.json"))["issue"]
    assert digest(json.loads(archive.read("review.json"))) == signature["reviewed_sha256"]

    index = rows(archive, "budgets/index.csv")
    for row in index:
        reported = evaluate(json.loads(archive.read(f"budgets/{row['File']}"))).reported
        assert (reported.value, reported.U) == (row["Value"], row["U"])
    readings = rows(archive, "run/readings.csv")
    cell = [row for row in readings if row["Where"] == readings[-1]["Where"]]
    assert (len(index), len(readings)) == (3, 26)
    assert [(row["Value"], row["Used for this certificate"].lower()) for row in cell] == [
        ("50.4", "no"),
        ("50.5", "yes"),
        ("50.6", "no"),
    ]
    assert cell[1]["Reason"] == "'=Misread"

    (scan_name,) = (name for name in manifest if name.endswith("SW-01-EX-7/certificate.pdf"))
    assert archive.read(scan_name) == b"A scan"
    assert "RT-02 was entered without its document" in archive.read("README.txt").decode()
    actions = [event["action"] for event in json.loads(archive.read("audit/events.json"))]
    assert {"run.submitted", "record.accepted", "certificate.issued"} <= set(actions)
    assert sum(action.startswith("reading.") for action in actions) == 26
    assert pages_as(technician).get(url).status_code == 403


def test_a_standard_calibrated_here_brings_its_own_sealed_certificate(
    technician, manager, monkeypatch
):
    monkeypatch.setattr(files, "_rendered", lambda snapshot: (snapshot.number.encode(), b"<dcc/>"))
    lab, key = SampleLab(technician, manager), "digital-thermometer"
    gauge = lab.item(key, asset_tag="WS-9", use="auxiliary")
    upper = issue_run(manager, lab.submit(key, gauge, day=lab_today() - timedelta(1)))
    run = sample_run(technician, manager, submit=False)
    others = [
        Choice(use.role, use.equipment) for use in run.sitting.uses.exclude(role="room_gauge")
    ]
    choose_standards(technician, run.sitting, [*others, Choice("room_gauge", gauge)])
    certificate, pack = issue_run(manager, submit_run(technician, run)), BytesIO()

    write_pack(manager, certificate, pack)

    archive = ZipFile(pack)
    (name,) = (name for name in archive.namelist() if f"WS-9-{upper}/certificate.pdf" in name)
    assert archive.read(name) == upper.number.encode()
    assert {node["level"] for node in json.loads(archive.read("chain/chain.json"))["nodes"]} >= {
        1,
        2,
    }
