"""Opening, revising and closing a nonconformity (ISO/IEC 17025 clauses 6.4.9 and 7.10)."""

from collections.abc import Mapping
from decimal import Decimal

from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from certificates.impact.assessment import has_dependants, levels_of_dependants, start_assessment
from certificates.models import ImpactDecision, Nonconformity
from equipment.analysis.interpolation import same_name
from equipment.analysis.standard import parts_named
from equipment.history.status import quarantine
from equipment.history.validity import standings_on
from equipment.models import CalibrationRecord, Equipment, TraceLink
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.lab.clock import lab_today, require_past
from labcal.models import Job, User
from labcal.roles import Permission
from labcal.service import required_text, service

VOID = (CalibrationRecord.Status.WITHDRAWN, CalibrationRecord.Status.SUPERSEDED)
# A change to any of these changes what is affected, or by how much.
_FINDING = ("found_on", "since", "void_record_id", "evidence_id", "error", "error_U", "channel")


@service(Permission.APPROVE)
def open_nonconformity(
    actor: User, fields: Mapping[str, object], *, quarantine_standard: bool = False
) -> Nonconformity:
    """A worker then lists and recomputes what depended on the standard.

    If LabCal has opened the same one by itself, that one takes these words and is returned.
    """
    finding = Nonconformity(opened_by=actor, **{"found_on": lab_today(), **fields})
    trail.validate(finding)
    _check(finding)
    if same := _opened_already(finding):
        given = {name: getattr(finding, name) for name in ("description", "found_on", "since")}
        if same.found_on != finding.found_on and _is_relied_on(same):
            del given["found_on"]
        finding = revise_nonconformity(actor, same, given | {"is_automatic": False})
    else:
        trail.create(actor, "nonconformity.opened", finding)
        start_assessment(actor, finding)
    if quarantine_standard:
        quarantine(actor, finding.standard, f"Nonconformity NC-{finding.pk}.")
    return finding


def open_for_failure(actor: User, record: CalibrationRecord) -> None:
    """Open one if the record shows a standard out of tolerance that had been used; only once.

    Call it inside a service. It takes no permission, since it only follows from accepted figures.
    """
    if not record.has_failed:
        return
    known = Nonconformity.objects.filter(evidence__in=record.versions(), void_record=None).first()
    shown = known.evidence if known else None
    if shown and (shown.points, shown.curves) == (record.points, record.curves):
        return
    if known and known.is_open and not _is_relied_on(known):
        revise_nonconformity(actor, known, {"evidence": record})
        return
    stage = "as found" if record.failed_as_found else "as left"
    finding = Nonconformity(
        standard=record.equipment,
        description=f"Certificate {record} shows it out of tolerance {stage}.",
        found_on=record.calibrated_on,
        evidence=record,
        is_automatic=True,
        opened_by=actor,
    )
    if has_dependants(finding):
        trail.create(actor, "nonconformity.opened", finding)
        start_assessment(actor, finding)


def unassessed_failures() -> QuerySet[CalibrationRecord]:
    """Failures of a standard whose previous calibration was used, with no nonconformity since."""
    own = CalibrationRecord.objects.calibrations().filter(equipment=OuterRef("equipment"))
    before = own.filter(calibrated_on__lt=OuterRef("calibrated_on"))
    findings = Nonconformity.objects.filter(
        Q(evidence=OuterRef("pk"))
        | Q(standard=OuterRef("equipment"), found_on__gte=OuterRef("calibrated_on"))
    )
    return (
        CalibrationRecord.objects.filter(
            CalibrationRecord.FAILED,
            status=CalibrationRecord.Status.ACCEPTED,
            equipment__in=Equipment.objects.exclude(use=Equipment.Use.ITEM),
        )
        .annotate(previous=Subquery(before.values("pk")[:1]))
        .filter(Exists(TraceLink.objects.filter(standard_record=OuterRef("previous"))))
        .exclude(Exists(findings))
    )


def _opened_already(finding: Nonconformity) -> Nonconformity | None:
    if not finding.evidence or finding.void_record:
        return None
    automatic = Nonconformity.objects.filter(is_automatic=True, status=Nonconformity.Status.OPEN)
    same = automatic.filter(standard=finding.standard, evidence=finding.evidence).first()
    return same if same and (same.since == finding.since or not _is_relied_on(same)) else None


def _is_relied_on(finding: Nonconformity) -> bool:
    return finding.decisions.exists() or finding.carried.exists()


@service(Permission.APPROVE)
def revise_nonconformity(
    actor: User, finding: Nonconformity, changes: Mapping[str, object], revision: int | None = None
) -> Nonconformity:
    require_open(finding)
    if changes.get("standard", finding.standard) != finding.standard:
        raise Refusal("Open another nonconformity for another standard.", field="standard")
    before = [getattr(finding, name) for name in _FINDING]
    trail.change(actor, "nonconformity.revised", finding, changes, revision=revision)
    if before != [getattr(finding, name) for name in _FINDING]:
        _check(finding)
        if _is_relied_on(finding):
            raise Conflict(
                "Decisions already rest on this finding, so only its description can change. "
                "Open another nonconformity for a different error or period."
            )
        finding.affected.all().delete()
    start_assessment(actor, finding)
    return finding


@service(Permission.APPROVE)
def search_again(actor: User, finding: Nonconformity) -> Job:
    """Add the certificates that were issued after the last search."""
    require_open(finding)
    return start_assessment(actor, finding)


@service(Permission.APPROVE)
def close_nonconformity(actor: User, finding: Nonconformity, conclusion: str) -> Nonconformity:
    conclusion = required_text(conclusion, "conclusion")
    require_open(finding)
    listed = set(finding.affected.values_list("record", flat=True))
    if missing := len(levels_of_dependants(finding).keys() - listed):
        raise Conflict(f"Dependent certificates not listed yet: {missing}. Search again first.")
    if undecided := finding.affected.filter(decision=None).count():
        raise Conflict(f"Certificates without a decision: {undecided}. Decide on each first.")
    _require_carried_out(finding)
    closed = {
        "status": Nonconformity.Status.CLOSED,
        "conclusion": conclusion,
        "closed_by": actor,
        "closed_at": timezone.now(),
    }
    return trail.change(actor, "nonconformity.closed", finding, closed, reason=conclusion)


def require_open(finding: Nonconformity) -> None:
    finding.refresh_from_db()
    if not finding.is_open:
        raise Conflict(f"{finding} is closed.")


def records_of(standard: Equipment) -> QuerySet[CalibrationRecord]:
    """Its own records and, for a set, those of its pieces."""
    family = Q(equipment=standard) | Q(equipment__part_of=standard)
    return CalibrationRecord.objects.filter(family)


def _require_carried_out(finding: Nonconformity) -> None:
    actions = (ImpactDecision.Action.AMEND, ImpactDecision.Action.WITHDRAW)
    row = finding.affected.filter(
        decision__action__in=actions, record__status=CalibrationRecord.Status.ACCEPTED
    ).first()
    if row and row.decision:
        raise Conflict(
            f"The decision was to {row.decision.action} {row.record}, but it is still valid."
        )


def _check(finding: Nonconformity) -> None:
    require_past(finding.found_on, "found_on", "The day of the finding")
    if finding.since and finding.since > finding.found_on:
        raise Refusal("This day lies after the day of the finding.", field="since")
    tag, records = finding.standard.asset_tag, records_of(finding.standard)
    void, evidence = finding.void_record, finding.evidence
    if void and not records.filter(pk=void.pk, status__in=VOID).exists():
        message = f"{void} is not a withdrawn or replaced certificate of {tag}."
        raise Refusal(message, field="void_record")
    if evidence and not records.filter(pk=evidence.pk, status="accepted").exists():
        raise Refusal(f"{evidence} is not an accepted certificate of {tag}.", field="evidence")
    if evidence and finding.error:
        raise Refusal("Give either the error or the certificate that shows it.", field="error")
    if finding.error and not Decimal(finding.error):
        raise Refusal("An error of zero changes nothing. Leave it empty if unknown.", field="error")
    if finding.error_U and (not finding.error or Decimal(finding.error_U) < 0):
        message = "An uncertainty goes with an error that you enter, and is not negative."
        raise Refusal(message, field="error_U")
    if finding.channel:
        _check_channel(finding)


def _check_channel(finding: Nonconformity) -> None:
    if not finding.error:
        raise Refusal("A channel goes with an error that you enter.", field="channel")
    standard = standings_on([finding.standard], finding.found_on)[0].standard
    names = parts_named(standard, finding.found_on)
    if not any(same_name(name, finding.channel) for name in names):
        known = ", ".join(names) or "none"
        message = f"{standard.tag} has no channel or piece “{finding.channel}”. It has: {known}."
        raise Refusal(message, field="channel")
