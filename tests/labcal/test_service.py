from contextlib import contextmanager

import pytest
from django.db import connection

from certificates.models import Certificate
from labcal.audit import trail
from labcal.models import AuditEvent
from labcal.service import CannotWrite, writing
from tests.support.certificates import review_hash, sample_draft
from tests.support.people import PASSWORD, pages_as, rest_as
from tests.support.threads import at_once

FILL_POSTGRESQL = """
    CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN RAISE disk_full; END';
    CREATE TRIGGER no_space BEFORE INSERT ON labcal_auditevent
        FOR EACH ROW WHEN (NEW.action IN ('certificate.issued', 'lab.changed'))
        EXECUTE FUNCTION no_space()
"""


@contextmanager
def full_database():
    """SQLite really cannot grow. PostgreSQL, which is shared, only reports that it cannot."""
    fill, free = {
        "sqlite": ("PRAGMA max_page_count = 1", "PRAGMA max_page_count = 1000000000"),
        "postgresql": (FILL_POSTGRESQL, "DROP FUNCTION no_space CASCADE"),
    }[connection.vendor]
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("VACUUM")
        cursor.execute(fill)
        try:
            yield
        finally:
            cursor.execute(free)


@pytest.mark.parametrize("headers", [{}, {"Idempotency-Key": "signature-1"}])
def test_an_approval_that_finds_no_space_issues_nothing_and_skips_no_number(
    transactional_db, technician, manager, headers
):
    draft, rest = sample_draft(technician, manager), rest_as(manager)
    signature = {"password": PASSWORD, "review_sha256": review_hash(draft)}

    def approve():
        return rest.post(f"/api/v1/certificates/{draft.pk}/approve/", signature, headers=headers)

    with full_database():
        refused = approve()

    assert refused.status_code == 507
    assert "which may be full" in refused.text
    assert (Certificate.objects.get().status, draft.equipment.records.count()) == ("in_review", 0)
    assert approve().json()["number"].endswith("0001")


def test_a_form_that_finds_no_space_keeps_its_input(transactional_db, admin):
    pages, address = pages_as(admin), "校" * 1000
    typed = {"name": "Renamed", "address": address, "time_zone": "UTC", "revision": 1}

    with full_database():
        answer = pages.post("/lab/", typed)

    assert "which may be full" in answer.text
    assert address in answer.text


def test_a_fault_that_is_not_the_disks_is_not_called_so(admin):
    with pytest.raises(Exception, match="nowhere") as raised, writing():
        connection.cursor().execute("SELECT * FROM nowhere")
    assert not isinstance(raised.value, CannotWrite)


def test_twenty_writers_take_turns(transactional_db, admin):
    def write(_):
        for _ in range(5):
            with writing():
                trail.note(admin, "user.logged_in", admin)

    at_once(write, range(20))

    events = list(AuditEvent.objects.order_by("sequence"))
    assert len(events) == 102
    assert [e.previous_hash for e in events[1:]] == [e.hash for e in events[:-1]]
