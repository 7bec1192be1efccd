"""The life of a procedure: drafted, approved, reviewed, and superseded or withdrawn."""

import datetime as dt

from dateutil.relativedelta import relativedelta
from django.http import HttpResponse
from django.utils import timezone

from budgets.methods import Method, parse_toml
from budgets.methods.builtin import template, template_keys, template_text
from budgets.methods.format.conversion import convert
from budgets.methods.planning.rehearsal import rehearse
from budgets.models import Procedure
from equipment.analysis.ranges import Range
from equipment.models import InstrumentModel
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.files import download
from labcal.lab.clock import lab_today
from labcal.models import User
from labcal.readers.decoding import decode, tidy
from labcal.roles import Permission
from labcal.service import required_text, service

REVIEW_INTERVAL = relativedelta(years=1)


@service(Permission.APPROVE)
def create_procedure(actor: User, code: str, text: str, *, template: str = "") -> Procedure:
    """The first draft under a new code."""
    code = code.strip()
    if taken := Procedure.objects.filter(code__iexact=code).first():
        raise Refusal(
            f"The code {taken.code} is taken. Choose another, or start a new version of it.",
            field="code",
        )
    draft = Procedure(code=code, template=template, prepared_by=actor, **_content(text))
    return trail.create(actor, "procedure.drafted", draft)


def adopt_template(actor: User, key: str, code: str = "") -> Procedure:
    """A draft copy of a built-in procedure. Its code is the template's key unless one is given."""
    return create_procedure(actor, code or key, template_text(key), template=key)


@service(Permission.APPROVE)
def start_version(actor: User, procedure: Procedure, text: str | None = None) -> Procedure:
    """The next draft under the same code: a copy of this version, unless a text is given."""
    procedure.refresh_from_db()
    newest = Procedure.objects.filter(code=procedure.code).latest("version")
    if newest.is_draft:
        raise Conflict(f"{newest.reference} is still a draft. Edit or discard that one.")
    draft = Procedure(
        code=procedure.code,
        version=newest.version + 1,
        template=procedure.template,
        prepared_by=actor,
        **_content(procedure.text if text is None else text),
    )
    return trail.create(actor, "procedure.drafted", draft)


@service(Permission.APPROVE)
def import_procedure(actor: User, code: str, content: bytes, *, new_version: bool) -> Procedure:
    """A TOML file as a draft: under a new code, or as the next version of one that exists."""
    try:
        text = tidy(decode(content))
    except Refusal as refusal:
        why = "This is not a TOML file in UTF-8. Save it as UTF-8 text and try again."
        raise Refusal(why, field="text") from refusal
    if not new_version:
        return create_procedure(actor, code, text)
    if not (existing := Procedure.objects.filter(code__iexact=code.strip()).first()):
        raise Refusal(f"There is no procedure {code} to make a new version of.", field="code")
    return start_version(actor, existing, text)


@service(Permission.APPROVE)
def edit_draft(
    actor: User, procedure: Procedure, text: str, revision: int | None = None
) -> Procedure:
    _require_draft(procedure)
    return trail.change(actor, "procedure.edited", procedure, _content(text), revision=revision)


@service(Permission.APPROVE)
def discard_draft(actor: User, procedure: Procedure) -> None:
    _require_draft(procedure)
    for evidence in (*procedure.validations.all(), *procedure.comparisons.all()):
        trail.remove(actor, f"{evidence._meta.model_name}.discarded", evidence)
    trail.remove(actor, "procedure.discarded", procedure)


@service(Permission.APPROVE)
def approve_procedure(
    actor: User, procedure: Procedure, changes: str = "", revision: int | None = None
) -> Procedure:
    """Freeze a draft and put it in use. Runs that were started keep the version they have.

    `revision` is that of the draft which the approver read.
    """
    _require_draft(procedure)
    _require_agreeing_units(procedure.method)
    _require_datasheet(procedure.method)
    _require_rehearsal(procedure)
    if procedure.version > 1 and not changes.strip():
        raise Refusal("Say what changed from the last version, and why.", field="changes")
    for older in Procedure.objects.approved().filter(code=procedure.code):
        retired = {"status": Procedure.Status.SUPERSEDED, "review_due": None}
        trail.change(actor, "procedure.superseded", older, retired)
    approval = {
        "status": Procedure.Status.APPROVED,
        "changes": changes.strip(),
        "approved_by": actor,
        "approved_at": timezone.now(),
        "review_due": lab_today() + REVIEW_INTERVAL,
    }
    return trail.change(actor, "procedure.approved", procedure, approval, revision=revision)


@service(Permission.APPROVE)
def record_review(
    actor: User, procedure: Procedure, finding: str, review_due: dt.date | None = None
) -> Procedure:
    """The periodic review found the procedure still fit. The next is due in a year by default."""
    _require_approved(procedure)
    today = lab_today()
    if review_due and review_due <= today:
        raise Refusal("The next review is due after today.", field="review_due")
    dates = {"reviewed_on": today, "review_due": review_due or today + REVIEW_INTERVAL}
    reason = required_text(finding, "finding")
    if all(getattr(procedure, name) == day for name, day in dates.items()):
        trail.note(actor, "procedure.reviewed", procedure, reason=reason)
    return trail.change(actor, "procedure.reviewed", procedure, dates, reason=reason)


@service(Permission.APPROVE)
def withdraw_procedure(actor: User, procedure: Procedure, reason: str) -> Procedure:
    _require_approved(procedure)
    retired = {"status": Procedure.Status.WITHDRAWN, "review_due": None}
    reason = required_text(reason)
    return trail.change(actor, "procedure.withdrawn", procedure, retired, reason=reason)


def baseline_of(procedure: Procedure) -> tuple[str, Method] | None:
    """What to compare a version with, by name: the last one, or else its template."""
    if previous := procedure.previous():
        return f"version {previous.version}", previous.method
    known = procedure.template in template_keys()
    return ("the template", template(procedure.template)) if known else None


def ranges_served(procedure: Procedure) -> tuple[Range, ...]:
    """Those of the one model that has this as its default procedure. None if several do."""
    models = list(InstrumentModel.objects.filter(procedure_code__iexact=procedure.code)[:2])
    return models[0].all_ranges if len(models) == 1 else ()


def _content(text: str) -> dict[str, str]:
    text = text.replace("\r\n", "\n").removeprefix("\ufeff")
    try:
        method = parse_toml(text)
    except Refusal as refusal:
        raise Refusal(refusal.message, field="text") from refusal
    return {"text": text, "title": method.title, "kind": method.kind}


def _require_agreeing_units(method: Method) -> None:
    """Not asked of a draft or a stored version, which must open in order to be mended."""
    try:
        convert(method, method.unit).refuse_if_any()
    except Refusal as refusal:
        raise Refusal(f"The units do not agree.\n{refusal.message}") from refusal


def _require_datasheet(method: Method) -> None:
    for test in method.tests:
        if test.datasheet and not test.optional and not method.rows_of(test):
            raise Refusal(f"“{test.title}” has no points yet. Fill in the datasheet.")


def _require_rehearsal(procedure: Procedure) -> None:
    method = procedure.method
    try:
        rehearse(method, ranges_served(procedure) if method.datasheet else ())
    except Refusal as refusal:
        raise Refusal(f"A run of this procedure could not be done.\n{refusal.message}") from refusal


def _require_draft(procedure: Procedure) -> None:
    if not Procedure.objects.filter(pk=procedure.pk).exists():
        raise Conflict(f"{procedure.reference} has been discarded.")
    procedure.refresh_from_db()
    if not procedure.is_draft:
        raise Conflict(f"{procedure.reference} has been approved, so it cannot change any more.")


def _require_approved(procedure: Procedure) -> None:
    procedure.refresh_from_db()
    if procedure.status != Procedure.Status.APPROVED:
        raise Conflict(f"{procedure.reference} is not the approved version.")


def toml_download(procedure: Procedure) -> HttpResponse:
    name = f"{procedure.code}-v{procedure.version}.toml"
    return download(procedure.text.encode(), name, "application/toml")
