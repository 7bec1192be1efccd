from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from budgets.methods.facts import Agreement, Tolerance
from budgets.procedures.agreements import agreement_for, end_agreement, record_agreement
from budgets.runs.results import compute_result
from budgets.runs.workflow import submit_run
from equipment.customers.services import add_customer
from equipment.models import Equipment
from labcal.errors import Refusal
from labcal.lab.clock import lab_today
from tests.support.people import pages_as
from tests.support.procedures import approved_procedure
from tests.support.register import make_item
from tests.support.runs import sample_run

DAY = timedelta(days=1)


@pytest.fixture
def customer(manager):
    return add_customer(manager, name="Example Dairy")


@pytest.fixture
def agree(manager):
    def record(**fields):
        known = {"agreed_by": "Cleo Example", "agreed_on": lab_today() - DAY, "evidence": "PO 17"}
        return record_agreement(manager, known | fields)

    return record


def test_the_most_particular_limits_and_rule_hold(manager, customer, agree):
    procedure, today = approved_procedure(manager), lab_today()
    item = make_item(manager, owner=customer, unit="degC")
    assert agreement_for(procedure, item, today) is None

    agree(customer=customer, tolerance="2", unit="K", rule="guard_band", r="1.5")
    agree(customer=customer, tolerance="1", unit="g")
    own = agree(equipment=item, tolerance="0.5")
    agreed = agreement_for(procedure, item, today)
    assert agreed.agreement == Agreement(
        unit="degC", tolerance=Tolerance(absolute="0.5"), rule="guard_band", r="1.5"
    )
    assert "±2 K" not in agreed.sentence
    assert agreement_for(procedure, item, today - 2 * DAY) is None

    end_agreement(manager, own, "The contract ran out.")
    assert agreement_for(procedure, item, today).agreement.tolerance.absolute == "2"
    assert agreement_for(procedure, item, today - DAY).agreement.tolerance.absolute == "0.5"
    sold = Equipment(pk=item.pk, unit="degC", owner=add_customer(manager, name="Example Bakery"))
    assert agreement_for(procedure, sold, today - DAY) is None


def test_an_agreed_tolerance_decides_the_run(technician, manager, customer, agree):
    run = sample_run(technician, manager, "digital-thermometer-correction", False, owner=customer)
    agree(equipment=run.equipment, tolerance="1.5")
    assert compute_result(technician, submit_run(technician, run)).verdict == "pass"


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({}, "states_conformity"),
        ({"states_conformity": False, "rule": "simple"}, "states_conformity"),
        ({"tolerance": "1"}, "unit"),
        ({"tolerance": "1", "unit": "degrees of frost"}, "unit"),
        ({"tolerance_digits": "-1"}, "tolerance_digits"),
        ({"tolerance": "1", "upper": "2", "unit": "K"}, "lower"),
        ({"lower": "2", "upper": "1", "unit": "K"}, "lower"),
        ({"rule": "simple", "r": "2"}, "r"),
        ({"rule": "probability", "min_probability": "95"}, "min_probability"),
        ({"rule": "simple", "code": "CP-9"}, "code"),
        ({"rule": "simple", "customer": None}, "customer"),
    ],
)
def test_a_contradictory_agreement_is_refused(customer, agree, fields, field):
    with pytest.raises(Refusal) as refusal:
        agree(**{"customer": customer} | fields)
    assert refusal.value.field == field


def test_recording_one_from_the_items_page_with_the_customers_letter(manager, customer):
    item, pages = make_item(manager, owner=customer, unit="degC"), pages_as(manager)
    assert item.asset_tag in pages.get(f"/agreements/add/?equipment={item.pk}").text
    fields = {"equipment": item.asset_tag, "tolerance": "0,5", "states_conformity": "on"}
    fields |= {"agreed_by": "Cleo Example", "agreed_on": lab_today(), "evidence": "Letter"}
    upload = SimpleUploadedFile("letter.txt", b"Agreed.")
    page = pages.post("/agreements/add/", fields | {"upload": upload}, follow=True)
    assert "±0.5 °C" in page.text
    assert pages.get(page.request["PATH_INFO"] + "file/").content == b"Agreed."
    for query in (f"customer={customer.pk}", f"equipment={item.pk}"):
        assert "±0.5 °C" in pages.get(f"/agreements/?{query}").text
    assert "±0.5 °C" not in pages.get(f"/agreements/?equipment={item.pk + 1}").text
