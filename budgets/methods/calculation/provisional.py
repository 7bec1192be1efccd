"""Provisional figures for each point, from however many readings there are so far."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from budgets.methods.calculation.acceptance import acceptance_checks
from budgets.methods.calculation.digits import figure_text
from budgets.methods.calculation.figures import check_of, checks_defined, figure_of, figures_defined
from budgets.methods.calculation.limits import states_conformity
from budgets.methods.calculation.passing import Passing, passing_readings
from budgets.methods.calculation.run import result_of
from budgets.methods.calculation.run_values import RunValues
from budgets.methods.calculation.scope import PointScope, RunScope
from budgets.methods.calculation.single_readings import single_reading_checks
from budgets.methods.calculation.verdicts import point_verdict
from budgets.methods.facts import Facts
from budgets.methods.format.functions import FUNCTIONS
from budgets.methods.format.schema import Method, Series
from budgets.methods.format.values import Missing, Values
from budgets.methods.outcome import CheckOutcome, Figure, PointResult, ReadingSet, Verdict
from labcal.errors import Refusal
from labcal.rounding import plain


@dataclass(frozen=True)
class SeriesSoFar:
    """`mean` and `s` are rounded text, and empty until there are enough readings."""

    name: str
    label: str
    unit: str
    n: int
    mean: str
    s: str


@dataclass(frozen=True)
class ProvisionalResult:
    """`waiting` says what is still missing, and `problem` what more readings will not mend."""

    series: tuple[SeriesSoFar, ...]
    figures: tuple[Figure, ...]
    result_label: str
    unit: str
    result: PointResult | None
    checks: tuple[CheckOutcome, ...]
    verdict: Verdict | None
    waiting: str
    problem: str
    passing: Passing | None
    """Only in a datasheet."""


def preview(
    method: Method,
    facts: Facts,
    test: str,
    point: str,
    channel: str = "",
    reading_set: ReadingSet = "as_found",
) -> ProvisionalResult:
    """Computes only what this point needs, so the facts need not hold other points' readings."""
    for place, figures in previews(method, facts, reading_set, {(test, point)}):
        if place == (test, point, channel):
            return figures
    raise Refusal(f"The test “{test}” has no point “{point}” on that channel.")


def previews(
    method: Method,
    facts: Facts,
    reading_set: ReadingSet = "as_found",
    only: Collection[tuple[str, str]] | None = None,
) -> Iterator[tuple[tuple[str, str, str], ProvisionalResult]]:
    """By test, point and channel. `only` names tests and points. What they share is done once."""
    run = RunScope(RunValues(method, facts, provisional=True), reading_set)
    for name, test in run.tests.items():
        for place in sorted(test.points, key=lambda place: place.position):
            if only is None or (name, place.point.key) in only:
                # A copy, since to the other points this one may still stand as found.
                own = PointScope(place.parent, place.point, place.position, place.channel)
                own.set = reading_set
                yield (name, place.point.key, place.channel), _preview(own)


def _preview(place: PointScope) -> ProvisionalResult:
    run = place.run
    figures: list[Figure | None] = []
    checks: list[CheckOutcome | None] = []
    result, refusals = None, []
    try:
        run.run_values.conversion.refuse_if_any()
        result = result_of(place) if place.test.budget else None
        checks += single_reading_checks(place)
        checks += acceptance_checks(place)
    except Refusal as refusal:
        refusals.append(refusal)
    sound = not run.run_values.conversion.refused
    for defined in figures_defined(place) if sound else ():
        with suppress(Refusal):
            figures.append(figure_of(place, defined) if defined.report else None)
    for check in (
        checks_defined(place, "fail") if sound and states_conformity(run.run_values) else ()
    ):
        try:
            checks.append(check_of(place, check))
        except Refusal as refusal:
            refusals.append(refusal)
    waiting = [r.message for r in refusals if isinstance(r, Missing) and r.absent.pending]
    return ProvisionalResult(
        series=tuple(_so_far(place, series) for series in place.test.series),
        figures=tuple(filter(None, figures)),
        result_label=place.test.budget.title if place.test.budget else "",
        unit=place.result_unit,
        result=result,
        checks=tuple(filter(None, checks)),
        verdict=None if refusals else point_verdict(place.test, result, [*filter(None, checks)]),
        waiting=next(iter(waiting), ""),
        problem=next((r.message for r in refusals if r.message not in waiting), ""),
        passing=passing_readings(place) if sound and place.test.datasheet else None,
    )


def _so_far(place: PointScope, series: Series) -> SeriesSoFar:
    readings, unit = place.entered(series), place.parent.entry_unit(series)
    if series.choices:
        return SeriesSoFar(series.name, series.title, "", place.count(series), "", "")
    mean, s = (FUNCTIONS[name](readings) for name in ("mean", "stdev"))
    mean_text = ""
    if isinstance(mean, Decimal):
        mean_text = f"{mean:f}"
        if isinstance(readings, Values) and len(readings.numbers) > 1:
            finest = min(int(number.as_tuple().exponent) for number in readings.numbers)
            mean_text = figure_text(mean, unit, place, finest - 1)
    s_text = plain(s, 2) if isinstance(s, Decimal) else ""
    return SeriesSoFar(series.name, series.title, unit, place.count(series), mean_text, s_text)
