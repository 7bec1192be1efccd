"""A multifunction calibrator is found out on a certificate that covers only a part of it."""

from datetime import timedelta
from decimal import Decimal

import pytest

from budgets.runs.workflow import submit_run
from certificates.issued.services import start_amendment
from certificates.snapshot.model import Snapshot
from equipment.models import Equipment
from labcal.errors import Refusal
from labcal.lab.clock import lab_today
from tests.certificates.impact.lab import assessed
from tests.support.certificates import issue_run, sample_certificate
from tests.support.standards import certify, points_of


@pytest.fixture
def certificate(technician, manager):
    return sample_certificate(technician, manager, "multimeter", day=lab_today() - timedelta(10))


def found_out(manager, *readings):
    """Its direct voltage was 20 mV high."""
    calibrator = Equipment.objects.get(asset_tag="MC-01")
    rows = ((reading, "0", "0.0001") for reading in readings)
    points = points_of(*rows, function="DC voltage", as_found=Decimal("0.02"))
    evidence = certify(manager, calibrator, lab_today(), points, unit="V", number="EX-9")
    return assessed(manager, calibrator, evidence=evidence).affected.get()


def errors(certificate):
    tests = certificate.result.outcome.sets[-1].tests
    return {point.point: point.result.value for test in tests for point in test.points}


def test_an_amendment_recomputes_what_is_covered_and_names_the_rest(
    technician, manager, certificate
):
    row = found_out(manager, 5, 100)
    start_amendment(manager, certificate, "The calibrator was out")
    amended = issue_run(manager, submit_run(technician, certificate.run))

    before, after = errors(certificate), errors(amended)
    moved = {key: after[key] - before[key] for key in before if after[key] != before[key]}
    # The corrections used were −0.02 mV at 5 V and none at 100 V.
    assert moved == pytest.approx(
        {
            "DC voltage, range 6 V, 5 V": -0.02002,
            "DC voltage, range 600 V, 5 V": -0.02002,
            "DC voltage, range 600 V, 100 V": -0.02,
        }
    )
    assert row.effect == "verdict_changes"
    (citation,) = Snapshot.from_json(amended.snapshot).findings
    kept = citation.partition("unchanged: ")[2]
    assert (kept.count(" at "), kept.count("500 mV")) == (6, 1)
    assert kept in row.remark


def test_a_value_beyond_the_evidence_is_named_and_not_reissued(technician, manager, certificate):
    row = found_out(manager, 5, 50)

    assert row.effect == "not_recomputed"
    assert "is not known at 100 V" in row.remark
    assert sum(shift["moves"] for shift in row.shifts) == 2
    assert not [shift for shift in row.shifts if "100 V" in shift["where"]]
    start_amendment(manager, certificate, "The calibrator was out")
    with pytest.raises(Refusal, match="is not known at 100 V"):
        submit_run(technician, certificate.run)
