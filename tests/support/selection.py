"""Which tests are worth running on both databases, and which files start first."""

import pytest

# Started first, so that no worker is left alone with one of them at the end.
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
        if uses_the_database(test) and ONCE_IS_ENOUGH.isdisjoint(test.fixturenames):
            test.add_marker("each_database")
    yield
    if hasattr(config, "workerinput"):
        items.sort(key=starting_rank)
