"""A fictional calibration, on which to see a design before any certificate has it."""

from functools import cache

from django.conf import settings

from budgets.methods import calculate, plan
from budgets.methods.facts import Facts, Used
from budgets.methods.format.schema import Method as Procedure
from budgets.methods.samples import sample
from certificates.design.current import current_laboratory, design_of
from certificates.design.logo import logo_address, prepared_logo
from certificates.models import CertificateDesign
from certificates.models.design import format_number
from certificates.snapshot.conversion import entered_figures, entered_texts, results_of
from certificates.snapshot.model import (
    Inspection,
    Issue,
    Item,
    Method,
    Party,
    Snapshot,
    Standard,
    Traceability,
    Work,
)
from labcal import __version__
from labcal.lab.clock import lab_now
from labcal.models import LabProfile
from labcal.sentences import worded


def example_snapshot(key: str) -> Snapshot:
    """The draft of one of the sample runs."""
    run = sample(key)
    return snapshot_of(run.method, run.facts, run.name)


def snapshot_of(procedure: Procedure, facts: Facts, description: str) -> Snapshot:
    planned, outcome = plan(procedure, facts), calculate(procedure, facts)
    roles = {role.name: role.label for role in planned.roles}
    return Snapshot(
        software=__version__,
        reference="example",
        laboratory=Party(name="Example Laboratory", address="1 Sample Street\nTestville"),
        customer=Party(name="Example Customer Ltd", address="2 Specimen Road\nTestville"),
        item=Item(
            description=description,
            asset_tag="EX-001",
            manufacturer="Example Instruments",
            model="X100",
            serial="000123",
            unit=facts.item.unit,
            minimum=facts.item.minimum,
            maximum=facts.item.maximum,
            resolution=facts.item.resolution,
            condition="Clean and in working order.",
        ),
        method=Method(
            title=procedure.title,
            reference="EX-P1, version 1",
            summary=procedure.summary,
            purpose=procedure.purpose,
        ),
        work=Work(
            received=facts.day,
            started=facts.day,
            finished=facts.day,
            technician="Tess Example",
            inspection=tuple(Inspection(label=text, passed=True) for _, text in planned.inspection),
            conditions=entered_figures(planned.conditions, facts.conditions),
            parameters=entered_figures(planned.parameters, facts.parameters),
            particulars=entered_texts(planned.parameters, facts.parameters),
            deviations=tuple(map(worded, outcome.shortfalls)),
        ),
        standards=tuple(_standard(roles[used.role], used) for used in facts.standards),
        traceability=Traceability(
            through_standards=any(
                used.standard.certificates or used.standard.members for used in facts.standards
            ),
            intrinsic_reference=procedure.intrinsic_reference,
        ),
        results=results_of(outcome),
    )


def _standard(role: str, used: Used) -> Standard:
    gear = Standard(role=role, description=used.standard.name, asset_tag=used.standard.tag)
    if not used.standard.certificates:
        return gear
    newest = max(used.standard.certificates, key=lambda certificate: certificate.date)
    calibration = {
        "certificate": newest.number,
        "calibrated_by": "Example Metrology Institute",
        "calibrated": newest.date,
        "valid_until": newest.date.replace(year=newest.date.year + 1),
    }
    return gear.model_copy(update=calibration)


def preview_snapshot(design: CertificateDesign, new_logo: bytes | None = None) -> Snapshot:
    shown = design_of(design)
    if new_logo is not None:
        shown = shown.model_copy(update={"logo": logo_address(prepared_logo(new_logo))})
    example, now = _example(), lab_now()
    laboratory = current_laboratory() if LabProfile.current().is_set_up else example.laboratory
    issue = Issue(
        number=format_number(design.number_pattern, now.date(), 1),
        approver="Max Example",
        signed_at=now,
        verification_url=f"{settings.SITE_URL}/",
    )
    return example.model_copy(update={"design": shown, "laboratory": laboratory}).issued(issue)


@cache
def _example() -> Snapshot:
    # The calculation's libraries are slow to import, and most processes never need them.

    return example_snapshot("digital-thermometer-full")
