"""Computing a parsed formula over values of the caller's choosing, such as series of readings.

>>> from budgets.engine.expression import parse
>>> from budgets.engine.functions import FUNCTIONS, OPERATORS
>>> interpret(parse("sqrt(x) + 1"), {"x": 9.0}.__getitem__, FUNCTIONS | OPERATORS, float)
4.0
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Generic, TypeVar

from budgets.engine.expression import (
    COMPARISONS,
    CONNECTIVES,
    Call,
    Chain,
    Expression,
    Name,
    Negation,
    Node,
)
from budgets.engine.tokens import ExpressionError
from labcal.errors import Refusal

T = TypeVar("T")


def interpret(
    expression: Expression,
    lookup: Callable[[str], T],
    functions: Mapping[str, Callable[..., T]],
    number: Callable[[float], T],
) -> T:
    """Compute `expression`. Any refusal gains the position in the formula at which it arose.

    `lookup` gives a name's value or raises KeyError, and `number` turns a literal into a value.
    `functions` also holds the operators, under + - * / ^ and, if comparisons were parsed,
    < <= > >= == !=. The negation -x is computed as -1 * x, and a < b < c as (a < b) * (b < c).
    `and` and `or` need `bool`, which gives the truth of one operand as 1 or 0, unless they are
    in `functions` themselves.
    """
    return _Interpreter(lookup, functions, number).visit(expression.root)


@dataclass(frozen=True)
class _Interpreter(Generic[T]):
    lookup: Callable[[str], T]
    functions: Mapping[str, Callable[..., T]]
    number: Callable[[float], T]

    def visit(self, node: Node) -> T:
        if isinstance(node, Name):
            try:
                return self.lookup(node.name)
            except KeyError:
                raise ExpressionError(f"Unknown name {node.name[:100]!r}", node.position) from None
        if isinstance(node, Call):
            return self.apply(node.name, node.position, *map(self.visit, node.arguments))
        if isinstance(node, Negation):
            return self.apply("*", node.position, self.number(-1.0), self.visit(node.operand))
        return self.chain(node) if isinstance(node, Chain) else self.number(node.value)

    def connected(self, node: Chain) -> T:
        """Stops at the first operand that settles it, or that is neither true nor false."""
        unsettled = self.number(float(node.links[0].operator == "and"))
        for operand in (node.first, *(link.operand for link in node.links)):
            truth = self.apply("bool", operand.position, self.visit(operand))
            if truth != unsettled:
                break
        return truth

    def chain(self, node: Chain) -> T:
        operator = node.links[0].operator
        if operator in CONNECTIVES and operator not in self.functions:
            return self.connected(node)
        result = left = self.visit(node.first)
        for index, link in enumerate(node.links):
            right = self.visit(link.operand)
            if index and link.operator in COMPARISONS:
                holds = self.apply(link.operator, link.position, left, right)
                result = self.apply("*", link.position, result, holds)
            else:
                result = self.apply(link.operator, link.position, result, right)
            left = right
        return result

    def apply(self, name: str, position: int, *arguments: T) -> T:
        if name not in self.functions:
            close = get_close_matches(name.lower(), list(self.functions), n=1)
            hint = f"; the nearest is {close[0]}" if close else ""
            raise ExpressionError(f"Unknown function {name[:100]!r}{hint}", position)
        try:
            return self.functions[name](*arguments)
        except Refusal as refusal:
            raise ExpressionError(refusal.message.rstrip("."), position) from refusal
