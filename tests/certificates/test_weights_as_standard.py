"""A set of weights that was calibrated here serves as the standard for a balance."""

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods import calculate
from budgets.methods.samples import sample
from budgets.runs.inputs import Inputs
from budgets.runs.points import Point, set_points
from budgets.runs.setup import Choice, choose_standards
from equipment.register.services import update_equipment
from tests.support.certificates import sample_certificate


def test_a_heavy_piece_adds_to_the_load_and_twins_are_told_apart(technician, manager):
    weights = sample_certificate(technician, manager, "weights").equipment
    entries = {"use": "standard", "discrete": True, "declared_drift": "0.00002"}
    update_equipment(manager, weights, entries, reason="Our working set")
    lab = SampleLab(technician, manager)
    run = lab.set_up("balance-cg18")
    choose_standards(technician, run.sitting, [Choice("weights", weights)])
    lab.read(run, sample("balance-cg18", run.day).facts)

    def errors_with(twin):
        set_points(
            technician,
            run,
            [*run.chosen_points[:-1], Point("errors", "220", standards=("200 g", twin))],
        )
        inputs = Inputs(run)
        points = calculate(inputs.method, inputs.facts).sets[0].tests[-1].points
        return [1000 * point.result.value for point in points]

    # Certified, in mg: 50 g +0.108, 100 g +0.177, 200 g −0.33, 20 g +0.089 and 20 g* −0.071.
    lighter_loads = [0, 0.4 - 0.108, 0.6 - 0.177, 0.9 - 0.285]
    assert errors_with("20 g") == pytest.approx([*lighter_loads, 1.4 + 0.241], abs=1e-6)
    assert errors_with("20 g*") == pytest.approx([*lighter_loads, 1.4 + 0.401], abs=1e-6)
