from datetime import timedelta

import pytest
from dateutil.relativedelta import relativedelta

from budgets.bench.samples import SampleLab
from budgets.runs.workflow import cancel_run, submit_run
from certificates.issued.public import public_certificate
from certificates.issued.services import abandon_amendment, start_amendment, withdraw
from certificates.review.approval import issue
from certificates.review.reviews import Review
from certificates.snapshot.model import Snapshot
from equipment.register.services import update_equipment
from equipment.schedules.services import add_schedule
from labcal.audit.verification import verify
from labcal.errors import Conflict, Forbidden, Refusal
from labcal.lab.clock import lab_today
from tests.support.certificates import draft_of, issue_run, review_hash, sample_certificate
from tests.support.people import pages_as
from tests.support.runs import change_reading, thermometer_cell


def public_status(certificate):
    return public_certificate(certificate.public_token).status


def test_an_amendment_is_a_new_certificate_that_says_what_changed(technician, manager):
    original = sample_certificate(technician, manager)
    frozen, run = original.snapshot, original.run

    start_amendment(manager, original, "A reading was copied wrongly.")
    for index in range(4):
        change_reading(technician, run, thermometer_cell(index=index), "51.4")
    draft = draft_of(submit_run(technician, run))
    assert public_status(original) == "valid"
    assert Review.of(draft).previous is None
    amendment = issue(manager, draft, review_hash(draft))

    original.refresh_from_db()
    printed = Snapshot.from_json(amendment.snapshot).amendment
    assert (original.number[-4:], amendment.number[-4:]) == ("0001", "0002")
    assert (printed.original, printed.reason) == (original.number, "A reading was copied wrongly.")
    assert any("“0.148 °C” to “1.148 °C”" in change for change in printed.changes)
    assert (original.status, original.snapshot) == ("superseded", frozen)
    assert (public_status(original), public_status(amendment)) == ("superseded", "valid")
    assert (original.record.status, amendment.record.replaces) == ("superseded", original.record)
    assert original.equipment.status == "quarantined"

    assert verify(print).fault_count == 0

    page = pages_as(technician).get(original.get_absolute_url()).text
    assert all(part in page for part in [f">{amendment.number}</a>", "0.148"])
    for change in (start_amendment, withdraw):
        with pytest.raises(Conflict, match=r"replaced by|already superseded"):
            change(manager, original, "Once more")


def test_an_amendment_of_nothing_is_refused_and_can_be_abandoned(technician, manager):
    original = sample_certificate(technician, manager, "length")
    with pytest.raises(Forbidden):
        start_amendment(technician, original, "Mine")
    draft = start_amendment(manager, original, "Perhaps the serial number")
    with pytest.raises(Conflict, match="already under way"):
        start_amendment(manager, original, "Again")

    with pytest.raises(Refusal, match=f"Nothing differs from certificate {original}"):
        draft_of(submit_run(technician, draft.run))
    abandon_amendment(manager, draft, "It was right after all")

    assert (draft.state, draft.run.state, public_status(original)) == (
        "abandoned",
        "issued",
        "valid",
    )
    cancelled = start_amendment(manager, original, "Perhaps the model")
    cancel_run(technician, cancelled.run, "That was right too")
    assert start_amendment(manager, original, "The maker, then") != cancelled


def test_withdrawal_takes_the_due_date_back_and_a_replacement_restores_it(technician, manager):
    lab, days = SampleLab(technician, manager), [lab_today() - timedelta(n) for n in (40, 2)]
    item = lab.item("length")
    add_schedule(technician, item, every=1, period="years")
    _, certificate = (issue_run(manager, lab.submit("length", item, day=day)) for day in days)

    def due():
        item.refresh_from_db()
        return item.due_on - relativedelta(years=1)

    assert due() == days[1]
    with pytest.raises(Refusal, match="Give a reason"):
        withdraw(manager, certificate, "")
    withdraw(manager, certificate, "It names the wrong serial number.")
    assert (due(), public_status(certificate)) == (days[0], "withdrawn")

    draft = start_amendment(manager, certificate, "Wrong serial number")
    update_equipment(technician, item, {"serial": "S-7"})
    replacement = issue_run(manager, submit_run(technician, draft.run))
    assert (due(), public_status(certificate)) == (days[1], "withdrawn")
    assert replacement.snapshot["amendment"]["changes"] == ["Item, serial number: “S-7” added."]
