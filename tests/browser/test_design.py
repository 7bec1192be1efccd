from playwright.sync_api import expect

from certificates.design.current import current_design
from tests.support.snapshots import picture


def test_the_preview_follows_the_form_before_it_is_saved(browse_as, manager):
    page = browse_as(manager)
    page.goto("/design/")
    preview = page.frame_locator(".preview iframe")
    expect(preview.locator("h1")).to_have_text("Calibration Certificate")

    page.get_by_label("Title").fill("Kalibrierschein")
    page.get_by_label("Decimal sign").select_option(",")
    logo = {"name": "logo.png", "mimeType": "image/png", "buffer": picture()}
    page.get_by_label("Logo").set_input_files(logo)
    expect(preview.locator("img.logo")).to_be_visible()
    expect(preview.locator("h1")).to_have_text("Kalibrierschein")
    expect(preview.get_by_role("cell", name="50,400")).to_be_visible()
    assert current_design().title == "Calibration Certificate"

    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_contain_text("Saved.")
    assert current_design().title == "Kalibrierschein"
    assert current_design().logo
