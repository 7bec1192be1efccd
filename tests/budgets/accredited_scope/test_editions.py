"""Editions of the scope: in review, on the certificate, on their page and over REST."""

from datetime import timedelta

import pytest
from django.urls import reverse

from budgets.accredited_scope.services import record_accredited_scope
from budgets.runs.results import why_stale
from budgets.runs.workflow import submit_run
from certificates.dcc.writer import write_dcc
from certificates.document.rendering import render_html
from certificates.issued.services import start_amendment
from certificates.review.input_changes import input_changes
from certificates.snapshot.model import Design, Snapshot
from labcal.audit.verification import verify
from labcal.errors import Forbidden, Refusal
from labcal.lab.clock import lab_today
from tests.certificates.checks import assert_valid_dcc
from tests.support.accredited_scope import TO_60, enter_scope, lines, table
from tests.support.certificates import draft_of, issue_run, sample_certificate, sample_draft
from tests.support.people import pages_as, rest_as
from tests.support.snapshots import ISSUE, recalculated

ACCREDITED = Design(accreditation="Example Body", accreditation_number="X-0001", country="DE")


def printed(key, *rows):
    snapshot = recalculated(key, accredited_scope=lines(*rows))
    return snapshot.model_copy(update={"design": ACCREDITED}).issued(ISSUE)


def first_U(certificate):
    _, own, row, _ = next(Snapshot.from_json(certificate.snapshot).results.budgets())
    return own.cell(row, "U")


def test_a_result_outside_is_marked_and_named():
    page = render_html(printed("digital-thermometer", TO_60))

    assert "Example Body" in page
    assert "(100 °C)." in page
    assert page.count(">†</td>") == 1
    assert "† Outside the laboratory" in page


def test_the_dcc_says_which_rows_are_covered():
    xml = write_dcc(printed("digital-thermometer", TO_60))

    assert_valid_dcc(xml)
    assert b"validXMLList>true true false<" in xml
    assert b"X-0001" in xml


@pytest.mark.parametrize("key", ["multimeter", "go-no-go-gauge"])
def test_with_nothing_inside_no_accreditation_is_claimed(key):
    snapshot = printed(key, TO_60)
    xml = write_dcc(snapshot)

    assert_valid_dcc(xml)
    for text in (render_html(snapshot), xml.decode()):
        assert "Example Body" not in text
        assert "X-0001" not in text
        assert "not issued under accreditation" in text


def test_a_run_is_judged_by_the_latest_edition_of_its_day(technician, manager):
    enter_scope(manager, "Temperature;0 °C to 60 °C;;0.5 K")
    enter_scope(manager, TO_60)
    enter_scope(manager, "Temperature;0 °C to 60 °C;;2 K", holds_from=lab_today() + timedelta(1))

    assert first_U(sample_draft(technician, manager)) == "0.90"
    assert verify(print).fault_count == 0


def test_an_edition_voids_a_draft_and_counts_as_work_on_it(technician, manager):
    draft = sample_draft(technician, manager)
    enter_scope(manager, TO_60)

    assert why_stale(draft.result) == ["The scope of accreditation has changed."]
    [change] = input_changes(draft.run)
    assert change.is_work
    with pytest.raises(Refusal):
        issue_run(manager, draft.run)


def test_an_edition_for_other_quantities_leaves_a_draft_alone(technician, manager):
    enter_scope(manager, TO_60)
    draft = sample_draft(technician, manager)
    enter_scope(manager, TO_60, "Mass;1 g to 1 kg;;1 mg", holds_from=lab_today())

    assert why_stale(draft.result) == []
    assert input_changes(draft.run) == []


def test_a_suspension_leaves_every_result_outside(technician, manager):
    record_accredited_scope(manager, lab_today(), "Example letter", suspended=True)
    results = Snapshot.from_json(sample_draft(technician, manager).snapshot).results

    assert {row.outside_scope for _, _, row, _ in results.budgets()} == {True}


def test_an_amendment_keeps_the_scope_of_its_original(technician, manager):
    enter_scope(manager, TO_60)
    original = sample_certificate(technician, manager)
    enter_scope(manager, "Temperature;0 °C to 60 °C;;2 K")
    run = start_amendment(manager, original, "Wrong serial number").run
    type(run.equipment).objects.filter(pk=run.equipment_id).update(serial="Other")
    run.refresh_from_db()

    assert first_U(draft_of(submit_run(technician, run))) == "0.90"


def test_only_a_quality_manager_enters_a_scope(technician):
    with pytest.raises(Forbidden):
        enter_scope(technician, TO_60)


def test_the_form_keeps_a_table_that_it_refuses(manager):
    typed = {"holds_from": "2020-01-01", "reference": "Annex", "table": table("Mass;1 kg;;1 V")}
    page = pages_as(manager).post(reverse("accredited-scope-add"), typed).content.decode()

    assert "Row 2, CMC" in page
    assert "Mass;1 kg;;1 V" in page


def test_page_and_rest_compare_the_u_achieved_with_the_cmc(technician, manager):
    line = {"function": "Temperature", "range": "0 °C to 60 °C", "cmc": "0.9 K"}
    body = {"holds_from": "2020-01-01", "reference": "Annex", "lines": [line]}
    rest = rest_as(manager)
    edition = rest.post("/api/v1/accredited-scopes/", body, format="json").json()
    sample_certificate(technician, manager)
    unfloored = recalculated("digital-thermometer").results.budgets()
    least = min(result.U for _, _, row, result in unfloored if row.nominal != "100")

    [row] = rest.get(f"/api/v1/accredited-scopes/{edition['id']}/achieved/").json()["lines"]
    page = pages_as(manager).get(reverse("accredited-scope")).content.decode()

    assert row["results"] == row["raised"] == 2
    assert float(row["best"]["U_before_floor"]) == pytest.approx(least, rel=0.05)
    assert f"{row['best']['U_before_floor']} before the floor, 0.90 stated" in page
