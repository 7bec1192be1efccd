"""A reference thermometer with work that depends on it, directly and at one remove."""

from dataclasses import dataclass
from datetime import timedelta

from budgets.bench.samples import SampleLab
from certificates.impact.assessment import assess
from certificates.impact.services import open_nonconformity
from certificates.models import Certificate
from equipment.customers.services import add_customer
from equipment.models import CalibrationRecord, Equipment
from labcal.lab.clock import lab_today
from labcal.models import Job
from tests.support import standards
from tests.support.certificates import issue_run

KEY = "digital-thermometer"


@dataclass
class Dependants:
    reference: Equipment
    tight: Certificate
    """A customer's, with a tolerance of 1 °C; measured 30 days ago."""
    loose: Certificate
    """A working standard's, with a tolerance of 5 °C; measured 10 days ago."""
    indirect: CalibrationRecord


def dependants(technician, manager):
    lab, today = SampleLab(technician, manager), lab_today()
    owner = add_customer(technician, name="Example Dairy", email="qa@dairy.example")
    tight, loose = (
        issue_run(manager, lab.submit(KEY, lab.item(KEY, **fields), day=today - timedelta(age)))
        for age, fields in [(30, {"owner": owner}), (10, {"tolerance": "5", "use": "standard"})]
    )
    Job.objects.update(state="done")  # Their sealing is not the point.
    indirect = standards.issue(manager, lab.item(KEY, owner=owner), today, loose.record)
    return Dependants(Equipment.objects.get(asset_tag="RT-02"), tight, loose, indirect)


def assessed(manager, standard, **fields):
    finding = open_nonconformity(manager, {"standard": standard, "description": "Off", **fields})
    assess(finding)
    return finding


def effects(finding):
    return {row.record.number: (row.level, row.effect) for row in finding.affected.all()}
