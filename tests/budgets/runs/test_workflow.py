from datetime import timedelta

import pytest
from django.conf import settings

from budgets.procedures.evidence import authorise
from budgets.procedures.services import withdraw_procedure
from budgets.runs.inputs import Inputs
from budgets.runs.results import compute_result
from budgets.runs.setup import Choice, choose_standards, set_up_run, set_up_sitting
from budgets.runs.submission_checks import check_submission
from budgets.runs.workflow import (
    cancel_run,
    recall_run,
    record_deviation,
    reopen_for_amendment,
    return_run,
    submit_run,
    withdraw_deviation,
)
from equipment.history.status import change_status
from equipment.models import Equipment
from equipment.register.services import update_equipment
from labcal.errors import Conflict, Forbidden, Refusal
from labcal.lab.clock import lab_today
from labcal.models import Job
from tests.support.runs import change_reading, close_run, empty_run, sample_run, thermometer_cell


@pytest.fixture
def run(technician, manager):
    return sample_run(technician, manager, submit=False)


def set_room(actor, run, room):
    set_up_sitting(actor, run.sitting, {"conditions": {"room": room, "ramp": "0.1"}})


def test_a_run_is_submitted_once(run, technician):
    submit_run(technician, run)
    with pytest.raises(Conflict, match="has been submitted"):
        submit_run(technician, run)
    job = Job.objects.get()
    assert (job.handler, job.subject_id) == (settings.SUBMITTED_RUN_HANDLER, run.pk)


def test_an_unauthorised_technician_cannot_submit(run, add_user):
    with pytest.raises(Refusal, match="Newt Example is not authorised"):
        submit_run(add_user("new", "Newt Example", "technician"), run)


def test_a_breach_blocks_until_a_deviation_covers_that_very_breach(run, technician):
    set_room(technician, run, "26")
    with pytest.raises(Refusal, match="26 °C; the procedure requires 19 °C to 25 °C"):
        submit_run(technician, run)
    record_deviation(technician, run, "The bath is unaffected.", ["conditions/room"])
    set_room(technician, run, "35")
    with pytest.raises(Refusal, match="35 °C"):
        submit_run(technician, run)
    set_room(technician, run, "26")
    (other,) = record_deviation(technician, run, "Entered by mistake.")
    withdraw_deviation(technician, other)

    assert compute_result(technician, submit_run(technician, run)).deviations == [
        "Room temperature: 26 °C; the procedure requires 19 °C to 25 °C. The bath is unaffected."
    ]


def test_too_few_readings_take_a_deviation_and_none_at_all_cannot(run, technician, manager):
    change_reading(technician, run, thermometer_cell(), excluded=True)
    (breach,) = check_submission(Inputs(run)).breaches
    assert breach.waivable is True
    assert "has 3 readings" in breach.message
    empty = empty_run(technician, manager)
    with pytest.raises(Refusal, match="No deviation can cover"):
        record_deviation(
            technician, empty, "No time", [check_submission(Inputs(empty)).breaches[0].key]
        )


def test_a_weak_reference_is_a_breach(technician, manager):
    with pytest.raises(Refusal, match="not 3 times as good"):
        sample_run(technician, manager, tolerance="0.1")


def test_a_standard_out_of_service_since_the_day_before_blocks(run, technician, manager):
    yesterday = run.day - timedelta(days=1)
    change_status(
        manager, Equipment.objects.get(asset_tag="RT-02"), "quarantined", "Dropped", yesterday
    )
    with pytest.raises(Refusal, match=f"RT-02 was quarantined on {yesterday}"):
        submit_run(technician, run)


def test_a_withdrawn_procedure_blocks(run, technician, manager):
    withdraw_procedure(manager, run.procedure, "Its budget is wrong.")
    with pytest.raises(Refusal, match="has been withdrawn"):
        submit_run(technician, run)


def test_an_adjustment_needs_readings_as_left(run, technician):
    set_up_run(technician, run, {"adjustment": "Offset"})
    with pytest.raises(Refusal, match="no readings as left"):
        submit_run(technician, run)


@pytest.mark.parametrize(
    ("key", "change", "words"),
    [
        ("digital-thermometer-adjusted", {"channels": ["T1"]}, "read on “T2”"),
        ("balance", {"unit": "kg"}, "This run is in g, but the register now gives IT-001 in kg"),
    ],
)
def test_the_register_cannot_reinterpret_readings(technician, manager, key, change, words):
    run = sample_run(technician, manager, key, submit=False)
    update_equipment(technician, run.equipment, change)
    with pytest.raises(Refusal, match=words):
        submit_run(technician, run)


def test_recall_return_and_cancel(run, technician, manager):
    compute_result(technician, submit_run(technician, run))
    assert (recall_run(technician, run).state, run.result) == ("open", None)
    submit_run(technician, run)
    with pytest.raises(Forbidden):
        return_run(technician, run, "Look again.")
    assert (return_run(manager, run, "Look again.").state, run.comment) == ("open", "Look again.")
    assert cancel_run(technician, run, "The order was withdrawn.").state == "cancelled"
    with pytest.raises(Conflict, match="was cancelled"):
        submit_run(technician, run)


def test_an_amendment_is_dropped_only_with_the_issued_readings(run, technician, manager):
    issued = close_run(manager, submit_run(technician, run)).result
    reopen_for_amendment(manager, run, "A reading is in doubt.")
    change_reading(technician, run, thermometer_cell(), "50.5")
    with pytest.raises(Conflict, match="Put them back"):
        cancel_run(technician, run, "It was right.")
    change_reading(technician, run, thermometer_cell(), "50.4")
    assert (cancel_run(technician, run, "It was right.").state, run.result) == ("issued", issued)


def test_a_dropped_amendment_leaves_no_change_behind(run, technician, manager):
    close_run(manager, submit_run(technician, run))
    reopen_for_amendment(manager, run, "The place is in doubt.")
    chosen = [Choice(use.role, use.equipment, use.channel) for use in run.sitting.uses.all()]
    set_up_run(technician, run, {"remarks": "Second thoughts"})
    set_up_sitting(technician, run.sitting, {"place": "Cold store"})
    deviation = record_deviation(technician, run, "Stirred by hand")[0]
    choose_standards(technician, run.sitting, chosen[:-1])
    with pytest.raises(Conflict, match=r"set-up.*place.*deviations.*standards"):
        cancel_run(technician, run, "It was right.")

    set_up_run(technician, run, {"remarks": ""})
    set_up_sitting(technician, run.sitting, {"place": ""})
    withdraw_deviation(technician, deviation)
    choose_standards(technician, run.sitting, chosen)
    assert cancel_run(technician, run, "It was right.").state == "issued"


def test_a_successor_can_submit_an_amendment_but_not_the_run(technician, manager, add_user):
    run = sample_run(technician, manager, submit=False, day=lab_today() - timedelta(days=1))
    successor = add_user("successor", "Sue Example", "technician")
    authorise(manager, run.procedure, successor, lab_today())
    with pytest.raises(Refusal, match="not authorised"):
        submit_run(successor, run)

    reopen_for_amendment(manager, close_run(manager, submit_run(technician, run)), "A slip.")
    assert submit_run(successor, run).state == "submitted"
