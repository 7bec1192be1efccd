"""A certificate says no more than was established."""

from dataclasses import replace
from datetime import timedelta

import pytest
from lxml import html

from budgets.runs.results import why_stale
from budgets.runs.workflow import submit_run
from certificates.dcc.writer import write_dcc
from certificates.design.services import update_design
from certificates.document.rendering import render_html
from certificates.issued.services import start_amendment
from certificates.labels.printing import labels_of
from certificates.review.release_1 import as_release_1
from certificates.review.reviews import Review
from certificates.snapshot.model import Snapshot, Traceability
from equipment.customers.services import add_customer
from equipment.models import Equipment
from equipment.register.services import update_equipment
from equipment.trace.chain import chain_of, gaps_behind
from labcal.lab.clock import lab_today
from labcal.lab.services import update_lab_profile
from tests.certificates.checks import assert_valid_dcc, schematron_errors
from tests.support import standards
from tests.support.certificates import draft_of, issue_run, sample_certificate, sample_draft
from tests.support.runs import sample_run

YESTERDAY = timedelta(days=-1)


def snapshot_of(certificate):
    return Snapshot.from_json(certificate.snapshot)


def printed(certificate, part="//body"):
    page = html.fromstring(render_html(snapshot_of(certificate)))
    return " ".join(page.xpath(part)[0].text_content().split())


def first_page(certificate):
    return printed(certificate, "//section[@class='cover']")


def run_with_a_gap(technician, manager):
    """Its reference was last calibrated by a workshop without accreditation."""
    run = sample_run(technician, manager, submit=False)
    reference = Equipment.objects.get(asset_tag="RT-02")
    points = reference.records.first().calibration_points
    day = lab_today() + YESTERDAY
    standards.certify(manager, reference, day, points, accreditation="", laboratory="Workshop")
    return submit_run(technician, run)


def review_of_release_1(draft):
    review = Review.of(draft)
    vars(review)["snapshot"] = as_release_1(review.snapshot, review.snapshot)
    return review


def test_a_gap_is_named_wherever_the_certificate_shows(technician, manager, client):
    update_design(manager, {"traceability": "Our chain is unbroken."})
    certificate = issue_run(manager, run_with_a_gap(technician, manager))
    dcc = write_dcc(snapshot_of(certificate)).decode()

    assert "traceability is not established" in first_page(certificate)
    assert "of RT-02 comes from Workshop" in first_page(certificate)
    assert "unbroken" not in printed(certificate) + dcc
    assert "<dcc:traceable>false" in dcc
    assert "traceability is not established" in client.get(certificate.public_url).text
    assert labels_of([certificate.equipment_id])[0].limited


def test_a_whole_chain_is_called_unbroken(technician, manager):
    certificate = sample_certificate(technician, manager)
    assert "unbroken chain" in printed(certificate)
    assert "Traceability" not in first_page(certificate)
    assert not labels_of([certificate.equipment_id])[0].limited


def test_the_chain_ends_at_a_reference_that_the_method_realises(technician, manager):
    certificate = sample_certificate(technician, manager, "ice-point")
    assert "itself realises the reference: the ice point" in printed(certificate)
    assert chain_of(certificate.record).unbroken


def test_the_signer_is_told_that_no_standard_was_used(technician, manager):
    review = Review.of(sample_draft(technician, manager, "ice-point"))
    bare = {"traceability": Traceability(through_standards=False)}
    vars(review)["snapshot"] = review.snapshot.model_copy(update=bare)
    (message,) = (flag.message for flag in review.flags if flag.kind == "traceability")
    assert "No calibrated standard was used" in message


def test_a_room_gauge_alone_traces_nothing(manager):
    gauge = standards.certify(manager, standards.add_standard(manager, "RG-1", use="auxiliary"))
    item = standards.add_standard(manager, "T-1")
    record = standards.issue(manager, item, lab_today(), gauge)
    assert "rests on no calibrated standard" in chain_of(record).gaps[0]


def test_a_standard_that_rests_on_the_item_closes_a_loop(manager):
    primary, working = (standards.add_standard(manager, tag) for tag in ("T-1", "T-2"))
    record = standards.issue(manager, working, lab_today(), standards.certify(manager, primary))
    assert gaps_behind(record) == []
    assert "T-1 is in its own chain" in gaps_behind(record, primary)[0]


def test_the_first_page_says_that_there_is_no_accreditation(technician, manager):
    assert "not issued under accreditation" in first_page(sample_draft(technician, manager))


def test_an_accredited_lab_is_not_said_to_lack_it(technician, manager):
    update_design(manager, {"accreditation_number": "EX-1"})
    assert "not issued under" not in first_page(sample_draft(technician, manager))


def test_a_draft_of_release_1_stays_signable(technician, manager):
    assert review_of_release_1(sample_draft(technician, manager)).voided_by == []


def test_a_draft_of_release_1_that_hides_a_gap_is_void(technician, manager):
    review = review_of_release_1(draft_of(run_with_a_gap(technician, manager)))
    assert "does not name a gap" in review.voided_by[0]


def test_a_pass_of_release_1_with_an_unjudged_result_is_stale(technician, manager):
    result = sample_draft(technician, manager, "balance", tolerance="").result
    vars(result)["outcome"] = replace(result.outcome, verdict="pass", marked_statements=None)
    assert "were not judged" in why_stale(result)[0]


@pytest.fixture
def owner(technician):
    return add_customer(technician, name="Example Foods", wants_due_dates=True)


def test_a_first_certificate_prints_the_due_date_of_the_register(technician, manager, owner):
    certificate = sample_certificate(technician, manager, owner=owner)
    due = Equipment.objects.get(pk=certificate.equipment_id).due_on
    assert f"{due}, as agreed" in first_page(certificate)


def test_no_due_date_is_printed_after_a_later_calibration(technician, manager, owner):
    original = sample_certificate(technician, manager, owner=owner, day=lab_today() + YESTERDAY)
    standards.certify(manager, original.equipment, lab_today())
    start_amendment(manager, original, "The serial number was missing")
    update_equipment(technician, original.equipment, {"serial": "S-8"})
    assert snapshot_of(draft_of(submit_run(technician, original.run))).agreed_due is None


def test_without_a_country_the_dcc_takes_the_time_zones_and_says_so(technician, manager):
    update_lab_profile(manager, {"time_zone": "Europe/Lisbon"})
    dcc = write_dcc(snapshot_of(sample_draft(technician, manager)))
    assert_valid_dcc(dcc)
    assert schematron_errors(dcc) == []
    assert b">PT</dcc:countryCode" in dcc
    assert b"that of its time zone" in dcc
