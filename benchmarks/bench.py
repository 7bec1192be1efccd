"""How the bench's processor time grows with a run. docs/performance.md says how to run it."""

import statistics
import time
from dataclasses import replace

from playwright.sync_api import expect

from benchmarks.lab.figures import print_table
from budgets.methods.cells import Cell, CellValue
from budgets.readings.services import save_readings
from budgets.runs.points import Point, set_points
from tests.support.datasheets import calibrator, meter_run
from tests.support.people import pages_as
from tests.support.runs import empty_run

pytest_plugins = ["tests.conftest"]

REPEATS = 2
TYPED = 5


def whole_run_ms(technician, run):
    """The least of a few requests for all of a run's provisional figures."""
    pages, times = pages_as(technician), []
    for _ in range(REPEATS):
        started = time.process_time()
        answer = pages.post(f"/runs/{run.pk}/bench/figures/", {"readings": []}, "application/json")
        times.append(time.process_time() - started)
        assert all(point["badge"] for point in answer.json()["points"])
    return 1000 * min(times)


def thermometer(technician, manager, points, channels):
    names = [str(n + 1) for n in range(channels)] if channels > 1 else []
    run = empty_run(technician, manager, channels=names)
    set_points(technician, run, [Point("comparison", f"{10 + n / 10:g}") for n in range(points)])
    entries = [
        CellValue(Cell("comparison", point.key, series, index, channel), point.nominal)
        for point in run.chosen_points
        for series, own in (("ref", [""]), ("ind", names or [""]))
        for channel in own
        for index in range(4)
    ]
    save_readings(technician, run, entries)
    return run


def read(technician, run, points):
    cell = Cell("indication", "", "reading", 0)
    save_readings(
        technician, run, [CellValue(replace(cell, point=p.key), p.nominal) for p in points]
    )
    return run


def test_provisional_figures(db, technician, manager):
    standard = calibrator(manager)

    def meter(count):
        run = meter_run(technician, manager, standard, count)
        return read(technician, run, run.chosen_points)

    cases = {
        "Thermometer, 50 to 500 points": [
            thermometer(technician, manager, n, 1) for n in (50, 500)
        ],
        "Thermometer, 20 to 200 channels": [
            thermometer(technician, manager, 3, n) for n in (20, 200)
        ],
        "Datasheet, 50 to 500 points": [meter(n) for n in (50, 500)],
    }
    times = {name: [whole_run_ms(technician, run) for run in runs] for name, runs in cases.items()}
    rows = [(name, round(a), round(b), f"{b / a:.1f}") for name, (a, b) in times.items()]
    print_table("Provisional figures", ("Run", "Small, ms", "Large, ms", "Ratio"), rows)


def typing_ms(page, run):
    """The medians of the server's time and the page's, from the first key to the saved verdict."""
    page.goto(f"/runs/{run.pk}/bench/")
    expect(page.locator("[data-figure=passes]:empty")).to_have_count(0)
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")

    def clocks():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return time.process_time(), next(m["value"] for m in metrics if m["name"] == "ThreadTime")

    spent = []
    for point in run.chosen_points[-TYPED:]:
        block = page.query_selector(f"tbody[data-point='{point.key}']")
        before = clocks()
        page.keyboard.type(f"{point.nominal}1\n")
        block.wait_for_selector("[data-state=saved]")
        block.wait_for_selector(".badge")
        spent.append([1000 * (b - a) for a, b in zip(before, clocks(), strict=True)])
    return [statistics.median(column) for column in zip(*spent, strict=True)]


def test_typing(browse_as, technician, manager):
    standard, page, times = calibrator(manager), browse_as(technician), []
    for count in (TYPED, 300):
        run = meter_run(technician, manager, standard, count)
        times.append(typing_ms(page, read(technician, run, run.chosen_points[:-TYPED])))
    short, long = ([*each, sum(each)] for each in times)
    parts = zip(("Server", "Page", "Both"), short, long, strict=True)
    rows = [(name, round(a), round(b), f"{b / a:.1f}") for name, a, b in parts]
    print_table("Typing one reading", ("", "5 points, ms", "300 points, ms", "Ratio"), rows)
