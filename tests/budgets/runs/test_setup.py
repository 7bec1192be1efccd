from datetime import timedelta

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.cells import CellValue
from budgets.methods.samples.standards import standards_on
from budgets.readings.history import changes_of
from budgets.readings.services import save_readings
from budgets.runs.points import Point, set_points
from budgets.runs.setup import Choice, choose_standards, inspect, set_up_run, set_up_sitting
from budgets.runs.starting import add_run, start_run
from budgets.runs.suggestions import offers_for, procedures_for
from budgets.runs.workflow import submit_run
from equipment.history.status import change_status
from labcal.errors import Conflict, Refusal
from labcal.lab.clock import lab_today
from tests.support.runs import (
    change_reading,
    close_run,
    empty_run,
    read_sample,
    shared_sitting,
    thermometer_cell,
)


@pytest.fixture
def lab(technician, manager):
    return SampleLab(technician, manager)


@pytest.fixture
def run(lab):
    return start_run(
        lab.technician, lab.procedure("digital-thermometer"), lab.item("digital-thermometer")
    )


def nominals(run, test):
    return [point.nominal for point in run.chosen_points if point.test == test]


def test_a_run_starts_today_with_the_procedures_points(run):
    assert (run.day, nominals(run, "comparison")) == (lab_today(), ["0", "50", "100"])


def test_what_cannot_be_started(lab, run, technician):
    procedure, item = run.procedure, run.equipment
    with pytest.raises(Refusal, match="future"):
        start_run(technician, procedure, item, lab_today() + timedelta(days=1))
    with pytest.raises(Refusal, match="measures in °C, but the item in g"):
        start_run(technician, procedure, lab.item("balance"))
    with pytest.raises(Refusal, match="in this sitting already"):
        add_run(technician, run.sitting, item)
    change_status(lab.manager, item, "retired", "Worn out")
    with pytest.raises(Refusal, match="is retired"):
        start_run(technician, procedure, item)


def test_a_failed_inspection_ends_the_run_with_its_reason(run, technician):
    with pytest.raises(Refusal, match="Give a reason"):
        inspect(technician, run, {"display": False})
    inspect(technician, run, {"display": False}, "Two segments are dark.")
    assert (run.state, run.comment) == ("aborted", "Two segments are dark.")
    with pytest.raises(Conflict, match="failed inspection"):
        inspect(technician, run, {"display": True})


def test_names_and_dates_are_checked(run, technician):
    with pytest.raises(Refusal, match=r"“rooom” is not among .* room, ramp"):
        set_up_sitting(technician, run.sitting, {"conditions": {"rooom": "22"}})
    set_up_run(technician, run, {"received_on": run.day})
    with pytest.raises(Refusal, match="not received until"):
        set_up_sitting(technician, run.sitting, {"day": run.day - timedelta(days=1)})
    with pytest.raises(Refusal, match="received after"):
        set_up_run(technician, run, {"received_on": run.day + timedelta(days=1)})


def test_suggested_points_follow_a_parameter(lab, technician):
    run = start_run(technician, lab.procedure("balance"), lab.item("balance"))
    set_up_run(technician, run, {"parameters": {"tare_weight": "50"}})
    assert nominals(run, "on_tare") == ["50", "100", "150"]


def test_a_point_cannot_take_its_readings_away(technician, manager):
    run = empty_run(technician, manager)
    save_readings(technician, run, [CellValue(thermometer_cell("ref"), "53.0")])
    without = [Point("comparison", "0"), Point("comparison", "100,0")]
    with pytest.raises(Refusal, match=r"50 °C .* has readings"):
        set_points(technician, run, without)
    with pytest.raises(Refusal, match="there twice"):
        set_points(technician, run, [*without, Point("comparison", "100")])
    change_reading(technician, run, thermometer_cell("ref"), excluded=True)
    assert nominals(set_points(technician, run, without), "comparison") == ["0", "100.0"]
    assert "50 °C, Reference 1: 53.0 was excluded" in changes_of(run)[0].sentence


def test_procedures_are_suggested_by_kind_and_unit(lab, run):
    for template in ("ear-thermometer", "balance"):
        lab.procedure(template)
    codes = [procedure.code for procedure in procedures_for(lab.item("ear-thermometer"))]
    assert codes == ["ear-thermometer", "digital-thermometer"]


def test_standards_are_suggested_and_the_others_explained(lab, run, technician):
    known = standards_on(run.day)
    gear = {tag: lab.standard(known[tag]) for tag in ("RG-01", "RT-01", "RT-02", "BA-02", "SW-01")}
    expired = lab.standard(standards_on(run.day - timedelta(days=300))["RT-06"])
    offers = {offer.role.name: offer for offer in offers_for(run)}

    assert {name: [c.equipment.asset_tag for c in o.suggested] for name, o in offers.items()} == {
        "reference": ["RT-02"],
        "bath": ["BA-02"],
        "room_gauge": ["RG-01"],
        "stopwatch": ["SW-01"],
    }
    why = {each.choice.equipment.asset_tag: each.problem for each in offers["reference"].refused}
    assert "out of range for RT-01" in why["RT-01"]
    assert "expired on" in why["RT-06"]
    assert "SW-01" not in why
    with pytest.raises(Refusal, match="expired on") as got:
        choose_standards(technician, run.sitting, [Choice("reference", expired)])
    assert got.value.field == "standards.reference"
    with pytest.raises(Refusal, match="only one"):
        choose_standards(technician, run.sitting, [Choice("reference", g) for g in gear.values()])
    with pytest.raises(Refusal, match="being calibrated here"):
        choose_standards(technician, run.sitting, [Choice("reference", run.equipment)])


def test_a_sitting_with_a_certificate_keeps_its_set_up(technician, manager):
    first, second = shared_sitting(technician, manager)
    read_sample(technician, first)
    close_run(manager, submit_run(technician, first))
    set_up_sitting(technician, second.sitting, {"conditions": second.sitting.conditions})
    with pytest.raises(Conflict, match="Issued results rest on"):
        set_up_sitting(technician, second.sitting, {"conditions": {"room": "23"}})
    with pytest.raises(Conflict, match="Issued results rest on"):
        choose_standards(technician, second.sitting, [])
