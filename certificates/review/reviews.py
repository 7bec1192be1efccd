"""All that a reviewer is shown of a draft, its hash, and whether it still holds."""

from dataclasses import asdict, dataclass
from datetime import UTC
from functools import cached_property

from budgets.models import Result
from budgets.runs.results import why_stale
from certificates.models import Certificate
from certificates.models.certificate import Status
from certificates.review.comparison import Change, changes_since, record_points, record_unit
from certificates.review.differences import differences
from certificates.review.flags import Flag, flags_of
from certificates.review.input_changes import input_changes
from certificates.review.release_1 import as_release_1, overstatements
from certificates.review.snapshots import snapshot_of
from certificates.review.standards import StandardUsed, standards_used
from certificates.snapshot.model import Snapshot
from equipment.history.certificates import MOST_EARLIER, points_in_force
from equipment.models import CalibrationRecord
from labcal.errors import Conflict, Refusal
from labcal.hashing import digest
from labcal.models import LabProfile, User

REVIEW_FORMAT = 1


@dataclass(frozen=True)
class Review:
    certificate: Certificate
    result: Result

    @classmethod
    def of(cls, certificate: Certificate) -> "Review":
        if certificate.state != Status.IN_REVIEW or not certificate.result:
            state = certificate.state.label.lower()
            raise Conflict(f"{certificate} is not in review: its status is “{state}”.")
        certificate.result.run = certificate.run
        return cls(certificate, certificate.result)

    @cached_property
    def snapshot(self) -> Snapshot:
        return Snapshot.from_json(self.certificate.snapshot)

    @cached_property
    def standards(self) -> list[StandardUsed]:
        return standards_used(self.result, self.snapshot)

    @cached_property
    def earlier(self) -> list[CalibrationRecord]:
        """The item's last calibrations or, for a check, its last checks. Newest first."""
        run = self.certificate.run
        earlier = run.equipment.records.filter(
            status=CalibrationRecord.Status.ACCEPTED,
            purpose=run.procedure.method.purpose,
            calibrated_on__lte=run.day,
        )
        # An amendment is compared with what came before its original.
        if run.record_id:
            earlier = earlier.exclude(calibrated_on=run.day, pk__gte=run.record_id)
        return list(earlier[:MOST_EARLIER])

    @property
    def previous(self) -> CalibrationRecord | None:
        return self.earlier[0] if self.earlier else None

    @cached_property
    def changes(self) -> list[Change]:
        if not self.previous:
            return []
        outcome, previous = self.result.outcome, points_in_force(self.earlier[::-1])
        return changes_since(previous, "", record_points(outcome), record_unit(outcome))

    @cached_property
    def flags(self) -> list[Flag]:
        return flags_of(self.result, self.snapshot, self.standards, self.changes)

    @cached_property
    def shown(self) -> dict[str, object]:
        """Kept with the issued certificate, so that the signed hash can be recomputed."""
        submitted = self.certificate.run.submitted_at
        return {
            "format": REVIEW_FORMAT,
            "draft_sha256": digest(self.certificate.snapshot),
            "inputs_sha256": self.result.inputs_sha256,
            "submitted_at": submitted.astimezone(UTC).isoformat() if submitted else None,
            "previous_record": self.previous.pk if self.previous else None,
            "flags": [asdict(flag) for flag in self.flags],
        }

    @property
    def sha256(self) -> str:
        return digest(self.shown)

    @cached_property
    def voided_by(self) -> list[str]:
        """What has changed since the draft was prepared. It can be approved only if nothing has."""
        stale = why_stale(self.result)
        try:
            now = snapshot_of(self.certificate, self.result, self.snapshot.results)
        except Refusal as refusal:
            return [*stale, refusal.message]
        if self.snapshot.is_of_release_1:
            stale += overstatements(self.snapshot, now)
            now = as_release_1(now, self.snapshot)
        return [*stale, *differences(self.snapshot, now)]

    def bar_to(self, reviewer: User) -> str:
        """Why the two-person rule keeps this person from approving; empty if it does not."""
        if not (LabProfile.current().two_person_rule and self.is_work_of(reviewer)):
            return ""
        return (
            f"You worked on run {self.certificate.run_id}, or changed one of its inputs after it "
            "was submitted, so another quality manager must approve it. "
            "Only a one-person lab switches this rule off, in the lab profile."
        )

    def is_work_of(self, person: User) -> bool:
        run = self.certificate.run
        return run.workers().filter(pk=person.pk).exists() or any(
            change.is_work and change.event.actor_id == person.pk for change in input_changes(run)
        )
