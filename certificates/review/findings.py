"""The nonconformities that a result allows for, as its certificate cites them."""

from budgets.methods.outcome import Outcome
from budgets.models import Result
from certificates.models import Nonconformity
from equipment.models import CalibrationRecord
from labcal.numbers import written
from labcal.units import with_unit


def carried_by(result: Result) -> list[Nonconformity]:
    findings = Nonconformity.objects.filter(pk__in=result.facts.findings).order_by("pk")
    return list(findings.select_related("standard", "evidence", "void_record"))


def evidence_of(finding: Nonconformity) -> CalibrationRecord | None:
    """If the certificate that showed the error has been amended since, its amendment."""
    return finding.evidence.current_version() if finding.evidence else None


def citations(result: Result) -> tuple[str, ...]:
    return tuple(
        " ".join(filter(None, (_citation(finding), points_kept(finding, result.outcome))))
        for finding in carried_by(result)
    )


def points_kept(finding: Nonconformity, outcome: Outcome) -> str:
    """A sentence on those that the evidence does not cover and casts no doubt on, if any."""
    if names := points_not_recomputed(finding, outcome).get(""):
        return (
            f"Certificate {evidence_of(finding)} does not cover these points, so it leaves their "
            f"figures unchanged: {'; '.join(names)}."
        )
    return ""


def points_not_recomputed(finding: Nonconformity, outcome: Outcome) -> dict[str, list[str]]:
    """Their names, by why the error is unknown there. Under "" are those whose figures stand."""
    found: dict[str, list[str]] = {}
    for test in (test for each in outcome.sets for test in each.tests):
        for point in test.points:
            for mark in (mark for mark in point.not_recomputed if mark.finding == finding.pk):
                found.setdefault(mark.why_unknown, []).append(f"{test.label} at {point.title}")
    return {why: list(dict.fromkeys(names)) for why, names in found.items()}


def _citation(finding: Nonconformity) -> str:
    start = f"The results allow for nonconformity NC-{finding.pk} of {finding.found_on}"
    tag, unit = finding.standard.asset_tag, finding.standard.unit
    if evidence := evidence_of(finding):
        source = f"certificate {evidence} of {evidence.calibrated_on} by {evidence.laboratory}"
        if finding.void_record:
            return f"{start}: {source} replaces certificate {finding.void_record} of {tag}."
        return f"{start}: the corrections of {tag} and their uncertainty are as found on {source}."
    part = f" ({finding.channel})" if finding.channel else ""
    error = with_unit(written(finding.error or 0, signed=True), unit)
    U = f", with U = {with_unit(written(finding.error_U), unit)} (k = 2)" if finding.error_U else ""
    return f"{start}: {tag}{part} was found in error by {error}{U}."
