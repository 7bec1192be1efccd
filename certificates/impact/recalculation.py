"""A run's facts had the lab known of its standards what it knows now, through every level."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal

from budgets.methods import calculate
from budgets.methods.facts import Facts
from budgets.models import Result
from certificates.impact.shifts import require_part, with_certificate
from certificates.models import Certificate, Nonconformity
from certificates.review.comparison import record_points, record_unit
from certificates.review.findings import evidence_of
from equipment.analysis import history
from equipment.analysis.curves import Curve
from equipment.analysis.history import ErrorFound, Standard
from equipment.analysis.interpolation import same_name
from equipment.analysis.point_keys import in_force
from equipment.history.certificates import certificates_of
from equipment.models import CalibrationRecord
from equipment.trace.impact import suspects_of_standard
from labcal.errors import Refusal

Corrected = tuple[history.Certificate, tuple[int, ...]]


def result_behind(record_id: int | None) -> Result | None:
    certificates = Certificate.objects.filter(record=record_id).listed()
    certificate = certificates.select_related("result__run__sitting__procedure").first()
    return certificate.result if record_id and certificate else None


def suspects_of(finding: Nonconformity) -> list[CalibrationRecord]:
    """The standard's records that the finding puts in doubt."""
    if finding.void_record:
        return finding.void_record.versions()
    return suspects_of_standard(finding.standard, finding.found_on, finding.evidence)[0]


class Recalculation:
    """Applies findings to facts. Each working standard's record is recomputed only once.

    Of two findings about the same channel or piece the newer holds: errors are never added up.
    """

    def __init__(self, findings: Iterable[Nonconformity], *, strict: bool = False) -> None:
        self.strict = strict
        self.findings = sorted((f for f in findings if f.has_figures), key=lambda f: f.pk)
        self._problems: dict[int, str] = {}
        self._suspects: dict[int, dict[int, CalibrationRecord]] = {}
        self._corrected: dict[int, Corrected | None] = {}

    def facts_for(self, facts: Facts) -> Facts:
        """A finding that cannot be applied is left out or, if `strict`, refused with the reason."""
        if not self.findings:
            return facts
        for standard in list(standards_in(facts)):
            facts = self._with_corrected_history(facts, standard)
            for finding in self.findings:
                try:
                    facts = self._with_finding(facts, standard, finding)
                except Refusal:
                    if self.strict:
                        raise
        return facts

    def require_corrected(self, result: Result) -> None:
        """After `facts_for`: refuse if a certificate that the result rests on is still wrong."""
        for record in result.bases.values_list("record", flat=True):
            if record and (problem := self._problems.get(record)):
                raise Refusal(problem)

    def _with_corrected_history(self, facts: Facts, standard: Standard) -> Facts:
        pairs = [self._correct(each) or (each, ()) for each in standard.certificates]
        carried = [finding for _, findings in pairs for finding in findings]
        if not carried or standard.id is None:
            return facts
        certificates = tuple(certificate for certificate, _ in pairs)
        changed = facts.with_changed(standard.id, lambda s: replace(s, certificates=certificates))
        return changed.carrying(*carried)

    def _correct(self, certificate: history.Certificate) -> Corrected | None:
        """A certificate of the lab's own as it should have been; None if nothing bears on it."""
        if (key := certificate.id) is None:
            return None
        if key not in self._corrected:
            # Whoever meets it again on the way up has gone round a loop, and takes it as it is.
            self._corrected[key] = None
            try:
                self._corrected[key] = self._recomputed(certificate, key)
            except Refusal as refusal:
                self._problems[key] = (
                    f"It rests on certificate {certificate.number}, which a nonconformity bears on "
                    f"but which cannot be recomputed. {refusal.message}"
                )
        return self._corrected[key]

    def _recomputed(self, certificate: history.Certificate, key: int) -> Corrected | None:
        record = CalibrationRecord.objects.filter(pk=key).exclude(certificate_pk=None).first()
        result = result_behind((record.current_version() or record).pk) if record else None
        if result is None:
            return None
        facts, outcome = self.facts_for(result.facts), result.outcome
        if not any(finding.pk in facts.findings for finding in self.findings):
            return None
        if facts != result.facts:
            outcome = calculate(result.run.procedure.method, facts)
        points = tuple(record_points(outcome))
        if len(points) == len(certificate.points):
            pairs = zip(points, certificate.points, strict=True)
            points = tuple(replace(new, function=old.function, test=old.test) for new, old in pairs)
        corrected = replace(
            certificate, unit=record_unit(outcome), points=points, curves=outcome.curves
        )
        return corrected, facts.findings

    def _with_finding(self, facts: Facts, standard: Standard, finding: Nonconformity) -> Facts:
        owner = finding.evidence.equipment_id if finding.evidence else finding.standard_id
        if standard.id != owner or _is_carried(standard, finding):
            return facts
        if finding.since and facts.day < finding.since:
            return facts
        evidence, current = evidence_of(finding), _in_force(standard, facts)
        if evidence and evidence.pk in current:
            return facts.carrying(finding.pk) if finding.void_record else facts
        if not (used := [r for pk, r in self._suspects_of(finding).items() if pk in current]):
            return facts
        if not finding.void_record:
            _require_unchanged_since(used, finding)
        if finding.evidence:
            if not (evidence and (evidence.points or evidence.curves)):
                raise Refusal(f"Certificate {finding.evidence} has no figures that still stand.")
            shown = _as_read_by(standard, evidence)
            changed = with_certificate(facts, owner, shown, finding.void_record_id, finding.pk)
        else:
            if finding.channel:
                require_part(facts, owner, finding.channel)
            for record in used:
                facts = _as_certified(facts, standard, record, finding)
            changed = facts.with_error_found(owner, _typed_error(finding))
        return changed.carrying(finding.pk)

    def _suspects_of(self, finding: Nonconformity) -> dict[int, CalibrationRecord]:
        if finding.pk not in self._suspects:
            self._suspects[finding.pk] = {record.pk: record for record in suspects_of(finding)}
        return self._suspects[finding.pk]


def standards_in(facts: Facts) -> Iterator[Standard]:
    """Each once, a set before its members."""
    every = (each for used in facts.standards for each in (used.standard, *used.standard.members))
    return iter({each.id: each for each in every}.values())


def _in_force(standard: Standard, facts: Facts) -> set[int | None]:
    return {
        certificate.id
        for each in (standard, *standard.members)
        for certificate, _ in in_force(each.history(facts.day), discrete=each.discrete)
    }


def _as_read_by(standard: Standard, record: CalibrationRecord) -> history.Certificate:
    """With the names of its tests only if they tell functions apart in the item's history."""
    others = record.equipment.records.calibrations().exclude(pk=record.pk)
    by_specification = standard.used_by == "specification"
    return certificates_of([record, *others], by_specification=by_specification)[0]


def _is_carried(standard: Standard, finding: Nonconformity) -> bool:
    """Stored facts that allow for a newer finding have allowed for this one too."""
    found = standard.error_found
    return bool(found and (found.finding or 0) >= finding.pk)


def _typed_error(finding: Nonconformity) -> ErrorFound:
    return ErrorFound(
        error=Decimal(finding.error),
        U=Decimal(finding.error_U or 0),
        channel=finding.channel,
        finding=finding.pk,
    )


def _as_certified(
    facts: Facts, standard: Standard, record: CalibrationRecord, finding: Nonconformity
) -> Facts:
    """A typed error is one of the figures that stood when it was entered.

    Adding it to a later correction of those figures would count the same fault twice.
    """
    stood = [v for v in record.versions()[1:] if v.decided_at and v.decided_at > finding.opened_at]
    then = _as_read_by(standard, stood[-1] if stood and not finding.void_record else record)

    def concerned(point: history.Point | Curve) -> bool:
        test = point.test if isinstance(point, history.Point) else ""
        names = (point.channel, point.function or test)
        return not finding.channel or any(same_name(name, finding.channel) for name in names)

    def restored(now: history.Certificate) -> history.Certificate:
        if now.id == record.pk and now.curves != then.curves:
            kept = (curve for curve in now.curves if not concerned(curve))
            now = replace(now, curves=(*kept, *filter(concerned, then.curves)))
        if now.id != record.pk or now.unit != then.unit or now.points == then.points:
            return now
        others = (point for point in now.points if not concerned(point))
        return replace(now, points=(*others, *filter(concerned, then.points)))

    return facts.with_changed(
        record.equipment_id, lambda s: replace(s, certificates=tuple(map(restored, s.certificates)))
    )


def _require_unchanged_since(used: list[CalibrationRecord], finding: Nonconformity) -> None:
    """What was found after an adjustment says nothing of the time before it."""
    found_on = finding.evidence.calibrated_on if finding.evidence else finding.found_on
    for record in used:
        between = record.equipment.records.calibrations().filter(
            calibrated_on__gt=record.calibrated_on, calibrated_on__lt=found_on
        )
        for later in between:
            if later.was_adjusted or (finding.evidence and later.has_failed):
                change = "adjusted" if later.was_adjusted else "found out of tolerance"
                raise Refusal(
                    f"{record.equipment.asset_tag} was {change} on {later.calibrated_on}, between "
                    f"this run and the finding. Certificate {later} shows how it stood before."
                )
