"""Which tests are worth running on both databases, and which files start first."""

import pytest

# Started first, so that no worker is left alone with one of them at the end. They are left out of
# the coverage, which slows them and would count lines that a journey only passes through.
SLOW = (
    "tests/test_demo.py",
    "tests/labcal/rest/test_schema.py",
    "tests/labcal/rest/test_generated_client.py",
    "tests/labcal/backups/",
    "tests/deployment/",
    "tests/browser/",
    "tests/labcal/web/test_access.py",
    "tests/labcal/processes/",
    "tests/labcal/test_search_indexes.py",
    "tests/upgrade/",
    "tests/test_histories.py",
    "tests/budgets/runs/test_samples.py",
    "tests/budgets/runs/test_stored_matches_pure.py",
)
# Locks, triggers, bulk writes, searches and every page's queries: where the two databases differ.
ON_EACH_DATABASE = (
    "tests/labcal/",
    "tests/equipment/imports/",
    "tests/equipment/register/",
    "tests/equipment/schedules/",
    "tests/budgets/readings/test_services.py",
    "tests/budgets/runs/test_api.py",
    "tests/certificates/review/test_numbers.py",
    "tests/certificates/review/test_approval.py",
    "tests/certificates/impact/test_services.py",
    "tests/dashboard/",
    "tests/deployment/",
    "tests/test_query_counts.py",
    "tests/test_situations.py",
)
# These name their own server, or test a client of pages and routes that other tests request too.
ONCE_IS_ENOUGH = {"postgres_url", "browser", "generated"}


def uses_the_database(test):
    return "django_db_setup" in test.fixturenames or bool(test.get_closest_marker("django_db"))


def starting_rank(test):
    ranks = (rank for rank, path in enumerate(SLOW) if test.nodeid.startswith(path))
    return next(ranks, len(SLOW))


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for test in items:
        may_differ = test.nodeid.startswith(ON_EACH_DATABASE) and uses_the_database(test)
        if may_differ and ONCE_IS_ENOUGH.isdisjoint(test.fixturenames):
            test.add_marker("each_database")
        if test.nodeid.startswith(SLOW) and config.getoption("--cov", None):
            test.add_marker("no_cover")
    yield
    if hasattr(config, "workerinput"):
        items.sort(key=starting_rank)
