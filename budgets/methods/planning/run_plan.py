"""What a run asks of the technician: its entries, standards, points and series."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal

from budgets.methods.calculation.figures import figure_of, figures_defined
from budgets.methods.calculation.run_values import RunValues
from budgets.methods.calculation.scope import PointScope, RunScope, Scope, TestScope
from budgets.methods.calculation.skipped import skippable
from budgets.methods.facts import ChosenPoint, Facts
from budgets.methods.format import schema, setup_schema
from budgets.methods.format.datasheet import row_key, row_label
from budgets.methods.format.schema import Method
from budgets.methods.format.values import Missing
from budgets.methods.outcome import Figure
from equipment.analysis.ranges import DatasheetRow
from labcal import units
from labcal.errors import Refusal
from labcal.rounding import plain


@dataclass(frozen=True)
class EntryPlan:
    """A condition or parameter. Its default and bounds are decimal text, or empty."""

    name: str
    label: str
    unit: str
    default: str
    lower: str
    upper: str
    optional: bool
    recommended: bool
    text: bool
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class RolePlan:
    name: str
    label: str
    unit: str
    several: bool
    calibrated: bool
    optional: bool


@dataclass(frozen=True)
class SeriesPlan:
    """`count` cells are offered, of which `least` must be filled and `recommended` should be."""

    name: str
    label: str
    unit: str
    least: int
    recommended: int
    count: int
    shared: bool
    choices: tuple[str, ...] = ()


@dataclass(frozen=True)
class PointPlan:
    """`standards` names the weights or probe to use; `expected` is about what a series reads."""

    key: str
    nominal: str
    label: str
    standards: tuple[str, ...]
    expected: dict[str, str]
    function: str = ""
    range: str = ""
    conditions: str = ""
    unit: str = ""
    series_units: dict[str, str] = field(default_factory=dict)
    """The unit in which each series is typed here. A datasheet's differ from point to point."""


@dataclass(frozen=True)
class TestPlan:
    """`channels` is ("",) where the test does not go by channel."""

    name: str
    label: str
    instructions: str
    unit: str
    point_label: str
    optional: bool
    channels: tuple[str, ...]
    order: tuple[str, ...]
    sweep: bool
    series: tuple[SeriesPlan, ...]
    points: tuple[PointPlan, ...]
    datasheet: bool = False


@dataclass(frozen=True)
class Plan:
    """`figures` are those known before any reading, such as the clearance of probes."""

    unit: str
    instructions: str
    inspection: tuple[tuple[str, str], ...]
    conditions: tuple[EntryPlan, ...]
    parameters: tuple[EntryPlan, ...]
    roles: tuple[RolePlan, ...]
    figures: tuple[Figure, ...]
    tests: tuple[TestPlan, ...]

    def test(self, name: str) -> TestPlan:
        for test in self.tests:
            if test.name == name:
                return test
        raise Refusal(f"The procedure has no test “{name}”.", field="test")


def plan(method: Method, facts: Facts) -> Plan:
    """The plan for the points in `facts`. It needs no more than the item and the day."""
    run = RunScope(RunValues(method, facts))
    roles = (
        RolePlan(
            r.name,
            r.title,
            run.run_values.unit_of(r.unit),
            r.use != "one",
            r.calibrated,
            r.optional,
        )
        for r in method.roles
    )
    return Plan(
        unit=run.run_values.unit,
        instructions=method.instructions,
        inspection=tuple((each.name, each.title) for each in method.inspection),
        conditions=tuple(entry_plan(run, entry) for entry in method.conditions),
        parameters=tuple(entry_plan(run, entry) for entry in method.parameters),
        roles=tuple(roles),
        figures=tuple(_figures_ahead(run)),
        tests=tuple(map(_test_plan, run.tests.values())),
    )


def suggest_points(method: Method, facts: Facts) -> tuple[ChosenPoint, ...]:
    """The procedure's points for this item. Those that cannot be worked out yet are left out."""
    run = RunScope(RunValues(method, facts))
    points: list[ChosenPoint] = []
    for test in run.method.tests:
        points += (point_of(test.name, row) for row in method.rows_of(test))
        found: dict[str, ChosenPoint] = {}
        for row in test.points:
            with suppress(Missing):
                if run.formulas.holds(row.when):
                    nominal = plain(run.formulas.number(row.value))
                    key = point_key(nominal, row.label)
                    found.setdefault(key, ChosenPoint(test.name, key, nominal, row.label))
        in_order = sorted(found.values(), key=lambda point: Decimal(point.nominal))
        points += in_order if test.ascending else found.values()
    offered = RunScope(RunValues(method, replace(facts, points=tuple(points))))
    unfit = [p.point for test in offered.tests.values() for p in test.points if _unfit(p)]
    return tuple(point for point in points if point not in unfit)


def point_of(test: str, row: DatasheetRow) -> ChosenPoint:
    keys = {**vars(row.key), "unit": row.unit, "limits": row.limits}
    return ChosenPoint(test, row_key(row), row.nominal, row_label(row), (), **keys)


def _unfit(place: PointScope) -> bool:
    """A skippable point where a relative tolerance shrinks to less than a step of the display."""
    if not skippable(place.run, place.point):
        return False
    try:
        tolerance = place.formulas.if_known("limit.tolerance" if place.test.budget else "")
    except Refusal:
        return True
    step = place.run.run_values.of_item("resolution")
    if tolerance is None or not isinstance(step, Decimal):
        return False
    own = place.run.run_values.unit
    return units.convertible(own, place.unit) and tolerance < units.convert_difference(
        step, own, place.unit
    )


def point_key(nominal: str, label: str = "") -> str:
    """The same for the same point of any item, so that a sitting can share its readings."""
    return " ".join(filter(None, (label.strip(), plain(Decimal(nominal), 15))))


def entry_plan(run: RunScope, entry: setup_schema.RunInput) -> EntryPlan:
    default, lower, upper = (_text(run, f) for f in (entry.default, entry.lower, entry.upper))
    text = isinstance(entry, setup_schema.Parameter) and entry.text
    return EntryPlan(
        name=entry.name,
        label=entry.title,
        unit="" if text else run.run_values.unit_of(entry.unit),
        default=default,
        lower=lower,
        upper=upper,
        optional=not entry.required,
        recommended=entry.recommended,
        text=text,
        choices=entry.words if isinstance(entry, setup_schema.Parameter) else (),
    )


def _text(scope: Scope, formula: str) -> str:
    """A formula's value if it can be had already. What is wrong with it is for `breaches`."""
    with suppress(Refusal):
        if (number := scope.formulas.if_known(formula)) is not None:
            return plain(number)
    return ""


def _figures_ahead(run: RunScope) -> Iterator[Figure]:
    for defined in figures_defined(run):
        with suppress(Refusal):
            if defined.report and (figure := figure_of(run, defined)):
                yield figure


def _test_plan(scope: TestScope) -> TestPlan:
    test, idle = scope.test, scope.run.run_values.idle
    # What was typed before the standards were changed stays in view.
    read = {series for name, *_, series in scope.run.run_values.rows if name == test.name}
    offered = {s.name: s for s in test.series if s.goes_with not in idle or s.name in read}
    series = (
        SeriesPlan(
            s.name,
            s.title,
            scope.entry_unit(s),
            s.least,
            s.full,
            s.count or s.full or 1,
            s.shared,
            s.words,
        )
        for s in offered.values()
    )
    return TestPlan(
        name=test.name,
        label=test.title,
        instructions=test.instructions,
        unit=scope.unit,
        point_label=test.point_label,
        optional=test.optional,
        channels=scope.channels,
        order=tuple(name for name in test.order or offered if name in offered),
        sweep=test.sweep,
        series=tuple(series),
        points=tuple(
            _point_plan(p, offered) for p in scope.points if p.channel == scope.channels[0]
        ),
        datasheet=test.datasheet,
    )


def _expected(place: PointScope, series: schema.Series) -> str:
    text, test = _text(place, series.expected), place.parent
    own, entered_in = test.unit_of(series.unit), test.entry_unit(series)
    return text and plain(units.convert(Decimal(text), own, entered_in))


def _point_plan(place: PointScope, offered: dict[str, schema.Series]) -> PointPlan:
    several = {role.name for role in place.run.method.roles if role.use != "one"}
    standards: list[str] = []
    for lookup in place.test.standards:
        with suppress(Refusal):
            standards += place.reference_ahead(lookup.role).names if lookup.role in several else ()
    expected = {name: _expected(place, each) for name, each in offered.items()}
    expected = {name: text for name, text in expected.items() if text}
    point = place.point
    return PointPlan(
        key=point.key,
        nominal=f"{place.nominal:f}",
        label=point.label,
        standards=tuple(standards),
        expected=expected,
        function=point.function,
        range=point.range,
        conditions=point.conditions,
        unit=place.unit,
        series_units={each.name: place.parent.entry_unit(each) for each in place.test.series},
    )
