"""Inputs are judged outside the transaction, so another person can change them meanwhile."""

import pytest

from budgets.runs import results, workflow
from equipment.register.services import update_equipment
from labcal.errors import Conflict
from tests.support.runs import sample_run


@pytest.mark.parametrize(
    ("module", "step"), [(workflow, workflow.submit_run), (results, results.compute_result)]
)
def test_a_change_before_the_transaction_is_a_conflict(
    technician, manager, monkeypatch, module, step
):
    run = sample_run(technician, manager, "length", submit=module is results)
    writing = module.writing

    def after_a_change():
        update_equipment(manager, type(run.equipment).objects.get(runs=run), {"serial": "Other"})
        return writing()

    monkeypatch.setattr(module, "writing", after_a_change)

    with pytest.raises(Conflict, match="entry in the register has changed"):
        step(technician, run)
