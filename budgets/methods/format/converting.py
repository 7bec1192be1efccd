"""Format 2: formulas are converted by the calculator's rules, and rewritten with plain factors.

So `x + d` becomes `x + d / 1000`. The calculation then needs no units, and the budget document
that a certificate embeds shows every factor that was used.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from budgets.engine import functions as engine
from budgets.engine.dimensions import NUMBER, Term, UnitAlgebra
from budgets.engine.expression import COMPARISONS, CONNECTIVES, Expression, parse
from budgets.engine.interpreter import interpret
from budgets.engine.tape import Recorder
from budgets.engine.temperatures import LEAST_TEMPERATURE, Tally, difference_unit
from budgets.methods.format.addends import AddendAlgebra, Sum, addend_of, number
from budgets.methods.format.as_written import Change
from budgets.methods.format.budget_schema import Budget, Input
from budgets.methods.format.fields import Part
from budgets.methods.format.formulas import parsed, sides
from budgets.methods.format.functions import FUNCTIONS, OF_FIRST, OPERATORS, SPREADS
from budgets.methods.format.names import Target, names_in
from budgets.methods.format.quantities import Measure, Measures, Sense, written
from budgets.methods.format.schema import Check, Test
from labcal.errors import Refusal
from labcal.units import Unit, parse_unit

Lookup = Callable[[str], Measure | float]
_RANKS = {"or": 0, "and": 1, **dict.fromkeys(COMPARISONS, 2), "+": 3, "-": 3, "*": 4, "/": 4}
_RANKS["^"] = 6
_SIGNED, _ATOM = 5, 7


class _Writer(Recorder):
    """Records steps as text. Whatever depends on a name counts as uncertain."""

    def __init__(self) -> None:
        super().__init__((), ())
        self.texts: list[tuple[str, int]] = []

    def slot(self, text: str, rank: int, value: float, *, varies: bool) -> int:
        self.texts.append((text, rank))
        self.values.append(value)
        self.uncertain.append(varies)
        return len(self.texts) - 1

    def constant(self, value: float) -> int:
        return self.slot(f"{value:.15g}", _SIGNED if value < 0 else _ATOM, value, varies=False)

    def apply(self, name: str, *arguments: int) -> int:
        function = engine.OPERATORS.get(name) or engine.FUNCTIONS.get(name)
        varies, value = True, 1.0
        fixed = not any(self.uncertain[each] for each in arguments)
        if function and fixed and len(arguments) >= function.least:
            varies, value = False, function(*(self.values[each] for each in arguments))
        if (rank := _RANKS.get(name)) is None:
            listed = ", ".join(self.texts[each][0] for each in arguments)
            return self.slot(f"{name}({listed})", _ATOM, value, varies=varies)
        left, right = arguments
        chains = name != "^" and name not in COMPARISONS
        text = f"{self._within(left, rank - chains)} {name} {self._within(right, rank)}"
        return self.slot(text, rank, value, varies=varies)

    def _within(self, slot: int, rank: int) -> str:
        text, own = self.texts[slot]
        return text if own > rank else f"({text})"


class _FormulaAlgebra(UnitAlgebra):
    """The calculator's rules, with series, comparisons, and numbers that take a partner's unit."""

    def __init__(self, lookup: Lookup) -> None:
        self.writer = _Writer()
        super().__init__(self.writer)
        self.lookup = lookup
        self.converted = False
        self.seen: list[Unit] = []
        self.taken: list[Unit] = []
        """The units that bare numbers were taken to be in."""

    def read(self, expression: Expression) -> Term:
        functions = {n: partial(self.apply, n) for n in (*FUNCTIONS, *OPERATORS, *CONNECTIVES)}
        return interpret(
            expression, self._named, functions, lambda x: Term(self.writer.constant(x))
        )

    def text(self, term: Term, measure: Measure) -> str:
        """The term as a formula that gives a number in that unit."""
        unit = measure.unit
        self.seen.append(unit)
        self._check_scale_resolved(term)
        slot = term.slot
        if term.name and not term.unit.converts_to(unit):
            raise Refusal(
                f"The formula with {term.name} is {written(term.unit)}, and cannot be converted: "
                f"it must be {written(unit)} here."
            )
        if term.name and measure.sense == "difference" and not term.tally.is_difference:
            if len(term.tally.zeros) > 1:
                raise Refusal(f"{term} mixes temperature scales, where a difference is needed.")
            slot = self._scaled(term, unit)
        elif term.name:
            slot = self._expressed(term, unit)
        return self.writer.texts[slot][0]

    def require_clear_numbers(self) -> None:
        for unit in self.taken:
            for other in self.seen:
                if other.converts_to(unit) and other.factor != unit.factor and other.powers:
                    raise Refusal(
                        f"A bare number here could be {written(unit)} or {written(other)}. Make it "
                        "a figure with its own unit."
                    )

    def is_number(self, term: Term) -> bool:
        return not term.name and self.writer.values[term.slot] != 0

    def apply(self, name: str, *terms: Term) -> Term:
        first = terms[0]
        if name in (*CONNECTIVES, "count", "known"):
            return Term(self.writer.apply(name, *(t.slot for t in terms)), NUMBER, name)
        if name in ("+", "-"):
            return super().apply(name, *self._alike(terms, adding=True))
        if name in OF_FIRST:
            slots = [term.slot for term in terms]
            if name == "round_to":
                step = self._alike(terms)[1]
                self._common_unit("round", first, step)
                slots[1] = self._scaled(step, first.unit)
            return replace(first, slot=self.writer.apply(name, *slots))
        if name not in ("min", "max") and (name in engine.FUNCTIONS or name in engine.OPERATORS):
            return super().apply(name, *terms)
        return self._over(name, self._alike(terms))

    def _over(self, name: str, terms: tuple[Term, ...]) -> Term:
        """A comparison or a statistic, of terms brought to one unit."""
        unit = self._common_unit("compare", *terms)
        slots = [self._expressed(term, unit) for term in terms]
        slot, source = self.writer.apply(name, *slots), next((t.name for t in terms if t.name), "")
        if name in COMPARISONS:
            return Term(slot, NUMBER, source)
        if name in SPREADS or any(_sense(term) == "difference" for term in terms if term.name):
            return Term(slot, difference_unit(unit), source)
        tally = _tally(unit, source)
        return Term(slot, unit, source, tally * math.nan if name == "sum" else tally)

    def _alike(self, terms: tuple[Term, ...], *, adding: bool = False) -> tuple[Term, ...]:
        """Bare numbers take the unit of what they are added to or compared with."""
        partner = next((term for term in terms if term.name), None)
        numbers = [self.writer.values[term.slot] for term in terms if self.is_number(term)]
        if partner is None or not partner.unit.powers or not numbers:
            return terms
        unit = partner.unit if _sense(partner) == "value" else difference_unit(partner.unit)
        if not unit.dimensions and (adding or len(unit.powers) > 1):
            if len(unit.powers) == 1 and numbers != [1]:
                raise Refusal(
                    f"A bare number beside {partner} could be {written(unit)} or a pure number. "
                    "Make it a figure with its own unit."
                )
            return terms
        self.taken.append(unit)
        return tuple(self.term(t.slot, unit, "") if self.is_number(t) else t for t in terms)

    def _named(self, name: str) -> Term:
        measure = self.lookup(name)
        if not isinstance(measure, Measure):
            return Term(self.writer.slot(name, _ATOM, measure, varies=False))
        slot = self.writer.slot(name, _ATOM, 1.0, varies=True)
        self.seen.append(measure.unit)
        if measure.sense == "difference":
            return Term(slot, difference_unit(measure.unit), f"“{name}”")
        return Term(slot, measure.unit, f"“{name}”", _tally(measure.unit, name))

    def _scaled(self, term: Term, unit: Unit) -> int:
        slot = super()._scaled(term, unit) if term.name or self.is_number(term) else term.slot
        self.converted |= slot != term.slot
        return slot

    def _expressed(self, term: Term, unit: Unit) -> int:
        slot = super()._expressed(term, unit)
        self.converted |= slot != term.slot
        return slot


def _tally(unit: Unit, name: str) -> Tally:
    """That of a value on its scale, whatever its size."""
    return Tally.of(unit, math.inf, name)


def _sense(term: Term) -> Sense:
    cancels = term.tally.added > 0 and term.tally.subtracted >= term.tally.added
    return "value" if term.tally.zeros and not cancels else "difference"


class Converting:
    def __init__(self, measures: Measures) -> None:
        self.measures = measures
        method = measures.method
        self.names = {test.name: names_in(method, test) for test in method.tests}
        self.names[""] = names_in(method)
        self._figures: dict[tuple[str, str], Measure] = {}

    def changes(self, part: Part, key: str, test: Test | None) -> Iterator[Change]:
        """Refuses if the units of that formula do not agree, and cannot be made to."""
        formula, lookup = getattr(part, key), self._lookup(test)
        measure = None if key == "when" else self.measures.of_key(part, key, test)
        relation, expressions = "", [parsed(formula)]
        if isinstance(part, Budget) and key == "model":
            rows: dict[str, Measure | float] = {r.name: self._row(r, test) for r in part.inputs}
            lookup, expressions = (engine.CONSTANTS | rows).__getitem__, [parse(formula)]
        elif isinstance(part, Check) and measure:
            left, relation, right = sides(formula)
            expressions = [left, right]
        algebra = _FormulaAlgebra(lookup)
        terms = [algebra.read(each) for each in expressions]
        if measure is None:
            texts = [algebra.writer.texts[terms[0].slot][0]]
        else:
            if relation and any(term.name and _sense(term) == "difference" for term in terms):
                measure = replace(measure, sense="difference")
            if not measure.stated and any(map(algebra.is_number, terms)):
                algebra.taken.append(measure.unit)
                self._require_fixed_unit(measure, test)
            texts = [algebra.text(term, measure) for term in terms]
        if parse_unit(self.measures.item_unit(test)) in algebra.taken:
            algebra.seen.append(parse_unit(self.measures.method.unit))
        algebra.require_clear_numbers()
        if algebra.converted:
            self._require_no_conversion_by_hand(expressions, lookup, measure)
            yield Change(key, f" {relation} ".join(texts))

    def of_name(self, target: Target) -> Measure | float:
        if target.kind == "constant":
            return math.pi
        measure = self.measures.of_name(target)
        if cases := self.measures.cases(target):
            key, test = (target.test, target.name), self.measures.test(target.test)
            if key not in self._figures:
                self._figures[key] = measure
                self._figures[key] = self._defined(cases[0].formula, measure, test)
            return self._figures[key]
        return measure

    def _lookup(self, test: Test | None) -> Lookup:
        return lambda name: self.of_name(self.names[test.name if test else ""][name])

    def _row(self, row: Input, test: Test | None) -> Measure:
        measure = self.measures.of_key(row, "value", test)
        if estimate := row.readings or row.value:
            return self._defined(estimate, measure, test)
        return replace(measure, sense="difference")

    def _defined(self, formula: str, measure: Measure, test: Test | None) -> Measure:
        """A figure or a row is a temperature or a difference, as its formula is."""
        algebra = _FormulaAlgebra(self._lookup(test))
        with suppress(Refusal):
            term = algebra.read(parsed(formula))
            if term.name:
                return replace(measure, sense=_sense(term))
            size = algebra.writer.values[term.slot]
            on_scale = measure.unit.offset or size * measure.unit.factor >= LEAST_TEMPERATURE
            return replace(measure, sense="value" if on_scale else "difference")
        return measure

    def _require_fixed_unit(self, measure: Measure, test: Test | None) -> None:
        if self.measures.follows_item(measure, test):
            raise Refusal(
                f"A bare number here could be {written(measure.unit)} like the item or in "
                f"{self.measures.method.unit} like the procedure. Give it a unit."
            )

    def _require_no_conversion_by_hand(
        self, expressions: list[Expression], lookup: Lookup, measure: Measure | None
    ) -> None:
        """A formula taken over from format 1 would be converted twice."""

        def addends(name: str) -> Sum:
            found = lookup(name)
            return (addend_of(name, found),) if isinstance(found, Measure) else number(found)

        algebra = AddendAlgebra(parse_unit(self.measures.unit))
        for expression in expressions:
            with suppress(Refusal):
                terms = algebra.read(expression, addends)
                if measure:
                    algebra.note_conversions(terms, measure)
        if algebra.by_hand:
            first = algebra.by_hand[0]
            raise Refusal(
                f"{first.described}, and seems to be converted by hand. Format 2 converts by "
                "itself: remove that number, or make it a figure with a unit."
            )
