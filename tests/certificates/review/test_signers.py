"""One signature means one person, who did not work on the run."""

import json
from datetime import timedelta

import pytest
from django.urls import reverse

from budgets.procedures.agreements import record_agreement
from budgets.runs.workflow import submit_run
from certificates.issued.events import steps_of
from certificates.issued.pack.archive import contents_of
from certificates.issued.services import start_amendment
from certificates.review.approval import approve, issue
from certificates.review.drafts import prepare_again, return_draft
from certificates.review.reviews import Review
from equipment.models import Study
from equipment.register.services import update_equipment
from equipment.standards.services import accept_certificate
from equipment.standards.studies import withdraw_study
from labcal.accounts.services import set_password, update_user
from labcal.errors import Forbidden, Refusal
from labcal.lab.clock import lab_today
from labcal.lab.services import update_lab_profile
from tests.support.certificates import draft_of, review_hash, sample_certificate, sample_draft
from tests.support.jobs import run_jobs
from tests.support.people import PASSWORD, pages_as, rest_as
from tests.support.runs import sample_run
from tests.support.second_factor import enrol
from tests.support.standards import certify


def standard_of(run):
    return run.sitting.uses.filter(equipment__records__isnull=False).first().equipment


def agree(actor, run, **fields):
    terms = {"equipment": run.equipment, "customer": run.equipment.owner, "tolerance": "5"}
    terms |= {"agreed_by": "C. Example", "agreed_on": run.day, "evidence": "Order 1"}
    record_agreement(actor, terms | fields)


def edit(name, **changes):
    of = {"item": lambda run: run.equipment, "standard": standard_of}[name]
    return lambda actor, run: update_equipment(actor, of(run), changes)


CHANGES = {
    "tolerance": edit("item", tolerance="5"),
    "serial number": edit("item", serial="Other"),
    "standard's entry": edit("standard", resolution="0.5"),
    "agreement": agree,
    "study": lambda actor, run: withdraw_study(actor, Study.objects.first(), "Wrong bath"),
    "standard's certificate": lambda actor, run: certify(actor, standard_of(run), run.day),
}
NO_CHANGES = {
    "notes": edit("item", notes="Call first"),
    "the lab's name": lambda actor, run: update_lab_profile(actor, {"name": "Other Lab"}),
    "a later certificate": lambda actor, run: certify(
        actor, standard_of(run), run.day + timedelta(1)
    ),
    "a later agreement": lambda actor, run: agree(actor, run, agreed_on=run.day + timedelta(1)),
}


@pytest.mark.parametrize("change", CHANGES)
def test_whoever_changes_an_input_cannot_sign(technician, manager, change):
    draft = sample_draft(technician, manager)

    CHANGES[change](manager, draft.run)

    assert "You worked on run" in Review.of(draft).bar_to(manager)


@pytest.mark.parametrize("change", NO_CHANGES)
def test_what_changes_no_input_bars_nobody(technician, manager, change):
    draft = sample_draft(technician, manager, day=lab_today() - timedelta(2))

    NO_CHANGES[change](manager, draft.run)

    assert Review.of(draft).bar_to(manager) == ""


def test_accepting_what_another_entered_bars_nobody(technician, manager):
    draft = sample_draft(technician, manager)
    entered = certify(technician, standard_of(draft.run), draft.run.day, accept=False)

    accept_certificate(manager, entered)

    assert Review.of(draft).bar_to(manager) == ""


def test_a_change_between_return_and_submission_bars_too(technician, manager):
    run = return_draft(manager, sample_draft(technician, manager), "Look again").run
    CHANGES["tolerance"](manager, run)

    assert Review.of(draft_of(submit_run(technician, run))).is_work_of(manager)


@pytest.mark.parametrize(("change", "bars"), [("serial number", False), ("tolerance", True)])
def test_an_amendments_signer_may_correct_a_name_but_no_limit(technician, manager, change, bars):
    original = sample_certificate(technician, manager)
    CHANGES[change](manager, original.run)
    start_amendment(manager, original, "Wrong entry")

    draft = draft_of(submit_run(technician, original.run))

    assert Review.of(draft).is_work_of(manager) == bars


def test_a_changed_verdict_is_flagged_and_both_drafts_stay_on_record(technician, manager, add_user):
    run = sample_run(technician, manager, "digital-thermometer-correction", tolerance="0.15")
    run_jobs()
    draft = run.certificates.get()
    CHANGES["tolerance"](manager, run)
    prepare_again(manager, draft)
    run_jobs()
    with pytest.raises(Forbidden, match="changed one of its inputs"):
        issue(manager, draft, review_hash(draft))
    second = add_user("second", "Sam Example", "manager")

    page = pages_as(second).get(draft.get_absolute_url(), follow=True).text
    issue(second, draft, review_hash(draft))

    assert "An earlier draft said “Fail”; this one says “Pass”" in page
    assert "from “0.15” to “5”" in page
    steps = rest_as(second).get(f"/api/v1/certificates/{draft.pk}/history/").json()
    failed, change, passed = steps[-4:-1]
    assert [failed["what"], passed["what"]] == ["Prepared draft 1: Fail", "Prepared draft 2: Pass"]
    assert change["who"] == "Max Example (manager)"
    pack = dict(contents_of(second, draft))
    assert "from “0.15” to “5”" in pack["history.csv"].decode()
    assert pack["drafts/1.pdf"] != pack["drafts/2.pdf"]
    assert "user.created" in {event["action"] for event in json.loads(pack["audit/events.json"])}


def test_the_history_shows_what_others_did_to_the_signers_account(admin, technician, manager):
    update_user(admin, manager, {"email": "other@lab.example"})
    set_password(admin, manager, PASSWORD)
    run = sample_certificate(technician, manager).run
    update_user(admin, manager, {"full_name": "Changed Afterwards"})

    steps = steps_of(run)

    assert [step.what for step in steps if step.who == "Ada Example (admin)"] == [
        "Changed the e-mail address of manager from “manager@lab.example” to “other@lab.example”",
        "Set the password of manager",
    ]
    assert steps[-1].reason.endswith("Signed with a password that Ada Example (admin) had set.")


def test_a_signature_shows_though_the_first_password_was_replaced_and_put_back(technician, manager):
    set_password(manager, manager, "known-to-the-administrator")
    certificate = sample_certificate(technician, manager)
    set_password(manager, manager, PASSWORD)

    history = dict(contents_of(manager, certificate))["history.csv"].decode()
    security = rest_as(manager).get("/api/v1/users/me/security/").json()

    assert "Replaced the password that Ada Example (admin) had set" in history
    assert security["done_in_your_name"][1]["what"] == f"Signed {certificate.number}"
    assert f"Signed {certificate.number}" in pages_as(manager).get("/account/").text


def test_a_namesake_signs_with_the_username(technician, manager, add_user):
    twin, draft = add_user("twin", "Max Example", "manager"), sample_draft(technician, manager)

    issue(twin, draft, review_hash(draft))

    assert draft.snapshot["issue"]["approver"] == "Max Example (twin)"


def test_the_draft_of_a_deactivated_technician_is_still_prepared(admin, technician, manager):
    run = sample_run(technician, manager)
    update_user(admin, technician, {"is_active": False})

    run_jobs()

    assert run.certificates.get().status == "in_review"


@pytest.mark.parametrize("in_the_pages", [True, False])
def test_signing_takes_the_second_factor(technician, manager, in_the_pages):
    draft, (code, _) = sample_draft(technician, manager), enrol(manager)
    client, url = rest_as(manager), f"/api/v1/certificates/{draft.pk}/approve/"
    if in_the_pages:
        client, url = pages_as(manager), reverse("review-approve", args=[draft.pk])
    signature = {"password": PASSWORD, "review_sha256": review_hash(draft)}

    client.post(url, signature)
    client.post(url, signature | {"one_time_password": "not a code"})
    draft.refresh_from_db()
    assert draft.number is None
    answers = [client.post(url, signature | {"one_time_password": code}) for _ in range(2)]

    draft.refresh_from_db()
    assert draft.approver == manager
    assert answers[0].status_code == answers[1].status_code


def test_nobody_signs_without_a_required_second_factor(admin, technician, manager):
    draft = sample_draft(technician, manager)
    update_lab_profile(admin, {"requires_second_factor": True})

    with pytest.raises(Refusal, match="requires a second factor"):
        approve(manager, draft, password=PASSWORD, review_sha256=review_hash(draft))
