import pytest

from budgets.methods.cells import Cell, CellValue
from budgets.readings.history import changes_of
from budgets.readings.services import save_readings
from budgets.runs.workflow import submit_run
from certificates.dcc.writer import write_dcc
from certificates.document.rendering import render_html
from certificates.snapshot.model import Snapshot
from labcal.errors import Refusal
from tests.support.certificates import issue_run, sample_certificate
from tests.support.runs import change_reading, empty_run, sample_run

GAUGE, STATE = "go-no-go-gauge", Cell("surfaces", "Go 1", "state", 0)


def test_a_passing_gauge_gets_a_due_date_and_no_corrections(technician, manager):
    record = sample_certificate(technician, manager, GAUGE).record
    record.equipment.refresh_from_db()
    assert (record.verdict, record.points) == ("pass", [])
    assert record.equipment.expires_on > record.calibrated_on


def test_the_certificate_says_that_no_uncertainty_was_evaluated(technician, manager):
    snapshot = Snapshot.from_json(sample_certificate(technician, manager, GAUGE).snapshot)
    cover, _, rest = render_html(snapshot).partition('class="closing"')
    assert "No measurement uncertainty was evaluated." in cover
    assert rest.count("No measurement uncertainty was evaluated for these results.") == 2
    dcc = write_dcc(snapshot).decode()
    assert "No measurement uncertainty was evaluated." in dcc
    assert "coverage factor" not in dcc
    assert "<dcc:traceable>false" in dcc


def test_a_corrected_choice_is_kept_and_can_fail_the_gauge(technician, manager):
    run = sample_run(technician, manager, GAUGE, submit=False)
    change_reading(technician, run, STATE, "burred")
    assert "Light marks was changed to Burred" in changes_of(run)[0].sentence
    record = issue_run(manager, submit_run(technician, run)).record
    record.equipment.refresh_from_db()
    assert (record.as_found_verdict, record.equipment.status) == ("fail", "quarantined")


@pytest.mark.parametrize(
    ("entry", "why"),
    [
        (CellValue(STATE, "1"), "not one of the choices"),
        (CellValue(STATE.at(None), "Sound", "0", 3), "single choices"),
        (CellValue(Cell("size", "Go 20.003", "reading", 0), "Sound"), "number"),
    ],
)
def test_words_and_numbers_do_not_take_each_others_place(technician, manager, entry, why):
    with pytest.raises(Refusal, match=why):
        save_readings(technician, empty_run(technician, manager, GAUGE), [entry])


def test_a_choice_is_entered_over_rest(technician, manager, client):
    run = empty_run(technician, manager, GAUGE)
    client.force_login(technician)
    body = {"readings": [{**vars(STATE), "value": "light marks"}]}
    saved = client.post(f"/api/v1/runs/{run.pk}/readings/", body, "application/json")
    assert saved.json()["readings"][0]["value"] == "Light marks"
