"""Format 1, whose formulas work on plain numbers: kept as written where the units agree.

Its authors had to convert by hand, so converting for them could do it twice. The one exception is
a model that only adds and subtracts its rows, which leaves no room for a conversion.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from budgets.engine.expression import (
    Call,
    Chain,
    Expression,
    Name,
    Negation,
    Node,
    Number,
    parse,
    walk,
)
from budgets.engine.functions import CONSTANTS
from budgets.engine.temperatures import LEAST_TEMPERATURE
from budgets.methods.format.addends import (
    Addend,
    AddendAlgebra,
    Sum,
    addend_of,
    as_difference,
    joined,
    number,
    rates_in,
    ratio,
    temperatures_in,
    value_of,
)
from budgets.methods.format.budget_schema import Budget, Capability, Input, Limit
from budgets.methods.format.fields import Part
from budgets.methods.format.formulas import parsed, sides
from budgets.methods.format.names import Target, names_in
from budgets.methods.format.quantities import SIZES, Measure, Measures, written
from budgets.methods.format.schema import Check, Figure, Series, Test
from budgets.methods.format.setup_schema import RunInput
from labcal.errors import Refusal
from labcal.units import Unit, is_unit, parse_unit

_LEVELS = ("max", "span", "nominal", "value")


@dataclass(frozen=True)
class Change:
    """A key's new text. `fault` says what was wrong without it, if anything was."""

    key: str
    text: str
    fault: str = ""


class AsWritten:
    def __init__(self, measures: Measures) -> None:
        self.measures = measures
        self.algebra = AddendAlgebra(parse_unit(measures.unit))
        method = measures.method
        self.names = {test.name: names_in(method, test) for test in method.tests}
        self.names[""] = names_in(method)
        self._figures: dict[tuple[str, str], Sum] = {}

    def changes(self, part: Part, key: str, test: Test | None) -> Iterator[Change]:
        """Refuses if the units of that formula do not agree, and cannot be made to."""
        text = getattr(part, key)
        if key == "when":
            self.read(text, test)
        elif isinstance(part, Budget) and test:
            yield from self._model(part, test)
        elif isinstance(part, Check):
            yield from self._check(part, test)
        elif not isinstance(part, Series):
            terms, measure = self.read(text, test), self.measures.of_key(part, key, test)
            if isinstance(part, Limit | Capability) and measure.sense != "number":
                self._require_no_bare_number(part, terms, measure, test, f"“{text}”")
            if self._must_fit(part, measure):
                self.algebra.require(terms, measure, lenient=measure.sense == "number")
            elif isinstance(part, Figure) and part.report:
                yield from self._printed(terms, measure)
            elif isinstance(part, Input) and (own := _other_unit(self._row(part, test), measure)):
                yield Change("unit", own)

    def _must_fit(self, part: Part, measure: Measure) -> bool:
        """A working figure or a row without a unit of its own has that of its formula."""
        if isinstance(part, Figure):
            return measure.stated or part.keep or getattr(part, "meaning", "other") != "other"
        return measure.stated or not isinstance(part, Input)

    def read(self, formula: str | Expression, test: Test | None) -> Sum:
        names = self.names[test.name if test else ""]
        expression = parsed(formula) if isinstance(formula, str) else formula
        return self.algebra.read(expression, lambda name: self.of_name(name, names[name]))

    def of_name(self, name: str, target: Target) -> Sum:
        if target.kind == "constant":
            return number(math.pi)
        measure = self.measures.of_name(target)
        addend = addend_of(name, measure)
        if cases := self.measures.cases(target):
            key, test = (target.test, target.name), self.measures.test(target.test)
            if key not in self._figures:
                self._figures[key] = (addend,)
                with suppress(Refusal):
                    terms = joined(a for case in cases for a in self.read(case.formula, test))
                    self._figures[key] = _defined(name, terms, measure)
            return self._figures[key]
        if target == Target("unit", "step"):
            step = measure.unit * parse_unit(self.measures.method.unit) ** -1
            return (replace(addend, unit=step, weighted=True, bare=step.factor == 1),)
        entry = self.measures.entry(target)
        if isinstance(entry, RunInput) and not (measure.stated and measure.unit.powers):
            default = parsed(entry.default or "1").root
            addend = replace(
                addend, factors=(default.value,) if isinstance(default, Number) else ()
            )
        of_item = target.kind == "item" and target.name != "channels"
        is_level = target.kind in ("point", "series") or (
            target.kind in ("item", "standard") and target.name in _LEVELS
        )
        weighted = addend.weighted or not measure.stated
        return (replace(addend, of_item=of_item, is_level=is_level, weighted=weighted),)

    def _row(self, row: Input, test: Test | None) -> Sum:
        measure = self.measures.of_key(row, "value", test)
        terms: Sum = ()
        with suppress(Refusal):
            if estimate := row.readings or row.value:
                terms = self.read(estimate, test)
            for size in filter(None, (getattr(row, key) for key in SIZES)):
                terms += as_difference(self.read(size, test))
        return _defined(row.name, terms, measure)

    def _model(self, budget: Budget, test: Test) -> Iterator[Change]:
        model, measure = parse(budget.model), self.measures.of_result(test)
        rows = {row.name: self._row(row, test) for row in budget.inputs}
        factors = {}
        for row in budget.inputs if _only_adds(model) else ():
            self._require_no_bare_number(row, rows[row.name], measure, test, f"“{row.name}”")
            if factor := self._factor(row, rows[row.name], measure.unit, test):
                factors[row.name] = factor, rows[row.name][0].unit
                rows[row.name] = tuple(replace(a, unit=measure.unit) for a in rows[row.name])
        terms = self.algebra.read(model, lambda name: rows.get(name) or number(CONSTANTS[name]))
        self.algebra.require(terms, measure)
        if factors:
            listed = ", ".join(f"“{name}” {written(unit)}" for name, (_, unit) in factors.items())
            text = _with_factors(model, {name: factor for name, (factor, _) in factors.items()})
            yield Change("model", text, f"It adds {listed} to a result {written(measure.unit)}.")

    def _factor(self, row: Input, terms: Sum, unit: Unit, test: Test) -> float | None:
        """What takes a row to the result's unit, if its author has plainly not done so."""
        first = terms[0]
        alike = all(each.plain and each.unit == first.unit and not each.bare for each in terms)
        if not alike or not first.unit.converts_to(unit) or self.algebra.fit(terms, unit):
            return None
        factor = ratio(first, unit)
        # 0.002 under the heading µm is as likely to be a number of millimetres, as is 2e-5 * L.
        for text in filter(None, (getattr(row, key) for key in ("value", *SIZES))):
            given = self.read(text, test)
            is_small = (size := value_of(given)) and factor < 0.02 and abs(size) < 0.02
            if is_small or rates_in(given, first.unit):
                return None
        return factor

    def _check(self, check: Check, test: Test | None) -> Iterator[Change]:
        left, _, right = sides(check.require)
        self.read(check.require, test)
        terms = joined((*self.read(left, test), *self.read(right, test)))
        measure = self.measures.of_key(check, "require", test)
        if check.otherwise == "breach":
            return
        own = "" if measure.stated else _other_unit(terms, measure)
        if own == "1":
            yield Change("unit", own)
        elif own:
            yield from self._printed(terms, measure)
        elif measure.stated or any(each.of_item for each in terms):
            self.algebra.require(as_difference(terms), measure)

    def _printed(self, terms: Sum, measure: Measure) -> Iterator[Change]:
        """The number is right, so it only needs the unit that it is really in."""
        if own := _other_unit(terms, measure):
            fault = (
                f"It is {written(parse_unit(own))}, but was shown as if {written(measure.unit)}."
            )
            yield Change("unit", own, fault)
        elif measure.unit.dimensions and any(map(_is_percentage, terms)):
            raise Refusal(
                f"It looks like a percentage, but is {written(measure.unit)}: give its unit."
            )
        else:
            self.algebra.require(terms, measure)

    def _require_no_bare_number(
        self, part: Part, terms: Sum, measure: Measure, test: Test | None, what: str
    ) -> None:
        cases = test.limits if test and isinstance(part, Limit) else [part]
        conditions = filter(None, (getattr(each, "when", "") for each in cases))
        if any({"unit.step", "unit.zero"} & {*parsed(when).names} for when in conditions):
            return  # Its author gave each unit a case of its own.
        fixed = all(each.known for each in terms) and any(each.size for each in terms)
        if fixed and self.measures.follows_item(replace(measure, sense="difference"), test):
            raise Refusal(
                f"{what} is a bare number, which could be {written(measure.unit)} like the item or "
                f"in {self.measures.method.unit} like the procedure. Multiply it by unit.step."
            )


def _defined(name: str, terms: Sum, measure: Measure) -> Sum:
    """What a figure or a row brings into the formulas that use it."""
    declared = addend_of(name, replace(measure, sense="value"))
    pure = not measure.unit.powers
    if terms and (not measure.stated or (pure and all(each.bare for each in terms))):
        return joined(
            replace(each, name=declared.name, weighted=each.weighted or each.known)
            for each in terms
        )
    if not temperatures_in(terms) and not _is_fixed_temperature(terms, measure):
        declared = replace(declared, zero=None)
    if len(terms) == 1 and terms[0].is_level and terms[0].plain:
        declared = replace(declared, is_level=True)
    return joined(replace(declared, factors=_kept(each, measure)) for each in terms) or (declared,)


def _is_fixed_temperature(terms: Sum, measure: Measure) -> bool:
    least = 5 if measure.unit.offset else LEAST_TEMPERATURE
    return any(each.known and each.size * measure.unit.factor >= least for each in terms)


def _kept(addend: Addend, measure: Measure) -> tuple[float, ...]:
    """A row headed µm may already hold `flat / 1000` or `2 / 1000`. A lone number is no factor."""
    if addend.bare:
        return addend.factors[1:]
    return addend.factors if addend.unit == measure.unit else ()


def _other_unit(terms: Sum, measure: Measure) -> str:
    """The one unit that all the addends are plainly in, if it is not that of `measure`."""
    named = [each for each in terms if not each.bare]
    if not named or not all(each.plain and each.unit == named[0].unit for each in named):
        return ""
    own, unit = named[0].unit, measure.unit
    moved = temperatures_in(terms) and own.offset != unit.offset
    same = own.converts_to(unit) and own.factor == unit.factor and not moved
    return "" if same or not is_unit(own.symbol) else own.symbol or "1"


def _is_percentage(addend: Addend) -> bool:
    return not addend.bare and not addend.unit.powers and 100 in addend.factors


def _only_adds(model: Expression) -> bool:
    nodes = list(walk(model.root))
    operators = {link.operator for node in nodes if isinstance(node, Chain) for link in node.links}
    numbers = any(isinstance(n, Call) or (isinstance(n, Number) and n.value) for n in nodes)
    return operators <= {"+", "-"} and not numbers


def _with_factors(model: Expression, factors: dict[str, float]) -> str:
    def converted(name: str) -> str:
        factor = factors[name]
        return f"{name} / {1 / factor:.15g}" if factor < 1 else f"{name} * {factor:.15g}"

    def text(node: Node, first: bool = False) -> str:
        if isinstance(node, Chain):
            links = "".join(f" {link.operator} {text(link.operand)}" for link in node.links)
            return text(node.first) + links if first else f"({text(node.first)}{links})"
        if isinstance(node, Negation):
            return f"-{text(node.operand)}"
        if isinstance(node, Name):
            return converted(node.name) if node.name in factors else node.name
        return "0"

    return text(model.root, first=True)
