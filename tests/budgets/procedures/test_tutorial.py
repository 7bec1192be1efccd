"""The pressure gauge of docs/procedures.md, from its TOML to a certificate, without Python."""

import re
from datetime import timedelta
from pathlib import Path

import pytest

from budgets.engine import functions as engine
from budgets.methods.builtin import template, template_keys
from budgets.methods.cells import Cell, CellValue
from budgets.methods.format.functions import FUNCTIONS
from budgets.methods.format.locations import parts_of
from budgets.methods.format.outline import plain_fields
from budgets.readings.services import save_readings
from budgets.runs.setup import Choice, choose_standards, inspect, set_up_run, set_up_sitting
from budgets.runs.starting import start_run
from budgets.runs.workflow import submit_run
from labcal.lab.clock import lab_today
from tests.support.certificates import issue_run
from tests.support.procedures import approved_procedure
from tests.support.register import make_item
from tests.support.standards import add_standard, certify, points_of

DOC = (Path(__file__).parents[3] / "docs" / "procedures.md").read_text(encoding="utf-8")
READINGS = {
    "0": ("0.00 0.00", "0.00 0.02"),
    "2.5": ("2.52 2.52", "2.54 2.54"),
    "5": ("5.02 5.04", "5.06 5.06"),
    "7.5": ("7.54 7.54", "7.56 7.54"),
    "10": ("10.04 10.04", "10.04 10.06"),
}
TUTORIAL = "\n".join(re.findall(r"```toml\n(.*?)```", DOC, re.DOTALL))
BY_HAND = TUTORIAL.replace("format = 2", "format = 1").replace('"error / ', '"100 * error / ')


@pytest.mark.parametrize("text", [TUTORIAL, BY_HAND], ids=["format 2", "format 1"])
def test_the_tutorial_ends_in_a_certificate(technician, manager, text):
    procedure = approved_procedure(manager, "CP-20", technician, text=text)
    controller = add_standard(manager, "PC-1", unit="kPa", declared_drift="0.1")
    points = points_of((0, "0.2", "0.4"), (1000, "0.2", "0.4"))
    certify(manager, controller, lab_today() - timedelta(days=30), points)
    gauge = make_item(technician, unit="bar", range_min="0", range_max="10", resolution="0.02")

    run = start_run(technician, procedure, gauge)
    inspect(technician, run, {"tight": True})
    choose_standards(technician, run.sitting, [Choice("controller", controller)])
    set_up_run(technician, run, {"received_on": run.day, "item_condition": "Good"})
    set_up_sitting(technician, run.sitting, {"conditions": {"room": "21.5"}})
    entries = [
        CellValue(Cell("scale", point, series, index), value)
        for point, both in READINGS.items()
        for series, values in zip(("rising", "falling"), both, strict=True)
        for index, value in enumerate(values.split())
    ]
    save_readings(technician, run, entries)
    certificate = issue_run(manager, submit_run(technician, run))

    # u² = (0.015² + 0.01² + 0.01² + 0.001²) / 3 + 0.002², so U = 0.0242.
    row = certificate.result.outcome.sets[0].tests[0].points[2]
    result, of_span = ("0.043", "0.024", "2", "0.1"), "0.43"
    middle = (*result, of_span) if text == TUTORIAL else (of_span, *result)
    assert row.cells == ("5", "5.002", "5.045", "0.030", *middle, "0.1", "pass")
    assert "error 0.043 bar, U = 0.024 bar, pass" in DOC
    assert certificate.status == "issued"
    assert certificate.number


def test_the_reference_names_every_key_function_and_template():
    kinds = {type(part) for key in template_keys() for _, part, _ in parts_of(template(key))}
    keys = {key for kind in kinds for key in plain_fields(kind)}
    words = keys | (FUNCTIONS.keys() - engine.FUNCTIONS.keys()) | set(template_keys())
    assert {word for word in words if not re.search(f"`{word}[`(]", DOC)} == set()
