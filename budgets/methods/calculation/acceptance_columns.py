"""The columns of a test without a budget: words that were chosen, and limits."""

from collections.abc import Callable, Iterator
from decimal import Decimal

from budgets.methods.calculation.acceptance import (
    CHOICE,
    LOWER,
    UPPER,
    judged_values,
    value_text,
    words_read,
)
from budgets.methods.calculation.scope import PointScope, TestScope
from budgets.methods.outcome import OutcomeColumn, PointOutcome

Cell = Callable[[PointOutcome], str]


def acceptance_columns(test: TestScope) -> Iterator[tuple[OutcomeColumn, Cell]]:
    places = {(place.point.key, place.channel): place for place in test.points}
    for series in (each for each in test.test.series if each.choices):
        words = {key: "; ".join(words_read(place, series)) for key, place in places.items()}
        yield OutcomeColumn(series.name, series.title, "", "choice"), by_point(words)
        required = OutcomeColumn(f"{series.name}.required", "Required", "", "choice")
        if sum(bool(each.choices) for each in test.test.series) == 1:
            yield required, _bound(CHOICE + series.name)
    if test.test.judged:
        yield from _judged(test, places)
        for name, label in ((LOWER, "Lower limit"), (UPPER, "Upper limit")):
            yield OutcomeColumn(name, label, test.unit, "other"), _bound(name)


def by_point(texts: dict[tuple[str, str], str]) -> Cell:
    return lambda row: texts.get((row.point, row.channel), "")


def _bound(name: str) -> Cell:
    return lambda row: next((check.bound for check in row.checks if check.name == name), "")


def _judged(
    test: TestScope, places: dict[tuple[str, str], PointScope]
) -> Iterator[tuple[OutcomeColumn, Cell]]:
    """Readings have their own columns, and so has a figure that the procedure reports."""
    figure = next((each for each in test.test.figures if each.name == test.test.judged), None)
    if figure is None or figure.report:
        return
    values = {key: judged_values(place) for key, place in places.items()}
    ends = [(f"{figure.title}, lowest", LOWER, min), (f"{figure.title}, highest", UPPER, max)]
    if all(len(own) == 1 for own in values.values()):
        ends = [(figure.title, "", min)]
    for label, name, extreme in ends:
        texts = {key: value_text(extreme(values[key]), p) for key, p in places.items()}
        yield OutcomeColumn(f"{figure.name}.{name}", label, test.unit, "other"), _shown(name, texts)


def _shown(name: str, texts: dict[tuple[str, str], str]) -> Cell:
    """A check's own text has enough digits to show on which side of its limit it lies."""

    def cell(row: PointOutcome) -> str:
        checked = [c.text for c in row.checks if c.name in ((name,) if name else (LOWER, UPPER))]
        finest = min(checked, key=lambda text: int(Decimal(text).as_tuple().exponent), default="")
        return finest or texts[row.point, row.channel]

    return cell
