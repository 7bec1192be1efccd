"""The example lab's certificates, for most kinds of instrument, and its open work."""

from dataclasses import replace

from budgets.methods.builtin import template_text
from budgets.methods.samples import sample
from budgets.models import Procedure
from budgets.procedures.services import approve_procedure, create_procedure
from budgets.runs.workflow import submit_run
from certificates.review.drafts import put_in_review
from demo.register import Customers
from demo.staff import Staff, days_ago
from equipment.checks.services import add_series, record_check
from equipment.models import Equipment

_ON_SITE = ("measuring-chain", "balance", "enclosure-survey")
# Last digits of a month's readings of the 100 g weight, in 0.1 mg above its nominal value.
_CHECKS = "1 0 1 2 1 1 0 1 2 1 1 1 0 2 1 1 2 0 1 1 1 2 1 0"


def issue_published_examples(staff: Staff, customers: Customers) -> None:
    """The two worked examples of a digital thermometer: at −20 °C twice, and at 50 °C."""
    cold = "digital-thermometer-correction"
    for tag, tolerance in (("TH-101", "1"), ("TH-102", "1.5")):
        item = staff.receive(cold, tag, customers.pharmacy, tolerance=tolerance)
        staff.certify(staff.submit(cold, item, day=days_ago(3)))
    item = staff.receive("digital-thermometer", "TH-103", customers.dairy)
    one_digit = _with_one_digit(staff)
    staff.certify(staff.submit("digital-thermometer", item, day=days_ago(3), procedure=one_digit))


def issue_each_kind(staff: Staff, customers: Customers) -> None:
    work = (
        ("TH-104", "digital-thermometer-adjusted", customers.dairy, 40),
        ("TH-105", "measuring-chain", customers.dairy, 35),
        ("TH-106", "scale-thermometer", customers.in_house, 30),
        ("IR-107", "ear-thermometer", customers.clinic, 28),
        ("BL-108", "balance", customers.in_house, 26),
        ("PI-109", "pipette", customers.clinic, 20),
        ("PI-110", "pipette-multichannel", customers.clinic, 20),
        ("FR-111", "enclosure-survey", customers.pharmacy, 14),
        ("TM-112", "timer", customers.in_house, 9),
        ("CF-113", "centrifuge", customers.clinic, 8),
        ("LE-114", "length", customers.dairy, 6),
        ("PT-141", "platinum-thermometer", customers.dairy, 4),
        ("TC-142", "thermocouple", customers.dairy, 4),
        ("HY-143", "thermo-hygrometer", customers.pharmacy, 4),
        ("PS-118", "dc-source", customers.in_house, 5),
        ("PT-130", "pressure-transmitter", customers.dairy, 4),
        ("TW-131", "torque-wrench", customers.dairy, 4),
        ("MI-132", "micrometer", customers.in_house, 4),
        ("WT-150", "weights", customers.pharmacy, 4),
    )
    for tag, key, owner, days in work:
        item = staff.receive(key, tag, owner)
        place = f"On site, at {owner}" if key in _ON_SITE else ""
        staff.certify(staff.submit(key, item, day=days_ago(days), place=place))
    _issue_limited(staff, customers)
    _check_daily(staff, Equipment.objects.get(asset_tag="BL-108"))


def leave_work_waiting(staff: Staff, customers: Customers) -> None:
    key = "digital-thermometer"
    in_review = staff.receive(key, "TH-115", customers.pharmacy)
    put_in_review(staff.technician, staff.submit(key, in_review, day=days_ago(1)))
    staff.set_up(key, staff.receive(key, "TH-116", customers.clinic))


def _issue_limited(staff: Staff, customers: Customers) -> None:
    """A meter that fails on AC current, and stays in use for the rest."""
    meter = staff.receive("multimeter", "MM-117", customers.in_house)
    run = staff.set_up("multimeter", meter, day=days_ago(5))
    facts = sample("multimeter", run.day).facts
    faulty = {point.key for point in facts.points if point.function == "AC current"}
    readings = (replace(r, value="0.962") if r.point in faulty else r for r in facts.readings)
    staff.read(run, replace(facts, readings=tuple(readings)))
    staff.certify(submit_run(staff.technician, run))


def _with_one_digit(staff: Staff) -> Procedure:
    """The lab's own copy of a template: the 50 °C example states U to one digit."""
    text = template_text("digital-thermometer")
    text = text.replace("[tests.budget]\n", "[tests.budget]\ndigits = 1\n")
    text = text.replace('by comparison"', 'by comparison, U to one digit"', 1)
    return approve_procedure(staff.manager, create_procedure(staff.manager, "CP-01", text))


def _check_daily(staff: Staff, balance: Equipment) -> None:
    series = add_series(
        staff.manager,
        balance,
        name="Daily check at 100 g",
        nominal="100.0000",
        tolerance="0.0005",
        centre="100.0001",
        s="0.00007",
    )
    digits = _CHECKS.split()
    for days, digit in zip(reversed(range(len(digits))), digits, strict=True):
        record_check(staff.technician, series, f"100.000{digit}", checked_on=days_ago(days))
