"""A run is judged by what held when it was measured."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

import pytest

from budgets.bench.samples import SampleLab
from budgets.methods.cells import CellValue
from budgets.procedures.agreements import end_agreement, record_agreement
from budgets.readings.services import save_readings
from budgets.runs.cautions import cautions_of
from budgets.runs.inputs import Inputs
from budgets.runs.results import compute_result, why_stale
from budgets.runs.setup import set_up_run, set_up_sitting
from budgets.runs.starting import start_run
from budgets.runs.workflow import reopen_for_amendment, submit_run
from certificates.review.reviews import Review
from equipment.analysis.history import StudyPoint
from equipment.analysis.standard import correction_at
from equipment.history.events import record_event
from equipment.history.status import change_status
from equipment.models import Equipment
from equipment.register.services import update_equipment
from equipment.schedules.services import add_schedule, update_schedule
from equipment.standards.services import withdraw_record
from equipment.standards.studies import add_study
from labcal.errors import Refusal
from labcal.lab.clock import lab_today
from tests.support.certificates import draft_of
from tests.support.people import rest_as
from tests.support.runs import close_run, empty_run, filled, read_sample, thermometer_cell
from tests.support.standards import certify, issue, points_of

ADJUSTED = points_of((-30, "0.5", "0.04"), (150, "0.5", "0.04"), as_found=Decimal("0.1"))


def ago(days):
    return lab_today() - timedelta(days=days)


def reference():
    return Equipment.objects.get(asset_tag="RT-02")


def used(run):
    run.refresh_from_db()
    return Inputs(run).standings[reference().pk]


def correction(run):
    standing = used(run)
    assert standing.problem == ""
    return correction_at(standing.standard, 50, unit="°C", day=run.day).value


@pytest.fixture
def waiting(technician, manager):
    return empty_run(technician, manager)


@pytest.fixture
def morning(waiting, technician):
    read_sample(technician, waiting)
    return waiting


@pytest.fixture
def backdated(technician, manager):
    run = empty_run(technician, manager, day=ago(3))
    read_sample(technician, run)
    return run


def adjust_here(technician, procedure):
    run = start_run(technician, procedure, reference())
    set_up_run(technician, run, {"adjustment": "Offset changed"})
    run.inspection = {line.name: True for line in procedure.method.inspection}
    run.save()
    point = run.points[0]["key"]
    for reading_set in ("as_found", "as_left"):
        cell = thermometer_cell(point=point, set=reading_set)
        save_readings(technician, run, [CellValue(cell, "0.0")])
    return run


def issue_adjustment(manager, run):
    record = issue(manager, run.equipment, run.day, points=ADJUSTED)
    type(run).objects.filter(pk=run.pk).update(record=record, state="issued")


def test_a_morning_run_keeps_its_correction_after_an_outside_adjustment(morning, manager):
    before = correction(morning)
    certify(manager, reference(), morning.day, ADJUSTED)
    assert correction(morning) == before != 0.5


def test_a_run_after_the_adjustment_gets_the_new_correction(waiting, technician, manager):
    certify(manager, reference(), waiting.day, ADJUSTED)
    read_sample(technician, waiting)
    assert correction(waiting) == 0.5


def test_an_adjustment_event_that_afternoon_does_not_block(morning, manager):
    record_event(manager, reference(), "adjustment", "Offset changed", makes_due=True)
    assert used(morning).problem == ""


def test_a_morning_run_keeps_its_correction_after_our_own_adjustment(morning, technician, manager):
    before = correction(morning)
    update_equipment(manager, reference(), {"range_min": "0", "range_max": "100"})
    afternoon = adjust_here(technician, morning.procedure)
    assert correction(morning) == before
    issue_adjustment(manager, afternoon)
    assert correction(morning) == before


def test_a_run_after_our_own_adjustment_waits_for_its_certificate(waiting, technician, manager):
    update_equipment(manager, reference(), {"range_min": "0", "range_max": "100"})
    earlier = adjust_here(technician, waiting.procedure)
    read_sample(technician, waiting)
    assert "Issue the certificate of that run first" in used(waiting).problem
    issue_adjustment(manager, earlier)
    assert correction(waiting) == 0.5


def test_a_backdated_run_is_asked_which_came_first(backdated, technician, manager):
    before = correction(backdated)
    certify(manager, reference(), backdated.day, ADJUSTED)
    with pytest.raises(Refusal, match=r"RT-02 was adjusted .* before or after that"):
        submit_run(technician, backdated)
    for order, expected in [("before", before), ("after", 0.5)]:
        set_up_run(technician, backdated, {"order_of_use": {str(reference().pk): order}})
        assert correction(backdated) == expected


def test_the_set_up_page_asks(backdated, technician, manager, client):
    certify(manager, reference(), backdated.day, ADJUSTED)
    client.force_login(technician)
    url = f"/runs/{backdated.pk}/setup/"
    page = client.get(url)
    assert "RT-02 was adjusted" in page.text
    client.post(url, filled(page, **{f"order.{reference().pk}": "after"}))
    assert correction(backdated) == 0.5


def test_an_answer_lapses_when_the_day_changes(backdated, technician):
    set_up_run(technician, backdated, {"order_of_use": {str(reference().pk): "after"}})
    set_up_sitting(technician, backdated.sitting, {"day": ago(2)})
    backdated.refresh_from_db()
    assert backdated.order_of_use == {}


@pytest.mark.parametrize("status", ["out_for_calibration", "quarantined", "retired"])
def test_a_change_of_status_that_evening_does_not_block(morning, technician, manager, status):
    change_status(manager, reference(), status, "At 17:00")
    assert submit_run(technician, morning).state == "submitted"


def test_a_quarantine_before_the_readings_blocks(waiting, technician, manager):
    change_status(manager, reference(), "quarantined", "Dropped")
    read_sample(technician, waiting)
    assert used(waiting).problem.startswith(f"RT-02 was quarantined on {waiting.day}.")


def test_readings_typed_after_the_courier_came_can_be_placed_before(waiting, technician, manager):
    change_status(manager, reference(), "out_for_calibration", "Courier")
    read_sample(technician, waiting)
    assert "say so in the run's set-up" in used(waiting).problem
    set_up_run(technician, waiting, {"order_of_use": {str(reference().pk): "before"}})
    assert used(waiting).problem == ""


def test_rest_asks_and_takes_the_answer(backdated, technician, manager):
    certify(manager, reference(), backdated.day, ADJUSTED)
    api, url, key = rest_as(technician), f"/api/v1/runs/{backdated.pk}/", reference().pk
    assert f"order/{key}" in [each["key"] for each in api.get(f"{url}breaches/").json()]
    api.patch(url, {"order_of_use": {key: "after"}})
    assert correction(backdated) == 0.5
    assert "used after that" in api.get(f"{url}cautions/").json()[-1]["message"]


def test_an_agreement_that_ended_that_evening_still_holds(waiting, technician, manager):
    terms = {"equipment": waiting.equipment, "tolerance": "2", "agreed_on": ago(9)}
    agreement = record_agreement(manager, terms | {"agreed_by": "A. Example", "evidence": "Letter"})
    read_sample(technician, waiting)
    end_agreement(manager, agreement, "The contract ended")
    assert Inputs(waiting).agreed.records == (agreement,)


def new_study(manager):
    bath = Equipment.objects.get(studies__name="uniformity")
    points = [StudyPoint(value=Decimal("0.4"))]
    add_study(manager, bath, name="uniformity", studied_on=ago(3), points=points)


def edit(**changes):
    return lambda manager: update_equipment(manager, reference(), changes)


LATER_EDITS = {
    "interval": lambda manager: add_schedule(
        manager, reference(), name="Short", every=1, period="days"
    ),
    "drift": edit(drift_method="declared", declared_drift="0.2"),
    "resolution": edit(resolution="0.1"),
    "use": edit(use="item"),
    "study": new_study,
    "certificate": lambda manager: certify(manager, reference(), ago(4)),
    "adjustment": lambda manager: certify(manager, reference(), ago(3), ADJUSTED),
    "sent away": lambda m: change_status(m, reference(), "out_for_calibration", "Courier", ago(3)),
}


@pytest.fixture
def amendment(backdated, technician, manager):
    close_run(manager, submit_run(technician, backdated))
    return reopen_for_amendment(manager, backdated, "The serial number was mistyped")


@pytest.mark.parametrize("name", LATER_EDITS)
def test_an_amendment_keeps_its_figures(amendment, technician, manager, name):
    LATER_EDITS[name](manager)
    result = compute_result(manager, submit_run(technician, amendment))
    assert result.stored_facts == amendment.issued_result.stored_facts


def test_an_amendment_can_take_a_corrected_entry_and_says_so(amendment, technician, manager):
    LATER_EDITS["resolution"](manager)
    assert "the resolution of RT-02. The run keeps" in cautions_of(Inputs(amendment))[-1]
    set_up_run(technician, amendment, {"takes_corrected_entries": True})
    assert used(amendment).standard.resolution == Decimal("0.1")
    assert "takes them as corrections" in cautions_of(Inputs(amendment))[-1]


def test_an_amendment_follows_an_adjustment_that_turns_out_to_precede_it(amendment, manager):
    certify(manager, reference(), ago(4), ADJUSTED)
    assert correction(amendment) == 0.5


def test_a_set_keeps_the_members_that_it_had(technician, manager):
    run = empty_run(technician, manager)
    box = SampleLab(technician, manager).item("digital-thermometer", use="standard")
    update_equipment(manager, reference(), {"part_of": box})
    read_sample(technician, run)
    update_equipment(manager, reference(), {"part_of": None})
    (standing,) = Inputs(run).standings_of([box])
    assert [member.tag for member in standing.standard.members] == ["RT-02"]


def test_a_standard_without_an_interval_is_flagged_in_review(waiting, technician, manager):
    for schedule in reference().schedules.all():
        update_schedule(manager, schedule, {"is_active": False}, reason="Not needed")
    certify(manager, reference(), ago(40), points_of((-30, "0", "0.04"), (150, "0", "0.04")))
    read_sample(technician, waiting)
    flags = Review.of(draft_of(submit_run(technician, waiting))).flags
    (flag,) = [
        each.message for each in flags if "RT-02 had no calibration interval" in each.message
    ]
    assert f"It was 1 month old on {waiting.day}" in flag


def test_a_draft_stored_without_intervals_is_void_if_its_drift_was_understated(
    waiting, technician, manager
):
    certify(manager, reference(), ago(60), points_of((-30, "0", "0.04"), (150, "0", "0.04")))
    for record in list(reference().records.all())[1:]:
        withdraw_record(manager, record, "Entered for another item")
    certify(manager, reference(), ago(50), points_of((-30, "0", "0.04"), (150, "0", "0.04")))
    update_equipment(manager, reference(), {"declared_drift": "0.05"})
    read_sample(technician, waiting)
    result = compute_result(manager, submit_run(technician, waiting))
    assert why_stale(result) == []
    result.facts = result.facts.with_changed(
        reference().pk, lambda standard: replace(standard, interval_days=None)
    )
    (reason,) = why_stale(result)
    assert "drift of a standard" in reason
