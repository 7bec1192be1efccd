from datetime import date
from decimal import Decimal

import pytest

from equipment.analysis.standard import correction_at, drift_at, property_at
from equipment.history.events import record_event
from equipment.history.status import change_status
from equipment.history.validity import Unusable, standard_on, standings_on
from equipment.models import Equipment
from equipment.schedules.services import add_schedule
from equipment.standards.services import withdraw_record
from tests.support.standards import (
    add_standard,
    certify,
    drifting_standard,
    issue,
    points_of,
    studied_bath,
)

DAY = date(2025, 9, 1)


def test_a_run_gets_the_history_as_it_stood_on_its_day(manager):
    reference = drifting_standard(manager)
    for day, correction, count in [(DAY, 0.10, 4), (date(2025, 2, 28), 0.07, 3)]:
        standing = standard_on(reference, day)
        assert correction_at(standing.standard, -20, unit="°C", day=day).value == correction
        assert drift_at(standing.standard, -20, unit="°C", day=day).size == pytest.approx(0.03)
        assert len(standing.standard.certificates) == count
        assert [r.pk for r in standing.records] == [standing.standard.certificates[-1].id]


def test_a_certificate_is_valid_through_its_last_day(manager):
    reference = add_standard(manager)
    certify(manager, reference, valid_until=DAY)
    assert standard_on(reference, DAY).valid_until == DAY
    with pytest.raises(Unusable, match="of REF-1 expired on 2025-09-01"):
        standard_on(reference, date(2025, 9, 2))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"accept": False}, "has not been accepted"),
        ({"day": date(2025, 9, 2)}, "REF-1 had no valid certificate on 2025-09-01"),
        ({"issued_on": date(2025, 9, 2)}, "not issued until 2025-09-02"),
    ],
)
def test_a_certificate_that_did_not_count_yet(manager, fields, message):
    reference = add_standard(manager)
    certify(manager, reference, **fields)
    with pytest.raises(Unusable, match=message):
        standard_on(reference, DAY)


def test_a_withdrawn_certificate_never_counts(manager):
    reference = add_standard(manager)
    withdraw_record(manager, certify(manager, reference), "Recalled by the lab")
    with pytest.raises(Unusable, match="was withdrawn"):
        standard_on(reference, DAY)


def test_the_earlier_certificate_serves_meanwhile_unless_the_standard_was_adjusted(manager):
    reference = add_standard(manager)
    earlier = certify(manager, reference)
    certify(manager, reference, date(2025, 7, 1), accept=False)
    assert standard_on(reference, DAY).records == (earlier,)
    adjusted = points_of((0, 0, "0.04"), as_found=Decimal("0.5"))
    certify(manager, reference, date(2025, 8, 1), adjusted, accept=False)
    with pytest.raises(Unusable, match="REF-1 was adjusted on 2025-08-01"):
        standard_on(reference, DAY)


def test_a_check_does_not_replace_the_calibration(manager):
    reference = add_standard(manager)
    calibration = certify(manager, reference)
    issue(manager, reference, date(2025, 8, 1), purpose="check")
    assert standard_on(reference, DAY).records == (calibration,)


def test_a_set_rests_on_its_members_and_falls_with_any_of_them(manager):
    box = add_standard(manager, "SET", unit="g")
    records = [
        certify(
            manager,
            add_standard(manager, f"W-{grams}", unit="g", part_of=box),
            points=points_of((grams, "0.001", "0.002")),
            valid_until=end,
        )
        for grams, end in [(10, None), (20, DAY)]
    ]
    standing = standard_on(box, DAY)
    assert list(standing.records) == records
    assert correction_at(standing.standard, 30, unit="g", day=DAY).U == 0.004
    with pytest.raises(Unusable, match="of W-20 expired"):
        standard_on(box, date(2025, 9, 2))


def test_usable_standards_in_bulk(manager, django_assert_max_num_queries):
    for number in range(4):
        certify(manager, add_standard(manager, f"REF-{number}"), accept=number > 0)
    certify(manager, add_standard(manager, "ITEM", use="item"))
    studied_bath(manager)
    with django_assert_max_num_queries(12):
        bath, *references = [
            s for s in standings_on(list(Equipment.objects.all()), DAY) if s.usable
        ]
    assert [each.standard.tag for each in references] == ["REF-1", "REF-2", "REF-3"]
    assert property_at(bath.standard, "stability", -20, unit="°C", day=DAY).u == 0.025


def test_the_status_of_that_day_decides(manager):
    reference = add_standard(manager)
    certify(manager, reference)
    change_status(manager, reference, "quarantined", "Dropped", DAY)
    change_status(manager, reference, "in_service", "Checked and sound", date(2025, 9, 5))
    with pytest.raises(Unusable, match="REF-1 was quarantined on 2025-09-01"):
        standard_on(reference, DAY)
    assert standard_on(reference, date(2025, 8, 31)).usable
    assert standard_on(reference, date(2025, 9, 5)).usable


def test_a_schedule_ends_a_certificate_and_an_unissued_one_does_not_prolong_it(manager):
    reference = add_standard(manager)
    add_schedule(manager, reference, every=5)
    certify(manager, reference)
    certify(manager, reference, date(2025, 8, 25), issued_on=date(2025, 9, 3))
    with pytest.raises(Unusable, match="expired on 2025-08-01"):
        standard_on(reference, DAY)
    assert standard_on(reference, date(2025, 9, 3)).valid_until == date(2026, 1, 25)


def test_a_repair_ends_a_certificate_at_once(manager):
    reference = add_standard(manager)
    certify(manager, reference)
    record_event(manager, reference, "repair", "New probe", day=DAY, makes_due=True)
    with pytest.raises(Unusable, match="Repair on 2025-09-01"):
        standard_on(reference, DAY)


def test_a_date_typed_into_the_schedule_does_not_prolong_an_old_certificate(manager):
    reference = add_standard(manager)
    certify(manager, reference, date(2024, 3, 1))
    add_schedule(manager, reference, every=1, period="years", last_done_on=date(2025, 2, 20))
    assert standard_on(reference, date(2025, 2, 25)).valid_until == date(2025, 3, 1)
    with pytest.raises(Unusable, match="expired on 2025-03-01"):
        standard_on(reference, DAY)

    certify(manager, reference, date(2025, 2, 20))
    assert standard_on(reference, DAY).valid_until == date(2026, 2, 20)
