from datetime import timedelta

import pytest
from django.urls import reverse

from equipment.history.status import change_status
from equipment.history.validity import standings_on
from equipment.schedules.services import add_schedule, update_schedule
from equipment.standards.first_interval import accept_with_interval
from equipment.trace.chain import chain_of
from labcal.errors import Forbidden, Refusal
from labcal.lab.clock import lab_today
from tests.support.people import pages_as
from tests.support.standards import add_standard, certify, issue


def ago(days):
    return lab_today() - timedelta(days=days)


def standing(item, days_ago):
    return standings_on([item], ago(days_ago))[0]


def scheduled(manager, every):
    """A standard calibrated 300 days ago."""
    schedule = add_schedule(manager, add_standard(manager), every=every, period="days")
    certify(manager, schedule.equipment, ago(300))
    return schedule


def test_shortening_does_not_expire_the_past(manager):
    schedule = scheduled(manager, 400)
    update_schedule(manager, schedule, {"every": 100}, reason="Experience")
    assert standing(schedule.equipment, 1).valid_until == ago(-100)
    assert f"expired on {ago(200)}" in standing(schedule.equipment, 0).problem


@pytest.mark.parametrize("change", [{"every": 400}, {"is_active": False}])
def test_lengthening_or_ending_a_schedule_revives_no_day(manager, change):
    schedule = scheduled(manager, 100)
    update_schedule(manager, schedule, change, reason="Experience")
    assert f"expired on {ago(200)}" in standing(schedule.equipment, 1).problem
    assert standing(schedule.equipment, 0).usable


def test_a_further_schedule_does_not_expire_the_past(manager):
    item = scheduled(manager, 400).equipment
    add_schedule(manager, item, name="Short", every=100, period="days")
    assert standing(item, 1).valid_until == ago(-100)


def test_a_manager_corrects_a_mistyped_interval_for_the_past_too(manager, technician):
    schedule = scheduled(manager, 40)
    with pytest.raises(Forbidden):
        update_schedule(technician, schedule, {"every": 400}, reason="Typo", corrects=True)
    update_schedule(manager, schedule, {"every": 400}, reason="Typo", corrects=True)
    assert standing(schedule.equipment, 1).valid_until == ago(-100)


@pytest.mark.parametrize(("then", "now", "gaps"), [(100, 400, 1), (400, 100, 0)])
def test_the_chain_goes_by_the_interval_of_the_time(manager, then, now, gaps):
    schedule = scheduled(manager, then)
    item = add_standard(manager, "ITEM", use="item")
    record = issue(manager, item, ago(20), schedule.equipment.records.get())
    update_schedule(manager, schedule, {"every": now}, reason="Experience")
    assert sum("had expired" in gap for gap in chain_of(record).gaps) == gaps


def test_a_standard_without_an_interval_is_named_with_its_age(manager):
    item = add_standard(manager)
    certify(manager, item, ago(4400))
    (caution,) = standing(item, 0).cautions
    assert caution.startswith("REF-1 had no calibration interval")
    assert "12 years old" in caution


def test_acceptance_asks_for_the_interval(manager, client):
    record = certify(manager, add_standard(manager), ago(10), accept=False)
    url = f"/records/{record.pk}/accept/{record.revision}/interval/"
    client.force_login(manager)
    assert url in client.get(record.get_absolute_url()).text
    client.post(url, {"every": 100, "period": "days"})
    assert standing(record.equipment, 0).valid_until == ago(-90)


def test_acceptance_does_not_replace_an_interval(manager):
    record = certify(manager, scheduled(manager, 400).equipment, ago(1), accept=False)
    with pytest.raises(Refusal, match="REF-1 has an interval"):
        accept_with_interval(manager, record, every=6)


def test_a_quarantine_is_dated_as_in_the_timeline(manager):
    item = scheduled(manager, 400).equipment
    change_status(manager, item, "quarantined", "Dropped", ago(5))
    assert standing(item, 0).problem == f"REF-1 was quarantined on {ago(5)}."


def test_accepting_several_gives_an_interval_to_those_that_lack_one(manager):
    bare, known = add_standard(manager, "REF-1"), add_standard(manager, "REF-2")
    add_schedule(manager, known, every=24, period="months")
    records = [certify(manager, each, ago(10), accept=False) for each in (bare, known)]
    seen = [f"{record.pk}-{record.revision}" for record in records]
    pages, address = pages_as(manager), reverse("record-accept-many")
    assert 'name="every"' in pages.get(address).text

    pages.post(address, {"seen": seen, "every": "6", "period": "months"})

    assert [each.schedules.get().every for each in (bare, known)] == [6, 24]
