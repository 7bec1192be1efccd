from datetime import date
from decimal import Decimal
from importlib import import_module

import pytest
from django.apps import apps

from equipment.models import CalibrationRecord
from equipment.register.services import update_equipment
from equipment.trace.impact import impact_of_standard
from tests.support.standards import add_standard, certify, points_of


def judged_on_upgrade(record):
    CalibrationRecord.objects.update(found_beyond_tolerance=False, left_beyond_tolerance=False)
    import_module("equipment.migrations.0003_judge_earlier_records").judge(apps, None)
    return CalibrationRecord.objects.get(pk=record.pk)


@pytest.mark.parametrize(
    ("correction", "unit", "beyond"),
    [("0.05", "°C", False), ("-0.051", "°C", True), ("0.09", "°F", False), ("0.1", "°F", True)],
)
def test_figures_are_judged_in_the_unit_of_the_tolerance(manager, correction, unit, beyond):
    standard = add_standard(manager, tolerance="0.05")
    record = certify(manager, standard, points=points_of((50, correction, "0.01")), unit=unit)
    assert record.has_failed == beyond
    assert judged_on_upgrade(record).has_failed == beyond


@pytest.mark.parametrize(
    ("fields", "status"),
    [
        ({"use": "item"}, "quarantined"),
        ({"used_by": "specification"}, "quarantined"),
        ({"used_by": "certificate"}, "in_service"),
    ],
)
def test_figures_outweigh_a_typed_pass_and_quarantine_what_is_not_corrected(
    manager, fields, status
):
    gear = add_standard(manager, tolerance="0.05", **fields)
    assert certify(manager, gear, verdict="pass").has_failed
    gear.refresh_from_db()
    assert gear.status == status


def test_a_certificate_that_is_out_as_found_is_not_the_last_good_one(manager):
    standard = add_standard(manager, tolerance="0.2")
    good = certify(manager, standard, date(2024, 3, 1))
    certify(manager, standard, points=points_of((0, 0, "0.01"), as_found=Decimal("0.4")))
    assert impact_of_standard(standard, date(2025, 6, 1)).last_good == good
    standard.refresh_from_db()
    assert standard.status == "in_service"


@pytest.mark.parametrize(("then", "now", "failed"), [("0.05", "1", True), ("1", "0.05", False)])
def test_a_later_tolerance_does_not_rewrite_the_judgement(manager, then, now, failed):
    standard = add_standard(manager, tolerance=then)
    record = certify(manager, standard)
    update_equipment(manager, standard, {"tolerance": now})
    record.refresh_from_db()
    assert record.has_failed == failed
    assert judged_on_upgrade(record).has_failed == failed


def test_a_piece_is_judged_by_its_own_tolerance(manager):
    weights = add_standard(manager, "SET", unit="g", discrete=True, tolerance="0.001")
    add_standard(manager, "W-1", unit="mg", tolerance="0.1", part_of=weights)
    points = points_of((1, "0.0002", "0.00001"), channel="W-1")
    record = certify(manager, weights, points=points)
    assert record.has_failed
    assert judged_on_upgrade(record).has_failed
