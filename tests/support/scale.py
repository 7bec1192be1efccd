"""The smallest calibration that is still real: one reading at 10 mm, against one reference."""

from budgets.methods.cells import Cell, CellValue
from budgets.readings.services import save_readings
from budgets.runs.setup import Choice, choose_standards
from budgets.runs.starting import start_run

PROCEDURE = """format = 1
title = "One point"
unit = "mm"
roles = [{ name = "reference", label = "Reference" }]

[[tests]]
name = "scale"
label = "Scale"
rule = "simple"
points = [{ value = 10 }]
series = [{ name = "shown", label = "Reading", least = 1 }]
standards = [{ role = "reference", at = "point" }]
limits = [{ tolerance = "item.tolerance" }]
figures = [{ name = "indication", formula = "mean(shown)", meaning = "indication" }]

[tests.budget]
name = "error"
label = "Error"
kind = "error"
model = "x - (nominal + d_certificate + d_drift)"
inputs = [
  { name = "x", label = "Reading", value = "indication", resolution = 0.01 },
  { name = "nominal", label = "Nominal", value = "point" },
  { name = "d_certificate", label = "Reference", source = "reference.certificate" },
  { name = "d_drift", label = "Drift", source = "reference.drift" },
]
"""


def measure(technician, procedure, item, reference, shown, day=None):
    """A run with its reading, not yet submitted."""
    run = start_run(technician, procedure, item, day)
    choose_standards(technician, run.sitting, [Choice("reference", reference)])
    save_readings(technician, run, [CellValue(Cell("scale", "10", "shown", 0), shown)])
    return run
