"""Each sample, entered through the services, gives what its facts give in pure calculation.

The published figures themselves are asserted in tests/budgets/methods.
"""

import pytest

from budgets.methods import calculate
from budgets.methods.builtin import template_keys
from budgets.methods.samples import sample
from budgets.runs.results import compute_result
from tests.support.runs import sample_run


def printed(outcome):
    parts = [part for each in outcome.sets for part in (each, *each.tests)]
    return (
        [point.cells for each in outcome.sets for test in each.tests for point in test.points],
        [(figure.name, figure.text) for part in parts for figure in part.figures],
        [check for part in parts for check in part.checks],
        outcome.verdict,
    )


@pytest.mark.parametrize("key", template_keys())
def test_a_stored_run_prints_the_same_figures(technician, manager, key):
    run = sample_run(technician, manager, key)
    expected = calculate(sample(key).method, sample(key).facts)
    assert printed(compute_result(technician, run).outcome) == printed(expected)
