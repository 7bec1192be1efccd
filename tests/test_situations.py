"""Ordinary work that release 1 got wrong, played from the entry to the signed certificate."""

from dataclasses import replace
from datetime import timedelta

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.cells import Cell, CellValue
from budgets.readings.services import save_readings
from budgets.runs.points import set_points
from budgets.runs.results import compute_result, why_stale
from budgets.runs.setup import set_up_run
from budgets.runs.workflow import submit_run
from certificates.models import Nonconformity
from certificates.review.reviews import Review
from certificates.snapshot.model import Snapshot
from equipment.register.services import register_equipment
from equipment.schedules.services import add_schedule
from labcal.lab.clock import lab_today
from tests.budgets.methods.test_steps_on_tare import stepped
from tests.support.certificates import draft_of, issue_run, sample_certificate
from tests.support.people import rest_as
from tests.support.procedures import approved_procedure
from tests.support.scale import PROCEDURE, measure
from tests.support.standards import add_standard, certify, points_of

GAUGE = {"unit": "mm", "declared_drift": "0", "drift_basis": "Maker", "margin": "1"}
EXACT = points_of((0, "0", "0.0001"), (20, "0", "0.0001"))


def ago(days):
    return lab_today() - timedelta(days)


def results_of(certificate):
    return Snapshot.from_json(certificate.snapshot).results


def only_result(certificate):
    ((*_, result),) = results_of(certificate).budgets()
    return result


@pytest.fixture
def procedure(technician, manager):
    return approved_procedure(manager, "scale", technician, text=PROCEDURE)


@pytest.fixture
def reference(manager):
    standard = add_standard(manager, **GAUGE)
    certify(manager, standard, ago(300), EXACT)
    add_schedule(manager, standard, every=12, period="months")
    return standard


@pytest.fixture
def item(technician):
    return register_equipment(technician, asset_tag="IT-1", name="Rule", unit="mm", tolerance="1")


@pytest.fixture
def with_micrometres(technician, manager, reference, item):
    row = 'unit = "µm", distribution = "rectangular", half_width = 2'
    text = PROCEDURE.replace('source = "reference.drift"', row)
    procedure = approved_procedure(manager, "scale", technician, text=text)
    return submit_run(technician, measure(technician, procedure, item, reference, "10.01"))


def test_a_row_in_micrometres_is_converted(manager, with_micrometres):
    result = only_result(issue_run(manager, with_micrometres))

    assert result.u == pytest.approx((0.01**2 / 12 + 0.002**2 / 3 + 0.00005**2) ** 0.5)


def test_a_waiting_result_of_release_1_with_mixed_units_is_stale(manager, with_micrometres):
    result = compute_result(manager, with_micrometres)
    vars(result)["outcome"] = replace(result.outcome, marked_statements=None)

    (reason,) = why_stale(result)

    assert "mixed units" in reason


def test_a_morning_run_precedes_an_adjustment_that_is_signed_first(
    technician, manager, procedure, reference, item
):
    working = add_standard(manager, "WS-1", tolerance="1", **GAUGE)
    first = measure(technician, procedure, working, reference, "10.40", ago(100))
    issue_run(manager, submit_run(technician, first))
    morning = measure(technician, procedure, item, working, "10.20")
    afternoon = measure(technician, procedure, working, reference, "10.40")
    set_up_run(technician, afternoon, {"adjustment": "Offset changed by −0.40 mm"})
    as_left = Cell("scale", "10", "shown", 0, set="as_left")
    save_readings(technician, afternoon, [CellValue(as_left, "10.00")])
    issue_run(manager, submit_run(technician, afternoon))

    certificate = issue_run(manager, submit_run(technician, morning))

    assert only_result(certificate).value == pytest.approx(0.60)


def test_a_typed_failure_as_found_opens_a_nonconformity(
    technician, manager, procedure, reference, item
):
    run = measure(technician, procedure, item, reference, "10.01", ago(40))
    issue_run(manager, submit_run(technician, run))

    evidence = certify(manager, reference, ago(5), EXACT, verdict="pass", as_found_verdict="fail")

    assert Nonconformity.objects.get().evidence == evidence


def test_a_certificate_of_twelve_years_ago_is_flagged(technician, manager, procedure, item):
    ancient = add_standard(manager, **GAUGE)
    certify(manager, ancient, ago(4400), EXACT)
    run = measure(technician, procedure, item, ancient, "10.01")

    flags = Review.of(draft_of(submit_run(technician, run))).flags

    assert any("REF-1" in flag.message and "12 years old" in flag.message for flag in flags)


def test_a_balance_without_a_tolerance_is_certified_without_a_pass(technician, manager):
    certificate = sample_certificate(technician, manager, "balance", tolerance="")

    assert certificate.verdict == certificate.record.verdict == ""
    assert results_of(certificate).not_judged


def test_a_balance_whose_steps_on_tare_add_up_beyond_its_tolerance_fails(technician, manager):
    lab, (_, facts) = SampleLab(technician, manager), stepped("20.0004")
    run = lab.set_up("balance")
    set_up_run(technician, run, {"parameters": facts.parameters})
    lab.read(set_points(technician, run, facts.points), facts)

    assert issue_run(manager, submit_run(technician, run)).verdict == "fail"


def paste(manager, table, **fields):
    entry = {
        "equipment": add_standard(manager, **fields).pk,
        "number": "EX-1",
        "laboratory": "Example Metrology Ltd",
        "calibrated_on": str(ago(30)),
        "table": table,
    }
    return rest_as(manager).post("/api/v1/records/", entry, "json")


def test_a_table_of_set_point_reference_and_reading_stores_the_correction(manager):
    table = "Set point\tReference temperature\tUUT reading\tU\n100\t99.980\t100.30\t0.01"

    (point,) = paste(manager, table).json()["points"]

    assert point["correction"] == "-0.320"


def test_a_weights_columns_that_contradict_each_other_are_refused(manager):
    table = "Nominal (g);Conventional mass (g);Correction (mg);U (mg)\n100;100.00012;-0.50;0.05"

    answer = paste(manager, table, unit="g", discrete=True)

    assert answer.status_code == 400
    assert "Row 2" in answer.text
