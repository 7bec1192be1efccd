from datetime import date
from io import BytesIO

import pytest
from pypdf import PdfReader

from certificates.labels.printing import STOCKS, labels_of
from equipment.customers.services import add_customer, update_customer
from equipment.history.status import change_status
from equipment.schedules.services import add_schedule
from labcal.pdf import qr_address
from tests.certificates.checks import pdf_pages
from tests.support.people import pages_as, rest_as
from tests.support.register import issue_record, make_item
from tests.support.standards import add_standard, certify


@pytest.fixture
def calibrated(manager):
    def make(tag, verdict="pass", **fields):
        item = make_item(manager, asset_tag=tag, **fields)
        add_schedule(manager, item, every=12, period="months")
        issue_record(manager, item, date(2024, 3, 1))
        item.number = issue_record(manager, item, date(2025, 3, 1), verdict).number
        return item

    return make


def test_a_label_shows_the_last_calibration_and_leads_to_the_item(calibrated, manager, settings):
    settings.SITE_URL = "https://lab.example"
    item = calibrated("T-1", name="<b>Probe</b>")
    response = pages_as(manager).get("/labels/", {"tags": " t-1 \n", "stock": "roll"})
    assert pdf_pages(response.content) == [
        f"T-1 <b>Probe</b> Calibrated 2025-03-01 No. {item.number} Due 2026-03-01 Example Lab"
    ]
    assert labels_of([item.pk])[0].qr == qr_address(f"https://lab.example/equipment/{item.pk}/")


def test_a_customers_item_shows_a_due_date_only_by_agreement(calibrated, manager):
    customer = add_customer(manager, name="Example Customer")
    item = calibrated("T-1", owner=customer)
    assert labels_of([item.pk])[0].due is None
    update_customer(manager, customer, {"wants_due_dates": True})
    assert labels_of([item.pk])[0].due == date(2026, 3, 1)


def test_an_item_that_failed_is_not_labelled_as_calibrated(calibrated, manager):
    response = rest_as(manager).get("/api/v1/labels/", {"equipment": calibrated("T-1", "fail").pk})
    [text] = pdf_pages(response.content)
    assert "Quarantined: do not use" in text
    assert "Calibrated" not in text
    assert "Due" not in text


def test_a_failure_stays_on_the_label_of_an_item_that_was_released(calibrated, manager):
    item = change_status(manager, calibrated("T-1", "fail"), "in_service", "For rough work only")
    response = rest_as(manager).get("/api/v1/labels/", {"equipment": item.pk})
    assert "Calibrated 2025-03-01: failed" in pdf_pages(response.content)[0]


def test_used_labels_are_skipped_and_the_rest_go_on_to_the_next_sheet(calibrated, manager):
    items = [calibrated("T-1").pk, calibrated("T-2").pk]
    query = {"equipment": items, "stock": "letter", "skip": 29}
    pdf = rest_as(manager).get("/api/v1/labels/", query).content
    assert [page.split()[0] for page in pdf_pages(pdf)] == ["T-1", "T-2"]
    assert PdfReader(BytesIO(pdf)).pages[0].mediabox.width == 612


def test_labels_lie_where_the_sheets_have_them():
    assert (STOCKS["a4"].corner(0), STOCKS["a4"].corner(20)) == ((7.21, 15.15), (139.29, 243.75))
    # In inches: 3/16 and 1/2, with columns 2 3/4 apart.
    assert STOCKS["letter"].corner(4) == pytest.approx((2.9375 * 25.4, 1.5 * 25.4), abs=0.001)


def test_one_query_serves_any_number_of_labels(calibrated, django_assert_num_queries):
    items = [calibrated(f"T-{number}").pk for number in range(3)]
    with django_assert_num_queries(1):
        assert len(labels_of(items)) == 3


def test_a_link_from_an_item_fills_in_its_tag(manager):
    item = make_item(manager, asset_tag="Ä-1")
    page = pages_as(manager).get("/labels/", {"equipment": [item.pk, "x", "9" * 30]}).text
    assert "\nÄ-1</textarea>" in page


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"tags": "Ä-1\nT-9"}, "No item has the asset tag T-9."),
        ({"tags": "Ä-1\n" * 301}, "give at most 300"),
        ({"tags": "Ä-1", "skip": 21}, "At most 20 can be left empty"),
    ],
)
def test_the_page_says_what_is_wrong(manager, query, message):
    make_item(manager, asset_tag="Ä-1")
    assert message in pages_as(manager).get("/labels/", {"stock": "a4", **query}).text


def test_rest_names_an_unknown_item(manager):
    errors = rest_as(manager).get("/api/v1/labels/", {"equipment": 77}).json()["errors"]
    assert errors == [{"field": "equipment", "message": "There is no item with the id 77."}]


def test_a_standard_without_a_schedule_is_due_when_its_certificate_ends(manager):
    standard = add_standard(manager)
    record = certify(manager, standard, valid_until=date(2027, 3, 1))
    assert labels_of([standard.pk])[0].due == record.valid_until
