"""The functions of procedure formulas: the engine's, applied along a series, and statistics."""

import operator
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal
from itertools import pairwise

from budgets.engine import functions as engine
from budgets.methods.format.values import (
    Absent,
    Summarised,
    Unworkable,
    Value,
    Values,
    decimal,
    same,
)
from labcal.errors import Refusal

MANY = 100
LONGEST_SERIES = 1_000_000
_LARGEST = Decimal("1e100")


@dataclass(frozen=True)
class Function:
    """Unless it `sees_absent`, a function of something that was not given is not given either."""

    apply: Callable[..., Value]
    least: int = 1
    most: int = 1
    sees_absent: bool = False

    def __call__(self, *arguments: Value) -> Value:
        absent = [each for each in arguments if isinstance(each, Absent)]
        pending = [each for each in absent if each.pending]
        if pending or (absent and not self.sees_absent):
            return (pending or absent)[0]
        try:
            return self.apply(*arguments)
        except ArithmeticError:
            raise Refusal("It divides by zero, or its result is too large") from None


def _numbers(*values: Value) -> list[Decimal]:
    numbers = []
    for value in values:
        if isinstance(value, Summarised):
            raise Refusal("It needs the single readings, not their mean, s and n")
        if not isinstance(value, Absent):
            numbers += value.numbers if isinstance(value, Values) else [value]
    if len(numbers) > LONGEST_SERIES:
        raise Refusal(f"A series has at most {LONGEST_SERIES:,} values")
    return numbers


def _series(numbers: list[Decimal]) -> Values:
    return Values({(index,): number for index, number in enumerate(numbers)})


def _each(function: Callable[..., Decimal], least: int = 1, most: int = 1) -> Function:
    def bounded(*numbers: Decimal) -> Decimal:
        if abs(result := function(*numbers)) > _LARGEST:
            raise OverflowError
        return result

    def apply(*arguments: Value) -> Value:
        series = [each.by_key for each in arguments if isinstance(each, Values)]
        if not series:
            return bounded(*_numbers(*arguments))
        keys = [key for key in series[0] if all(key in other for other in series)]
        columns = [
            [each.by_key[key] for key in keys]
            if isinstance(each, Values)
            else _numbers(each) * len(keys)
            for each in arguments
        ]
        return Values(dict(zip(keys, map(bounded, *columns), strict=True)))

    return Function(apply, least, most)


def _linear(function: Callable[[Decimal, Decimal], Decimal], *, scales: bool) -> Function:
    """Also shifts or scales a series given as mean, s and n, as a change of its unit does."""
    along = _each(function, 2, 2)

    def apply(left: Value, right: Value) -> Value:
        if isinstance(left, Summarised) and isinstance(right, Decimal):
            s = abs(function(left.s, right)) if scales else left.s
            return Summarised(function(left.mean, right), s, left.n)
        return along(left, right)

    return Function(apply, 2, 2)


def _in_floats(function: engine.Function) -> Function:
    return _each(lambda *xs: decimal(function(*map(float, xs))), function.least, function.most)


def _comparison(holds: Callable[[Decimal, Decimal], bool]) -> Function:
    return _each(lambda a, b: Decimal(holds(a, a if same(a, b) else b)), 2, 2)


def _statistic(
    function: Callable[[list[Decimal]], Value],
    needs: int = 1,
    summarised: Callable[[Summarised], Decimal] | None = None,
) -> Function:
    def apply(*arguments: Value) -> Value:
        if summarised and len(arguments) == 1 and isinstance(arguments[0], Summarised):
            return summarised(arguments[0])
        numbers = _numbers(*arguments)
        if len(numbers) < needs:
            wanted = "two values" if needs > 1 else "one value"
            return Absent(f"At least {wanted} must be there to calculate with.", pending=needs > 1)
        return function(numbers)

    return Function(apply, 1, MANY)


def _at_largest(values: Value, by: Value) -> Value:
    if not isinstance(values, Values) or not isinstance(by, Values):
        raise Unworkable("at_largest takes two series")
    pairs = [(by.by_key[key], x) for key, x in values.by_key.items() if key in by.by_key]
    if not pairs:
        return Absent("At least one value must be there to calculate with.")
    # Among ties, the cautious choice for an uncertainty or an error.
    largest = max(size for size, _ in pairs)
    return max((x for size, x in pairs if same(size, largest)), key=abs)


def _paired(values: Value, partners: Value) -> Value:
    if not isinstance(values, Values) or not isinstance(partners, Values):
        raise Unworkable("paired takes two series of single readings")
    return Values({key: x for key, x in values.by_key.items() if key in partners.by_key})


def _where(values: Value, holds: Value) -> Value:
    if not isinstance(values, Values) or not isinstance(holds, Values):
        raise Unworkable("where takes a series and a comparison on a series")
    return Values({key: x for key, x in values.by_key.items() if holds.by_key.get(key)})


def _nth(values: Value, number: Value) -> Value:
    """By the number of its cell, so that an excluded reading does not shift the later ones."""
    if not isinstance(values, Values) or not isinstance(number, Decimal):
        raise Unworkable("nth takes a series of single readings and a number")
    found = [x for key, x in values.by_key.items() if key[-1] + 1 == number]
    if len(found) > 1:
        raise Unworkable("nth takes the series of one point")
    return found[0] if found else Absent(f"There is no reading {number}.", inapplicable=True)


def _to_digits(mode: str) -> Function:
    def rounded(number: Decimal, digits: Decimal) -> Decimal:
        if digits not in range(1, 16):
            raise Refusal("The number of digits must be a whole number from 1 to 15")
        return Context(prec=int(digits), rounding=mode).plus(number)

    return _each(rounded, 2, 2)


def _half_last_digit(number: Decimal) -> Decimal:
    return Decimal(5).scaleb(int(number.as_tuple().exponent) - 1)


def _truth(value: Value) -> Value:
    if not isinstance(value, Decimal):
        raise Unworkable("“and” and “or” need one number, not a series: use mean() or max()")
    return Decimal(bool(value))


def _otherwise(*values: Value) -> Value:
    return next((value for value in values if not isinstance(value, Absent)), values[0])


FUNCTIONS: dict[str, Function] = {
    **{name: _in_floats(function) for name, function in engine.FUNCTIONS.items()},
    "abs": _each(abs),
    "mean": _statistic(statistics.mean, summarised=lambda series: series.mean),
    "stdev": _statistic(statistics.stdev, 2, lambda series: series.s),
    "count": _statistic(lambda xs: Decimal(len(xs)), 0, lambda series: Decimal(series.n)),
    "sum": _statistic(lambda xs: sum(xs, Decimal(0))),
    "min": _statistic(min),
    "max": _statistic(max),
    "range": _statistic(lambda xs: max(xs) - min(xs)),
    "first": _statistic(lambda xs: xs[0]),
    "last": _statistic(lambda xs: xs[-1]),
    "steps": _statistic(lambda xs: _series([b - a for a, b in pairwise(xs)]), 2),
    "join": _statistic(_series, 0),
    "paired": Function(_paired, 2, 2),
    "nth": Function(_nth, 2, 2),
    "where": Function(_where, 2, 2),
    "at_largest": Function(_at_largest, 2, 2),
    "round_to": _each(lambda x, step: (x / step).to_integral_value(ROUND_HALF_UP) * step, 2, 2),
    "round_digits": _to_digits(ROUND_HALF_UP),
    "round_down": _to_digits(ROUND_DOWN),
    "half_last_digit": _each(_half_last_digit),
    "known": Function(lambda value: Decimal(not isinstance(value, Absent)), sees_absent=True),
    "otherwise": Function(_otherwise, 2, MANY, sees_absent=True),
}

# How a result's unit follows. All other statistics are in the unit that their arguments share.
OF_FIRST = ("paired", "nth", "where", "at_largest", "round_to", "round_digits", "round_down")
SPREADS = ("stdev", "range", "steps", "half_last_digit")

OPERATORS: dict[str, Function] = {
    "+": _linear(operator.add, scales=False),
    "-": _linear(operator.sub, scales=False),
    "*": _linear(operator.mul, scales=True),
    "/": _linear(operator.truediv, scales=True),
    "^": _in_floats(engine.OPERATORS["^"]),
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    ">": _comparison(operator.gt),
    ">=": _comparison(operator.ge),
    "==": _comparison(operator.eq),
    "!=": _comparison(operator.ne),
    "bool": Function(_truth),
}
