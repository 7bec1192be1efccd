"""The scopes in which formulas are computed: a run, one of its tests, and one of its points.

Everything is computed on first use and remembered, so one point costs only what it needs.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from functools import cached_property, partial

from budgets.engine.rules import RuleName
from budgets.methods.calculation import budget, limits
from budgets.methods.calculation.point import MeasuredPoint
from budgets.methods.calculation.run_values import RunValues, in_unit
from budgets.methods.facts import ChosenPoint
from budgets.methods.format.formulas import Formulas, absent_if_missing
from budgets.methods.format.names import OF_CLASS, PER_POINT, Target, names_in
from budgets.methods.format.schema import Figure, Series, Test
from budgets.methods.format.values import (
    Absent,
    Key,
    Summarised,
    Unworkable,
    Value,
    Values,
    decimal,
)
from budgets.methods.outcome import ReadingSet
from equipment.analysis.range_keys import function_identity
from labcal.errors import Refusal
from labcal.units import parse_unit


class Scope(ABC):
    def __init__(self, run: "RunScope", names: dict[str, Target]) -> None:
        self.run = run
        self.names = names
        self.formulas = Formulas(lambda name: self.get(names[name]))
        self._known: dict[Target, Value | None] = {}

    def get(self, target: Target) -> Value:
        if target not in self._known:
            self._known[target] = None
            try:
                self._known[target] = absent_if_missing(partial(self._compute, target))
            except RecursionError:
                raise Unworkable("The figures build on each other in too long a chain.") from None
            finally:
                if self._known[target] is None:
                    del self._known[target]
        if (value := self._known[target]) is None:
            raise Unworkable(f"“{target.name}” depends on itself.")
        return value

    @property
    def item_unit(self) -> str:
        return self.run.run_values.unit

    def of_item(self, name: str) -> Decimal | Absent:
        return self.run.run_values.of_item(name)

    @abstractmethod
    def _compute(self, target: Target) -> Value: ...

    def _figure(self, figures: Sequence[Figure], name: str) -> Value:
        cases = [figure for figure in figures if figure.name == name]
        if case := self.formulas.first(cases):
            return self.formulas.value(case.formula)
        return Absent(f"No case of the figure “{cases[0].title}” applies.", inapplicable=True)


class RunScope(Scope):
    """A run as found or as left. What was not repeated after an adjustment stands as found."""

    def __init__(self, run_values: RunValues, reading_set: ReadingSet = "as_found") -> None:
        super().__init__(self, names_in(run_values.method))
        self.run_values = run_values
        self.method = run_values.method
        self.facts = run_values.facts
        self.set = reading_set
        self.tests = {test.name: TestScope(self, test) for test in run_values.method.tests}

    def _compute(self, target: Target) -> Value:
        if target.test:
            return self.tests[target.test].get(target)
        if target.kind == "figure":
            return self._figure(self.method.figures, target.name)
        if target.kind == "entry":
            return self.run_values.entry(target.name, self.formulas)
        if target == Target("item", "tolerance"):
            return limits.item_tolerance(self.run_values, None)
        return decimal(math.pi) if target.kind == "constant" else self.run_values.number(target)


class TestScope(Scope):
    def __init__(self, run: RunScope, test: Test) -> None:
        super().__init__(run, names_in(run.method, test))
        self.test = test
        self.unit = run.run_values.unit_of(test.unit)
        self.result_unit = run.run_values.unit_of(test.result_unit)
        self.channels = (test.per_channel and run.facts.item.channels) or ("",)
        self.function = test.function

    @cached_property
    def points(self) -> list["PointScope"]:
        chosen = self.run.facts.points_of(self.test.name)
        parents = self._tables_for(chosen) if self.test.datasheet else [self] * len(chosen)
        places = [
            PointScope(parent, point, position, channel)
            for channel in self.channels
            for position, (parent, point) in enumerate(zip(parents, chosen, strict=True))
        ]
        for place in places if self.test.datasheet else ():
            place.parent.points.append(place)
        return places

    @cached_property
    def tables(self) -> list["TestScope"]:
        """The test itself, or the parts of its datasheet that have one function and one unit."""
        return list(dict.fromkeys(place.parent for place in self.points))

    def _tables_for(self, chosen: Sequence[ChosenPoint]) -> list["TestScope"]:
        keys = [(function_identity(p.function), parse_unit(p.unit or self.unit)) for p in chosen]
        tables: dict[object, TestScope] = {}
        for key, point in zip(keys, chosen, strict=True):
            if key not in tables:
                test = self.run.run_values.test_in(self.test, point.unit or self.unit)
                tables[key] = TableScope(self.run, test, point.function)
        return [tables[key] for key in keys]

    @property
    def rule(self) -> tuple[RuleName, float, float]:
        return limits.rule_of(self.run.run_values, self.test, self.run.formulas)

    def unit_of(self, unit: str) -> str:
        return self.run.run_values.unit_of(unit or self.test.unit)

    def entry_unit(self, series: Series) -> str:
        return "" if series.choices else self.unit_of(series.entered_in or series.unit)

    def _compute(self, target: Target) -> Value:
        if target.test != self.test.name:
            return self.run.get(target)
        if self.tables and self.tables != [self]:
            return self._only_table(target).get(target)
        if target.kind == "item":
            return self._shared_by_points(target)
        if target.kind == "test_figure":
            return self._figure(self.test.figures, target.name)
        if target.kind == "not_repeated":
            return Decimal(any(point.set != self.run.set for point in self.points))
        local = replace(target, everywhere=False)
        return _over_points([point.get(local) for point in self.points])

    def _only_table(self, target: Target) -> "TestScope":
        table, *others = self.tables
        if others or parse_unit(table.unit) != parse_unit(self.unit):
            raise Unworkable(
                f"“{target.test}.{target.name}” would mix functions or units. Use it in that test."
            )
        return table

    def _shared_by_points(self, target: Target) -> Value:
        found = [point.get(target) for point in self.points]
        if not found or any(value != found[0] for value in found):
            return Absent(f"“item.{target.name}” differs from point to point.")
        return found[0]


class TableScope(TestScope):
    """Figures of the whole test are worked out for each of these, so that none mixes units."""

    def __init__(self, run: RunScope, test: Test, function: str) -> None:
        super().__init__(run, test)
        self.function = function
        self.points = []


class PointScope(MeasuredPoint, Scope):
    def __init__(self, parent: TestScope, point: ChosenPoint, position: int, channel: str) -> None:
        run, test = parent.run, parent.test
        Scope.__init__(self, run, parent.names)
        MeasuredPoint.__init__(
            self, run.run_values, test, point, position, channel, self.formulas, run.formulas
        )
        self.parent = parent
        repeated = run.set == "as_left" and run.run_values.repeated(test, channel, point.function)
        self.set: ReadingSet = "as_left" if repeated else "as_found"

    @property
    def where(self) -> str:
        return f"{self.test.title}{' as left' if self.set == 'as_left' else ''} ({self.title})"

    @cached_property
    def evaluated(self) -> budget.Evaluated:
        return budget.evaluate_at(self)

    def entered(self, series: Series) -> Value:
        """The readings in the unit in which they were typed."""
        return self.run.run_values.readings(
            self.test, self.point.key, self.channel, self.set, series
        )

    def count(self, series: Series) -> int:
        entered = self.entered(series)
        if isinstance(entered, Summarised):
            return entered.n
        return len(entered.by_key) if isinstance(entered, Values) else 0

    def readings(self, name: str) -> Value:
        series = next(series for series in self.test.series if series.name == name)
        if series.choices:
            return self.entered(series)
        own, unit = self.parent.entry_unit(series), self.parent.unit_of(series.unit)
        return in_unit(self.entered(series), own, unit)

    def _limit(self, name: str) -> Decimal | Absent:
        """`limit.name`, so that a check on single readings follows what the customer agreed."""
        if name in OF_CLASS:
            return limits.of_class(OF_CLASS[name], self)
        rule, limit = limits.decision_at(self), None
        if rule and name == "tolerance":
            return limits.tolerance_of(rule, self)
        if rule and (zone := self.evaluated.result.decision):
            limit = zone.acceptance_lower if name == "accept_from" else zone.acceptance_upper
        return limits.NO_SUCH_LIMIT if limit is None else decimal(limit)

    def _at_zero(self, target: Target) -> Value:
        zeros = [p for p in self.parent.points if not p.nominal and p.channel == self.channel]
        if len(zeros) > 1:
            zeros = [p for p in zeros if p.range_key == self.range_key]
            zeros = [p for p in zeros if p.point.label == self.point.label] or zeros
        if len(zeros) != 1:
            return Absent(f"“{self.test.title}” needs one point at zero.")
        value = zeros[0].get(replace(target, at_zero=False))
        if isinstance(value, Absent) and value.pending and zeros[0] is not self:
            return replace(value, reason=f"At the zero point: {value.reason}")
        return value

    def _compute(self, target: Target) -> Value:
        if target.at_zero:
            return self._at_zero(target)
        if (target.kind, target.name) == ("item", "tolerance"):
            return limits.item_tolerance(self.run.run_values, self)
        if target.kind == "item":
            return self.of_item(target.name)
        if target.everywhere or target.kind not in PER_POINT:
            return self.parent.get(target)
        computers: dict[str, Callable[[], Value]] = {
            "point": lambda: self.nominal,
            "series": lambda: self.readings(target.name),
            "point_figure": lambda: self._figure(self.test.figures, target.name),
            "result": lambda: self.evaluated.figure(target.name),
            "standard": lambda: self.reference(target.role).named(target.name),
            "share": lambda: budget.SHARES[target.name](self),
            "limit": lambda: self._limit(target.name),
        }
        return computers[target.kind]()


def _over_points(values: list[Value]) -> Value:
    """One series of a name's values at every point that has one."""
    joined: dict[Key, Decimal] = {}
    for index, value in enumerate(values):
        if isinstance(value, Summarised):
            raise Refusal("Readings given as mean, s and n cannot be joined with other points'.")
        if isinstance(value, Values):
            joined |= {(index, *key): number for key, number in value.by_key.items()}
        elif isinstance(value, Decimal):
            joined[index,] = value
        elif value.pending:
            return value
    return Values(joined) if joined or not values else values[0]
