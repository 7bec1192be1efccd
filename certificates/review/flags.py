"""What a reviewer should look at twice. No flag changes a figure or blocks approval."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from django.db.models import Q

from budgets.models import Result, Run
from budgets.procedures.faults import faults_of
from budgets.readings.history import changes_of, outliers_of
from budgets.runs.cautions import cautions_of
from budgets.runs.inputs import Inputs
from certificates.models import Nonconformity
from certificates.review.comparison import Change
from certificates.review.disposition import Disposition, limited_use_of, needs_disposition
from certificates.review.earlier_drafts import verdict_changes
from certificates.review.standards import StandardUsed
from certificates.snapshot.model import Snapshot
from certificates.snapshot.wording import VERDICTS, traceability_in_brief
from equipment.analysis.limitations import limitations_worded
from equipment.history.due_rules import REPAIRS
from equipment.history.limited import LimitedUse, limitations_of
from equipment.models import CalibrationRecord, Equipment, Event
from equipment.trace.chain import gaps_behind
from labcal.numbers import written
from labcal.units import with_unit

# In the order in which they are shown.
TITLES = {
    "verdict_changed": "Verdict changed",
    "known_fault": "Known fault of the procedure",
    "standard": "Doubt about a standard",
    "traceability": "Gap in the chain",
    "deviation": "Deviation",
    "shortfall": "Less than the method asks for",
    "changed_reading": "Changed reading",
    "slip": "Possible slip",
    "beyond_tolerance": "Left beyond its tolerance",
    "limited": "Limited calibration",
    "as_found": "Found out of tolerance",
    "monte_carlo": "Monte Carlo disagrees",
    "rounding": "Rounding",
    "close_to_limit": "Close to a limit",
    "low_tur": "Low TUR",
    "outside_scope": "Outside the scope",
    "cmc": "CMC floor",
    "least_U": "Least U of the method",
    "no_limit": "No limit",
    "not_judged": "Not judged",
    "not_repeated": "Not repeated",
    "moved": "Moved since last time",
}


@dataclass(frozen=True)
class Flag:
    kind: str
    message: str

    @property
    def title(self) -> str:
        return TITLES[self.kind]


def flags_of(
    result: Result, snapshot: Snapshot, standards: Sequence[StandardUsed], changes: Iterable[Change]
) -> list[Flag]:
    run = result.run
    flags = [
        *(Flag("verdict_changed", sentence) for sentence in verdict_changes(result)),
        *(Flag("known_fault", fault.message) for fault in faults_of(result)),
        *(Flag("standard", finding) for finding in _later_findings(result, standards)),
        *(Flag("standard", caution) for caution in cautions_of(Inputs(run))),
        *(Flag("standard", mishap) for mishap in _mishaps(run, standards)),
        *(
            Flag("traceability", gap)
            for s in standards
            if s.record
            for gap in gaps_behind(s.record)
        ),
        *(Flag("deviation", sentence) for sentence in result.deviations),
        *(Flag("changed_reading", change.sentence) for change in changes_of(run)),
        *(Flag("slip", sentence) for sentence in outliers_of(run)),
        *(Flag(flag.kind, flag.message) for flag in result.outcome.flags),
        *(Flag("moved", _moved(change)) for change in changes if change.significant),
    ]
    untraced = traceability_in_brief(snapshot)
    if untraced and not any(flag.kind == "traceability" for flag in flags):
        flags.append(Flag("traceability", untraced))
    found = result.outcome.as_found_verdict
    if result.outcome.adjusted and found and found != "pass":
        flags.append(Flag("as_found", f"Before its adjustment: {VERDICTS[found].lower()}."))
    if needs_disposition(result):
        message = (
            "An error is beyond its tolerance, though the verdict is no failure. Unless the signer "
            "keeps the item in use, it is quarantined and its due date is not renewed."
        )
        flags.append(Flag("beyond_tolerance", message))
    if use := limited_use_of(result):
        flags.append(Flag("limited", _limited(result, use)))
    return sorted(dict.fromkeys(flags), key=lambda flag: list(TITLES).index(flag.kind))


def _limited(result: Result, use: LimitedUse) -> str:
    ranges = " ".join(result.outcome.limitations_worded)
    if use.disposition == Disposition.QUARANTINE:
        return f"{ranges} No range is left, so the item will be quarantined."
    due = "with a new due date"
    if use.disposition == Disposition.SUPPLEMENT:
        earlier = limitations_of(result.run.equipment)
        failed = {each.key.identity: each for each in earlier if each.reason == "failed"}
        remaining = [failed.get(each.key.identity, each) for each in use.limited]
        left = " ".join(limitations_worded(remaining)) or "none."
        ranges += f" Together with the calibration in force, these limitations remain: {left}"
        due = "and keeps its due date"
    return f"{ranges} Unless it is quarantined, the item stays in use in its other ranges, {due}."


def _moved(change: Change) -> str:
    size, explained, reading = (
        with_unit(written(figure or 0), change.unit)
        for figure in (change.change, change.change_U, change.reading)
    )
    return (
        f"{', '.join(filter(None, (change.channel, reading)))}: the correction changed by {size}, "
        f"more than the {explained} that the two uncertainties explain."
    )


def _later_findings(result: Result, standards: Sequence[StandardUsed]) -> Iterator[str]:
    """What has come to light since the standards were found valid for the day of measurement."""
    gear = {used.equipment.pk: used.equipment for used in standards}
    records = [used.record.pk for used in standards if used.record]
    for each in gear.values():
        if each.status == Equipment.Status.QUARANTINED:
            yield f"{each.asset_tag} is now in quarantine."
    for record in (used.record for used in standards if used.record):
        # A standard in limited use is refused in the ranges that failed.
        if record.left_beyond_tolerance and not (record.is_in_limited_use and record.conforms):
            yield f"Certificate {record} left {record.equipment.asset_tag} beyond its tolerance."
    later = CalibrationRecord.objects.filter(
        equipment__in=gear,
        calibrated_on__gte=result.run.day,
        status__in=[CalibrationRecord.Status.ACCEPTED, CalibrationRecord.Status.PENDING],
    ).exclude(pk__in=records)
    for record in later:
        if record.has_failed:
            tag = gear[record.equipment_id].asset_tag
            yield f"{tag} was found out of tolerance on {record.calibrated_on} ({record})."
    concerning = Q(standard__in=gear) & (Q(status="open") | Q(found_on__gte=result.run.day))
    concerning |= Q(status="open", affected__record__in=records) | Q(pk__in=result.facts.findings)
    for finding in Nonconformity.objects.filter(concerning).select_related("standard").distinct():
        if finding.pk in result.facts.findings:
            yield f"The results allow for nonconformity {finding}: {finding.description}"
        else:
            yield f"Nonconformity {finding} bears on the standards used: {finding.description}"


def _mishaps(run: Run, standards: Sequence[StandardUsed]) -> Iterator[str]:
    """What befell a standard after its calibration, though nobody took it out of use for it."""
    calibrated = {s.equipment.pk: s.record.calibrated_on for s in standards if s.record}
    # Damage that was noticed later may have been there on the day. A later repair was not.
    telling = Q(kind=Event.Kind.DAMAGE) | Q(kind__in=REPAIRS, day__lte=run.day)
    events = Event.objects.filter(telling, equipment__in=calibrated, voided_by=None)
    for event in events.select_related("equipment"):
        if event.day > calibrated[event.equipment_id]:
            what = f"{event.get_kind_display().lower()} on {event.day}"
            yield f"{event.equipment.asset_tag}, since its calibration: {what}. {event.text}"
