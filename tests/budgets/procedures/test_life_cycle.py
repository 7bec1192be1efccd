"""Drafting, approving and replacing procedures, and who may use them."""

from datetime import timedelta

import pytest

from budgets.methods.builtin import template_text
from budgets.models import Procedure
from budgets.procedures import services
from budgets.procedures.evidence import (
    authorise,
    record_comparison,
    require_authorised,
    revoke_authorisation,
)
from budgets.procedures.schedules import apply_schedules, offers_for
from budgets.runs.results import compute_result
from budgets.runs.workflow import submit_run
from labcal.audit import trail
from labcal.errors import Conflict, Forbidden, Refusal
from labcal.lab.clock import lab_today
from tests.support.procedures import approved_procedure
from tests.support.register import make_item
from tests.support.runs import sample_run

TEXT = template_text("digital-thermometer")
DAY = timedelta(days=1)


def test_an_approved_version_is_frozen_and_old_runs_keep_it(technician, manager):
    run = sample_run(technician, manager, submit=False)
    first = run.procedure
    with pytest.raises(Conflict, match="cannot change"):
        services.edit_draft(manager, first, TEXT)
    with pytest.raises(Conflict, match="cannot change"):
        services.discard_draft(manager, first)

    second = services.start_version(manager, first, TEXT.replace('"item.tolerance"', "0.2"))
    with pytest.raises(Conflict, match="still a draft"):
        services.start_version(manager, first)
    with pytest.raises(Refusal, match="what changed"):
        services.approve_procedure(manager, second)
    services.approve_procedure(manager, second, "A tighter limit.")

    assert list(Procedure.objects.values_list("version", "status")) == [
        (2, "approved"),
        (1, "superseded"),
    ]
    assert compute_result(technician, submit_run(technician, run)).verdict == "pass"


def test_an_approval_is_of_the_draft_that_was_read(manager):
    first = approved_procedure(manager)
    draft = services.start_version(manager, first)
    seen = draft.revision
    services.edit_draft(manager, draft, TEXT.replace("0.07", "0.7"))
    with pytest.raises(Conflict):
        services.approve_procedure(manager, draft, "Nothing.", seen)
    assert Procedure.objects.approved().get() == first


def test_only_a_manager_drafts_and_codes_are_unique_in_any_case(technician, manager):
    with pytest.raises(Forbidden):
        services.adopt_template(technician, "timer")
    services.adopt_template(manager, "timer", "CP-1")
    with pytest.raises(Refusal, match="CP-1 is taken"):
        services.adopt_template(manager, "length", "cp-1")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(manager, encoding):
    text = TEXT.replace("degC", "°C")
    content = text.replace("\n", "\r\n").encode(encoding)
    assert services.import_procedure(manager, "CP-1", content, new_version=False).text == text


def test_the_review_falls_due_yearly_and_each_is_on_record(manager):
    procedure, today = approved_procedure(manager), lab_today()
    assert 365 <= (procedure.review_due - today).days <= 366
    for finding in ("Still fit.", "Checked again."):
        services.record_review(manager, procedure, finding, today + 90 * DAY)
    assert (procedure.reviewed_on, procedure.review_due) == (today, today + 90 * DAY)
    assert trail.events_of(procedure).filter(action="procedure.reviewed").count() == 2


def test_an_authorisation_holds_between_its_days_until_revoked(technician, manager, auditor):
    procedure, today = approved_procedure(manager), lab_today()
    authorise(manager, procedure, technician, today - DAY, today - 9 * DAY)
    with pytest.raises(Refusal, match=f"not authorised for digital-thermometer on {today}"):
        require_authorised(technician, procedure, today - DAY)

    granted = authorise(manager, procedure, technician, today)
    require_authorised(technician, services.start_version(manager, procedure), today - 9 * DAY)
    with pytest.raises(Refusal, match="not authorised"):
        require_authorised(technician, procedure, today - 10 * DAY)
    revoke_authorisation(manager, granted, "Moved to another lab.")
    with pytest.raises(Refusal, match="not authorised"):
        require_authorised(technician, procedure, today)
    with pytest.raises(Refusal, match="no role that records"):
        authorise(manager, procedure, auditor, today)


def test_a_technician_whose_authorisation_was_revoked_cannot_submit(technician, manager):
    run = sample_run(technician, manager, "ice-point", submit=False)
    revoke_authorisation(manager, technician.authorisations.get(), "Retraining.")
    with pytest.raises(Refusal, match="not authorised"):
        submit_run(technician, run)


@pytest.mark.parametrize(("value", "En", "fine"), [("10.05", 1, True), ("9.94", -1.2, False)])
def test_En(manager, value, En, fine):
    fields = {"scheme": "Round 7", "point": "10 °C", "compared_on": lab_today(), "value": value}
    fields |= {"U": "0.04", "reference_value": "10.00", "reference_U": "0.03"}
    comparison = record_comparison(manager, services.adopt_template(manager, "timer"), fields)
    assert (float(comparison.En), comparison.satisfactory) == (En, fine)


def test_default_schedules_are_offered_to_items_that_they_fit(technician, manager):
    full, daily, _ = (approved_procedure(manager, k) for k in ("balance", "balance-daily", "timer"))
    item = make_item(technician, kind="Balance", unit="kg")
    assert [(o.procedure, o.same_kind) for o in offers_for(item)] == [(full, True), (daily, True)]
    added = apply_schedules(technician, full, item) + apply_schedules(technician, daily, item)
    assert [(s.kind, s.every, s.period, s.after_move, s.procedure_code) for s in added] == [
        ("calibration", 3, "years", True, ""),
        ("check", 1, "days", False, "balance-daily"),
    ]
    with pytest.raises(Conflict):
        apply_schedules(technician, full, item)
