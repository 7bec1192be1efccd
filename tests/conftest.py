import os

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations

from labcal.errors import Refusal
from labcal.pdf import require_pango

pytest_plugins = [
    "tests.support.people",
    "tests.support.processes",
    "tests.support.browser",
    "tests.support.selection",
]


def pytest_configure(config):
    try:
        require_pango()
    except Refusal as refusal:
        raise pytest.UsageError(refusal.message) from refusal


@pytest.fixture(autouse=True, scope="session")
def _flush_past_the_triggers():
    """Let a transactional test empty its tables. Django's signal puts the triggers back."""
    from labcal.audit.triggers import remove_triggers

    flush = BaseDatabaseOperations.execute_sql_flush

    def flush_unguarded(operations, statements):
        remove_triggers()
        flush(operations, statements)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(BaseDatabaseOperations, "execute_sql_flush", flush_unguarded)
        yield


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("LABCAL_TEST_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"No test may be skipped in this run. {report.longrepr[-1]}"
    return report
