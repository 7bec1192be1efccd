"""The reasons to doubt a certificate of release 1, by the rules that hold now."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

from budgets.methods import Facts, Method, Outcome, calculate, unit_faults
from budgets.models import Result
from budgets.procedures.faults import faults_of
from budgets.runs.inputs import Inputs
from budgets.runs.results import unjudged_pass
from certificates.impact.recalculation import Recalculation
from certificates.impact.services import unassessed_failures
from certificates.models import Certificate, Nonconformity, Suspect
from certificates.review.disposition import needs_disposition
from certificates.review.traceability import traceability_of
from equipment.analysis.periods import age_text
from equipment.history.certificates import certificates_of
from equipment.history.validity import Standing
from equipment.models import CalibrationRecord
from equipment.trace.impact import impact_of_standard
from labcal.errors import Refusal
from labcal.units import with_unit

Kind = Suspect.Kind
Reasons = Iterator[tuple[Kind, str]]


class Failures:
    """What the lab knows of its faulty standards, read once for all certificates."""

    def __init__(self) -> None:
        self.recalculation = Recalculation(Nonconformity.objects.all())
        self.unassessed: dict[int | None, list[CalibrationRecord]] = defaultdict(list)
        for failure in unassessed_failures():
            impact = impact_of_standard(failure.equipment, failure.calibrated_on, shown_by=failure)
            for dependant in impact.dependants:
                self.unassessed[dependant.record].append(failure)


@dataclass(frozen=True)
class Examination:
    certificate: Certificate
    result: Result
    failures: Failures

    def reasons(self) -> list[tuple[Kind, str]]:
        found: list[tuple[Kind, str]] = []
        for question in (
            self._procedure,
            self._unjudged_pass,
            self._beyond_tolerance,
            self._validity,
            self._intervals,
            self._drift,
            self._functions,
            self._findings,
            self._traceability,
        ):
            try:
                found.extend(question())
            except Refusal as refusal:
                found.append((Kind.NOT_EXAMINED, refusal.message))
        return list(dict.fromkeys(found))

    @property
    def method(self) -> Method:
        return self.result.run.procedure.method

    @cached_property
    def records_used(self) -> list[CalibrationRecord]:
        bases = self.result.bases.select_related("record__equipment")
        return list(dict.fromkeys(basis.record for basis in bases if basis.record))

    @cached_property
    def standings(self) -> list[Standing]:
        return list(Inputs(self.result.run).standings.values())

    @property
    def standings_and_members(self) -> list[Standing]:
        return [each for whole in self.standings for each in (whole, *whole.members)]

    def _procedure(self) -> Reasons:
        for fault in unit_faults(self.method, self.result.facts.item.unit):
            advice = "" if fault.certain else " Check by hand whether the formula was right."
            yield Kind.MIXED_UNITS, f"{fault.place}: {fault.message}{advice}"
        for known in faults_of(self.result):
            yield Kind.TEMPLATE_FAULT, known.message

    def _unjudged_pass(self) -> Reasons:
        for sentence in unjudged_pass(self.result, self.method):
            yield Kind.UNJUDGED_PASS, sentence

    def _beyond_tolerance(self) -> Reasons:
        record = self.certificate.record
        if record and not record.disposition and needs_disposition(self.result):
            reason = "An error is beyond its tolerance, yet the item's due date was renewed."
            yield Kind.BEYOND_TOLERANCE, reason

    def _validity(self) -> Reasons:
        used = {record.versions()[-1] for record in self.records_used}
        for standing in self.standings:
            other = [each for each in standing.records if each.versions()[-1] not in used]
            if not standing.same_day:
                if standing.problem:
                    yield Kind.NOT_VALID, standing.problem
            elif standing.problem:
                yield Kind.CHANGED_THAT_DAY, standing.problem
            elif other:
                held = f"By the times of entry, certificate {other[0]} held; another was used."
                yield Kind.CHANGED_THAT_DAY, f"{standing.same_day} {held}"
            else:
                yield from self._typed_in_later(standing)

    def _typed_in_later(self, standing: Standing) -> Reasons:
        """Release 1 never asked, and readings may have been taken hours before they were typed."""
        for record in standing.records:
            if record.calibrated_on == self.result.facts.day and record.was_adjusted:
                doubt = "Its new correction was used. Check that the readings came after that."
                yield Kind.CHANGED_THAT_DAY, f"{standing.same_day} {doubt}"

    def _intervals(self) -> Reasons:
        day = self.result.facts.day
        for standing in self.standings_and_members:
            for record in standing.records:
                if record.equipment_id == standing.equipment.pk and not standing.end_of(record.pk):
                    yield (
                        Kind.NO_INTERVAL,
                        f"{standing.equipment.asset_tag} had no interval. Its certificate {record} "
                        f"was {age_text(record.calibrated_on, day)} old when it was used.",
                    )

    def _drift(self) -> Reasons:
        """The stored facts lack the intervals, and without them release 1's rule is applied."""
        then = now = self.result.facts
        for standing in self.standings_and_members:
            if len(standing.standard.certificates) > 1:
                timed = partial(replace, interval_days=standing.standard.interval_days)
                now = now.with_changed(standing.equipment.pk, timed)
        if now != then and (reason := _understated(self.method, then, now)):
            yield Kind.DRIFT, reason

    def _functions(self) -> Reasons:
        for record in self.records_used:
            (certificate,) = certificates_of([record])
            names = sorted({p.function or p.test for p in certificate.points if p.test})
            if len(names) > 1:
                yield (
                    Kind.MIXED_FUNCTIONS,
                    f"Certificate {record} of {record.equipment.asset_tag} holds several tests "
                    f"({', '.join(names)}), whose corrections were taken as one table.",
                )

    def _findings(self) -> Reasons:
        for failure in self.failures.unassessed.get(self.certificate.record_id, ()):
            yield (
                Kind.UNASSESSED,
                f"It rests on {failure.equipment.asset_tag}, which certificate {failure} of "
                f"{failure.calibrated_on} shows out of tolerance.",
            )
        if self.certificate.replaces_id:
            then = self.result.facts
            now = self.failures.recalculation.facts_for(then)
            if now.standards != then.standards:
                names = ", ".join(f"NC-{pk}" for pk in now.findings)
                yield Kind.FINDING_LEFT_OUT, f"Its figures do not allow for {names}."

    def _traceability(self) -> Reasons:
        traced = traceability_of(self.result)
        for gap in traced.gaps:
            yield Kind.TRACEABILITY, gap
        if not (traced.gaps or traced.is_established):
            reason = "No calibrated standard was used, and the procedure names no other reference."
            yield Kind.TRACEABILITY, reason


def _understated(method: Method, then: Facts, now: Facts) -> str:
    before = _uncertainties(calculate(method, then))
    try:
        after = _uncertainties(calculate(method, now))
    except Refusal as refusal:
        return refusal.message
    raised = [(old, new) for old, new in zip(before, after, strict=True) if new[0] > old[0]]
    if not raised:
        return ""
    (_, old), (_, new) = max(raised, key=lambda pair: 1 - pair[0][0] / pair[1][0])
    return f"With the drift that a short history allows, U is {new} where it was {old}."


def _uncertainties(outcome: Outcome) -> list[tuple[float, str]]:
    """As printed, since a rise that rounds away makes no certificate wrong."""
    return [
        (float(point.result.U_text), with_unit(point.result.U_text, test.unit))
        for each in outcome.sets
        for test in each.tests
        for point in test.points
        if point.result
    ]
