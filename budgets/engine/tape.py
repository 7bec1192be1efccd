"""A model as a flat list of steps: run forwards for its value, backwards for its derivatives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from budgets.engine.functions import FUNCTIONS, OPERATORS, Function
from labcal.rounding import brief

_ADD, _SUBTRACT, _MULTIPLY = (OPERATORS[symbol] for symbol in "+-*")


class Step(NamedTuple):
    slot: int
    function: Function
    arguments: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Tape:
    """Slots hold first the inputs, then constants and the results of steps, at the estimates."""

    slots: tuple[float, ...]
    steps: tuple[Step, ...]
    output: int

    def forward(self) -> list[float]:
        values = list(self.slots)
        for slot, function, arguments in self.steps:
            if len(arguments) == 2:
                values[slot] = function.scalar(values[arguments[0]], values[arguments[1]])
            else:
                values[slot] = function.scalar(*[values[each] for each in arguments])
        return values

    def backward(self, values: Sequence[float]) -> list[float]:
        """The derivative of the output by every slot: reverse-mode automatic differentiation.

        Where a derivative does not exist, it is not finite.
        """
        adjoints = [0.0] * len(values)
        adjoints[self.output] = 1.0
        for slot, function, arguments in reversed(self.steps):
            adjoint = adjoints[slot]
            # Most steps are one of these three, and writing them out halves the time taken.
            if function is _ADD or function is _SUBTRACT:
                adjoints[arguments[0]] += adjoint
                adjoints[arguments[1]] += adjoint if function is _ADD else -adjoint
            elif function is _MULTIPLY:
                adjoints[arguments[0]] += adjoint * values[arguments[1]]
                adjoints[arguments[1]] += adjoint * values[arguments[0]]
            else:
                slopes = _slopes(function, values[slot], [values[each] for each in arguments])
                for each, slope in zip(arguments, slopes, strict=True):
                    adjoints[each] += adjoint * slope
        return adjoints


def _slopes(function: Function, result: float, arguments: list[float]) -> Sequence[float]:
    try:
        return function.slopes(result, *arguments)
    except (ArithmeticError, ValueError):
        return [math.nan] * len(arguments)


class Recorder:
    """Builds a tape by computing the model once, so a step that is undefined is refused."""

    def __init__(self, estimates: Sequence[float], uncertainties: Sequence[float]) -> None:
        self.values = list(estimates)
        self.uncertain = [u > 0 for u in uncertainties]
        self.steps: list[Step] = []
        self.warnings: list[str] = []

    def constant(self, value: float) -> int:
        self.values.append(value)
        self.uncertain.append(False)
        return len(self.values) - 1

    def apply(self, name: str, *arguments: int) -> int:
        function = OPERATORS.get(name) or FUNCTIONS[name]
        values = [self.values[each] for each in arguments]
        slot = self.constant(function(*values))
        self.uncertain[slot] = any(self.uncertain[each] for each in arguments)
        self.steps.append(Step(slot, function, arguments))
        corner = function.has_corner and function.has_corner(self.values[slot], *values)
        if corner and self.uncertain[slot]:
            self.warn(
                f"The model has a corner at {function.written(values)}, where it has no single "
                "slope. Check the result by Monte Carlo."
            )
        for parameter, value in zip(function.parameters, values, strict=False):
            low, high = parameter.recommended
            if not low <= value <= high:
                self.warn(
                    f"{name} is meant for {low:g} to {high:g} {parameter.unit}, but "
                    f"{parameter.name} is {brief(value)} {parameter.unit}."
                )
        return slot

    def warn(self, sentence: str) -> None:
        if sentence not in self.warnings:
            self.warnings.append(sentence)

    def finish(self, output: int) -> Tape:
        return Tape(tuple(self.values), tuple(self.steps), output)
