"""Typing, pasting and correcting, and losing nothing when things go wrong."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from budgets.methods.cells import CellValue
from budgets.models import Reading
from budgets.readings.services import save_readings
from budgets.runs.workflow import recall_run, submit_run
from tests.support.browser import log_in
from tests.support.people import PASSWORD
from tests.support.runs import empty_run, read_sample, thermometer_cell

SAVES = "**/api/v1/runs/*/readings/"
PASTE = """(input, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  input.focus();
  input.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


@pytest.fixture
def run(transactional_db, technician, manager):
    return empty_run(technician, manager)


def at_bench(page, run):
    page.goto(f"/runs/{run.pk}/bench/")
    expect(page.locator("#saving")).not_to_be_empty()
    return page


def cell(page, name, point=50):
    return page.get_by_label(f"Error of indication, {point} °C, {name}", exact=True)


def type_in(page, name, keys):
    cell(page, name).focus()
    page.keyboard.type(keys)


def expect_status(page, words):
    expect(page.locator("#saving")).to_contain_text(words)


def stored():
    rows = Reading.objects.order_by("pk")
    return [(r.series, r.index, "excluded" if r.excluded else r.value, r.reason) for r in rows]


def test_figures_outliers_corrections_and_pasting(browse_as, technician, run):
    page = at_bench(browse_as(technician), run)
    point = page.locator("tbody[data-point='50']")

    type_in(page, "Reference 1", "50,25\n504\n")
    expect(point).to_contain_text("504 in row 1: Is the decimal mark misplaced?")
    type_in(page, "Thermometer 1", "50.4\n")
    expect(page.get_by_role("dialog")).to_contain_text("Why change 504 to 50.4?")
    page.keyboard.type("50.4\n")  # Typing on without looking up gives no reason.
    page.keyboard.type("t50.4\n50.25\n50.26\n50.4\n50.4\n50.25")
    expect(point).to_contain_text("Error 0.148 °C U 0.090 °C Pass")
    expect(point.locator("[data-statistic=mean]")).to_contain_text("50.253")
    expect(point).not_to_contain_text("decimal mark")
    assert Reading.objects.filter(series="ref", index=3).count() == 0

    page.keyboard.type("\n" * 5)  # Past the third series, which is recommended but not required.
    expect(cell(page, "Reference 1", 100)).to_be_focused()
    type_in(page, "Reference 2", "5o.25\n")
    expect_status(page, "1 reading not saved")
    page.keyboard.press("Escape")
    page.keyboard.type("50.99\n")
    page.keyboard.press("Escape")
    expect(cell(page, "Reference 2")).to_have_value("50.25")
    page.keyboard.press("Delete")
    page.keyboard.type("\noDoor opened\n")
    expect_status(page, "All saved")
    assert stored()[1:3] == [("ind", 0, "504", ""), ("ind", 0, "50.4", "Typing slip")]
    assert stored()[-1] == ("ref", 1, "excluded", "Door opened")

    before = len(stored())
    cell(page, "Reference 1", 0).evaluate(PASTE, "Ref\tItem\n0,02\t0,1\n")
    expect(page.locator("#note")).to_contain_text("Nothing was pasted: “Ref” in row 1")
    cell(page, "Reference 1", 0).evaluate(PASTE, "0,020\t−0,1\r\n" * 7)
    expect(cell(page, "Thermometer 7", 0)).to_have_value("-0.1")
    expect_status(page, "All saved")
    assert stored()[before:][-2:] == [("ref", 6, "0.020", ""), ("ind", 6, "-0.1", "")]
    assert len(stored()) == before + 14
    expect(cell(at_bench(page, run), "Reference 7", 0)).to_have_value("0.020")


def test_a_reading_is_sent_again_once_the_database_is_no_longer_busy(browse_as, technician, run):
    page = at_bench(browse_as(technician), run)
    page.route(SAVES, lambda route: route.fulfill(status=503, headers={"Retry-After": "1"}))
    type_in(page, "Reference 1", "50.24\n")
    expect_status(page, "LabCal is busy: 1 reading kept in this browser")

    page.unroute(SAVES)

    expect_status(page, "All saved")
    assert stored() == [("ref", 0, "50.24", "")]


def test_a_dropped_connection_loses_nothing(browse_as, technician, run):
    page = at_bench(browse_as(technician), run)
    page.on("dialog", lambda leaving: leaving.accept())

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route(SAVES, lose_the_answer)
    type_in(page, "Reference 1", "50.24\n")
    expect_status(page, "No connection: 1 reading kept in this browser")
    assert stored() == [("ref", 0, "50.24", "")]
    page.route(SAVES, lambda route: route.abort())
    type_in(page, "Reference 1", "50.25\nm50.4\n50.")
    at_bench(page, run)
    expect(cell(page, "Thermometer 1")).to_have_value("50.4")
    expect(cell(page, "Thermometer 2")).to_have_value("50.")
    page.goto(run.get_absolute_url())
    expect(page.get_by_text("holds readings of this sitting that are not saved")).to_be_visible()

    page.unroute_all(behavior="ignoreErrors")
    type_in(at_bench(page, run), "Thermometer 2", "50.5\n")
    expect_status(page, "All saved")
    page.context.set_offline(True)
    page.keyboard.type("50.26\n")
    expect_status(page, "No connection")
    page.context.set_offline(False)
    expect_status(page, "All saved")
    assert sorted(stored()) == [
        *(("ind", 0, "50.4", ""), ("ind", 1, "50.5", "")),
        *(("ref", 0, "50.24", ""), ("ref", 0, "50.25", "Misread"), ("ref", 1, "50.26", "")),
    ]


def test_a_reading_is_corrected_while_it_is_being_saved(browse_as, technician, run):
    page, slow = at_bench(browse_as(technician), run), []
    page.route(SAVES, lambda route: slow.append(route), times=1)
    type_in(page, "Reference 1", "50.24\n")
    type_in(page, "Reference 1", "50.25\n")
    with page.expect_response(SAVES):
        slow[0].continue_()
    expect_status(page, "1 reading not saved")  # The correction, which waits for its reason.
    page.keyboard.type("m")
    expect(cell(page, "Reference 1").locator("..")).to_have_attribute("data-state", "corrected")
    assert stored() == [("ref", 0, "50.24", ""), ("ref", 0, "50.25", "Misread")]


def test_readings_wait_for_the_same_person_to_log_in_again(browse_as, technician, manager, run):
    page = at_bench(browse_as(technician), run)
    Session.objects.all().delete()
    type_in(page, "Reference 1", "50.25\n")
    expect_status(page, "Your login has ended: 1 reading kept in this browser")

    tab = page.context.new_page()
    log_in(tab, manager.username, PASSWORD)
    with page.expect_response(lambda answer: "/state/" in answer.url and answer.ok):
        page.keyboard.type("50.4\n")
    expect_status(page, "Your login has ended: 2 readings")
    assert stored() == []

    tab.get_by_role("button", name="Log out").click()
    log_in(tab, technician.username, PASSWORD)
    page.evaluate("dispatchEvent(new Event('focus'))")
    expect_status(page, "All saved")
    assert [row.entered_by for row in Reading.objects.all()] == [technician, technician]


def test_nothing_is_overwritten_silently(browse_as, technician, manager, run):
    page = at_bench(
        browse_as(technician, has_touch=True, viewport={"width": 820, "height": 1180}), run
    )
    tab = at_bench(page.context.new_page(), run)
    cell(page, "Reference 1", 0).tap()
    page.keyboard.type("0.02")
    page.get_by_role("button", name="Change the sign").tap()
    page.get_by_role("button", name="Next").tap()
    expect(cell(page, "Thermometer 1", 0)).to_be_focused()
    expect(cell(tab, "Reference 1", 0).locator("..")).to_have_attribute("data-state", "saved")
    expect(cell(tab, "Reference 1", 0)).to_have_value("-0.02")
    tab.close()

    page.route("**/state/", lambda route: route.abort())  # It must not hear of these in time.
    save_readings(manager, run, [CellValue(thermometer_cell(index=i), "50.9") for i in (0, 1)])
    type_in(page, "Thermometer 1", "50.4\n50.5\n50.25\n")
    page.unroute_all(behavior="ignoreErrors")
    expect_status(page, "2 readings not saved")
    expect(page.locator("#held")).to_contain_text("Max Example entered 50.9. Your 50.4 is not")
    page.get_by_role("button", name="Keep what is saved").last.tap()
    page.get_by_role("button", name="Use mine").tap()
    page.get_by_role("button", name="Wrong cell").tap()
    expect_status(page, "All saved")
    expect(cell(page, "Thermometer 2")).to_have_value("50.9")
    assert stored()[-2:] == [("ref", 1, "50.25", ""), ("ind", 0, "50.4", "Wrong cell")]


def test_a_reading_for_a_run_submitted_meanwhile_is_held(browse_as, technician, run):
    page = at_bench(browse_as(technician), run)
    read_sample(technician, run)
    submit_run(technician, run)
    type_in(page, "Reference 5", "50.27\n")
    expect(page.locator("#held")).to_contain_text("has been submitted for review. Recall it")

    recall_run(technician, run)
    page.get_by_role("button", name="Try again").click()
    expect_status(page, "All saved")
    assert stored()[-1] == ("ref", 4, "50.27", "")
