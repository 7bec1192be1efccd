"""A DCC issued here, as another lab takes it into a standard's history."""

import pytest

from budgets.methods import calculate
from budgets.methods.samples import sample
from certificates.dcc.writer import write_dcc
from equipment.analysis.history import Limitation
from equipment.standards.acceptance_checks import acceptance_warnings
from equipment.standards.importing import import_dcc
from equipment.standards.services import accept_certificate
from labcal.files import NamedFile
from tests.certificates.checks import assert_valid_dcc
from tests.support.snapshots import crowded, issued
from tests.support.standards import add_standard, certify


def imported(manager, standard):
    """The amendment of C-2025-0017, for a thermometer that failed and was adjusted."""
    return import_dcc(manager, standard, NamedFile("dcc.xml", write_dcc(crowded())))


def test_a_failure_before_the_adjustment_comes_along(manager):
    record = imported(manager, add_standard(manager))
    assert (record.as_found_verdict, record.verdict) == ("fail", "pass")
    assert "replaces certificate C-2025-0017, which is not" in record.notes


def test_an_amendment_takes_the_place_of_its_original(manager):
    standard = add_standard(manager)
    original = certify(manager, standard, crowded().work.finished, number="C-2025-0017")
    amendment = imported(manager, standard)
    assert "same day" not in " ".join(acceptance_warnings(amendment, []))

    accept_certificate(manager, amendment)
    original.refresh_from_db()
    assert (original.status, list(standard.records.calibrations())) == ("superseded", [amendment])


def test_a_second_certificate_of_the_same_day_is_pointed_out(manager):
    standard = add_standard(manager)
    certify(manager, standard, crowded().work.finished, number="EX-1")
    assert "EX-1 is of the same day" in " ".join(
        acceptance_warnings(imported(manager, standard), [])
    )


@pytest.mark.parametrize("key", ["platinum-thermometer", "thermocouple"])
def test_a_curve_comes_along(manager, key):
    snapshot = issued(key)
    record = import_dcc(manager, add_standard(manager), NamedFile("a.xml", write_dcc(snapshot)))
    run = sample(key)
    assert record.certified_curves == calculate(run.method, run.facts).curves != ()


def test_limited_ranges_come_along(manager):
    limited = (Limitation("Temperature", "High", reason="not_tested"),)
    xml = write_dcc(issued(results=issued().results.model_copy(update={"limited": limited})))
    assert_valid_dcc(xml)
    record = import_dcc(manager, add_standard(manager), NamedFile("a.xml", xml))
    assert record.limitations == limited
