"""Opening the example lab: its people, and on the first start all its data."""

import secrets

from certificates.design.services import update_design
from demo import calibrations, register, traceability
from demo.staff import Staff
from labcal.accounts.services import create_first_administrator, create_user, set_password
from labcal.errors import Refusal
from labcal.lab.services import update_lab_profile
from labcal.models import LabProfile, User
from labcal.roles import Role
from labcal.service import writing

PEOPLE = {
    "technician": ("Tess Example", Role.TECHNICIAN),
    "manager": ("Max Sample", Role.MANAGER),
    "auditor": ("Audrey Specimen", Role.AUDITOR),
}
PROFILE = {
    "name": "Example Calibration Laboratory",
    "address": "1 Fictional Way\n00000 Sampletown",
    "email": "lab@calibration.example",
    "is_demo": True,
}


def open_demo() -> dict[str, str]:
    """Give each user a new password, and return those by username."""
    passwords = {username: secrets.token_hex(8) for username in (*PEOPLE, "admin")}
    # One transaction, so that an interrupted first start leaves nothing half made.
    with writing():
        if not User.objects.exists():
            _fill(_hire(passwords))
        elif LabProfile.current().is_demo:
            for user in User.objects.filter(username__in=passwords):
                set_password(None, user, passwords[user.username])
        else:
            raise Refusal(
                "This data folder or database holds a real lab, which the demo will not touch. "
                "Unset LABCAL_DATA_DIR and DATABASE_URL, or point them at an empty one."
            )
    return passwords


def _hire(passwords: dict[str, str]) -> Staff:
    admin = create_first_administrator(
        username="admin", full_name="Ada Placeholder", password=passwords["admin"]
    )
    update_lab_profile(admin, PROFILE)
    update_design(admin, {"country": "GB"})
    users = {
        name: create_user(
            admin, username=name, full_name=full_name, roles=[role], password=passwords[name]
        )
        for name, (full_name, role) in PEOPLE.items()
    }
    return Staff(users["technician"], users["manager"])


def _fill(staff: Staff) -> None:
    customers = register.add_customers(staff)
    register.add_standards(staff)
    calibrations.issue_published_examples(staff, customers)
    calibrations.issue_each_kind(staff, customers)
    traceability.issue_chain(staff, customers)
    traceability.find_drifting_standard(staff, customers)
    register.add_items_due(staff, customers)
    calibrations.leave_work_waiting(staff, customers)
