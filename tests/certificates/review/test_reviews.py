"""Any change since a draft was prepared voids its review; flags are part of what is signed."""

from datetime import timedelta

import pytest
from django.db import transaction

from budgets.procedures.agreements import record_agreement
from budgets.runs.workflow import record_deviation, submit_run
from certificates.design.services import update_design
from certificates.impact.services import open_nonconformity
from certificates.models import Certificate
from certificates.review.approval import issue
from certificates.review.drafts import prepare_again, put_in_review
from certificates.review.reviews import Review
from equipment.customers.services import add_customer, update_customer
from equipment.history.events import record_event
from equipment.history.status import change_status
from equipment.models import Equipment
from equipment.register.services import update_equipment
from equipment.standards.services import withdraw_record
from labcal.errors import Conflict
from labcal.lab.clock import lab_today
from labcal.lab.services import update_lab_profile
from tests.support import standards
from tests.support.certificates import draft_of, review_hash, sample_draft
from tests.support.runs import change_reading, sample_run, thermometer_cell


def test_every_kind_of_change_voids_the_review_and_is_named(technician, manager):
    owner = add_customer(technician, name="Example Dairy", address="1 Milk Lane")
    draft = sample_draft(technician, manager, owner=owner)
    item, signed_hash = draft.equipment, review_hash(draft)
    reference = Equipment.objects.get(asset_tag="RT-02")
    record = reference.records.first()
    agreement = {"customer": owner, "rule": "simple", "agreed_on": lab_today()}
    changes = {
        "Customer, address: changed from “1 Milk Lane” to “2 Milk Lane”": lambda: update_customer(
            manager, owner, {"address": "2 Milk Lane"}
        ),
        "Item, serial number: “S-7” added": lambda: update_equipment(
            manager, item, {"serial": "S-7"}
        ),
        "item's entry in the register": lambda: update_equipment(
            manager, item, {"tolerance": "0.1"}
        ),
        "Laboratory, name": lambda: update_lab_profile(manager, {"name": "Sample Lab"}),
        "Design, accreditation": lambda: update_design(manager, {"accreditation": "No. 1"}),
        f"Certificate {record} of RT-02 was withdrawn": lambda: withdraw_record(
            manager, record, "Misprinted"
        ),
        "RT-02 was quarantined": lambda: change_status(
            manager, reference, "quarantined", "Fell", lab_today() - timedelta(days=1)
        ),
        "agreed with the customer": lambda: record_agreement(
            manager, agreement | {"agreed_by": "A. Sample", "evidence": "Letter"}
        ),
    }

    for message, change in changes.items():
        with transaction.atomic():
            change()
            with pytest.raises(Conflict, match="Prepare the draft again") as refusal:
                issue(manager, draft, signed_hash)
            transaction.set_rollback(True)
        assert message in refusal.value.message

    assert issue(manager, draft, signed_hash).number


def test_a_void_review_is_replaced_by_one_of_the_new_figures(technician, manager):
    draft = sample_draft(technician, manager)
    old_hash = review_hash(draft)
    update_equipment(technician, draft.equipment, {"tolerance": "0.12"})

    job = prepare_again(manager, draft)
    assert prepare_again(manager, draft) == job
    put_in_review(job.requested_by, draft.run)

    with pytest.raises(Conflict, match="changed after you opened"):
        issue(manager, draft, old_hash)
    assert issue(manager, draft, review_hash(draft)).verdict == "fail"


def test_the_flags_name_what_needs_a_second_look(technician, manager):
    run = sample_run(technician, manager, submit=False, tolerance="0.25")
    earlier = standards.points_of(("0.0", "-0.08", "0.09"), ("50.0", "0.15", "0.09"))
    standards.issue(manager, run.equipment, run.day - timedelta(days=365), points=earlier)
    change_reading(technician, run, thermometer_cell(), "50.5", reason="Misread the display")
    record_deviation(technician, run, "The probe was immersed 80 mm, not 100 mm.")
    stopwatch = Equipment.objects.get(asset_tag="SW-01")
    seconds = standards.points_of((10, 0, "0.02"), (3600, 0, "0.02"))
    standards.certify(manager, stopwatch, run.day - timedelta(days=1), seconds, accreditation="")
    draft = draft_of(submit_run(technician, run))

    review = Review.of(draft)

    messages = {flag.kind: flag.message for flag in review.flags}
    assert {"deviation", "changed_reading", "close_to_limit", "low_tur", "moved"} <= set(messages)
    assert all(part in messages["changed_reading"] for part in ["50.4", "50.5", "Misread the"])
    assert all(part in messages["traceability"] for part in ["SW-01", "neither as accredited"])
    assert "immersed 80 mm" in messages["deviation"]
    assert [(c.previous_reading is not None, c.significant) for c in review.changes] == [
        (True, False),
        (True, True),
        (False, False),
    ]


def test_a_flag_that_arises_while_the_page_is_open_must_be_seen_before_signing(technician, manager):
    draft = sample_draft(technician, manager, "length")
    signed_hash = review_hash(draft)
    rule = Equipment.objects.get(asset_tag="RU-01")

    open_nonconformity(manager, {"standard": rule, "description": "It may be bent."})

    with pytest.raises(Conflict, match="flags changed"):
        issue(manager, draft, signed_hash)
    issue(manager, draft, review_hash(draft))
    assert "It may be bent." in Certificate.objects.get().reviewed["flags"][0]["message"]


def test_a_standards_mishaps_and_the_gaps_in_its_chain_are_flagged(technician, manager):
    today = lab_today()
    run = sample_run(technician, manager, "length", day=today - timedelta(days=5))
    rule = Equipment.objects.get(asset_tag="RU-01")
    master = standards.certify(manager, standards.add_standard(manager), accreditation="")
    points = rule.records.first().calibration_points
    standards.issue(manager, rule, today - timedelta(days=9), master, points=points)
    for kind, days_ago in [("repair", 20), ("adjustment", 7), ("repair", 2), ("damage", 1)]:
        record_event(technician, rule, kind, "Noted.", day=today - timedelta(days_ago))

    flags = Review.of(draft_of(run)).flags

    no_interval, damage, adjustment = (flag.message for flag in flags if flag.kind == "standard")
    assert "RU-01 had no calibration interval" in no_interval
    assert "RU-01, since its calibration: damage" in damage
    assert f"adjustment on {today - timedelta(days=7)}" in adjustment
    (gap,) = (flag.message for flag in flags if flag.kind == "traceability")
    assert "REF-1 comes from Example Metrology Ltd, which is recorded neither as accredited" in gap
