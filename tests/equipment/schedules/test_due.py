from datetime import UTC, date, datetime, timedelta

import pytest
from django.utils import timezone

from budgets.procedures.services import adopt_template
from equipment.checks.services import add_series, record_check, void_check
from equipment.history import due
from equipment.history.due_rules import histories
from equipment.history.events import move_equipment, record_event
from equipment.history.status import change_status
from equipment.schedules.services import add_schedule, update_schedule
from equipment.standards.services import (
    OutsideCertificate,
    accept_certificate,
    add_outside_certificate,
    withdraw_record,
)
from labcal.errors import Refusal
from labcal.lab.clock import lab_today
from labcal.lab.services import update_lab_profile
from tests.support.register import issue_record, make_item

MARCH, JUNE = date(2025, 3, 1), date(2025, 6, 10)


@pytest.fixture
def item(manager):
    return make_item(manager, location="Room 1")


@pytest.fixture
def yearly(manager, item):
    return add_schedule(manager, item, every=1, period="years")


def due_on(schedule):
    schedule.refresh_from_db()
    return schedule.due_on


def outside(manager, item, **fields):
    certificate = OutsideCertificate(number="O-1", laboratory="Example Institute", **fields)
    return add_outside_certificate(manager, item, certificate)


def test_work_never_done_is_due_on_the_day_that_it_is_scheduled(yearly):
    assert (yearly.due_on, yearly.due_because) == (lab_today(), "Not yet done")


def test_the_due_date_follows_the_last_record_that_counts(manager, item, yearly):
    issue_record(manager, item, MARCH)
    later = issue_record(manager, item, JUNE)
    assert due_on(yearly) == date(2026, 6, 10)

    withdraw_record(manager, later, "Wrong item.")
    issue_record(manager, item, date(2025, 7, 1), "fail")
    assert due_on(yearly) == date(2026, 3, 1)
    assert item.due_on == item.expires_on == date(2026, 3, 1)


def test_an_outside_certificate_counts_once_accepted_and_can_end_earlier(manager, item, yearly):
    record = outside(manager, item, calibrated_on=MARCH, valid_until=date(2025, 12, 31))
    assert due_on(yearly) == lab_today()
    accept_certificate(manager, record)
    assert due_on(yearly) == date(2025, 12, 31)


def test_a_balance_with_three_schedules(manager, item):
    def schedule(kind, code, every, period):
        adopt_template(manager, "timer", code)
        fields = {"kind": kind, "procedure_code": code, "every": every, "period": period}
        return add_schedule(manager, item, name=code, **fields)

    full = schedule("calibration", "full", 3, "years")
    precision = schedule("check", "precision", 6, "months")
    daily = schedule("check", "daily", 1, "days")

    issue_record(manager, item, MARCH, procedure_code="full")
    issue_record(manager, item, JUNE, procedure_code="daily", purpose="check")

    assert due_on(full) == date(2028, 3, 1)
    assert due_on(precision) == date(2025, 9, 1)
    assert due_on(daily) == date(2025, 6, 11)
    assert due.due_after(item, "precision", JUNE, "check") == date(2025, 12, 10)
    assert due.due_after(item, "other", JUNE) is None


def test_a_mistyped_procedure_code_is_refused(manager, item, yearly):
    adopt_template(manager, "timer", "CP-7")
    with pytest.raises(Refusal, match=r"no procedure “CP7”\. The lab has: CP-7"):
        add_schedule(manager, item, name="Timer", every=6, procedure_code="CP7")
    with pytest.raises(Refusal, match="no procedure “cp-7”"):
        update_schedule(manager, yearly, {"procedure_code": "cp-7"}, reason="Only this one")


def test_a_check_does_not_stand_in_for_a_calibration(manager, item, yearly):
    issue_record(manager, item, MARCH)
    issue_record(manager, item, JUNE, procedure_code="ice-point", purpose="check")
    assert due_on(yearly) == date(2026, 3, 1)


def test_dates_from_a_spreadsheet_hold_until_a_later_record(manager, item):
    dates = {"last_done_on": JUNE, "first_due_on": date(2026, 6, 30)}
    schedule = add_schedule(manager, item, every=12, **dates)
    issue_record(manager, item, MARCH)
    assert due_on(schedule) == date(2026, 6, 30)
    issue_record(manager, item, date(2025, 7, 1))
    assert due_on(schedule) == date(2026, 7, 1)


def test_a_move_makes_due_only_the_schedules_that_ask_for_it(manager, item, yearly):
    sensitive = add_schedule(manager, item, name="Full", every=3, period="years", after_move=True)
    issue_record(manager, item, MARCH)
    move_equipment(manager, item, "Room 2", day=JUNE)
    assert (due_on(yearly), due_on(sensitive)) == (date(2026, 3, 1), JUNE)
    assert sensitive.due_because == "Move on 2025-06-10"


def test_a_repair_and_a_calibration_on_one_day_count_in_the_order_recorded(manager, item, yearly):
    issue_record(manager, item, JUNE)
    record_event(manager, item, "repair", "New probe.", day=JUNE)
    assert due_on(yearly) == JUNE
    assert histories([item], JUNE)[item.pk].expiry().at_once
    issue_record(manager, item, JUNE)
    assert due_on(yearly) == date(2026, 6, 10)


def test_the_past_is_judged_without_what_came_after(manager, item, yearly):
    issue_record(manager, item, date(2024, 1, 10))
    issue_record(manager, item, JUNE)
    record_event(manager, item, "damage", "Dropped.", day=date(2025, 7, 1), makes_due=True)
    assert histories([item], MARCH)[item.pk].expiry().on == date(2025, 1, 10)
    assert histories([item], JUNE)[item.pk].expiry().on == date(2026, 6, 10)
    assert due_on(yearly) == date(2025, 7, 1)


def test_maintenance_counts_from_its_own_events(manager, item):
    service = add_schedule(manager, item, name="Descaling", kind="maintenance", every=3)
    record_event(manager, item, "maintenance", "Descaled.", day=MARCH, schedule=service)
    issue_record(manager, item, JUNE)
    assert due_on(service) == date(2025, 6, 1)


def test_retired_items_and_inactive_schedules_are_not_due(manager, item, yearly):
    change_status(manager, item, "retired", "Sold.")
    assert due_on(yearly) is None
    change_status(manager, item, "in_service", "Bought back.")
    assert due_on(yearly) == lab_today()
    update_schedule(manager, yearly, {"is_active": False}, reason="Indication only.")
    assert due_on(yearly) is None


def test_overdue_starts_the_day_after(manager, item):
    schedule = add_schedule(manager, item, every=12, last_done_on=MARCH)
    day = date(2026, 3, 1)
    assert (list(due.overdue(day)), list(due.due_soon(day))) == ([], [schedule])
    assert list(due.overdue(day + timedelta(1))) == [schedule]
    assert not due.due_soon(day - timedelta(31))


def test_a_standard_without_a_schedule_expires_with_its_certificate(manager):
    standard = make_item(manager, use="standard")
    end = date(2026, 3, 1)
    accept_certificate(manager, outside(manager, standard, calibrated_on=MARCH, valid_until=end))
    assert list(due.expiring_standards(end - timedelta(60))) == [standard]
    assert not due.expiring_standards(end - timedelta(61))


def test_today_is_the_lab_s_day(admin, manager, item, monkeypatch):
    update_lab_profile(admin, {"time_zone": "Pacific/Auckland"})
    monkeypatch.setattr(timezone, "now", lambda: datetime(2025, 6, 9, 13, tzinfo=UTC))
    assert add_schedule(manager, item, every=1).due_on == JUNE


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"every": 0}, "every"),
        ({"every": 101, "period": "years"}, "every"),
        ({"every": 1, "last_done_on": date(2199, 1, 1)}, "last_done_on"),
        ({"every": 1, "last_done_on": JUNE, "first_due_on": MARCH}, "first_due_on"),
        ({"every": 1, "name": "calibration"}, "name"),
    ],
)
def test_bad_schedules(manager, item, yearly, fields, field):
    with pytest.raises(Refusal) as refusal:
        add_schedule(manager, item, **{"name": "Another"} | fields)
    assert refusal.value.field == field
    assert item.schedules.count() == 1


def test_only_a_passing_check_that_stands_counts_for_its_schedule(manager, item):
    weekly = add_schedule(manager, item, name="Ice point", kind="check", every=7, period="days")
    series = add_series(manager, item, name="0 °C", nominal="0", tolerance="0.2", schedule=weekly)
    record_check(manager, series, "0.1", checked_on=MARCH)
    slip = record_check(manager, series, "0.0", checked_on=JUNE)
    record_check(manager, series, "0.9", checked_on=date(2025, 7, 1))
    assert due_on(weekly) == date(2025, 6, 17)
    void_check(manager, slip, "Entered for the wrong item.")
    assert due_on(weekly) == date(2025, 3, 8)
