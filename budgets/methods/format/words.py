"""A procedure's formulas in words, for people who follow it and never write one."""

import re
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from budgets.methods.format.formulas import Formulas, parsed
from budgets.methods.format.names import OF_CLASS, Target, names_in
from budgets.methods.format.schema import Method, Test
from labcal.errors import Refusal
from labcal.numbers import compact
from labcal.units import unit_symbol, with_unit

MOST_NAMES_SPELT_OUT = 3
_SCALE = {"unit.zero": Decimal(0), "unit.step": Decimal(1)}
_FIXED = {
    "point": "the nominal value",
    "pi": "π",
    "item.min": "the item's minimum",
    "item.max": "the item's maximum",
    "item.channels": "the number of channels",
    "limit.tolerance": "the tolerance in force",
    "limit.accept_from": "the lower acceptance limit",
    "limit.accept_to": "the upper acceptance limit",
    **{f"limit.{name}": f"the limit of class {text}" for name, text in OF_CLASS.items()},
    "type_a_share": "the readings' share of the variance",
    "budget.rest_ratio": "the other rows' size relative to the largest rectangular row",
    "budget.trapezoid_ratio": "the other rows' size relative to the two largest rectangular rows",
    "budget.trapezoid_k": "the factor of their trapezoid",
    "not_repeated": "“not repeated after an adjustment”",
}
_OF_ONE = {
    "mean": "the mean of {}",
    "stdev": "the standard deviation of {}",
    "count": "the number of readings of {}",
    "sum": "the sum of {}",
    "min": "the lowest of {}",
    "max": "the highest of {}",
    "range": "the range of {}",
    "first": "the first of {}",
    "last": "the last of {}",
    "abs": "|{}|",
    "known": "{} is given",
}
_SIGNS = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠", "*": "×", "-": "−"}
_NAME = r"(?<![\w.])[^\W\d][\w.]*"
_INTRICATE = re.compile(r"\b(where|nth|otherwise|paired|at_largest|steps|join)\(")
_TOKEN = re.compile(rf"(?P<call>{_NAME})\(\s*(?P<of>{_NAME})\s*\)|(?P<name>{_NAME})|[<>=!]=|[*-]")


class Words:
    """For the formulas of one test, or of the whole run."""

    def __init__(self, method: Method, test: Test | None = None) -> None:
        self.method, self.test = method, test
        self.names = names_in(method, test)

    def unit(self, own: str = "") -> str:
        """Empty for a pure number, and where each row of a datasheet has its own."""
        of_test = self.test.unit if self.test else ""
        usual = "" if self.test and self.test.datasheet else self.method.unit
        unit = own or of_test or usual
        return "" if unit == "1" else unit

    def number(self, formula: str) -> Decimal | None:
        """Its value, if that is the same in every run."""
        if formula and set(parsed(formula).names) <= set(_SCALE):
            with suppress(Refusal):
                return Formulas(_SCALE.__getitem__).number(formula)
        return None

    def amount(self, formula: str, unit: str = "") -> str:
        """A fixed quantity, a short formula spelt out, or else what a long one rests on."""
        if (number := self.number(formula)) is not None:
            return with_unit(compact(number), unit)
        names = [name for name in parsed(formula).names if name not in _SCALE]
        calls = [name for name in re.findall(rf"({_NAME})\(", formula) if name not in _OF_ONE]
        if names and (calls or len(names) > MOST_NAMES_SPELT_OUT):
            return f"a value calculated from {listed([self.name(each) for each in names])}"
        return self._labelled(formula)

    def requirement(self, comparison: str, unit: str) -> str:
        """A fixed bound gets its unit."""
        fixed = re.fullmatch(r"(.*[<>=])\s*(-?[0-9.]+)", comparison, re.DOTALL)
        if fixed and not _INTRICATE.search(comparison) and "count(" not in comparison:
            return f"{self._labelled(fixed[1])} {self.amount(fixed[2], unit)}"
        return self.spelt_out(comparison)

    def spelt_out(self, formula: str) -> str:
        """The formula or condition itself, with labels for its names, unless it is intricate."""
        names = [self.name(name) for name in parsed(formula).names if name not in _SCALE]
        if names and _INTRICATE.search(formula):
            return f"the condition on {listed(names)} under Formulas holds"
        return self._labelled(formula)

    def _labelled(self, formula: str) -> str:
        formula = re.sub(r"(?<=[0-9]) \* unit\.step", f" {unit_symbol(self.method.unit)}", formula)

        def word(match: re.Match[str]) -> str:
            if call := match["call"]:
                return _OF_ONE.get(call, call + "({})").format(self.name(match["of"]))
            return self.name(match["name"]) if match["name"] else _SIGNS[match[0]]

        return _TOKEN.sub(word, formula)

    def name(self, name: str) -> str:
        if name in _SCALE:
            return with_unit(str(_SCALE[name]), self.method.unit)
        if name in _FIXED or name not in self.names:
            return _FIXED.get(name, name)
        return self._of(self.names[name])

    def _of(self, target: Target) -> str:
        method = self.method
        if target.kind == "item":
            return f"the item's {target.name}"
        if target.at_zero:
            return f"{self._of(replace(target, at_zero=False))} at zero"
        if target.kind == "choice":
            return f"“{target.word}” is chosen"
        if target.role:
            role = next(role for role in method.roles if role.name == target.role)
            what = "nominal value" if target.name == "nominal" else target.name.replace("_", " ")
            return f"the {what} of “{role.title}”"
        test = next((test for test in method.tests if test.name == target.test), None)
        rows = {
            "property": method.properties,
            "previous": method.history,
            "calibration": method.history,
        }.get(target.kind, (*method.conditions, *method.parameters, *method.figures))
        if test:
            rows = (*test.series, *test.figures, *filter(None, [test.budget]))
        titles = (f"“{row.title}”" for row in rows if row.name == target.name)
        title = next(titles, _FIXED.get(target.name, target.name))
        if test and test is not self.test:
            return f"{title} in “{test.title}”"
        return {
            "property": f"the item's {title}",
            "previous": f"{title} of the last run",
            "calibration": f"{title} of the last calibration",
        }.get(target.kind, title)


def listed(words: list[str]) -> str:
    *others, last = dict.fromkeys(words)
    return f"{', '.join(others)} and {last}" if others else last


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
