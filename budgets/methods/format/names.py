"""What a name in a formula stands for. The checks at parse time and the calculation share this."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from budgets.methods.format.choices import name_of
from budgets.methods.format.schema import Method, Test
from equipment.analysis.specification.classes import WEIGHT_CLASSES

ITEM = ("min", "max", "span", "resolution", "tolerance", "channels")
OF_STANDARD = ("nominal", "value", "correction", "U", "u", "k", "drift", "resolution")
OF_CURVE = ("readings", "sensitivity")
OF_RESULT = ("U", "u", "k")
OF_UNIT = ("zero", "step")
OF_CLASS = {f"oiml_{name.lower()}": f"OIML R111 {name}" for name in WEIGHT_CLASSES}
OF_LIMIT = ("tolerance", "accept_from", "accept_to", *OF_CLASS)
TYPE_A_SHARE = "type_a_share"
REST_RATIO = "budget.rest_ratio"
TRAPEZOID_RATIO = "budget.trapezoid_ratio"
TRAPEZOID_K = "budget.trapezoid_k"
PIECES = "pieces"
OF_SUM = (PIECES, "tolerance")
NOT_REPEATED = "not_repeated"
PREFIXES = ("item", "unit", "limit", "previous", "calibration")
RESERVED = ("point", "pi", "and", "or", TYPE_A_SHARE, NOT_REPEATED, *OF_RESULT)

Kind = Literal[
    "constant",
    "item",
    "unit",
    "property",
    "previous",
    "calibration",
    "entry",
    "choice",
    "figure",
    "test_figure",
    "point",
    "series",
    "point_figure",
    "result",
    "standard",
    "share",
    "limit",
    "not_repeated",
]
PER_POINT: tuple[Kind, ...] = (
    *("point", "series", "point_figure", "result"),
    *("standard", "share", "limit"),
)


@dataclass(frozen=True)
class Target:
    """`everywhere` asks for a per-point name at all of the test's points, even from within one.

    `at_zero` asks for it at the point whose nominal value is zero. A choice's `name` is that of its
    parameter, and `word` is the choice.
    """

    kind: Kind
    name: str
    test: str = ""
    role: str = ""
    everywhere: bool = False
    at_zero: bool = False
    word: str = ""


def names_in(method: Method, test: Test | None = None) -> dict[str, Target]:
    """The names that formulas may use in a test, or outside the tests."""
    names = dict(_of_run(method))
    for other in method.tests:
        for name, kind in _of_test(other):
            names[f"{other.name}.{name}"] = Target(kind, name, other.name, everywhere=True)
    if test:
        names |= {name: Target(kind, name, test.name) for name, kind in _of_test(test)}
        names |= dict(_of_standards(method, test))
        for name, kind in _of_test(test):
            if kind in ("series", "point_figure"):
                names.setdefault(f"at_zero.{name}", Target(kind, name, test.name, at_zero=True))
        if test.by_function:
            names |= {f"item.{name}": Target("item", name, test.name) for name in ITEM}
        names[NOT_REPEATED] = Target("not_repeated", NOT_REPEATED, test.name)
        if test.budget:
            names |= {f"limit.{name}": Target("limit", name, test.name) for name in OF_LIMIT}
            names[TYPE_A_SHARE] = Target("share", TYPE_A_SHARE, test.name)
            for name in (REST_RATIO, TRAPEZOID_RATIO, TRAPEZOID_K):
                names.setdefault(name, Target("share", name, test.name))
    return names


def _of_run(method: Method) -> Iterator[tuple[str, Target]]:
    for parameter in method.parameters:
        for word in parameter.words:
            yield f"{parameter.name}.{name_of(word)}", Target("choice", parameter.name, word=word)
    yield "pi", Target("constant", "pi")
    for name in ITEM:
        yield f"item.{name}", Target("item", name)
    for name in OF_UNIT:
        yield f"unit.{name}", Target("unit", name)
    for each in method.properties:
        yield f"item.{each.name}", Target("property", each.name)
    for each in method.history:
        yield f"previous.{each.name}", Target("previous", each.name)
        yield f"calibration.{each.name}", Target("calibration", each.name)
    for entry in (*method.conditions, *(each for each in method.parameters if not each.text)):
        yield entry.name, Target("entry", entry.name)
    for figure in method.figures:
        yield figure.name, Target("figure", figure.name)


def _of_test(test: Test) -> Iterator[tuple[str, Kind]]:
    yield "point", "point"
    yield from ((series.name, "series") for series in test.series if not series.choices)
    for figure in reversed(test.figures):
        yield figure.name, "point_figure" if figure.per == "point" else "test_figure"
    for name in (test.budget.name, *OF_RESULT) if test.budget else ():
        yield name, "result"


def _of_standards(method: Method, test: Test) -> Iterator[tuple[str, Target]]:
    used = {lookup.role for lookup in test.standards}
    for role in method.roles:
        of_curve = OF_CURVE if role.signal_unit else ()
        of_sum = OF_SUM if role.use == "sum" else ()
        for name in (*OF_STANDARD, *of_curve, *of_sum, *role.studies) if role.name in used else ():
            yield f"{role.name}.{name}", Target("standard", name, test.name, role.name)
