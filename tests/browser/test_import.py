from playwright.sync_api import expect

REGISTER = """\
Equipment list;;
Plate;Description;Range;Interval;Last cal
T-1;Probe;-50,5 to 150 °C;12 months;03/04/2025
B-1;Balance;0 to 220 g;1 year;{}
"""


def upload(page, text):
    file = {"name": "list.csv", "mimeType": "text/csv", "buffer": text.encode("cp1252")}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Read the file").click()
    page.get_by_label("Plate", exact=True).select_option("asset_tag")
    page.get_by_role("button", name="Check again").first.click()
    page.get_by_label("Day first: 3 April 2025").check()
    page.get_by_role("button", name="Answer and check again").click()


def test_a_technician_imports_a_spreadsheet(browse_as, technician, worker):
    page = browse_as(technician)
    page.get_by_role("navigation").get_by_role("link", name="Import").click()
    page.get_by_role("link", name="Import a file").click()

    upload(page, REGISTER.format("soon"))
    expect(page.get_by_role("row", name="is not a date")).to_contain_text("4Last cal")
    page.get_by_role("link", name="upload it again").click()

    upload(page, REGISTER.format("05/06/2025"))
    expect(page.get_by_role("row", name="New T-1")).to_contain_text("−50.5 to 150 °C")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Imported: 2 new items.")).to_be_visible()

    page.get_by_role("link", name="Open the register").click()
    page.get_by_role("link", name="T-1").click()
    expect(page.get_by_role("row", name="12 months")).to_contain_text("2026-04-03")


UNTIDY = """\
No.;Plate;Make;Model;Status;Range;Acquired;Cost centre
1;T-1;Acme;Dial 4;Current;50-400 F;ND;K 4711
2;B-1;Acme;Fine 2;Archived;82 g / 220 g;2021-04-16;K 4712
"""


def test_an_untidy_register_is_imported_by_answers_alone(browse_as, technician, worker):
    page = browse_as(technician)
    page.get_by_role("navigation").get_by_role("link", name="Import").click()
    page.get_by_role("link", name="Import a file").click()
    file = {"name": "list.csv", "mimeType": "text/csv", "buffer": UNTIDY.encode()}
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Read the file").click()
    page.get_by_label("Plate, which has").check()
    page.get_by_label("Columns without a meaning").select_option("keep")
    page.get_by_role("button", name="Answer and check again").click()

    page.get_by_role("group", name="“Current” mean").get_by_label("In service").check()
    page.get_by_role("group", name="“Archived” mean").get_by_label("Retired").check()
    for answer in ("Degrees Fahrenheit", "read it as an empty cell", "Make + Model"):
        page.get_by_label(answer).check()
    page.get_by_role("button", name="Answer and check again").click()
    expect(page.get_by_role("row", name="New B-1")).to_contain_text("up to 82 g; up to 220 g")
    page.get_by_role("button", name="Import", exact=True).click()

    page.get_by_role("link", name="Open the register").click()
    page.get_by_role("link", name="T-1").click()
    expect(page.get_by_role("heading", name="T-1 Acme Dial 4")).to_be_visible()
    expect(page.get_by_label("Record", exact=True)).to_contain_text("50 to 400 °F")
    expect(page.get_by_label("Record", exact=True)).to_contain_text("Cost centreK 4711")
