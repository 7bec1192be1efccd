"""A formula multiplied out, to see whether its author converted its units by hand.

In `x + d / 1000`, with x in mm and d in µm, the second addend is in µm and has the factor 0.001.
That is what takes µm to mm, so the sum is in mm as it stands.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import combinations, product

from budgets.engine import functions as engine
from budgets.engine.dimensions import NUMBER
from budgets.engine.expression import COMPARISONS, CONNECTIVES, Expression
from budgets.engine.interpreter import interpret
from budgets.engine.temperatures import TEMPERATURE, is_difference_unit
from budgets.methods.format.functions import FUNCTIONS, OF_FIRST, OPERATORS, SPREADS
from budgets.methods.format.quantities import Measure, written
from labcal.errors import Refusal
from labcal.units import Unit, parse_unit

# These turn one kind of width into another, and have nothing to do with units.
DIVISORS = (1, 2, 3, 4, *map(math.sqrt, (2, 3, 6, 12)))
SCALE_ZEROS = (273.15, 32, 459.67)
_MOST_ADDENDS, _MOST_FACTORS, _MOST_POWERS = 200, 8, 24
UNCLEAR = (
    "LabCal cannot tell that the formula converts it. Write the conversion as a factor of its "
    "own, or use “format = 2”, which converts by itself."
)


@dataclass(frozen=True)
class Addend:
    """A product of names and numbers. One that is `bare` has no name, and takes any unit.

    `weighted` says that it holds a coefficient, which may stand for any missing dimension.
    `added` says that it holds a number that was added to a quantity, and so has its unit.
    `is_level` says that it is the level at which the item is tested, such as the point.
    `zero` is where the scale starts, in kelvins, if it is a temperature and no difference.
    """

    unit: Unit = NUMBER
    name: str = field(default="", compare=False)
    bare: bool = False
    known: bool = False
    sign: int = 1
    factors: tuple[float, ...] = ()
    weighted: bool = False
    added: bool = False
    of_item: bool = False
    is_level: bool = False
    zero: Fraction | None = None

    @property
    def size(self) -> float:
        return math.prod(self.factors)

    @property
    def described(self) -> str:
        subject = f"The term with {self.name}" if " and " in self.name else self.name
        return f"{subject} is {written(self.unit)}"

    @property
    def plain(self) -> bool:
        return not self.weighted and any(near(self.size * each, 1) for each in DIVISORS)

    def __mul__(self, other: "Addend") -> "Addend":
        unit = self.unit * other.unit
        if sum(abs(power) for _, power in unit.powers) > _MOST_POWERS:
            return Addend(bare=True, weighted=True)
        named = [each for each in (self, other) if not each.bare]
        # A mean of temperatures is one, and so is one on its way to another scale.
        scaled = len(named) == 1 and 0.1 <= (self if self.bare else other).size <= 2
        return Addend(
            unit,
            " and ".join(
                dict.fromkeys(part for each in named for part in each.name.split(" and "))
            ),
            bare=not named,
            known=self.known and other.known,
            sign=self.sign * other.sign,
            factors=(self.factors + other.factors)[-_MOST_FACTORS:],
            weighted=self.weighted or other.weighted,
            added=self.added or other.added,
            of_item=len(named) == 1 and named[0].of_item,
            is_level=len(named) == 1 and named[0].is_level,
            zero=named[0].zero if scaled else None,
        )

    def __pow__(self, power: Fraction) -> "Addend":
        factors = tuple(min(max(each, 1e-20), 1e20) ** float(power) for each in self.factors)
        divides = self.known and power < 0 and any(near(self.size, each) for each in DIVISORS)
        weighted = self.weighted and not divides
        return replace(self, unit=self.unit**power, factors=factors, weighted=weighted, zero=None)


Sum = tuple[Addend, ...]


def near(a: float, b: float) -> bool:
    """As near as a rounded factor is to the exact one: 14.5 psi to the bar."""
    return math.isclose(a, b, rel_tol=1e-3)


def number(value: float) -> Sum:
    factors = () if abs(value) == 1 else (abs(value),)
    sign = -1 if value < 0 else 1
    return (Addend(bare=True, known=True, sign=sign, factors=factors, weighted=bool(factors)),)


def value_of(terms: Sum) -> float | None:
    return terms[0].sign * terms[0].size if len(terms) == 1 and terms[0].known else None


def addend_of(name: str, measure: Measure) -> Addend:
    unit = measure.unit
    on_scale = unit.dimensions == TEMPERATURE and not is_difference_unit(unit)
    zero = unit.offset if on_scale and measure.sense == "value" else None
    return Addend(unit, f"“{name}”", weighted=not unit.powers, zero=zero)


def as_difference(terms: Sum) -> Sum:
    return joined(replace(each, zero=None) for each in terms)


def joined(addends: Iterable[Addend]) -> Sum:
    return tuple(dict.fromkeys(addends))[:_MOST_ADDENDS]


def ratio(addend: Addend, unit: Unit) -> float:
    return float(addend.unit.factor / unit.factor)


def temperatures_in(terms: Sum) -> list[Addend]:
    """Those that no other on the same scale is subtracted from."""
    signs = {(each.zero, each.sign) for each in terms}
    return [a for a in terms if a.zero is not None and (a.zero, -a.sign) not in signs]


def rates_in(terms: Sum, unit: Unit) -> list[Addend]:
    """Each b·L of a datasheet's a + b·L, whose b has a unit of its own, such as µm to the mm."""
    levels = [a for a in terms if a.is_level and a.unit.converts_to(unit) and ratio(a, unit) > 1]
    if len({each.sign for each in levels}) > 1:
        return []  # A difference of two readings is no level.
    beside_number = any(each.added for each in terms)

    def is_rate(each: Addend) -> bool:
        if any(near(each.size * divisor, 1) for divisor in DIVISORS):
            return beside_number and (each.weighted or ratio(each, unit) >= 1e6)
        return each.weighted and not _holds_conversion(each, unit)

    return list(filter(is_rate, levels))


def shifts_scale(terms: Sum) -> bool:
    numbers = (x for each in terms if each.bare for x in (each.size, *each.factors))
    shifted = any(near(x, zero) for x in numbers for zero in SCALE_ZEROS)
    return shifted or any(each.name == "“unit.zero”" for each in terms)


class AddendAlgebra:
    """Refuses what does not fit. `by_hand` collects the addends that hold their own conversion."""

    def __init__(self, item_unit: Unit) -> None:
        self.item_unit = item_unit
        self.by_hand: list[Addend] = []

    def read(self, expression: Expression, lookup: Callable[[str], Sum]) -> Sum:
        names = (*FUNCTIONS, *OPERATORS, *CONNECTIVES)
        return interpret(expression, lookup, {n: partial(self.apply, n) for n in names}, number)

    def apply(self, name: str, *sums: Sum) -> Sum:
        function = engine.OPERATORS.get(name) or engine.FUNCTIONS.get(name)
        values = [value for each in sums if (value := value_of(each)) is not None]
        if name in ("*", "/"):
            right = sums[1] if name == "*" else [each ** Fraction(-1) for each in sums[1]]
            return joined(a * b for a, b in product(sums[0], right))
        if function and function.units != "physical" and len(values) == len(sums) >= function.least:
            return number(function(*values))
        if name == "-":
            return _added(sums[0], tuple(replace(each, sign=-each.sign) for each in sums[1]))
        if name == "+":
            return _added(*sums)
        if not function or function.units == "same":
            return self._of_series(name, sums)
        return self._call(name, function, sums)

    def _call(self, name: str, function: engine.Function, sums: tuple[Sum, ...]) -> Sum:
        if name in ("^", "pow", "sqrt", "cbrt"):
            power = {"sqrt": 1 / 2, "cbrt": 1 / 3}.get(name) or value_of(sums[-1])
            if power is not None and abs(power) <= 12:
                return joined(each ** Fraction(power).limit_denominator(12) for each in sums[0])
        elif function.units == "physical":
            for terms, parameter in zip(sums, function.parameters, strict=False):
                self.require(terms, Measure(parameter.unit, "value"), lenient=True)
            return (addend_of(name, Measure(function.result_unit, "value")),)
        elif function.units == "ratio":
            self.common_unit(joined((*sums[0], *sums[1])))
        elif name in ("sin", "cos", "tan"):
            self.require(sums[0], Measure("1", "number"), lenient=True)
        return (addend_of(name, Measure("1", "number")),)

    def _of_series(self, name: str, sums: tuple[Sum, ...]) -> Sum:
        terms = joined(each for terms in (sums[:1] if name in OF_FIRST else sums) for each in terms)
        if name in COMPARISONS:
            self.common_unit(terms)
            self._require_one_scale(self.apply("-", *sums), None)
        if name in (*COMPARISONS, *CONNECTIVES, "count", "known"):
            return (Addend(bare=True),)
        terms = _added(terms)
        if name in SPREADS:
            self._require_one_scale(terms, None)
            return as_difference(tuple(replace(each, is_level=False) for each in terms))
        return terms

    def common_unit(self, terms: Sum) -> Unit:
        units = list(dict.fromkeys(each.unit for each in terms if not each.bare)) or [NUMBER]
        unit = next((unit for unit in (*units, NUMBER) if self.fit(terms, unit)), units[0])
        self._require_unit(terms, unit)
        return unit

    def fit(self, terms: Sum, unit: Unit) -> bool:
        return all(self._fits(each, unit) for each in terms)

    def require(self, terms: Sum, measure: Measure, *, lenient: bool = False) -> None:
        """With `lenient`, only what is plainly the right quantity in a wrong unit is refused."""
        unit = measure.unit
        if lenient:
            terms = tuple(
                a for a in terms if a.bare or (a.unit.powers and a.unit.converts_to(unit))
            )
        self._require_unit(terms, unit)
        on_scale = addend_of("", replace(measure, sense="value")).zero is not None
        self._require_one_scale(terms, unit if on_scale and measure.sense != "difference" else None)

    def note_conversions(self, terms: Sum, measure: Measure) -> None:
        """Only collects those made by hand, whatever else does not fit."""
        self.by_hand += [each for each in terms if _holds_conversion(each, measure.unit)]
        with suppress(Refusal):
            self.require(terms, measure)

    def _require_unit(self, terms: Sum, unit: Unit) -> None:
        for each in terms:
            if not self._fits(each, unit) and each not in rates_in(terms, unit):
                wanted = f"{each.described}, but must be {written(unit)} here."
                why = (
                    UNCLEAR if each.unit.converts_to(unit) else "That is another kind of quantity."
                )
                raise Refusal(f"{wanted} {why}")
            if _holds_conversion(each, unit):
                self.by_hand.append(each)

    def _require_one_scale(self, terms: Sum, unit: Unit | None) -> None:
        found = temperatures_in(terms)
        scales = {each.zero: each.unit for each in found} | ({unit.offset: unit} if unit else {})
        if len(scales) > 1 and shifts_scale(terms):
            self.by_hand += found
        elif len(scales) > 1:
            last = list(scales.values())[-1] if unit is None else unit
            odd = next(each for each in found if each.zero != last.offset)
            raise Refusal(
                f"{odd.name} is a temperature {written(odd.unit)}, but must be {written(last)} "
                f"here. {UNCLEAR} Give a difference in delta_degC."
            )

    def _fits(self, addend: Addend, unit: Unit) -> bool:
        if addend.bare or addend.added:
            return True
        if not addend.unit.converts_to(unit):
            # The item's figures in a test of another quantity belong to another of its functions.
            foreign = addend.of_item and addend.unit.converts_to(self.item_unit)
            return addend.weighted and not foreign
        if addend.unit.factor == unit.factor or _holds_conversion(addend, unit):
            return True
        rest = {name for name, _ in (addend.unit * unit**-1).powers}
        if addend.weighted and rest == {name for name, _ in parse_unit("%rh").powers}:
            return bool(unit.powers)
        needed = ratio(addend, unit)
        # Half a width and its conversion in one number, as in d / 2000.
        merged: tuple[float, ...] = (
            2,
            math.sqrt(3),
            math.sqrt(12),
            *([1 / 2] if needed > 1 else []),
        )
        merged = (1, *merged) if abs(math.log10(needed)) > 1.5 else (1,)
        # Such a number is often rounded further: 0.133 kPa to the mmHg.
        factors = (x * each for x in _products(addend) for each in merged)
        return any(math.isclose(factor, needed, rel_tol=0.01) for factor in factors)


def _added(*sums: Sum) -> Sum:
    """The 20 of `room - 20` is a temperature. The 1 of `1 + alpha * t` is only a number."""
    terms = [each for terms in sums for each in terms]
    beside = any(each.unit.dimensions for each in terms if not each.bare)
    return joined(replace(a, added=True) if beside and a.bare and a.factors else a for a in terms)


def _holds_conversion(addend: Addend, unit: Unit) -> bool:
    differs = addend.unit.converts_to(unit) and addend.unit.factor != unit.factor
    needed = ratio(addend, unit) if differs else math.nan
    return differs and not addend.bare and any(near(x, needed) for x in _products(addend))


def _products(addend: Addend) -> Iterator[float]:
    for count in range(1, len(addend.factors) + 1):
        yield from map(math.prod, combinations(addend.factors, count))
