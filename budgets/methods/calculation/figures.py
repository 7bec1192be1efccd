"""The named figures and the checks of a run, a test or a point, computed and rounded."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal

from budgets.methods.calculation.digits import compared, figure_text, place_in
from budgets.methods.calculation.scope import PointScope, Scope, TestScope
from budgets.methods.format import schema
from budgets.methods.format.formulas import sides
from budgets.methods.format.functions import OPERATORS
from budgets.methods.format.values import Absent, Missing
from budgets.methods.outcome import CheckOutcome, Figure
from labcal import units
from labcal.errors import Refusal

RELATIONS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}


@contextmanager
def located(scope: Scope) -> Iterator[None]:
    """Refusals from within say at which test and point they arose."""
    try:
        yield
    except Refusal as refusal:
        if isinstance(scope, PointScope):
            raise Refusal(f"{scope.where}: {refusal.message}") from refusal
        if isinstance(scope, TestScope):
            raise Refusal(f"{scope.test.title}: {refusal.message}") from refusal
        raise


def figures_defined(scope: Scope) -> list[schema.Figure]:
    """The first case of each figure; it holds the label, the unit and the other settings."""
    rows: Sequence[schema.Figure] = scope.run.method.figures
    if isinstance(scope, PointScope | TestScope):
        rows = [each for each in scope.test.figures if each.per == _per(scope)]
    first: dict[str, schema.Figure] = {}
    for row in rows:
        first.setdefault(row.name, row)
    return list(first.values())


def checks_defined(scope: Scope, otherwise: str) -> list[schema.Check]:
    rows: Sequence[schema.Check] = scope.run.method.checks
    if isinstance(scope, PointScope | TestScope):
        rows = [each for each in scope.test.checks if each.per == _per(scope)]
    return [row for row in rows if row.otherwise == otherwise]


def unit_in(scope: Scope, unit: str) -> str:
    if isinstance(scope, PointScope | TestScope):
        unit = unit or scope.test.unit
    return scope.run.run_values.unit_of(unit)


def figures_of(scope: Scope) -> tuple[Figure, ...]:
    return tuple(filter(None, (figure_of(scope, each) for each in figures_defined(scope))))


def figure_of(scope: Scope, defined: schema.Figure) -> Figure | None:
    """None for a working figure that is a series, and for one that does not apply."""
    value = scope.formulas.value(defined.name)
    wanted = defined.report or defined.keep
    if isinstance(value, Absent):
        if value.pending or (wanted and not defined.optional and not value.inapplicable):
            raise Missing(value)
        return None
    if not wanted and not isinstance(value, Decimal):
        return None
    number, unit = scope.formulas.number(defined.name), unit_in(scope, defined.unit)
    place = _result_place(scope, unit) if defined.decimals is None else -defined.decimals
    if defined.decimals is None and _is_displayed(scope, defined):
        place = None
    text = figure_text(number, unit, scope, place)
    return Figure(defined.name, defined.title, unit, float(number), text, defined.report)


def check_of(scope: Scope, check: schema.Check) -> CheckOutcome | None:
    """None if the check does not apply."""
    left, relation, right = sides(check.require)
    try:
        if not scope.formulas.holds(check.when):
            return None
        value, bound = scope.formulas.number(left), scope.formulas.number(right)
    except Missing as missing:
        if check.optional and not missing.absent.pending:
            return None
        raise
    unit = unit_in(scope, check.unit)
    text, bound_text = compared(value, bound, unit, scope)
    holds = OPERATORS[relation](value, bound) == 1
    shown = RELATIONS.get(relation, relation)
    return CheckOutcome(
        check.name, check.title, unit, text, shown, bound_text, "pass" if holds else "fail"
    )


def _is_displayed(scope: Scope, figure: schema.Figure) -> bool:
    """An indication on a range of the item, or read once, has the digits of the display."""
    indicates = isinstance(figure, schema.TestFigure) and figure.meaning == "indication"
    if not (indicates and isinstance(scope, PointScope)):
        return False
    read_once = scope.run.method.format > 1 and sum(map(scope.count, scope.test.series)) == 1
    shows = scope.test.by_function or read_once
    return shows and isinstance(scope.of_item("resolution"), Decimal)


def _per(scope: Scope) -> str:
    return "point" if isinstance(scope, PointScope) else "test"


def _result_place(scope: Scope, unit: str) -> int | None:
    """Figures in the unit of a result end where its U does; over a test, at the largest U."""
    if not isinstance(scope, PointScope | TestScope):
        return None
    if not scope.test.budget or unit not in (unit_in(scope, ""), scope.result_unit):
        return None
    if not (scope.test.budget.relative_to or units.convertible(scope.result_unit, unit)):
        return None
    try:
        points = [scope] if isinstance(scope, PointScope) else scope.points
        return max((_place_of_U(p, unit) for p in points if p.evaluated.result.U), default=None)
    except Missing:
        return None


def _place_of_U(place: PointScope, unit: str) -> int:
    """A relative U is first taken back to the unit of the point."""
    text = place.evaluated.result.reported.U
    if place.relative_to and unit != place.result_unit:
        return (Decimal(text) / abs(place.to_result)).adjusted() - 1
    return place_in(text, place.result_unit, unit)
