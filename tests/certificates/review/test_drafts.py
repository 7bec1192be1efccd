import pytest

from budgets.models import Result
from budgets.runs.workflow import cancel_run, recall_run, submit_run
from certificates.models import Certificate
from certificates.review import drafts
from certificates.review.approval import issue
from equipment.standards.services import withdraw_record
from labcal.errors import Conflict, Forbidden, Refusal
from labcal.files import read_file
from labcal.jobs.services import latest_job
from labcal.models import AuditEvent
from tests.certificates.checks import pdf_text
from tests.support.certificates import draft_of, review_hash, sample_draft
from tests.support.jobs import run_jobs
from tests.support.people import pages_as
from tests.support.runs import sample_run


def test_the_job_takes_a_run_to_a_draft_and_a_second_delivery_adds_nothing(technician, manager):
    run = sample_run(technician, manager, "digital-thermometer-correction")
    run_jobs()

    draft = Certificate.objects.get()
    text = pdf_text(read_file(draft.draft_pdf))
    assert (draft.state, draft.verdict, draft.number) == ("in_review", "fail", None)
    assert all(figure in text for figure in ["−0.45", "0.84", "Draft run"])

    events = AuditEvent.objects.count()
    drafts.prepare_draft(latest_job(run))
    assert (AuditEvent.objects.count(), Result.objects.count()) == (events, 1)


def test_a_failed_job_says_why_and_the_run_can_still_be_returned(technician, manager):
    run = sample_run(technician, manager, "length")
    for record in run.sitting.uses.get().equipment.records.all():
        withdraw_record(manager, record, "Misprinted")
    run_jobs(may_fail=True)

    draft, pages = Certificate.objects.awaiting_review().get(), pages_as(manager)
    page = pages.get(draft.get_absolute_url()).text
    assert "Not ready" in pages.get("/review/").text
    assert "RU-01 had no valid certificate" in page
    assert "Retry" in page
    assert "Sign and issue" not in page

    assert drafts.return_draft(manager, draft, "Use another rule").state == "returned"


def test_a_returned_run_comes_back_as_the_same_draft_with_a_new_hash(technician, manager):
    draft = sample_draft(technician, manager, "length")
    first_hash = review_hash(draft)

    with pytest.raises(Forbidden):
        drafts.return_draft(technician, draft, "Mine")
    with pytest.raises(Refusal, match="Give a comment"):
        drafts.return_draft(manager, draft, " ")
    drafts.return_draft(manager, draft, "Check the third reading")

    assert (draft.run.state, draft.run.comment) == ("open", "Check the third reading")
    assert not Certificate.objects.awaiting_review().exists()
    with pytest.raises(Conflict, match="not in review"):
        issue(manager, draft, first_hash)

    assert draft_of(submit_run(technician, draft.run)) == draft
    with pytest.raises(Conflict, match="changed after you opened"):
        issue(manager, draft, first_hash)
    assert issue(manager, draft, review_hash(draft)).number


def test_a_draft_follows_a_run_that_is_recalled_or_cancelled(technician, manager):
    draft = sample_draft(technician, manager, "length")
    run, signed_hash = draft.run, review_hash(draft)

    recall_run(technician, run)
    assert Certificate.objects.get().state == "draft"
    assert not Certificate.objects.awaiting_review().exists()
    with pytest.raises(Conflict, match="not in review"):
        issue(manager, draft, signed_hash)

    recall_run(technician, submit_run(technician, run))
    run_jobs()  # It finds nothing to do, which is no failure.
    cancel_run(technician, run, "The customer took it back")
    assert Certificate.objects.get().state == "abandoned"
    assert not Certificate.objects.listed().exists()
