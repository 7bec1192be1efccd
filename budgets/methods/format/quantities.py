"""The unit that each name in a formula has, and the unit that each key of a procedure takes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from budgets.methods.format.budget_schema import Budget, Capability, Input, Limit
from budgets.methods.format.fields import Part
from budgets.methods.format.fit_schema import Fit
from budgets.methods.format.names import OF_CURVE, OF_RESULT, PIECES, Target
from budgets.methods.format.schema import Check, Figure, Lookup, Method, Point, Series, Test
from budgets.methods.format.setup_schema import Declared, Role, RunInput
from equipment.analysis.curves.wording import per
from labcal.units import Unit, parse_unit

# A value on a scale, a difference of two, either of these, or a mere number such as k.
Sense = Literal["value", "difference", "either", "number"]
SIZES = ("standard", "expanded", "half_width", "resolution")
_DIFFERENCES = (*SIZES, "within", "tolerance", "max_U", "U_below", "U")
_NUMBERS = ("k", "dof", "r", "probability", "min_probability", "min_ratio", "digits")


@dataclass(frozen=True)
class Measure:
    """`stated` is false where the unit was left empty, and so is the test's or the procedure's."""

    text: str
    sense: Sense
    stated: bool = True

    @property
    def unit(self) -> Unit:
        return parse_unit(self.text)


PURE = Measure("1", "number")


@dataclass(frozen=True)
class Measures:
    """`unit` is the one that the run works in.

    A condition, parameter or property in K is a difference, unless it is among `temperatures`.
    `point_unit` is that of the datasheet's rows that are being calculated.
    """

    method: Method
    unit: str
    temperatures: frozenset[str] = frozenset()
    point_unit: str = ""

    def of_name(self, target: Target) -> Measure:
        test, name = self.test(target.test), target.name
        if figures := self.cases(target):
            return self._declared(figures[0].unit, test, "either")
        if entry := self.entry(target):
            measure = self._declared(entry.unit, None, "value")
            is_value = measure.unit.offset or name in self.temperatures
            return measure if is_value else replace(measure, sense="difference")
        if target.kind in ("item", "unit") and name != "channels":
            on_scale = name in ("min", "max", "zero")
            return Measure(self.item_unit(test), "value" if on_scale else "difference")
        if target.kind == "standard" and name in OF_CURVE and self._signal_unit(target.role):
            measure = self._of_role(target.role, test, "value")
            slope = Measure(per(measure.text, self._signal_unit(target.role)), "difference")
            return measure if name == "readings" else slope
        if target.kind == "standard" and name not in ("k", PIECES):
            sense: Sense = "value" if name in ("nominal", "value") else "difference"
            return self._of_role(target.role, test, sense)
        return self._in_test(target, test) if test else PURE

    def of_key(self, part: Part, key: str, test: Test | None) -> Measure:
        if key in _NUMBERS:
            return PURE
        if key.startswith("percent_of_"):
            return Measure("%", "number")
        sense: Sense = "difference" if key in _DIFFERENCES else "value"
        if isinstance(part, Lookup):
            signal = self._signal_unit(part.role)
            return Measure(signal, sense) if signal else self._of_role(part.role, test, sense)
        if isinstance(part, Role | RunInput):
            return self._declared(part.unit, None, sense)
        if isinstance(part, Figure):
            cases = test.figures if test else self.method.figures
            return self._declared(
                next(f for f in cases if f.name == part.name).unit, test, "either"
            )
        if isinstance(part, Input) and part.source and not part.unit:
            return self._of_role(part.source.partition(".")[0], test, "difference")
        if isinstance(part, Input | Check):
            return self._declared(part.unit, test, "either" if sense == "value" else sense)
        if isinstance(part, Series | Point):
            return self._declared(part.unit if isinstance(part, Series) else "", test, sense)
        return self._of_budget(part, key, test, sense)

    def _of_budget(self, part: Part, key: str, test: Test | None, sense: Sense) -> Measure:
        if isinstance(part, Fit):
            unit = part.y_unit if key == "y" else part.x_unit
            return Measure(unit, "difference" if key == "step" else "value")
        if isinstance(part, Budget) and part.relative_to and key == "model":
            return self._declared("", test, "difference")
        if isinstance(part, Budget | Limit | Capability) and test:
            result = self.of_result(test)
            return result if sense == "value" else replace(result, sense=sense)
        raise ValueError(f"The key {key} of {type(part).__name__} has no unit assigned.")

    def of_result(self, test: Test) -> Measure:
        measured = test.result_kind == "value"
        own = test.budget.unit if test.budget else ""
        return self._declared(own, test, "value" if measured else "difference")

    def item_unit(self, test: Test | None) -> str:
        """The unit in which the test's formulas see the item, and standards that declare none."""
        return self._declared("", test, "value").text if test and test.by_function else self.unit

    def follows_item(self, measure: Measure, test: Test | None) -> bool:
        """Whether a bare number here would mean something else for an item in another unit."""
        own, written_for = parse_unit(self.item_unit(test)), parse_unit(self.method.unit)
        moved = measure.sense != "difference" and own.offset != written_for.offset
        inherited = not measure.stated and not (test and test.unit)
        return inherited and (
            moved or own.factor != written_for.factor or not own.converts_to(written_for)
        )

    def test(self, name: str) -> Test | None:
        return next((test for test in self.method.tests if test.name == name), None)

    def cases(self, target: Target) -> list[Figure]:
        """The rows that define a figure; none for any other name."""
        test = self.test(target.test)
        figures: Sequence[Figure] = test.figures if test else self.method.figures
        return [f for f in figures if f.name == target.name and target.kind.endswith("figure")]

    def entry(self, target: Target) -> RunInput | Declared | None:
        method = self.method
        lists: dict[str, Sequence[RunInput | Declared]] = {
            "entry": (*method.conditions, *method.parameters),
            "property": method.properties,
            "previous": method.history,
            "calibration": method.history,
        }
        return next((row for row in lists.get(target.kind, ()) if row.name == target.name), None)

    def _in_test(self, target: Target, test: Test) -> Measure:
        name = target.name
        if target.kind in ("point", "series"):
            own = next((each.unit for each in test.series if each.name == name), "")
            return replace(self._declared(own, test, "value"), stated=True)
        if target.kind in ("result", "limit") and name != "k":
            result = replace(self.of_result(test), stated=True)
            is_size = name in OF_RESULT or (target.kind, name) == ("limit", "tolerance")
            return replace(result, sense="difference") if is_size else result
        return PURE

    def _signal_unit(self, name: str) -> str:
        return next(role.signal_unit for role in self.method.roles if role.name == name)

    def _of_role(self, name: str, test: Test | None, sense: Sense) -> Measure:
        role = next(role for role in self.method.roles if role.name == name)
        return Measure(role.unit or self.item_unit(test), sense)

    def _declared(self, unit: str, test: Test | None, sense: Sense) -> Measure:
        of_test = test and (test.unit or (test.datasheet and self.point_unit))
        return Measure(unit or of_test or self.unit, sense, bool(unit))


def written(unit: Unit) -> str:
    return f"in {unit.symbol}" if unit.powers else "a pure number"
