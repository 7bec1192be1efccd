from playwright.sync_api import expect

from tests.support.instruments import METER_TABLE


def test_a_model_is_pasted_mended_in_its_cells_and_given_an_item(browse_as, technician):
    page = browse_as(technician)
    page.goto("/instrument-models/add/")
    page.get_by_label("Maker").fill("Example Instruments")
    page.locator("[name=model]").fill("DM-6")
    page.get_by_label("Ranges", exact=True).fill(METER_TABLE.replace("1 digit", "1 widget"))
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Row 7, Specification")).to_be_visible()

    page.get_by_label("Ranges, row 7, Accuracy").fill("0.9 % + 1 digit")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="Register an item").click()
    page.get_by_label("Asset tag").first.fill("DMM-2")
    page.get_by_role("button", name="Register").click()
    expect(page.get_by_role("cell", name="0.9 % + 1 digit")).to_be_visible()
