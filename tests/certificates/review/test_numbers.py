from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from threading import Barrier

import pytest
from django.db import connection
from django.utils import timezone

from budgets.bench.samples import SampleLab
from certificates.design.current import current_key
from certificates.design.services import update_design
from certificates.models import Certificate
from certificates.review.approval import approve, issue
from equipment.models import CalibrationRecord
from labcal.lab.services import update_lab_profile
from labcal.models import Job
from tests.support.certificates import draft_of, review_hash
from tests.support.people import PASSWORD


def drafts(technician, manager, count):
    lab = SampleLab(technician, manager)
    return [draft_of(lab.submit("ice-point")) for _ in range(count)]


def test_a_series_restarts_with_the_labs_year_and_no_pattern_repeats_a_number(
    technician, manager, monkeypatch
):
    update_lab_profile(manager, {"time_zone": "Pacific/Auckland"})
    waiting = drafts(technician, manager, 5)

    def number(pattern, utc_hour):
        update_design(manager, {"number_pattern": pattern})
        monkeypatch.setattr(timezone, "now", lambda: datetime(2030, 12, 31, utc_hour, tzinfo=UTC))
        draft = waiting.pop()
        return issue(manager, draft, review_hash(draft)).number

    # Auckland's year ends at 11:00 UTC.
    assert number("{yy}-{number:2}", 10) == "30-01"
    assert number("{yy}-{number:2}", 11) == "31-01"
    assert number("{yy}-{number:3}", 11) == "31-002"
    assert number("{yy}-00{number}", 11) == "31-001"
    assert number("{yy}-00{number}", 11) == "31-003"


@pytest.mark.django_db(transaction=True)
def test_twenty_approvals_at_once_each_clicked_twice_leave_no_gap(
    technician, manager, settings, monkeypatch
):
    # However slow the machine, the last in line must not give up.
    settings.WRITE_PATIENCE_SECONDS = 600
    if connection.vendor == "sqlite":
        monkeypatch.setitem(connection.settings_dict["OPTIONS"], "timeout", 600)
    signatures = [(draft.pk, review_hash(draft)) for draft in drafts(technician, manager, 20)]
    start = Barrier(2 * len(signatures))
    current_key()

    def sign(signature):
        try:
            draft = Certificate.objects.get(pk=signature[0])
            start.wait()
            return approve(manager, draft, password=PASSWORD, review_sha256=signature[1]).number
        finally:
            connection.close()

    with ThreadPoolExecutor(start.parties) as pool:
        numbers = list(pool.map(sign, signatures * 2))

    assert numbers[:20] == numbers[20:]
    assert sorted(int(number[-4:]) for number in numbers[:20]) == list(range(1, 21))
    assert CalibrationRecord.objects.filter(origin="issued_here").count() == 20
    assert Job.objects.filter(subject_type="certificates.certificate").count() == 20
    assert list(
        Certificate.objects.order_by("issued_at").values_list("number", flat=True)
    ) == sorted(numbers[:20])
