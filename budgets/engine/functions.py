"""The whitelist: every operator and function that a model may use, with its derivatives."""

import math
import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Literal

import numpy as np

from budgets.engine import physics
from budgets.engine.physics import Values
from labcal.errors import Refusal
from labcal.rounding import brief
from labcal.thermometry.its90 import REFERENCE_RATIO
from labcal.thermometry.reference import OVERSHOOT, ReferenceFunction
from labcal.thermometry.thermocouples import THERMOCOUPLES

CONSTANTS = {"pi": math.pi, "π": math.pi, "e": math.e}
_MANY = 1000

Slopes = Callable[..., Sequence[float]]


@dataclass(frozen=True, slots=True)
class Parameter:
    """An argument of a physical formula. `plausible` catches hPa given for Pa, or K for °C."""

    name: str
    unit: str
    plausible: tuple[float, float] = (-math.inf, math.inf)
    recommended: tuple[float, float] = (-math.inf, math.inf)


@dataclass(frozen=True, slots=True)
class Function:
    """Called with numbers, it gives a finite number or refuses.

    `slopes` takes the result and then the arguments, and gives each partial derivative.
    `units` says how the result's unit follows from the arguments'. `cost` is in additions.
    """

    name: str
    scalar: Callable[..., float]
    vector: Callable[..., Values]
    slopes: Slopes
    least: int = 1
    most: int = 1
    units: Literal["number", "angle", "same", "ratio", "root", "physical"] = "number"
    cost: int = 20
    has_corner: Callable[..., bool] | None = None
    parameters: tuple[Parameter, ...] = ()
    result_unit: str = ""

    def __call__(self, *arguments: float) -> float:
        self.check_count(len(arguments))
        try:
            result = self.scalar(*arguments)
        except Refusal:
            raise
        except (ArithmeticError, ValueError):
            result = math.nan
        if not math.isfinite(result):
            raise Refusal(f"{self.written(arguments)} is undefined or too large")
        return result

    def check_count(self, count: int) -> None:
        if not self.least <= count <= self.most:
            wanted = {self.least: "", _MANY: " or more"}.get(self.most, f" to {self.most}")
            noun = "argument" if self.most == 1 else "arguments"
            raise Refusal(f"{self.name} takes {self.least}{wanted} {noun}, not {count}")

    def written(self, arguments: Sequence[float]) -> str:
        numbers = [brief(argument) for argument in arguments]
        if self.name in OPERATORS:
            return f" {self.name} ".join(f"({n})" if n[0] == "-" else n for n in numbers)
        return f"{self.name}({', '.join(numbers)})"


def _power_slopes(y: float, base: float, exponent: float) -> tuple[float, float]:
    if base == 0:
        by_base = math.inf if 0 < exponent < 1 else float(exponent == 1)
        return by_base, 0.0 if exponent > 0 else math.nan
    by_base = exponent * (y / base if y else math.pow(base, exponent - 1))
    return by_base, y * math.log(base) if base > 0 else math.nan


def _unary(
    name: str,
    scalar: Callable[[float], float],
    vector: Callable[..., Values],
    slope: Callable[[float], float],
    units: Literal["number", "angle", "root"] = "number",
) -> Function:
    return Function(name, scalar, vector, lambda _, x: (slope(x),), units=units)


def _extreme(name: str, scalar: Callable[..., float], vector: np.ufunc) -> Function:
    return Function(
        name,
        scalar,
        lambda *xs: reduce(vector, xs),
        _extreme_slopes,
        least=2,
        most=_MANY,
        units="same",
        cost=2,
        has_corner=lambda y, *xs: xs.count(y) > 1,
    )


def _extreme_slopes(y: float, *arguments: float) -> list[float]:
    """Equal arguments share the slope, so that their order does not matter."""
    share = 1 / arguments.count(y)
    return [share if argument == y else 0.0 for argument in arguments]


def _physical(
    formula: Callable[..., Values],
    result_unit: str,
    least: int,
    *parameters: Parameter,
    name: str = "",
    cost: int = 60,
) -> Function:
    name = name or formula.__name__

    def scalar(*arguments: float) -> float:
        for parameter, argument in zip(parameters, arguments, strict=False):
            low, high = parameter.plausible
            # 273.16 K is 0.01 °C only to within binary rounding.
            if not low - 1e-12 <= argument <= high + 1e-12:
                bounds = f"between {low:.7g} and {high:.7g} {parameter.unit}".rstrip()
                raise Refusal(f"{name} needs {parameter.name} {bounds}, not {brief(argument)}")
        with np.errstate(all="ignore"):
            return float(formula(*arguments))

    def slopes(_: float, *arguments: float) -> list[float]:
        # The complex step: forward differentiation in which the imaginary part carries the
        # derivative. Nothing is subtracted, so it is exact to rounding.
        step = 1e-100
        shifted = np.array(arguments)[:, np.newaxis] + 1j * step * np.eye(len(arguments))
        with np.errstate(all="ignore"):
            return [float(slope) for slope in np.asarray(formula(*shifted)).imag / step]

    return Function(
        name,
        scalar,
        formula,
        slopes,
        least=least,
        most=len(parameters),
        units="physical",
        cost=cost,
        parameters=parameters,
        result_unit=result_unit,
    )


def _both_ways(
    reference: ReferenceFunction, forward: str, inverse: str, value: Parameter
) -> Iterator[Function]:
    temperature = Parameter("the temperature", "°C", (reference.low, reference.high))
    yield _physical(reference, value.unit, 1, temperature, name=forward)
    yield _physical(reference.temperature, "°C", 1, value, name=inverse, cost=600)


def _thermometers() -> Iterator[Function]:
    """An inverse also takes the ends of its range as the published tables round them."""
    ratio = Parameter("the resistance ratio", "", REFERENCE_RATIO.span(beyond=0.001))
    yield from _both_ways(REFERENCE_RATIO, "its90_wr", "its90_temperature", ratio)
    for letter, reference in THERMOCOUPLES.items():
        name, emf = f"type_{letter.lower()}", Parameter("the emf", "mV", reference.span(OVERSHOOT))
        yield from _both_ways(reference, f"{name}_emf", f"{name}_temperature", emf)


OPERATORS = {
    "+": Function("+", operator.add, np.add, lambda y, a, b: (1.0, 1.0), 2, 2, cost=1),
    "-": Function("-", operator.sub, np.subtract, lambda y, a, b: (1.0, -1.0), 2, 2, cost=1),
    "*": Function("*", operator.mul, np.multiply, lambda y, a, b: (b, a), 2, 2, cost=1),
    "/": Function("/", operator.truediv, np.divide, lambda y, a, b: (1 / b, -y / b), 2, 2, cost=1),
    "^": Function("^", math.pow, np.power, _power_slopes, 2, 2),
}

_WATER = Parameter("the water temperature", "°C", (-10, 100), (0, 40))
_AIR = Parameter("the air temperature", "°C", (-60, 100), (15, 27))
_PRESSURE = Parameter("the pressure", "Pa", (10_000, 1_000_000), (60_000, 110_000))
_HUMIDITY = Parameter("the relative humidity", "%", (0, 100))
_PLATINUM = Parameter("the temperature", "°C", (-273.15, 1100), (-200, 850))
_COEFFICIENTS = (
    Parameter("R0", "Ω"),
    Parameter("A", "1/K"),
    Parameter("B", "1/K^2"),
    Parameter("C", "1/K^4"),
)
_DEW = Parameter("the temperature", "°C", (-100, 100))
_FROST = Parameter("the temperature", "°C", (-100, 0.01))
_SOURCE = Parameter("the temperature", "°C")
_BAND = (Parameter("the band's centre", "µm"), Parameter("the band's width", "µm"))

_TABLE = (
    _unary("sqrt", math.sqrt, np.sqrt, lambda x: 0.5 / math.sqrt(x), "root"),
    _unary("cbrt", math.cbrt, np.cbrt, lambda x: 1 / (3 * math.cbrt(x) ** 2), "root"),
    _unary("exp", math.exp, np.exp, math.exp),
    _unary("expm1", math.expm1, np.expm1, math.exp),
    _unary("log1p", math.log1p, np.log1p, lambda x: 1 / (1 + x)),
    _unary("ln", math.log, np.log, lambda x: 1 / x),
    _unary("log", math.log, np.log, lambda x: 1 / x),
    _unary("log10", math.log10, np.log10, lambda x: 1 / (x * math.log(10))),
    _unary("log2", math.log2, np.log2, lambda x: 1 / (x * math.log(2))),
    _unary("sin", math.sin, np.sin, math.cos),
    _unary("cos", math.cos, np.cos, lambda x: -math.sin(x)),
    _unary("tan", math.tan, np.tan, lambda x: 1 / math.cos(x) ** 2),
    _unary("asin", math.asin, np.arcsin, lambda x: 1 / math.sqrt(1 - x * x), "angle"),
    _unary("acos", math.acos, np.arccos, lambda x: -1 / math.sqrt(1 - x * x), "angle"),
    _unary("atan", math.atan, np.arctan, lambda x: 1 / (1 + x * x), "angle"),
    _unary("sinh", math.sinh, np.sinh, math.cosh),
    _unary("cosh", math.cosh, np.cosh, math.sinh),
    _unary("tanh", math.tanh, np.tanh, lambda x: 1 / math.cosh(min(abs(x), 350)) ** 2),
    _unary("asinh", math.asinh, np.arcsinh, lambda x: 1 / math.hypot(1, x)),
    _unary("acosh", math.acosh, np.arccosh, lambda x: 1 / math.sqrt(x * x - 1)),
    _unary("atanh", math.atanh, np.arctanh, lambda x: 1 / (1 - x * x)),
    Function(
        "abs",
        abs,
        np.abs,
        lambda y, x: (-1.0 if x < 0 else 1.0,),
        units="same",
        cost=1,
        has_corner=lambda y, x: x == 0,
    ),
    Function(
        "atan2",
        math.atan2,
        np.arctan2,
        lambda _, y, x: (x / (x * x + y * y), -y / (x * x + y * y)),
        least=2,
        most=2,
        units="ratio",
    ),
    Function(
        "hypot",
        math.hypot,
        lambda *xs: reduce(np.hypot, xs),
        lambda y, *xs: [x / y for x in xs],
        least=2,
        most=_MANY,
        units="same",
    ),
    _extreme("min", min, np.minimum),
    _extreme("max", max, np.maximum),
    _physical(physics.water_density, "kg/m^3", 1, _WATER),
    _physical(physics.air_density, "kg/m^3", 3, _AIR, _PRESSURE, _HUMIDITY),
    _physical(physics.z_factor, "µl/mg", 3, _WATER, _PRESSURE, _HUMIDITY, _AIR),
    _physical(physics.cvd_resistance, "Ω", 1, _PLATINUM, *_COEFFICIENTS),
    _physical(physics.cvd_temperature, "°C", 1, Parameter("the resistance", "Ω"), *_COEFFICIENTS),
    _physical(physics.sakuma_hattori, "", 3, _SOURCE, *_BAND),
    _physical(physics.sakuma_hattori_inverse, "°C", 3, Parameter("the signal", ""), *_BAND),
    _physical(physics.sakuma_hattori_slope, "1/K", 3, _SOURCE, *_BAND),
    _physical(physics.vapour_pressure_water, "Pa", 1, _DEW),
    _physical(physics.vapour_pressure_ice, "Pa", 1, _FROST),
    *_thermometers(),
)
FUNCTIONS = {function.name: function for function in _TABLE}
_INVERSES = ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")
FUNCTIONS |= {f"arc{name}": FUNCTIONS[f"a{name}"] for name in _INVERSES}
FUNCTIONS["pow"] = OPERATORS["^"]
