"""The formula language: parsed into a tree by the grammar below, never run as Python.

    condition  = all {"or" all}
    all        = comparison {"and" comparison}
    comparison = sum {("<" | "<=" | ">" | ">=" | "==" | "!=") sum}
    sum        = product {("+" | "-") product}
    product    = signed {("*" | "/") signed}
    signed     = ("+" | "-") signed | atom [("^" | "**") signed]
    atom       = number | name | name "(" [formula {"," formula}] ")" | "(" formula ")"

A formula is a sum, or a condition if `comparisons` are asked for. In a sum, `and` is only a name.

>>> parse("lambda * (1 + δt)^2").names
('lambda', 'δt')
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from budgets.engine.limits import MAX_MODEL_LENGTH, MAX_NESTING
from budgets.engine.tokens import ExpressionError, Token, tokenise

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
CONNECTIVES = ("and", "or")
# The operators of each precedence, the loosest first.
_ARITHMETIC = (("+", "-"), ("*", "/"))
_CONDITIONS = (("or",), ("and",), COMPARISONS, *_ARITHMETIC)


@dataclass(frozen=True, slots=True)
class Number:
    value: float
    text: str
    position: int


@dataclass(frozen=True, slots=True)
class Name:
    name: str
    position: int


@dataclass(frozen=True, slots=True)
class Call:
    name: str
    arguments: tuple["Node", ...]
    position: int


@dataclass(frozen=True, slots=True)
class Negation:
    operand: "Node"
    position: int


@dataclass(frozen=True, slots=True)
class Operation:
    operator: str
    operand: "Node"
    position: int


@dataclass(frozen=True, slots=True)
class Chain:
    """Operators of one precedence, applied left to right. Flat, so a long sum is not deep."""

    first: "Node"
    links: tuple[Operation, ...]
    position: int


Node = Number | Name | Call | Negation | Chain


@dataclass(frozen=True, slots=True)
class Expression:
    """A parsed formula, with the names it reads and calls in order of first use."""

    text: str
    root: Node
    names: tuple[str, ...]
    functions: tuple[str, ...]


def parse(text: str, *, dotted_names: bool = False, comparisons: bool = False) -> Expression:
    if len(text) > MAX_MODEL_LENGTH:
        raise ExpressionError(f"The formula is longer than {MAX_MODEL_LENGTH} characters.")
    if not text.strip():
        raise ExpressionError("The formula is empty.")
    root = _Parser(tokenise(text, dotted_names=dotted_names), comparisons).whole()
    nodes = list(walk(root))
    return Expression(
        text,
        root,
        names=tuple(dict.fromkeys(node.name for node in nodes if isinstance(node, Name))),
        functions=tuple(dict.fromkeys(node.name for node in nodes if isinstance(node, Call))),
    )


def walk(node: Node) -> Iterator[Node]:
    """The node and all below it, in reading order."""
    yield node
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from walk(argument)
    elif isinstance(node, Negation):
        yield from walk(node.operand)
    elif isinstance(node, Chain):
        yield from walk(node.first)
        for link in node.links:
            yield from walk(link.operand)


class _Parser:
    def __init__(self, tokens: Iterator[Token], comparisons: bool) -> None:
        self.tokens = tokens
        self.next = next(tokens)
        self.levels = _CONDITIONS if comparisons else _ARITHMETIC
        self.depth = -1

    def whole(self) -> Node:
        root = self.formula()
        if self.next.kind != "end":
            raise self.unexpected("an operator such as + or *")
        return root

    def formula(self, level: int = 0) -> Node:
        if level == len(self.levels):
            return self.signed()
        first = self.formula(level + 1)
        links = []
        while token := self.accept(*self.levels[level]):
            links.append(Operation(token.text, self.formula(level + 1), token.position))
        return Chain(first, tuple(links), first.position) if links else first

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ExpressionError(
                f"The formula is nested more than {MAX_NESTING} deep", self.next.position
            )
        if sign := self.accept("+", "-"):
            node = Negation(self.signed(), sign.position) if sign.text == "-" else self.signed()
        else:
            node = self.atom()
            if power := self.accept("^"):
                node = Chain(node, (Operation("^", self.signed(), power.position),), node.position)
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if self.accept("("):
            node = self.formula()
            self.close()
            return node
        if self.next.kind not in ("number", "name"):
            raise self.unexpected("a number, a name or '('")
        token = self.advance()
        if token.kind == "number":
            if math.isinf(value := float(token.text)):
                raise ExpressionError(f"The number {token.text[:20]} is too large", token.position)
            return Number(value, token.text, token.position)
        if self.accept("("):
            return Call(token.text, self.arguments(), token.position)
        return Name(token.text, token.position)

    def arguments(self) -> tuple[Node, ...]:
        if self.accept(")"):
            return ()
        arguments = [self.formula()]
        while self.accept(","):
            arguments.append(self.formula())
        self.close()
        return tuple(arguments)

    def close(self) -> None:
        if not self.accept(")"):
            raise self.unexpected("an operator or ')'")

    def accept(self, *operators: str) -> Token | None:
        return self.advance() if self.next.text in operators else None

    def advance(self) -> Token:
        token, self.next = self.next, next(self.tokens)
        return token

    def unexpected(self, wanted: str) -> ExpressionError:
        found = "the end" if self.next.kind == "end" else repr(self.next.text[:40])
        return ExpressionError(f"Expected {wanted} but found {found}", self.next.position)
