from dataclasses import replace
from decimal import Decimal

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.samples import sample
from budgets.runs.points import set_points
from budgets.runs.workflow import submit_run
from certificates.dcc.writer import write_dcc
from certificates.snapshot.model import Snapshot
from equipment.analysis.standard import correction_at
from equipment.history.validity import standard_on
from equipment.standards.dcc_results import read_dcc
from tests.budgets.methods.builders import on_scale
from tests.certificates.checks import assert_valid_dcc
from tests.support.certificates import issue_run

KEY = "digital-thermometer"


def test_a_thermometer_certified_in_fahrenheit_serves_as_a_standard_in_celsius(technician, manager):
    lab = SampleLab(technician, manager)
    fields = {"range_min": "32", "range_max": "212", "resolution": "0.18", "tolerance": "1.8"}
    item = lab.item(KEY, unit="°F", use="standard", **fields)
    run = lab.set_up(KEY, item)
    facts = on_scale(sample(KEY, run.day).facts, "°F", Decimal(32), Decimal("1.8"))
    set_points(technician, run, facts.points)
    certificate = issue_run(manager, submit_run(technician, lab.read(run, facts)))

    # An error of 0.1475 °C ± 0.090 °C is 0.27 °F ± 0.16 °F as printed.
    dcc = write_dcc(Snapshot.from_json(certificate.snapshot))
    assert_valid_dcc(dcc)
    ours = standard_on(item, run.day).standard
    theirs = replace(ours, certificates=(read_dcc(dcc).certificate,))
    for standard in (ours, theirs):
        found = correction_at(standard, 50.4, unit="degC", day=run.day)
        assert (found.value, found.U) == pytest.approx((-0.27 / 1.8, 0.16 / 1.8))
