"""A meter that was calibrated from its datasheet serves as the standard for a power supply."""

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods import calculate
from budgets.methods.cells import Cell, CellValue
from budgets.readings.services import save_readings
from budgets.runs.inputs import Inputs
from budgets.runs.points import set_points
from budgets.runs.setup import Choice, choose_standards
from equipment.register.services import update_equipment
from tests.support.certificates import sample_certificate


def test_its_dc_result_corrects_a_dc_reading(technician, manager):
    meter = sample_certificate(technician, manager, "multimeter").equipment
    entries = {"use": "standard", "drift_method": "declared", "drift_scale": "percent"}
    update_equipment(manager, meter, entries | {"declared_drift": "0.01"}, reason="Our reference")
    run = SampleLab(technician, manager).set_up("dc-source")
    point = run.chosen_points[0]
    set_points(technician, run, [point])
    choose_standards(technician, run.sitting, [Choice("meter", meter)])
    cells = (Cell(point.test, point.key, "reading", index) for index in range(3))
    save_readings(technician, run, [CellValue(cell, "5.003") for cell in cells])

    inputs = Inputs(run)
    result = calculate(inputs.method, inputs.facts).sets[0].tests[0].points[0].result

    # On its 6 V DC range it read 3 mV too high. Its AC results at 5 V have the other sign.
    assert result.value == pytest.approx(5.000)
