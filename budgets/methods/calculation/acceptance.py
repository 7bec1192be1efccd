"""Verdicts without a budget: choices of which some pass, and figures held against limits."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from budgets.methods.calculation.digits import figure_text, place_of
from budgets.methods.calculation.limits import decision_at, states_conformity
from budgets.methods.calculation.scope import PointScope
from budgets.methods.format.functions import OPERATORS
from budgets.methods.format.schema import Series
from budgets.methods.format.values import Absent, Missing, Summarised, Values, decimal, same
from budgets.methods.outcome import CheckOutcome, Verdict
from labcal.errors import Refusal
from labcal.rounding import plain

# No name in a procedure holds a full stop.
CHOICE, LOWER, UPPER = "choice.", "limit.lower", "limit.upper"
NO_UNCERTAINTY = "No measurement uncertainty was evaluated for these results."


def acceptance_checks(place: PointScope) -> Iterator[CheckOutcome]:
    if states_conformity(place.run_values):
        yield from (_of_choices(place, s) for s in place.test.series if _is_judged(place, s))
        yield from _of_limits(place) if place.test.judged else ()


def is_acceptance(check: CheckOutcome) -> bool:
    return check.name.startswith((CHOICE, LOWER, UPPER))


def has_limits(checks: Iterable[CheckOutcome]) -> bool:
    return any(check.name in (LOWER, UPPER) for check in checks)


def words_read(place: PointScope, series: Series) -> list[str]:
    entered = place.entered(series)
    return [series.words[int(n)] for n in entered.numbers] if isinstance(entered, Values) else []


def judged_values(place: PointScope) -> list[Decimal]:
    value = place.formulas.value(place.test.judged)
    if isinstance(value, Absent):
        raise Missing(value)
    if isinstance(value, Summarised):
        raise Refusal("The limits apply to each reading. Enter the readings, not their summary.")
    return [value] if isinstance(value, Decimal) else list(value.numbers)


def _is_judged(place: PointScope, series: Series) -> bool:
    return bool(series.passing and (series.least or place.count(series)))


def _verdict(holds: bool) -> Verdict:
    return "pass" if holds else "fail"


def _of_choices(place: PointScope, series: Series) -> CheckOutcome:
    if isinstance(entered := place.entered(series), Absent):
        raise Missing(entered)
    words, passing = words_read(place, series), series.passing_words
    verdict = _verdict(set(words) <= set(passing))
    required = " or ".join(f"“{word}”" for word in passing)
    return CheckOutcome(
        CHOICE + series.name, series.title, "", "; ".join(words), "", required, verdict
    )


def _of_limits(place: PointScope) -> Iterator[CheckOutcome]:
    """A figure on its limit is inside it."""
    if not (rule := decision_at(place)):
        return
    values = judged_values(place)
    sides = ((LOWER, min, ">=", "≥", rule.lower), (UPPER, max, "<=", "≤", rule.upper))
    for name, extreme, operator, relation, limit in sides:
        if limit is not None:
            value, bound = extreme(values), decimal(limit)
            text, written = _beside(value, bound, place)
            verdict = _verdict(OPERATORS[operator](value, bound) == 1)
            label = place.test.judged_title
            yield CheckOutcome(name, label, place.unit, text, relation, written, verdict)


def value_text(value: Decimal, place: PointScope, finest: int | None = None) -> str:
    """To the last digit that was read, since no uncertainty sets one."""
    series = (s for s in place.test.series if place.parent.entry_unit(s) == place.unit)
    entered = (place.entered(each) for each in series if not each.choices)
    places = [place_of(str(n)) for own in entered if isinstance(own, Values) for n in own.numbers]
    places += [] if finest is None else [finest]
    return figure_text(value, place.unit, place, min(places, default=None))


def _beside(value: Decimal, bound: Decimal, place: PointScope) -> tuple[str, str]:
    """With enough digits to show on which side of its limit the value lies."""
    written = plain(bound, 12)
    order = 0 if same(value, bound) else value.compare(bound)
    text = value_text(value, place)
    for finest in range(place_of(text) - 1, place_of(text) - 12, -1):
        if Decimal(text).compare(Decimal(written)) != order:
            text = value_text(value, place, finest)
    return text, written
