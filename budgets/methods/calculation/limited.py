"""The ranges of an item that a calibration does not vouch for."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from budgets.methods.calculation.scope import RunScope
from budgets.methods.calculation.verdicts import overall
from budgets.methods.outcome import CheckOutcome, PointOutcome, Verdict
from equipment.analysis.history import Limitation
from equipment.analysis.limitations import limitation_of

FAILS = ("fail", "conditional_fail")


def limitations_in(
    run: RunScope,
    points: Mapping[str, Sequence[PointOutcome]],
    checks: Mapping[str, Sequence[CheckOutcome]],
) -> tuple[Limitation, ...]:
    """None where the item fails as a whole: in every range, or in something that is of none."""
    ranges = dict.fromkeys(map(limitation_of, run.facts.item.ranges))
    if len(ranges) < 2 or run.method.purpose != "calibration":
        return ()
    if any(check.verdict in FAILS for own in checks.values() for check in own):
        return ()
    placed = _placed(run, points)
    tested = {row for row, _ in placed}
    failed = {row for row, point in placed if point.verdict in FAILS}
    if failed:
        failed |= {row for row, point in placed if _is_beyond_limits(point)}
    if None in failed or failed >= ranges.keys():
        return ()
    return tuple(
        row if row in failed else replace(row, reason="not_tested")
        for row in ranges
        if row in failed or row not in tested
    )


def verdict_in_use(
    run: RunScope,
    points: Mapping[str, Sequence[PointOutcome]],
    checks: Mapping[str, Sequence[CheckOutcome]],
    limited: Sequence[Limitation],
) -> Verdict | None:
    """The worst verdict outside the limited ranges."""
    verdicts = [point.verdict for row, point in _placed(run, points) if row not in limited]
    return overall([*verdicts, *(check.verdict for own in checks.values() for check in own)])


def _placed(
    run: RunScope, points: Mapping[str, Sequence[PointOutcome]]
) -> list[tuple[Limitation | None, PointOutcome]]:
    return [
        (limitation_of(place.range) if place.range else None, point)
        for name, own in points.items()
        for place, point in zip(run.tests[name].points, own, strict=True)
    ]


def _is_beyond_limits(point: PointOutcome) -> bool:
    """Undecided, and so no failure by itself, but no range to leave in service either."""
    if not (result := point.result) or result.verdict != "undecided":
        return False
    below = result.lower is not None and result.value < result.lower
    return below or (result.upper is not None and result.value > result.upper)
