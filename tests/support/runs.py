"""Runs at each stage, made through the services."""

from budgets.bench.samples import SampleLab, entries_of
from budgets.methods.cells import Cell, CellValue
from budgets.methods.samples import sample
from budgets.readings.services import save_readings
from budgets.runs.current_readings import rows_of, standing
from budgets.runs.facts import kept_figures
from budgets.runs.points import set_points
from budgets.runs.results import compute_result
from budgets.runs.setup import inspect
from budgets.runs.starting import add_run
from budgets.runs.workflow import mark_issued, submit_run
from labcal.lab.clock import lab_today
from tests.support.standards import issue


def empty_run(technician, manager, key="digital-thermometer", day=None, **item_fields):
    """A sample's run, set up and waiting for readings. Its item has the history it needs."""
    lab = SampleLab(technician, manager)
    item = lab.item(key, **item_fields)
    for earlier in sample(key, day or lab_today()).facts.history:
        figures = {each.name: {"value": each.value, "unit": each.unit} for each in earlier.figures}
        issue(manager, item, earlier.day, purpose=earlier.purpose, figures=figures)
    return lab.set_up(key, item, day=day)


def sample_run(technician, manager, key="digital-thermometer", submit=True, day=None, **fields):
    """A sample's run with its readings; `fields` replace those of the item."""
    run = empty_run(technician, manager, key, day, **fields)
    SampleLab(technician, manager).read(run, sample(key, run.day).facts)
    return submit_run(technician, run) if submit else run


def close_run(manager, run):
    """Take a submitted run to the state of one with a certificate, without making one."""
    outcome = compute_result(manager, run).outcome
    record = issue(
        manager,
        run.equipment,
        run.day,
        number=f"LC-{run.result_id}",
        purpose=run.procedure.method.purpose,
        figures=kept_figures(outcome),
        replaces=run.record,
    )
    return mark_issued(manager, run, record)


def thermometer_cell(series="ind", index=0, point="50", **more):
    return Cell("comparison", point, series, index, **more)


def change_reading(actor, run, cell, value="", reason="Misread", **more):
    """Correct a saved reading, or with `excluded=True` exclude it."""
    old = next(row for row in standing(rows_of(run)).values() if row.cell == cell)
    entry = CellValue(cell, value, reason=reason, replaces=old.pk, **more)
    return save_readings(actor, run, [entry])[0]


def shared_sitting(technician, manager, **second_item):
    """Two thermometers that wait for their readings at the same points."""
    first = empty_run(technician, manager)
    item = SampleLab(technician, manager).item("digital-thermometer", **second_item)
    second = add_run(technician, first.sitting, item)
    inspect(technician, second, first.inspection)
    return first, set_points(technician, second, first.chosen_points)


def read_sample(technician, *runs):
    for run in runs:
        save_readings(technician, run, entries_of(sample("digital-thermometer").facts))


def filled(page, **changes):
    """What a browser would send from the page's form."""
    values = {field.name: field.value() for field in page.context["form"]}
    return {name: value for name, value in (values | changes).items() if value is not None}
