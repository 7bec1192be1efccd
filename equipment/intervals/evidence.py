"""What each of the three methods makes of an item's history."""

import datetime as dt
import math
from dataclasses import dataclass
from itertools import groupby, pairwise

from django.db.models import Case, F, QuerySet, Value, When

from equipment.analysis.drift import Track
from equipment.analysis.history import MAX_POINTS
from equipment.analysis.interpolation import amount
from equipment.analysis.intervals import reliability_test, staircase
from equipment.analysis.point_keys import keys_of
from equipment.analysis.ranges import NO_KEY, RangeKey
from equipment.analysis.trend import DAYS_PER_YEAR
from equipment.analysis.variables import days_to_limit, fit_drift
from equipment.history.certificates import certificates_of
from equipment.history.lookup import at_calibrated_points, share_used, tolerance_at
from equipment.history.validity import standings_on
from equipment.models import CalibrationRecord, Equipment

TARGET_RELIABILITY = 0.95
NEAR_INTERVAL = 0.25
LEAST_FOR_A3 = 10
MOST_LIKE_ITEMS = 1000

# Figures beyond the tolerance count as a failure, whatever was typed.
VERDICT_AS_FOUND = Case(
    When(found_beyond_tolerance=True, then=Value("fail")), default=F("as_found_verdict")
)


@dataclass(frozen=True)
class Opinion:
    method: str
    evidence: str
    days: float | None = None
    """The interval that the method suggests; None where it has too little to go on."""
    limit_on: dt.date | None = None


def by_staircase(item: Equipment, records: list[CalibrationRecord], days: float) -> Opinion:
    """`records` are newest first."""
    method = "Staircase (ILAC G24)"
    before = _before(records[0], records[1:]) if records else None
    if before is None:
        return Opinion(method, "It takes two calibrations to see how the item lasts.")
    last, elapsed = records[0], (records[0].calibrated_on - before.calibrated_on).days
    found = f"Certificate {last}, {elapsed} days after the one before."
    if last.failed_as_found:
        reason = "The item failed as found, so the interval is shortened."
        return Opinion(method, f"{found} {reason}", staircase(days, math.inf).interval)
    if (share := share_used(item, last)) is None:
        return Opinion(method, f"{found} The register has no tolerance to hold its points against.")
    step = staircase(days, share)
    if step.interval > days and elapsed < (1 - NEAR_INTERVAL) * days:
        return Opinion(
            method, f"{found} That is too soon to show that a longer interval holds.", days
        )
    return Opinion(method, f"{found} {step.reason}", step.interval)


def by_reliability(item: Equipment, days: float) -> Opinion:
    method = "Reliability of like items (NCSLI RP-1, A3)"
    if item.model:
        like, group = (
            Equipment.objects.filter(maker=item.maker, model=item.model),
            "maker and model",
        )
    elif item.kind:
        like, group = Equipment.objects.filter(kind=item.kind), "kind"
    else:
        return Opinion(method, "Enter the item's model or kind to compare it with like items.")
    verdicts = _verdicts_after(like, days)
    scope = f"Items of the same {group}, recalibrated within a quarter of this interval's length"
    if not verdicts:
        return Opinion(method, f"{scope}: none has a verdict as found.")
    passes = sum(verdict not in CalibrationRecord.FAILING for verdict in verdicts)
    test = reliability_test(
        in_tolerance=passes, n=len(verdicts), interval=days, target=TARGET_RELIABILITY
    )
    # A handful of passes cannot reject the target, and should not stop the other methods.
    enough = len(verdicts) >= LEAST_FOR_A3 or test.interval != days
    return Opinion(method, f"{scope}: {test.reason}", test.interval if enough else None)


def by_drift(item: Equipment, last: CalibrationRecord, days: float) -> Opinion:
    method = "Drift to the limit (variables method)"
    today = max(last.calibrated_on, last.issued_on or last.calibrated_on)
    lookups = at_calibrated_points(standings_on([item], today)[0].standard, today, MAX_POINTS)
    reaches = [reach for each in lookups if each.track and (reach := _reach(item, each.track))]
    if not reaches:
        return Opinion(method, "It takes a tolerance, and three calibrations at the same point.")
    until, where = min(reaches)
    if until == math.inf:
        return Opinion(
            method, "No point is predicted to reach its limit within ten years.", 2 * days
        )
    limit_on = last.calibrated_on + dt.timedelta(days=int(until))
    if until < 1:
        reason = f"{where} With 90 % confidence it may be at the limit from the start."
        return Opinion(method, reason, days / 2, limit_on)
    reason = f"{where} Its 90 % confidence bound reaches the limit on {limit_on}."
    return Opinion(method, reason, min(until, 2 * days), limit_on)


def _before(last: CalibrationRecord, earlier: list[CalibrationRecord]) -> CalibrationRecord | None:
    """The calibration before it of the same probe or function."""
    own, *others = map(keys_of, certificates_of([last, *earlier]))
    for record, keys in zip(earlier, others, strict=True):
        if not (own and keys) or any(a.may_be(b) for a in own for b in keys):
            return record
    return None


def _verdicts_after(like: QuerySet[Equipment], days: float) -> list[str]:
    """The verdicts as found of calibrations that came about one interval after a good one."""
    rows = (
        CalibrationRecord.objects.calibrations()
        .filter(equipment__in=like.order_by("-pk").values("pk")[:MOST_LIKE_ITEMS])
        .order_by("equipment_id", "calibrated_on")
        .annotate(as_found=VERDICT_AS_FOUND, unfit=CalibrationRecord.UNFIT)
        .values_list("equipment_id", "calibrated_on", "as_found", "unfit")
    )
    return [
        as_found
        for _, history in groupby(rows, lambda row: row[0])
        for (_, start, _, unfit), (_, end, as_found, _) in pairwise(history)
        if as_found not in ("", CalibrationRecord.Verdict.UNDECIDED)
        and not unfit
        and abs((end - start).days - days) <= NEAR_INTERVAL * days
    ]


def _reach(item: Equipment, track: Track) -> tuple[float, str] | None:
    """Days from the last calibration until this point may reach its limit."""
    pairs = [(a, b) for each in track.stretches for a, b in pairwise(each) if a.date < b.date]
    key = track.selection.key if track.selection else None
    # The name of a test is no function of the register's.
    named = RangeKey(key.function, key.range, key.conditions) if key else NO_KEY
    limit = tolerance_at(item, track.value, track.unit, named)
    if len(pairs) < 2 or not limit:
        return None
    model = fit_drift(
        [(b.date - a.date).days for a, b in pairs],
        [b.figures.as_found - a.figures.as_left for a, b in pairs],
    )
    start = track.latest.figures
    until = days_to_limit(model, y0=start.as_left, u0=start.u, lower=-limit, upper=limit)
    part = str(key or "") or track.channel
    where = (
        f"At {amount(track.value, track.unit)}{f' ({part})' if part else ''} the "
        f"correction of {amount(start.as_left, track.unit, signed=True, digits=3)} moves by "
        f"{amount(model.drift(DAYS_PER_YEAR), track.unit, signed=True, digits=2)} a year, within "
        f"limits of ±{amount(limit, track.unit, digits=3)}."
    )
    return math.inf if until is None else until, where
