"""The main job, from an empty register to an auditor's reading of the issued certificate."""

import re
from datetime import timedelta

from dateutil.relativedelta import relativedelta
from playwright.sync_api import expect

from budgets.bench.samples import SampleLab
from budgets.methods.samples.standards import standards_on
from certificates.verification.report import verify
from labcal.lab.clock import lab_today
from tests.certificates.checks import pdf_text
from tests.support.people import PASSWORD
from tests.support.procedures import approved_procedure

# In the order of reading: reference, thermometer, thermometer, reference, and again.
READINGS = {
    "0": "-0.08 0.1 0.1 -0.08 -0.08 0.1 0.1 -0.08",
    "50": "50.25 50.5 50.5 50.26 50.26 50.5 50.5 50.25",
    "100": "99.80 100.1 100.1 99.80 99.80 100.1 100.1 99.80",
}
# At 50 °C the reference's mean is 50.255 and its correction +0.10, so the error is 0.145.
# u² = 0.1²/12 + 0.00577²/4 + (0.037/2)² + 0.03²/3 + 0.01²/12 + 0.04²/3 + 0.03²/3, from the
# resolution, the reference's readings, certificate, drift and resolution, and the bath's
# uniformity and stability. So u = 0.0482.
ROW_AT_50 = re.compile(r"50\.355\s*50\.500\s*\+?0\.145\s*0\.096")


def menu(page, entry):
    page.get_by_role("navigation", name="Main").get_by_role("link", name=entry, exact=True).click()


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).first.click()


def press(page, name):
    page.get_by_role("button", name=name).click()


def fill(page, **values):
    for name, value in values.items():
        field = page.get_by_role("main").locator(f'[name="{name}"]')
        is_choice = field.evaluate("element => element.tagName") == "SELECT"
        (field.select_option if is_choice else field.fill)(str(value))


def register(page, **values):
    menu(page, "Equipment")
    follow(page, "Register equipment")
    fill(page, unit="°C", **values)
    press(page, "Register")
    expect(page.get_by_role("heading", level=1)).to_contain_text(values["asset_tag"])
    return page.url


def add_past_certificates(page, manager_page, standard_url):
    for number, age, correction in [("EX-1", 465, "0.07"), ("EX-2", 100, "0.10")]:
        page.goto(standard_url)
        follow(page, "History and drift")
        follow(page, "Add an outside certificate")
        fill(
            page,
            number=number,
            laboratory="Example Metrology Ltd",
            accreditation="Example Accreditation 0001",
            calibrated_on=lab_today() - timedelta(age),
            table=f"Reading\tCorrection\tU\n-10\t{correction}\t0.037\n110\t{correction}\t0.037",
        )
        press(page, "Save")
        expect(page.get_by_role("heading", level=1)).to_contain_text("Awaiting acceptance")
        manager_page.goto(page.url)
        if number == "EX-1":
            follow(manager_page, "Accept")
            fill(manager_page, every=12)
        press(manager_page, "Accept")
        expect(manager_page.get_by_role("heading", level=1)).to_contain_text("Accepted")


def measure(page):
    follow(page, "Start a run")
    press(page, "Start")
    expect(page.get_by_role("button", name="Save and go on")).to_be_visible()
    for answer in page.get_by_role("radio", name="Yes").all():
        answer.check()
    fill(page, **{"conditions.room": "22,4", "conditions.ramp": "0.02"}, item_condition="Good")
    press(page, "Save and go on")
    page.get_by_role("group", name="Reference thermometer").get_by_label("REF-1").check()
    press(page, "Use these and go on")
    expect(page.get_by_text("All saved")).to_be_visible()  # The grid's script has started.
    for point, values in READINGS.items():
        page.get_by_label(re.compile(rf", {point} °C, Reference 1$")).click()
        for value in values.split():
            page.keyboard.type(value)
            page.keyboard.press("Enter")
    follow(page, "Check and submit")


def submit(page):
    expect(page.get_by_role("main")).to_contain_text("Submit for review")
    press(page, "Submit for review")
    # Nothing reloads the page but its own report of the worker's progress.
    expect(page.get_by_role("link", name="Draft certificate")).to_be_visible()


def file_behind(page, link):
    return page.request.get(
        page.get_by_role("link", name=link, exact=True).get_attribute("href")
    ).body()


def test_from_a_thermometers_readings_to_an_issued_certificate(
    browse_as, worker, technician, manager, auditor
):
    today = lab_today()
    approved_procedure(manager, "digital-thermometer", technician)
    for tag in ("BA-02", "RG-01", "SW-01"):
        SampleLab(technician, manager).standard(standards_on(today)[tag])
    bench, desk = browse_as(technician), browse_as(manager)

    standard = register(bench, asset_tag="REF-1", name="Pt100", use="standard", resolution="0.01")
    add_past_certificates(bench, desk, standard)
    item = register(
        bench,
        asset_tag="DT-1",
        name="Probe thermometer",
        kind="digital thermometer",
        range_min=0,
        range_max=100,
        resolution="0.1",
        tolerance=1,
        every=12,
    )
    measure(bench)
    submit(bench)

    menu(desk, "Review")
    follow(desk, "DT-1 Probe thermometer")
    desk.get_by_label("Comment for the technician").fill("Confirm the immersion depth.")
    press(desk, "Return to the bench")
    expect(desk.get_by_text("Nothing waits for review")).to_be_visible()
    bench.reload()
    expect(bench.get_by_text("Confirm the immersion depth.")).to_be_visible()
    submit(bench)

    menu(desk, "Review")
    follow(desk, "DT-1 Probe thermometer")
    expect(desk.get_by_role("row", name=ROW_AT_50)).to_contain_text("Pass")
    desk.locator("summary", has_text="50 °C").click()
    expect(desk.get_by_role("row", name="Drift of the reference")).to_contain_text("0.0173")
    assert ROW_AT_50.search(pdf_text(file_behind(desk, "Draft PDF")))
    desk.get_by_label("Your password").fill(PASSWORD)
    press(desk, "Sign and issue")

    number = f"C-{today.year}-0001"
    expect(desk.get_by_role("heading", level=1)).to_have_text(f"Certificate {number} Issued")
    pdf = file_behind(desk, "PDF")
    text = pdf_text(pdf)
    assert verify(pdf).intact
    assert ROW_AT_50.search(text)
    for part in (number, "Max Example", "EX-2", "Three-zone rule", "±1 °C"):
        assert part in text
    bench.goto(item)
    expect(bench.get_by_role("main")).to_contain_text(str(today + relativedelta(years=1)))
    follow(bench, "History and drift")
    expect(bench.get_by_role("main").get_by_role("row", name=number).first).to_contain_text("Pass")

    audit = browse_as(auditor)
    menu(audit, "Certificates")
    follow(audit, number)
    expect(audit.get_by_role("row", name="Returned the run")).to_contain_text("Max Example")
    follow(audit, "EX-2")
    expect(audit.get_by_role("main")).to_contain_text("Example Accreditation 0001")
    audit.go_back()
    follow(audit, "Audit trail")
    expect(audit.get_by_role("row", name="Certificate issued")).to_contain_text("Max Example")
