"""Chromium on a live server. A script error or a blocked resource fails the test."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.people import PASSWORD

NAMES = ["chromium", "chromium-browser", "google-chrome"]
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
PATIENCE_MS = 90_000


def find_chromium(playwright):
    own = playwright.chromium.executable_path
    found = filter(None, [os.environ.get("LABCAL_TEST_CHROMIUM"), *map(shutil.which, NAMES)])
    return next(found, own if Path(own).exists() else None)


@pytest.fixture(scope="session")
def browser():
    # Playwright keeps an event loop running, which Django would take for asynchronous code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        if not (chromium := find_chromium(playwright)):
            pytest.skip("Browser tests need Chromium on PATH or in LABCAL_TEST_CHROMIUM.")
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def browse_as(browser, live_server, transactional_db):
    """`browse_as(user)` gives a page that has logged in; `goto` takes a path."""
    contexts, errors = [], []

    def note_console(message):
        # Chromium also logs every 4xx answer, and tests ask for those on purpose.
        if message.type == "error" and "Failed to load resource" not in message.text:
            errors.append(message.text)

    def note_response(response):
        is_fault = response.status >= 500 and "retry-after" not in response.headers
        if is_fault or (response.status == 404 and "/static/" in response.url):
            errors.append(f"{response.status} {response.url}")

    def open_page(user, **options):
        contexts.append(browser.new_context(base_url=live_server.url, **options))
        page = contexts[-1].new_page()
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", note_console)
        page.on("response", note_response)
        log_in(page, user.username, PASSWORD)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert errors == []


def log_in(page, username, password):
    page.goto("/login/")
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Log in").click()
    expect(page.get_by_role("button", name="Log out")).to_be_visible()
