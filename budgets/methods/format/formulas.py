"""Reading and computing a procedure's formulas and conditions, with the engine's parser."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache
from typing import Protocol, TypeVar

from budgets.engine.expression import COMPARISONS, Chain, Expression, parse
from budgets.engine.interpreter import interpret
from budgets.engine.tokens import ExpressionError
from budgets.methods.format.functions import FUNCTIONS, OPERATORS
from budgets.methods.format.values import Absent, Missing, Value, decimal, single
from labcal.errors import Refusal

_ALL = FUNCTIONS | OPERATORS


class Conditional(Protocol):
    @property
    def when(self) -> str: ...


Row = TypeVar("Row", bound=Conditional)


@lru_cache(maxsize=4096)
def parsed(text: str) -> Expression:
    return parse(text, dotted_names=True, comparisons=True)


def sides(requirement: str) -> tuple[Expression, str, Expression]:
    """The figure, the relation and the bound of a single comparison."""
    whole = parsed(requirement)
    root = whole.root
    if not (
        isinstance(root, Chain) and [link.operator in COMPARISONS for link in root.links] == [1]
    ):
        raise Refusal("A requirement is one comparison, such as “s < item.resolution”.")
    link = root.links[0]
    return replace(whole, root=root.first), link.operator, replace(whole, root=link.operand)


@dataclass(frozen=True)
class Formulas:
    """Computes formulas in one place of a run, which `lookup` stands for."""

    lookup: Callable[[str], Value]

    def value(self, formula: str | Expression) -> Value:
        expression = parsed(formula) if isinstance(formula, str) else formula
        try:
            return interpret(expression, self.lookup, _ALL, _literal)
        except ExpressionError as error:
            raise Refusal(f"“{expression.text}” cannot be calculated: {error.message}") from error

    def number(self, formula: str | Expression) -> Decimal:
        """Raises `Missing` if the formula needs something that was not given."""
        return single(self.value(formula), formula if isinstance(formula, str) else formula.text)

    def if_known(self, formula: str) -> Decimal | None:
        value = self.value(formula) if formula else Absent("")
        return None if isinstance(value, Absent) else single(value, formula)

    def holds(self, condition: str) -> bool:
        """Parts are tried in order, so `known(x) and x > 0` never misses x."""
        return not condition or bool(self.number(condition))

    def first(self, rows: Iterable[Row]) -> Row | None:
        return next((row for row in rows if self.holds(row.when)), None)


def absent_if_missing(compute: Callable[[], Value]) -> Value:
    try:
        return compute()
    except Missing as missing:
        return missing.absent


def _literal(number: float) -> Value:
    return Decimal(int(number)) if number.is_integer() and abs(number) < 1e15 else decimal(number)
