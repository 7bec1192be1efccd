"""A calibrator that serves at any value, and runs of a meter against it."""

from datetime import timedelta

from budgets.bench.samples import SampleLab
from budgets.procedures.datasheets import set_datasheet
from budgets.procedures.evidence import authorise
from budgets.procedures.services import adopt_template, approve_procedure
from budgets.runs.setup import Choice, choose_standards, inspect, set_up_sitting
from budgets.runs.starting import start_run
from equipment.analysis.range_tables import as_json, read_ranges
from equipment.analysis.ranges import DatasheetRow
from labcal.lab.clock import lab_today
from tests.support.standards import add_standard, certify, points_of

CALIBRATOR = """\
Function;Range;Frequency;Specification
DC voltage;100 V;;0.1 mV
AC voltage;100 V;45 Hz to 10 kHz;1 mV
"""


def calibrator(manager, tag="CAL-1"):
    """Used by its specification."""
    fields = {"ranges": as_json(read_ranges(CALIBRATOR)), "used_by": "specification"}
    standard = add_standard(manager, tag, name="Calibrator", unit="V", **fields)
    day = lab_today() - timedelta(30)
    points = points_of((1, 0, "0.00002"), (10, 0, "0.00003"), function="DC voltage")
    points += points_of((1, 0, "0.0002"), function="AC voltage", conditions="50 Hz")
    certify(manager, standard, day, points, verdict="pass", valid_until=day + timedelta(365))
    return standard


def meter_run(technician, manager, standard, count):
    """The sample meter on its 6 V range, at 1.00 V, 1.01 V and so on. It waits for readings."""
    nominals = (f"{1 + n / 100:.2f}" for n in range(count))
    rows = [DatasheetRow("DC voltage", "6 V", nominal, "V") for nominal in nominals]
    draft = set_datasheet(manager, adopt_template(manager, "multimeter", f"DMM-{count}"), rows)
    procedure = approve_procedure(manager, draft)
    authorise(manager, procedure, technician, lab_today() + timedelta(365), lab_today())
    run = start_run(technician, procedure, SampleLab(technician, manager).item("multimeter"))
    inspect(technician, run, {"condition": True})
    set_up_sitting(technician, run.sitting, {"conditions": {"room": "23", "humidity": "45"}})
    choose_standards(technician, run.sitting, [Choice("calibrator", standard)])
    return run
