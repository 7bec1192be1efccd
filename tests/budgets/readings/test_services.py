import pytest
from django.db import IntegrityError, transaction

from budgets.methods.cells import CellValue
from budgets.models import Reading
from budgets.readings.history import changes_of, reading_log
from budgets.readings.services import save_readings
from budgets.runs.inputs import Inputs
from budgets.runs.setup import set_up_run
from budgets.runs.starting import start_run
from budgets.runs.workflow import reopen_for_amendment, submit_run
from labcal.audit import trail
from labcal.errors import Conflict, Forbidden, Refusal
from tests.support.runs import (
    change_reading,
    close_run,
    empty_run,
    read_sample,
    shared_sitting,
    thermometer_cell,
)

CELL = thermometer_cell()


@pytest.fixture
def run(technician, manager):
    return empty_run(technician, manager)


def counted(run):
    return [reading.value for reading in Inputs(run).facts.readings]


def test_a_reading_keeps_its_digits_and_says_who_entered_it(run, technician):
    (row,) = save_readings(technician, run, [CellValue(CELL, " 50,40 ")])
    row.refresh_from_db()
    assert (row.value, row.entered_by) == ("50.40", technician)
    assert trail.events_of(row).get().action == "reading.entered"


def test_a_retry_of_a_save_that_had_arrived_adds_nothing(run, technician):
    (first,) = save_readings(technician, run, [CellValue(CELL, "50.4")])
    assert save_readings(technician, run, [CellValue(CELL, "50,4")]) == [first]
    correction = CellValue(CELL, "50.5", reason="Misread", replaces=first.pk)
    assert save_readings(technician, run, [correction]) == save_readings(
        technician, run, [correction]
    )
    assert Reading.objects.count() == 2


def test_what_the_sender_has_not_seen_is_not_overwritten(run, technician, manager):
    save_readings(manager, run, [CellValue(CELL, "50.4")])
    entries = [CellValue(CELL.at(1), "50.3"), CellValue(CELL, "50.40", reason="Mine")]
    with pytest.raises(Conflict, match=r"50 °C, Thermometer 1 .* Max Example entered 50\.4") as got:
        save_readings(technician, run, entries)
    assert got.value.field == "readings.1.replaces"
    assert counted(run) == ["50.4"]


def test_a_change_keeps_the_original_and_needs_a_reason(run, technician):
    save_readings(technician, run, [CellValue(CELL, "504")])
    with pytest.raises(Refusal, match="Give a reason"):
        change_reading(technician, run, CELL, "50.4", reason=" ")
    change_reading(technician, run, CELL, "50.4", reason="Typing slip")
    assert counted(run) == ["50.4"]
    change_reading(technician, run, CELL, excluded=True, reason="Not settled.")
    assert counted(run) == []
    change_reading(technician, run, CELL, "50.5", reason="Read again")

    assert [(e.row.value, e.counts) for e in reading_log(run)] == [
        ("504", False),
        ("50.4", False),
        ("50.4", False),
        ("50.5", True),
    ]
    assert [entry.sentence.partition(": ")[2] for entry in changes_of(run)] == [
        "504 was changed to 50.4 by Tess Example: Typing slip.",
        "50.4 was excluded by Tess Example: Not settled.",
        "50.5 was entered in place of the excluded 50.4 by Tess Example: Read again.",
    ]


def test_the_database_refuses_to_change_a_reading(run, technician):
    save_readings(technician, run, [CellValue(CELL, "50.4")])
    with pytest.raises(IntegrityError), transaction.atomic():
        Reading.objects.update(value="50.3")


def test_bad_entries_are_refused_by_field(run, technician):
    summary = CELL.at(None)
    cases = {
        "value": [
            CellValue(CELL, "1.234,5"),
            CellValue(CELL, "nan"),
            CellValue(CELL, "1" * 45 + "e-80"),
        ],
        "point": [CellValue(thermometer_cell(point="51"), "1")],
        "series": [CellValue(thermometer_cell("other"), "1")],
        "channel": [CellValue(thermometer_cell(channel="T9"), "1")],
        "index": [
            CellValue(CELL.at(1000), "1"),
            CellValue(summary, "1"),
            CellValue(CELL, "1", "0.1", 5),
        ],
        "set": [CellValue(thermometer_cell(set="as_left"), "1")],
        "s": [CellValue(summary, "1", "-0.1", 5)],
        "n": [CellValue(summary, "1", "0.1", 1)],
        "excluded": [CellValue(CELL, excluded=True, reason="Why")],
        "replaces": [CellValue(CELL, "1", replaces=7)],
    }
    for field, entries in cases.items():
        for entry in entries:
            with pytest.raises(Refusal) as got:
                save_readings(technician, run, [CellValue(CELL.at(5), "50.4"), entry])
            assert got.value.field == f"readings.1.{field}"
    with pytest.raises(Refusal, match="given twice"):
        save_readings(technician, run, [CellValue(CELL, "1"), CellValue(CELL, "2")])
    assert not Reading.objects.exists()


def test_a_series_holds_readings_or_a_summary_but_not_both(run, technician):
    save_readings(technician, run, [CellValue(CELL, "50.4")])
    summary = CellValue(CELL.at(None), "50.41", "0.02", 30)
    with pytest.raises(Refusal, match="either single readings or their mean"):
        save_readings(technician, run, [summary])
    change_reading(technician, run, CELL, excluded=True)
    save_readings(technician, run, [summary])
    with pytest.raises(Refusal, match="either single readings"):
        save_readings(technician, run, [CellValue(CELL.at(1), "50.4")])
    assert [(s.mean, s.s, s.n) for s in Inputs(run).facts.summaries] == [("50.41", "0.02", 30)]


def test_readings_wait_for_the_inspection_and_end_with_the_submission(run, technician, auditor):
    uninspected = start_run(technician, run.procedure, run.equipment)
    with pytest.raises(Refusal, match="Inspect IT-001"):
        save_readings(technician, uninspected, [CellValue(CELL, "50.4")])
    with pytest.raises(Forbidden):
        save_readings(auditor, run, [CellValue(CELL, "50.4")])
    read_sample(technician, run)
    submit_run(technician, run)
    with pytest.raises(Conflict, match="Recall it"):
        save_readings(technician, run, [CellValue(CELL.at(4), "50.4")])


def test_a_sitting_shares_the_reference_but_not_the_items_readings(technician, manager):
    first, second = shared_sitting(technician, manager)
    save_readings(
        technician, first, [CellValue(thermometer_cell("ref"), "50.25"), CellValue(CELL, "50.4")]
    )
    save_readings(manager, second, [CellValue(CELL, "50.9")])
    set_up_run(technician, second, {"adjustment": "Offset"})
    save_readings(technician, second, [CellValue(thermometer_cell("ref", set="as_left"), "50.26")])

    assert counted(first) == ["50.25", "50.4"]
    assert counted(second) == ["50.25", "50.9", "50.26"]
    assert set(first.workers()) == {technician, manager}


def test_a_shared_reading_under_a_certificate_changes_only_with_its_amendment(technician, manager):
    first, second = shared_sitting(technician, manager)
    read_sample(technician, first, second)
    close_run(manager, submit_run(technician, first))

    with pytest.raises(Conflict, match=f"must first reopen run {first.pk}"):
        change_reading(technician, second, thermometer_cell("ref"), "50.24")
    set_up_run(technician, second, {"adjustment": "Offset"})
    save_readings(technician, second, [CellValue(thermometer_cell("ref", set="as_left"), "50.26")])
    reopen_for_amendment(manager, first, "A reference reading was misread.")
    change_reading(technician, second, thermometer_cell("ref"), "50.24")
    assert "50.24" in counted(first)
