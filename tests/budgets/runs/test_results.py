import pytest

from budgets.bench.samples import SampleLab
from budgets.engine import ENGINE_VERSION
from budgets.methods import calculate
from budgets.models import Result
from budgets.procedures.agreements import record_agreement
from budgets.runs.inputs import Inputs
from budgets.runs.results import compute_result, why_stale
from budgets.runs.setup import set_up_sitting
from budgets.runs.workflow import recall_run, reopen_for_amendment, submit_run
from equipment.register.services import update_equipment
from equipment.standards.services import withdraw_record
from labcal.errors import Conflict
from tests.support.runs import (
    change_reading,
    close_run,
    read_sample,
    sample_run,
    shared_sitting,
    thermometer_cell,
)


def test_a_result_holds_all_that_it_takes_to_recompute_it(technician, manager):
    run = sample_run(technician, manager, "digital-thermometer-correction")
    result = Result.objects.get(pk=compute_result(technician, run).pk)
    point = next(p for p in result.outcome.sets[0].tests[0].points if p.nominal == "-20")

    assert (point.result.value_text, point.result.U_text) == ("-0.45", "0.84")
    assert point.result.p_conform == pytest.approx(0.905, abs=5e-4)
    assert point.result.answer.monte_carlo.u == pytest.approx(0.419, rel=0.05)
    assert (result.verdict, result.engine_version) == ("fail", ENGINE_VERSION)
    assert calculate(run.procedure.method, result.facts).record == result.outcome.record
    bases = {basis.role: (basis.equipment.asset_tag, basis.record) for basis in result.bases.all()}
    assert bases["bath"] == ("BA-01", None)
    assert bases["reference"][1] == bases["reference"][1].equipment.records.first()
    assert why_stale(result) == []
    assert compute_result(technician, run) == result


def test_each_change_of_an_input_is_named(technician, manager):
    run, other = shared_sitting(technician, manager)
    read_sample(technician, run)
    item = run.equipment
    agreed = {"equipment": item, "tolerance": "2", "agreed_on": run.day}
    changes = {
        "sitting shares": lambda: change_reading(
            technician, other, thermometer_cell("ref"), "50.2"
        ),
        "conditions": lambda: set_up_sitting(technician, other.sitting, {"place": "On site"}),
        "register": lambda: update_equipment(technician, item, {"serial": "S-2"}),
        "agreed": lambda: record_agreement(manager, agreed | {"agreed_by": "A", "evidence": "B"}),
    }
    for words, change in changes.items():
        result = compute_result(technician, submit_run(technician, run))
        update_equipment(technician, item, {"notes": f"This has no bearing: {words}"})
        assert why_stale(result) == []
        change()
        (reason,) = why_stale(result)
        assert words in reason
    assert Result.objects.count() == len(changes)


def test_a_withdrawn_certificate_or_a_recall_voids_a_result(technician, manager):
    run = sample_run(technician, manager)
    result = compute_result(technician, run)
    record = result.bases.get(role="reference").record
    withdraw_record(manager, record, "The laboratory recalled it.")
    assert f"Certificate {record} of RT-02 was withdrawn." in why_stale(result)

    recall_run(technician, run)
    assert "back to the bench" in why_stale(result)[-1]
    with pytest.raises(Conflict, match="open at the bench"):
        compute_result(technician, run)


def test_a_run_looks_back_on_earlier_work_but_never_on_itself(technician, manager):
    lab = SampleLab(technician, manager)
    calibration = close_run(manager, sample_run(technician, manager, "balance"))
    check = close_run(manager, lab.submit("balance-precision", calibration.equipment))
    daily = lab.set_up("balance-daily", calibration.equipment)

    assert [(each.purpose, set(each.figures)) for each in Inputs(daily).facts.history] == [
        ("calibration", set(calibration.result.outcome.kept)),
        ("check", set(check.result.outcome.kept)),
    ]
    assert why_stale(calibration.result) == why_stale(check.result) == []
    assert Inputs(reopen_for_amendment(manager, calibration, "A slip")).facts.history == ()
