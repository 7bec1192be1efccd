from datetime import date

import pytest

from equipment.history.known import Known
from equipment.history.status import change_status, follow_history, report_event
from equipment.standards.services import withdraw_record
from labcal.errors import Forbidden, Refusal
from tests.support.register import issue_record, make_item

MARCH, JUNE, JULY = date(2025, 3, 1), date(2025, 6, 10), date(2025, 7, 1)


@pytest.fixture
def item(manager):
    return make_item(manager)


def status(item):
    item.refresh_from_db()
    return item.status


@pytest.mark.parametrize(
    ("before", "verdict", "after"),
    [
        ("in_service", "fail", "quarantined"),
        ("in_service", "conditional_fail", "quarantined"),
        ("in_service", "undecided", "in_service"),
        ("out_for_calibration", "pass", "in_service"),
        ("out_for_calibration", "", "in_service"),
        ("out_for_calibration", "fail", "quarantined"),
        ("quarantined", "conditional_pass", "in_service"),
        ("quarantined", "", "quarantined"),
        ("quarantined", "undecided", "quarantined"),
        ("retired", "pass", "retired"),
        ("retired", "fail", "retired"),
    ],
)
def test_status_follows_a_certificate(manager, item, before, verdict, after):
    if before != item.status:
        change_status(manager, item, before, "For the test.", MARCH)
    issue_record(manager, item, JUNE, verdict)
    assert status(item) == after


def test_neither_an_old_certificate_nor_a_check_ends_a_quarantine(manager, item):
    change_status(manager, item, "quarantined", "Dropped.", JUNE)
    issue_record(manager, item, MARCH)
    issue_record(manager, item, JULY, purpose="check")
    assert status(item) == "quarantined"


def test_a_withdrawn_pass_takes_its_release_with_it(manager, item):
    issue_record(manager, item, MARCH, "fail")
    passed = issue_record(manager, item, JUNE)
    amended = issue_record(manager, item, JUNE, replaces=passed)
    assert status(item) == "in_service"
    withdraw_record(manager, amended, "Wrong reference.")
    assert status(item) == "quarantined"


def test_an_amendment_can_turn_the_verdict_both_ways(manager, item):
    failed = issue_record(manager, item, JUNE, "fail")
    passed = issue_record(manager, item, JUNE, replaces=failed)
    assert status(item) == "in_service"
    issue_record(manager, item, JUNE, "fail", replaces=passed)
    assert status(item) == "quarantined"


def test_a_manager_s_release_stands(manager, item):
    issue_record(manager, item, MARCH, "fail")
    change_status(manager, item, "in_service", "Limited to readings above 0 °C.")
    follow_history(manager, item)
    assert status(item) == "in_service"


def test_a_technician_cannot_release_even_by_a_detour(technician, item):
    report_event(technician, item, kind="damage", text="Cracked.", takes_out_of_use=True)
    change_status(technician, item, "out_for_calibration", "Sent for repair.")
    with pytest.raises(Forbidden, match="quality manager"):
        change_status(technician, item, "in_service", "It looks fine.")


def test_status_on_a_past_day(manager, item):
    change_status(manager, item, "quarantined", "Dropped.", JUNE)
    issue_record(manager, item, JULY)
    assert [
        Known([item], day, None).status(item, ())[0]
        for day in (MARCH, JUNE, date(2025, 6, 30), JULY)
    ] == [
        "in_service",
        "quarantined",
        "quarantined",
        "in_service",
    ]


def test_changes_of_status_stay_in_order(manager, item):
    change_status(manager, item, "lost", "Not on its shelf.", JUNE)
    for day, cause in [(MARCH, "changed later"), (date(2199, 1, 1), "in the future")]:
        with pytest.raises(Refusal, match=cause):
            change_status(manager, item, "in_service", "Found.", day)
    assert status(item) == "lost"


def test_a_later_check_does_not_hide_a_calibration_that_was_approved_after_it(manager, item):
    issue_record(manager, item, JULY, purpose="check")
    issue_record(manager, item, MARCH, "fail")
    assert status(item) == "quarantined"
    issue_record(manager, item, JUNE)
    assert status(item) == "in_service"


@pytest.mark.parametrize("decided", ["quarantined", "out_for_calibration"])
def test_withdrawing_a_certificate_does_not_undo_a_decision_of_its_day(manager, item, decided):
    issue_record(manager, item, JUNE)
    second = issue_record(manager, item, JUNE)
    change_status(manager, item, decided, "That evening", JUNE)
    withdraw_record(manager, second, "Entered twice")
    assert status(item) == decided


def test_amending_a_certificate_does_not_end_a_quarantine_of_its_day(manager, item):
    original = issue_record(manager, item, JUNE)
    change_status(manager, item, "quarantined", "Dropped that evening", JUNE)
    issue_record(manager, item, JUNE, replaces=original)
    assert status(item) == "quarantined"
