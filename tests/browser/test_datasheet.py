"""A datasheet at the bench, and a meter's way from its maker's table to serving as a standard."""

import re

from playwright.sync_api import expect

from budgets.models import Reading
from tests.browser.test_bench_grid import PASTE, at_bench, expect_status
from tests.browser.test_calibration import file_behind, fill, follow, menu, press, submit
from tests.certificates.checks import pdf_text
from tests.support.datasheets import calibrator, meter_run
from tests.support.people import PASSWORD

METER = """\
Function\tRange\tFrequency\tResolution\tAccuracy
DC voltage\t6 V\t\t1 mV\t0.09 % + 2 digits
AC voltage\t6 V\t45 Hz to 500 Hz\t1 mV\t1 % + 3 digits
"""
SUPPLY = "Function\tRange\tResolution\tAccuracy\nDC voltage\t0 to 6 V\t10 mV\t0.5 % + 20 mV\n"


def line(page, nominal):
    return page.locator(f"tbody[data-point$=', {nominal}']")


def test_typing_pasting_and_correcting_down_the_column(browse_as, technician, manager):
    run = meter_run(technician, manager, calibrator(manager), 12)
    page = at_bench(browse_as(technician), run)
    # 0.09 % of 1.11 V and 2 digits are 3.0 mV, just: a lower reading has a smaller limit.
    expect(line(page, "1.11 V")).to_contain_text("1.108 to 1.113 V")

    page.keyboard.type("1.002\n1.014")
    expect(line(page, "1 V")).to_contain_text("Pass")
    expect(line(page, "1.01 V")).to_contain_text("Fail")
    page.keyboard.press("Alt+Enter")
    page.keyboard.type("1.012\n")
    expect(line(page, "1.01 V")).to_contain_text("mean 1.0130, s 0.0014, n 2")
    expect(line(page, "1.02 V").get_by_role("textbox")).to_be_focused()

    page.context.set_offline(True)
    line(page, "1 V").get_by_role("textbox").evaluate(PASTE, "1.002\n1.014\n10.20\n1.030\n")
    expect_status(page, "No connection: ")
    page.context.set_offline(False)
    expect(line(page, "1.03 V")).to_contain_text("Pass")
    expect(line(page, "1.02 V")).to_contain_text("Is the decimal mark misplaced?")

    line(page, "1.02 V").get_by_role("textbox").focus()
    page.keyboard.type("1.020\nt")
    expect(line(page, "1.02 V")).to_contain_text("Pass")
    expect_status(page, "All saved")
    assert [(row.index, row.value, row.reason) for row in Reading.objects.all()] == [
        (0, "1.002", ""),
        (0, "1.014", ""),
        (1, "1.012", ""),
        (0, "10.20", ""),
        (0, "1.030", ""),
        (0, "1.020", "Typing slip"),
    ]


def make_procedure(desk, technician, kind, model, table, points=""):
    desk.goto("/instrument-models/add/")
    fill(desk, maker="Example Instruments", model=model, kind=kind, every=12)
    desk.get_by_label("Ranges", exact=True).fill(table)
    if points:
        desk.get_by_label("Test points", exact=True).fill(points)
    press(desk, "Save")
    expect(desk.get_by_role("heading", level=1)).to_contain_text(model)
    model_url = desk.url
    follow(desk, "Make a procedure")
    press(desk, "Make the draft")
    follow(desk, "Approve")
    press(desk, "Approve")
    follow(desk, "Authorise a technician")
    desk.get_by_label("Technician", exact=True).select_option(technician.full_name)
    press(desk, "Authorise")
    return model_url


def start(bench, model_url, standard, **item):
    bench.goto(model_url)
    follow(bench, "Register an item")
    fill(bench, **item)
    press(bench, "Register")
    follow(bench, "Start a run")
    press(bench, "Start")
    bench.get_by_role("radio", name="Yes").check()
    fill(bench, **{"conditions.room": "23", "conditions.humidity": "45"})
    press(bench, "Save and go on")
    expect(bench.get_by_role("radio", name=standard)).to_be_checked()
    press(bench, "Use these and go on")
    expect_status(bench, "All saved")


def certified(bench, desk, tag):
    """The text of the signed certificate."""
    follow(bench, "Check and submit")
    submit(bench)
    menu(desk, "Review")
    desk.get_by_role("link", name=tag).first.click()
    desk.get_by_label("Your password").fill(PASSWORD)
    press(desk, "Sign and issue")
    expect(desk.get_by_role("heading", level=1)).to_contain_text("Issued")
    expect(desk.get_by_text("The chain is unbroken")).to_be_visible()
    return " ".join(pdf_text(file_behind(desk, "PDF")).split())


def test_an_unknown_meter_is_calibrated_and_then_checks_a_supply(
    browse_as, worker, technician, manager
):
    calibrator(manager)
    bench, desk = browse_as(technician), browse_as(manager)

    meter = make_procedure(desk, technician, "multimeter", "DM-6", METER)
    start(bench, meter, "CAL-1", asset_tag="DMM-1", use="standard", used_by="specification")
    # The proposed points: on DC the meter reads 1 mV high, and on AC 4 mV low.
    for key in bench.locator("tbody[data-point]").evaluate_all(
        "all => all.map(b => b.dataset.point)"
    ):
        nominal = float(key.split()[-2])
        bench.keyboard.type(f"{nominal + (0.001 if key.startswith('DC') else -0.004):.3f}\n")
    expect(bench.locator("tbody[data-point]").last).to_contain_text("Pass")
    text = certified(bench, desk, "DMM-1")
    assert "0.09 % + 2 digits" in text
    # On DC, u² = (0.5 mV)²/3 + (0.1 mV)²/3. The resolution dominates, so U = 1.65 × 0.294 mV.
    assert "5.4 5.40000 5.401 +1.00 0.49 1.65 ±6.86 Pass" in text

    points = "Function\tNominal\nDC voltage\t5 V\n"
    supply = make_procedure(desk, technician, "power supply", "PS-6", SUPPLY, points)
    start(bench, supply, "DMM-1", asset_tag="PS-1")
    bench.keyboard.type("5.010\n5.010\n5.010\n")
    # The DC specification is 0.09 % of 5.01 V + 2 mV = 6.509 mV. With the meter's resolution,
    # u² = 6.509²/3 + 0.5²/3, so U = 2 × 3.769 mV. Neither function's errors are applied.
    expect(line(bench, "5 V")).to_contain_text(re.compile(r"5\.0100 V\s*0\.0075 V\s*Pass"))
    text = certified(bench, desk, "PS-1")
    assert "5 5.0100 0.0075 2 4.955 5.045 Pass" in text
    assert "DMM-1" in text
