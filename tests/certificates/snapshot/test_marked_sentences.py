import re
from dataclasses import replace

import pytest

from budgets.methods import calculate
from budgets.methods.samples import sample
from budgets.models.result import OUTCOME
from certificates.document.layout import CertificateLayout
from certificates.snapshot.conversion import results_of
from certificates.snapshot.model import Snapshot
from tests.support.snapshots import crowded


def outcome_of(name):
    run = sample(name)
    return calculate(run.method, run.facts)


def test_a_number_in_a_title_keeps_its_point_beside_a_risk_with_a_comma():
    run = sample("digital-thermometer")
    tests = [test.model_copy(update={"label": "Clause 7.8"}) for test in run.method.tests]
    outcome = calculate(run.method.model_copy(update={"tests": tuple(tests)}), run.facts)
    results = results_of(OUTCOME.validate_json(OUTCOME.dump_json(outcome)))
    stored = crowded().model_copy(update={"results": results}).to_json()
    statement = CertificateLayout(Snapshot.from_json(stored)).statements[0]
    assert statement.startswith("Clause 7.8: the error")
    assert re.search(r"[0-9],[0-9] %", statement)


@pytest.mark.parametrize("stored_by_release_1", [False, True])
def test_a_scale_other_than_the_main_one_is_named(stored_by_release_1):
    outcome = outcome_of("centrifuge")
    if stored_by_release_1:
        outcome = replace(outcome, record=[replace(each, scale=None) for each in outcome.record])
    tables = results_of(outcome).stages[0].tables
    assert [table.scale for table in tables if table.corrects] == ["", "Timer", "Temperature"]
