"""What release 1 left is tested in tests/upgrade."""

from certificates.upgrade.services import current_suspects, request_upgrade_check, run_upgrade_check
from labcal.jobs.services import latest_job
from tests.support.certificates import sample_certificate


def test_the_work_of_this_release_is_not_examined(technician, manager, auditor):
    sample_certificate(technician, manager, "balance", tolerance="")
    check = request_upgrade_check(auditor)

    run_upgrade_check(latest_job(check))

    check.refresh_from_db()
    assert check.finished_at
    assert check.examined == 0
    assert list(current_suspects()) == []


def test_a_second_click_starts_no_second_check(auditor):
    assert request_upgrade_check(auditor) == request_upgrade_check(auditor)
