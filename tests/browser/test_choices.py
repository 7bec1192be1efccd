import pytest
from playwright.sync_api import expect

from budgets.models import Reading
from tests.support.runs import empty_run


@pytest.fixture
def run(transactional_db, technician, manager):
    return empty_run(technician, manager, "go-no-go-gauge")


def test_a_choice_is_tapped_or_typed_by_its_first_letters(browse_as, technician, run):
    page = browse_as(technician)
    page.goto(f"/runs/{run.pk}/bench/")
    expect(page.locator("#saving")).not_to_be_empty()
    page.get_by_role("button", name="Light marks").first.click()
    page.keyboard.type("x\n")
    expect(page.get_by_text("“x” is not one of the choices")).to_be_visible()
    page.keyboard.type("b\n")
    expect(page.locator('td[data-state="saved"]')).to_have_count(2)
    expect(page.locator('tbody[data-point="No-go 2"] .badge')).to_have_text("Fail")
    assert [row.value for row in Reading.objects.all()] == ["Light marks", "Burred"]
