from datetime import date

from equipment.models import Customer
from equipment.standards.services import withdraw_record
from equipment.trace.impact import impact_of_record, impact_of_standard
from tests.support.standards import add_standard, certify, issue


def found(impact):
    return [(each.asset_tag, each.level) for each in impact.dependants]


def test_everything_since_the_last_good_calibration_through_every_level(manager):
    def item(tag, **fields):
        return add_standard(manager, tag, **fields)

    dairy = Customer.objects.create(name="Example Dairy")
    reference = item("REF")
    old = certify(manager, reference, date(2023, 3, 1), verdict="pass")
    good = certify(manager, reference, date(2024, 3, 1), verdict="pass")
    issue(manager, item("EARLY"), date(2023, 6, 1), old)
    working = issue(manager, item("WORK"), date(2024, 6, 1), good)
    field = issue(manager, item("FIELD"), date(2024, 7, 1), working)
    issue(manager, item("BOTH", owner=dairy), date(2024, 8, 1), good, working)
    failed = certify(manager, reference, date(2025, 3, 1), as_found_verdict="fail", verdict="pass")
    issue(manager, item("FAR", owner=dairy), date(2025, 5, 1), field)
    issue(manager, item("AFTER"), date(2025, 6, 1), failed)

    impact = impact_of_standard(reference, date(2025, 7, 1), shown_by=failed)

    assert found(impact) == [("WORK", 1), ("BOTH", 1), ("FIELD", 2), ("FAR", 3)]
    assert impact.last_good == good
    assert [(each.name, each.certificates) for each in impact.customers] == [("Example Dairy", 2)]
    assert ("AFTER", 1) in found(impact_of_standard(reference, date(2025, 7, 1)))


def test_a_withdrawn_certificate_takes_its_earlier_versions_with_it(manager):
    reference = add_standard(manager)
    first = certify(manager, reference)
    issue(manager, add_standard(manager, "A"), date(2025, 4, 1), first)
    second = certify(manager, reference, replaces=first)
    issue(manager, add_standard(manager, "B"), date(2025, 5, 1), second)
    withdraw_record(manager, second, "Recalled")
    assert found(impact_of_record(second)) == [("A", 1), ("B", 1)]


def test_a_piece_brings_in_the_certificate_of_its_set(manager):
    box = add_standard(manager, "SET")
    piece = add_standard(manager, "PIECE", part_of=box)
    issue(manager, add_standard(manager, "BALANCE"), date(2025, 4, 1), certify(manager, box))
    assert found(impact_of_standard(piece, date(2025, 7, 1))) == [("BALANCE", 1)]


def test_a_good_calibration_clears_an_earlier_one_of_its_day(manager):
    standard = add_standard(manager)
    certify(manager, standard, date(2025, 3, 1), number="EX-1")
    good = certify(manager, standard, date(2025, 3, 1), number="EX-2")
    assert impact_of_standard(standard, date(2025, 9, 1)).suspects == (good,)
