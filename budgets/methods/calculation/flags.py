"""What a reviewer should look at in a point's result."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from budgets.engine.decision import decide
from budgets.methods.calculation.scope import PointScope
from budgets.methods.calculation.tables import bounds_text, k_text
from budgets.methods.outcome import Flag, FlagKind, PointResult, SetOutcome
from labcal.rounding import round_significant

LOW_TUR = 3


def flag_at(place: PointScope, kind: FlagKind, message: str) -> Flag:
    where = (place.set, place.test.name, place.point.key, place.channel)
    return Flag(kind, f"{place.where}: {message}", *where)


def flags_of(place: PointScope, result: PointResult) -> Iterator[Flag]:
    evaluated = place.evaluated
    if evaluated.floor:
        yield flag_at(place, "least_U", f"U was raised to {evaluated.floor}.")
    elif evaluated.result.cmc_applied:
        yield flag_at(place, "cmc", "U was raised to the laboratory's CMC.")
    if not evaluated.rule:
        return
    if result.tur is not None and result.tur < LOW_TUR * (1 - 1e-9):
        ratio = round_significant(result.tur, 3)
        yield flag_at(place, "low_tur", f"The test uncertainty ratio is {ratio}, below {LOW_TUR}.")
    if _close(place, result):
        yield flag_at(place, "close_to_limit", "The result is close to a limit.")
    lower, upper = (float(text) if text else None for text in bounds_text(result))
    printed = decide(
        replace(evaluated.rule, lower=lower, upper=upper),
        float(result.value_text),
        float(result.U_text),
        float(k_text(result.k)),
    )
    if printed.verdict != result.verdict:
        suggested, given = (f"“{v}”".replace("_", " ") for v in (printed.verdict, result.verdict))
        message = f"The printed figures suggest {suggested}, but the unrounded ones give {given}."
        yield flag_at(place, "rounding", message)


def outside_scope_flags(sets: Iterable[SetOutcome]) -> Iterator[Flag]:
    """One for each table and reason."""
    for each in sets:
        for test in each.tests:
            matches = filter(None, (point.accredited_scope for point in test.points))
            for why in dict.fromkeys(match.why_outside for match in matches if not match.line):
                message = f"{test.label}: outside the scope of accreditation. {why}"
                yield Flag("outside_scope", message, each.name, test.name)


def _close(place: PointScope, result: PointResult) -> bool:
    """Within U of a tolerance limit, or within a quarter of U of an acceptance limit."""
    margins = [(result.lower, 1.0), (result.upper, 1.0)]
    if decision := place.evaluated.result.decision:
        margins += [(decision.acceptance_lower, 0.25), (decision.acceptance_upper, 0.25)]
    return any(
        limit is not None and abs(result.value - limit) <= factor * result.U
        for limit, factor in margins
    )
