"""The way from an empty lab to its first certificate."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.urls import reverse

from budgets.models import Authorisation, Procedure, Run
from certificates.models import Certificate
from certificates.models.certificate import NUMBERED
from equipment.models import CalibrationRecord, Equipment
from labcal.models import LabProfile, User
from labcal.roles import GRANTED_TO, Permission


@dataclass(frozen=True)
class ChecklistStep:
    title: str
    how: str
    takes: Permission
    # The page on which the step goes on from where the lab stands.
    url: str
    is_done: bool

    @property
    def role(self) -> str:
        return str(GRANTED_TO[self.takes][0].label)


def first_steps() -> list[ChecklistStep]:
    """Empty once the lab has issued a certificate."""
    if Certificate.objects.filter(status__in=NUMBERED).exists():
        return []
    return [*_lab_steps(), *_procedure_steps(), *_equipment_steps(), *_run_steps()]


def _lab_steps() -> Iterator[ChecklistStep]:
    yield ChecklistStep(
        "Describe the lab",
        "Its name, address and time zone.",
        Permission.ADMINISTER,
        reverse("lab-profile"),
        LabProfile.current().is_set_up,
    )
    yield ChecklistStep(
        "Add a technician and a quality manager",
        "In a one-person lab, give yourself both roles and switch off the two-person rule.",
        Permission.ADMINISTER,
        reverse("user-list"),
        _is_staffed(),
    )


def _procedure_steps() -> Iterator[ChecklistStep]:
    draft = Procedure.objects.filter(status=Procedure.Status.DRAFT).first()
    approved = Procedure.objects.approved().first()
    yield ChecklistStep(
        "Adopt and approve a procedure",
        "Start from a template. It lists the standards and gear that it needs.",
        Permission.APPROVE,
        draft.get_absolute_url() if draft else reverse("procedure-templates"),
        approved is not None,
    )
    yield ChecklistStep(
        "Authorise a technician for it",
        "Only an authorised technician can submit its runs.",
        Permission.APPROVE,
        reverse("procedure-authorise", args=[approved.pk]) if approved else "",
        Authorisation.objects.exists(),
    )


def _equipment_steps() -> Iterator[ChecklistStep]:
    bare = Equipment.objects.filter(use=Equipment.Use.STANDARD, records=None).first()
    records = CalibrationRecord.objects.exclude(equipment__use=Equipment.Use.ITEM)
    pending = records.filter(status=CalibrationRecord.Status.PENDING).first()
    yield ChecklistStep(
        "Register a reference standard with its certificates",
        "Two certificates give its drift; with only one, declare it. A bath takes studies instead.",
        Permission.EDIT_REGISTER,
        bare.get_absolute_url() if bare else f"{reverse('equipment-add')}?use=standard",
        records.exists(),
    )
    yield ChecklistStep(
        "Accept the standard's certificates",
        "They count only from then on.",
        Permission.APPROVE,
        pending.get_absolute_url() if pending else "",
        not pending and records.filter(status=CalibrationRecord.Status.ACCEPTED).exists(),
    )
    yield ChecklistStep(
        "Register an item to calibrate",
        "With its unit, range, resolution and tolerance. Or import the register that you have.",
        Permission.EDIT_REGISTER,
        reverse("equipment-add"),
        Equipment.objects.filter(use=Equipment.Use.ITEM).exists(),
    )


def _run_steps() -> Iterator[ChecklistStep]:
    started = Run.objects.filter(state=Run.State.OPEN).first()
    yield ChecklistStep(
        "Start a run, enter its readings and submit it",
        "LabCal computes the budgets and drafts the certificate.",
        Permission.CALIBRATE,
        started.get_absolute_url() if started else reverse("run-start"),
        Run.objects.filter(state=Run.State.SUBMITTED).exists(),
    )
    yield ChecklistStep(
        "Review and sign the certificate",
        "Signing gives it its number and seals the PDF.",
        Permission.APPROVE,
        reverse("review-queue"),
        False,
    )


def _is_staffed() -> bool:
    needed = 2 if LabProfile.current().two_person_rule else 1
    workers = User.objects.allowed_to(Permission.CALIBRATE)
    return len(workers) >= needed and any(user.can(Permission.APPROVE) for user in workers)
