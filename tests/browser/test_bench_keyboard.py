"""Whole calibrations without a mouse."""

from playwright.sync_api import expect

from budgets.methods import calculate, plan
from budgets.methods.samples import sample
from budgets.models import Run
from budgets.runs.inputs import Inputs
from tests.support.runs import empty_run

FOCUSED = """(words) => {
  const focused = document.activeElement;
  return (focused.labels?.[0] ?? focused).innerText.trim().startsWith(words);
}"""


def tab_to(page, words):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.evaluate(FOCUSED, words):
            return
    raise AssertionError(f"Tab never reaches “{words}”.")


def enter_and_wait(page, address):
    page.keyboard.press("Enter")
    page.wait_for_url(address)


def calibrate(page, technician, manager, key, in_reading_order):
    """From the asset tag to the submitted run, whose figures must be the sample's."""
    known = empty_run(technician, manager, key)
    facts = sample(key, known.day).facts
    planned = plan(known.procedure.method, facts)

    page.goto("/runs/start/")
    expect(page.get_by_label("Item", exact=True)).to_be_focused()
    page.keyboard.type(known.equipment.asset_tag)
    enter_and_wait(page, "**/?equipment=*")
    enter_and_wait(page, "**/setup/")
    for _ in planned.inspection:
        page.keyboard.press("Space")
        page.keyboard.press("Tab")
    for entry in planned.conditions:
        tab_to(page, entry.label)
        page.keyboard.type(facts.conditions[entry.name])
    for test in planned.tests:
        tab_to(page, f"{test.label}:")
        page.keyboard.press("Control+A")
        page.keyboard.type("\n".join(point.nominal for point in test.points))
    tab_to(page, "Save and go on")
    enter_and_wait(page, "**/standards/")
    enter_and_wait(page, "**/bench/")

    expect(page.locator(".cell").first).to_be_focused()
    places = [(point.test, point.key) for point in facts.points]
    for reading in sorted(
        facts.readings, key=lambda r: (places.index((r.test, r.point)), in_reading_order(r))
    ):
        page.keyboard.insert_text(reading.value.replace(".", ","))
        page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Check and submit")).to_be_focused()
    run = Run.objects.latest("pk")
    enter_and_wait(page, f"**/runs/{run.pk}/")
    expect(page.get_by_role("button", name="Submit for review")).to_be_enabled()
    tab_to(page, "Submit for review")
    page.keyboard.press("Enter")
    expect(page.get_by_text("The run is submitted.")).to_be_visible()

    run.refresh_from_db()
    inputs = Inputs(run)
    assert set(inputs.facts.readings) == set(facts.readings)
    assert calculate(inputs.method, inputs.facts) == calculate(inputs.method, facts)


def test_a_balance(browse_as, technician, manager):
    turn = ["zero", "load", "z1", "m1", "m2", "z2"]
    positions = ["centre", "front", "rear", "left", "right"]

    def in_reading_order(reading):
        if reading.test != "off_centre":
            return reading.index, turn.index(reading.series)
        position, _, zero = reading.series.partition("_")
        return positions.index(position), 3 * reading.index if zero else 1 + reading.index

    calibrate(browse_as(technician), technician, manager, "balance", in_reading_order)


def test_a_multichannel_pipette(browse_as, technician, manager):
    page = browse_as(technician)
    calibrate(page, technician, manager, "pipette-multichannel", lambda r: (r.channel, r.index))
