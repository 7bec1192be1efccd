"""The example lab's customers, its standards, and items that wait for their turn."""

from dataclasses import dataclass

from budgets.methods.samples.standards import standards_on
from demo.staff import Staff, days_ago
from equipment.customers.services import add_customer
from equipment.models import Customer
from equipment.register.services import register_equipment
from equipment.schedules.services import add_schedule

# Asset tag, sample that it resembles, location, and days since its yearly calibration.
_DUE = (
    ("TH-201", "digital-thermometer", "Goods inward", 410),
    ("PI-202", "pipette", "Bench 4", 384),
    ("TM-203", "timer", "Bench 2", 371),
    ("CF-204", "centrifuge", "Cold room", 358),
    ("PI-205", "pipette-fixed", "Bench 4", 349),
    ("TH-206", "scale-thermometer", "Store", 340),
    ("TH-207", "digital-thermometer", "Dispatch", 150),
)


@dataclass(frozen=True)
class Customers:
    pharmacy: Customer
    dairy: Customer
    clinic: Customer
    in_house: Customer


def add_customers(staff: Staff) -> Customers:
    def add(name: str, street: str, **fields: object) -> Customer:
        address = f"{street}\n00000 Sampletown"
        return add_customer(staff.technician, name=name, address=address, **fields)

    return Customers(
        pharmacy=add("Example Pharmacy", "2 Invented Road", contact="Pat Example"),
        dairy=add("Make-Believe Dairy", "3 Pretend Lane", contact="Dana Sample"),
        clinic=add("Fictional Clinic", "4 Notional Square", wants_due_dates=True),
        in_house=add(
            "Example Chemistry Department",
            "1 Fictional Way",
            is_in_house=True,
            wants_due_dates=True,
        ),
    )


def add_standards(staff: Staff) -> None:
    for standard in standards_on(days_ago(0)).values():
        staff.standard(standard)
    spare = register_equipment(
        staff.technician,
        asset_tag="SW-02",
        name="Spare stopwatch",
        use="standard",
        unit="s",
        location="Store",
    )
    add_schedule(staff.technician, spare, every=12, last_done_on=days_ago(325))


def add_items_due(staff: Staff, customers: Customers) -> None:
    for tag, key, location, days in _DUE:
        item = staff.item(key, asset_tag=tag, owner=customers.in_house, location=location)
        add_schedule(staff.technician, item, every=12, last_done_on=days_ago(days))
