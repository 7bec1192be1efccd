"""The example lab's chain to a national institute, and its standard that drifted too far."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from budgets.methods.samples import sample
from budgets.runs.setup import Choice, choose_standards
from budgets.runs.workflow import submit_run
from certificates.impact.assessment import assess
from certificates.impact.services import open_nonconformity
from demo.register import Customers
from demo.staff import Staff, days_ago
from equipment.analysis.history import Point
from equipment.models import CalibrationRecord, Equipment
from equipment.standards.services import (
    OutsideCertificate,
    accept_certificate,
    add_outside_certificate,
)

KEY = "digital-thermometer-full"
_POINTS = ("-10", "0", "50", "100", "110")
_WORKING_STANDARD = {
    "use": Equipment.Use.STANDARD,
    "resolution": "0.01",
    "tolerance": "0.25",
    "margin": "1",
    "declared_drift": "0.01",
    "drift_basis": "The maker's specification for one year.",
}


def issue_chain(staff: Staff, customers: Customers) -> None:
    """National institute, primary standard, working standard, a customer's thermometer."""
    primary = _reference(staff, "RT-10", "Primary reference thermometer", "0.05")
    for days, correction in ((830, "0.010"), (465, "0.012"), (100, "0.011")):
        _certified(staff, primary, days, correction, U="0.006", by_institute=True)
    working = staff.receive(KEY, "RT-11", None, name="Working standard", **_WORKING_STANDARD)
    _compare(staff, working, primary, 80, ("0.03", "0.04", "0.06"))
    item = staff.receive(KEY, "TH-120", customers.pharmacy)
    _compare(staff, item, working, 12, ("0.1", "0.2", "0.2"))


def find_drifting_standard(staff: Staff, customers: Customers) -> None:
    """A standard comes back out of tolerance, and one verdict that rested on it would change."""
    drifting = _reference(staff, "RT-20", "Field reference thermometer", "0.15")
    for days, correction in ((1435, "0.05"), (1070, "0.08"), (705, "0.07"), (340, "0.10")):
        _certified(staff, drifting, days, correction, U="0.04")
    for tag, owner, indicated in (
        ("TH-121", customers.dairy, ("-0.3", "-0.5", "-0.7")),
        ("TH-122", customers.clinic, ("0.2", "0.3", "0.3")),
    ):
        _compare(staff, staff.receive(KEY, tag, owner), drifting, 60, indicated)
    evidence = _certified(staff, drifting, 5, "0.45", U="0.04", verdict="fail")
    finding = open_nonconformity(
        staff.manager,
        {
            "standard": drifting,
            "description": "Found 0.35 °C low at its yearly calibration, with a bent sheath.",
            "found_on": evidence.calibrated_on,
            "evidence": evidence,
        },
    )
    assess(finding)


def _reference(staff: Staff, tag: str, name: str, tolerance: str) -> Equipment:
    span = {"range_min": _POINTS[0], "range_max": _POINTS[-1]}
    fields = {"use": Equipment.Use.STANDARD, "resolution": "0.001", "tolerance": tolerance}
    return staff.receive(KEY, tag, None, name=name, **span, **fields)


def _certified(
    staff: Staff,
    standard: Equipment,
    days: int,
    correction: str,
    *,
    U: str,
    by_institute: bool = False,
    verdict: str = "pass",
) -> CalibrationRecord:
    certificate = OutsideCertificate(
        number=f"{'NI' if by_institute else 'EX'}-{days_ago(days):%Y%m}-{standard.asset_tag}",
        laboratory="National Institute of Exampleland" if by_institute else "Example Metrology Ltd",
        accreditation="" if by_institute else "Example Accreditation 0001",
        is_national_institute=by_institute,
        calibrated_on=days_ago(days),
        verdict=verdict,
        points=[
            Point(reading=Decimal(reading), correction=Decimal(correction), U=Decimal(U))
            for reading in _POINTS
        ],
    )
    record = add_outside_certificate(staff.technician, standard, certificate)
    return accept_certificate(staff.manager, record)


def _compare(
    staff: Staff, item: Equipment, reference: Equipment, days: int, above_point: Sequence[str]
) -> None:
    """Certify an item that reads so far above each point, while the reference reads the point."""
    run = staff.set_up(KEY, item, day=days_ago(days))
    facts = sample(KEY, run.day).facts
    gear = {used.role: staff.standard(used.standard) for used in facts.standards}
    gear |= {"reference": reference, "bath": Equipment.objects.get(asset_tag="BA-03")}
    choose_standards(staff.technician, run.sitting, [Choice(*each) for each in gear.items()])
    shown = {}
    for point, above in zip(facts.points, above_point, strict=True):
        shown[point.key, "ref"] = Decimal(point.nominal).quantize(Decimal(reference.resolution))
        shown[point.key, "ind"] = Decimal(point.nominal) + Decimal(above)
    readings = (replace(r, value=str(shown[r.point, r.series])) for r in facts.readings)
    staff.read(run, replace(facts, readings=tuple(readings)))
    staff.certify(submit_run(staff.technician, run))
