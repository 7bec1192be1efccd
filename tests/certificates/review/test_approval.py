from datetime import timedelta
from decimal import Decimal

import pytest
from dateutil.relativedelta import relativedelta
from django.db import IntegrityError, transaction

from budgets.runs.setup import set_up_run
from budgets.runs.workflow import submit_run
from certificates.design.current import current_key
from certificates.issued.events import recorded_heads
from certificates.models import Certificate, SealingKey
from certificates.review import approval
from certificates.review.approval import approve, issue
from certificates.snapshot.model import Snapshot
from equipment.customers.services import add_customer
from equipment.models import CalibrationRecord
from equipment.schedules.services import add_schedule
from labcal.audit import trail
from labcal.errors import Conflict, Forbidden, LockedOut, Refusal
from labcal.hashing import digest
from labcal.lab.clock import lab_today
from labcal.lab.services import update_lab_profile
from labcal.models import AuditEvent, Job
from tests.support.certificates import draft_of, review_hash, sample_certificate, sample_draft
from tests.support.people import PASSWORD
from tests.support.runs import change_reading, sample_run, thermometer_cell


def sign(manager, draft, password=PASSWORD):
    return approve(manager, draft, password=password, review_sha256=review_hash(draft))


def test_approval_numbers_signs_and_extends_the_history(technician, manager):
    day = lab_today() - timedelta(days=3)
    owner = add_customer(technician, name="Example Dairy", wants_due_dates=True)
    run = sample_run(technician, manager, day=day, owner=owner)
    add_schedule(technician, run.equipment, name="Calibration", every=12, period="months")
    draft = draft_of(run)
    signed_hash = review_hash(draft)

    certificate = sign(manager, draft)

    snapshot = Snapshot.from_json(certificate.snapshot)
    signature, record, item = snapshot.issue, certificate.record, certificate.equipment
    assert certificate.number == signature.number == record.number == f"C-{lab_today().year}-0001"
    assert (signature.approver, signature.signed_at) == ("Max Example", certificate.issued_at)
    assert signature.meaning == "Reviewed and approved for issue"
    assert signature.reviewed_sha256 == signed_hash == digest(certificate.reviewed)
    assert certificate.reviewed["draft_sha256"] == digest(certificate.snapshot | {"issue": None})
    assert signature.verification_url.endswith(f"/c/{certificate.public_token}")
    ((_, head),) = recorded_heads()
    assert AuditEvent.objects.get(pk=head.sequence).hash == head.hash

    # 50.4 read against a mean of 50.2525 with no correction: the item's correction is −0.1475.
    point = record.calibration_points[1]
    assert (point.reading, point.U) == (Decimal("50.4"), Decimal("0.090"))
    assert point.correction == Decimal("-0.148")
    assert {link.standard_record.equipment.asset_tag for link in record.links_up.all()} == {
        "RT-02",
        "RG-01",
        "SW-01",
    }
    item.refresh_from_db()
    assert item.records.first() == record
    assert item.due_on == snapshot.agreed_due == day + relativedelta(years=1)
    assert certificate.run.state == "issued"
    assert Job.objects.get(state="queued").handler == approval.SEALING


def test_a_failing_certificate_quarantines_the_item_and_prints_no_due_date(technician, manager):
    owner = add_customer(technician, name="Example Dairy", wants_due_dates=True)
    run = sample_run(technician, manager, "digital-thermometer-correction", owner=owner)
    add_schedule(technician, run.equipment, name="Calibration", every=12, period="months")

    certificate = sign(manager, draft_of(run))

    certificate.equipment.refresh_from_db()
    assert (certificate.verdict, certificate.equipment.status) == ("fail", "quarantined")
    assert certificate.snapshot["agreed_due"] is None


def test_an_item_without_a_schedule_gets_the_procedures_unless_it_is_switched_off(
    technician, manager
):
    unscheduled, opted_out = (sample_run(technician, manager) for _ in range(2))
    add_schedule(technician, opted_out.equipment, every=6, is_active=False)

    items = [sign(manager, draft_of(run)).equipment for run in (unscheduled, opted_out)]

    for item in items:
        item.refresh_from_db()
    assert [item.due_on for item in items] == [lab_today() + relativedelta(months=12), None]


def test_a_double_click_issues_once_and_a_second_signer_is_told(technician, manager, add_user):
    draft = sample_draft(technician, manager)
    second_tab, signed_hash = Certificate.objects.get(), review_hash(draft)

    issue(manager, draft, signed_hash)
    events = AuditEvent.objects.count()

    assert issue(manager, second_tab, signed_hash).number == draft.number
    assert AuditEvent.objects.count() == events
    with pytest.raises(Conflict, match=f"Max Example has already issued it as {draft.number}"):
        issue(add_user("mia", "Mia Example", "manager"), second_tab, signed_hash)


def test_it_takes_a_manager_the_password_and_the_hash(technician, manager, auditor, admin):
    draft = sample_draft(technician, manager)

    for user in (technician, auditor, admin):
        with pytest.raises(Forbidden, match="quality manager"):
            sign(user, draft)
    with pytest.raises(Conflict, match="changed after you opened the review"):
        approve(manager, draft, password=PASSWORD, review_sha256="0" * 64)
    for _ in range(4):
        with pytest.raises(Refusal, match="not your password"):
            sign(manager, draft, "guessed")
    for password in ("guessed", PASSWORD):
        with pytest.raises(LockedOut):
            sign(manager, draft, password)

    assert Certificate.objects.get().number is None


def test_nobody_approves_a_run_they_worked_on_unless_the_rule_is_off(technician, manager):
    run = sample_run(technician, manager, submit=False)
    change_reading(manager, run, thermometer_cell(), "50.5")
    draft = draft_of(submit_run(technician, run))

    with pytest.raises(Forbidden, match="You worked on run"):
        sign(manager, draft)
    update_lab_profile(manager, {"two_person_rule": False})
    sign(manager, draft)

    assert "the two-person rule was off" in trail.events_of(draft).first().reason


def test_a_fault_halfway_leaves_nothing_behind_and_no_gap(technician, manager, monkeypatch):
    draft = sample_draft(technician, manager)
    current_key()
    events = AuditEvent.objects.count()

    with monkeypatch.context() as patch:
        patch.setattr(approval, "enqueue", lambda *arguments: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            sign(manager, draft)

    assert AuditEvent.objects.count() == events
    assert not CalibrationRecord.objects.filter(origin="issued_here").exists()
    assert sign(manager, draft).number.endswith("-0001")


def test_no_number_is_given_while_the_sealing_key_is_missing(technician, manager):
    draft = sample_draft(technician, manager)
    current_key()
    SealingKey.objects.get().private_path.unlink()

    with pytest.raises(Conflict, match="sealing key"):
        sign(manager, draft)

    assert Certificate.objects.get().number is None


def test_the_database_keeps_an_issued_certificate_as_it_is(technician, manager):
    certificate = sample_certificate(technician, manager)
    stored = Certificate.objects.filter(pk=certificate.pk)

    for change in [{"snapshot": {}}, {"number": "C-9"}, {"verdict": "fail"}, {"reviewed": {}}]:
        with pytest.raises(IntegrityError, match="frozen"), transaction.atomic():
            stored.update(**change)
    with pytest.raises(Conflict, match="has its certificate"):
        set_up_run(technician, certificate.run, {"remarks": "An afterthought"})
