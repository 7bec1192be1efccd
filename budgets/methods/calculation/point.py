"""One point of a test, with what its limits and its budget need to know."""

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property

from budgets.methods.calculation.references import Reference, standards_chosen
from budgets.methods.calculation.run_values import RunValues, typed
from budgets.methods.facts import ChosenPoint
from budgets.methods.format.formulas import Formulas
from budgets.methods.format.schema import Test
from budgets.methods.format.values import Missing
from labcal import units
from labcal.numbers import written


@dataclass(eq=False)
class MeasuredPoint:
    """`formulas` are computed at this point, and `run_formulas` outside the tests."""

    run_values: RunValues
    test: Test
    point: ChosenPoint
    position: int
    channel: str
    formulas: Formulas
    run_formulas: Formulas
    _references: dict[str, Reference] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.nominal = typed(self.point.nominal, "points")
        self.unit = self.run_values.unit_of(self.test.unit)
        self.result_unit = self.run_values.unit_of(self.test.result_unit)

    @cached_property
    def title(self) -> str:
        amount = units.with_unit(written(self.nominal), self.unit)
        return ", ".join(filter(None, (self.channel, self.point.label, amount)))

    def meaning(self, meaning: str) -> Decimal:
        """The indication or the reference value; the nominal value until or unless there is one."""
        name = next((each.name for each in self.test.figures if each.meaning == meaning), "")
        value = self.formulas.if_known(name)
        return self.nominal if value is None else value

    def reference(self, role: str) -> Reference:
        """The standard in that role at this point. Raises `Missing` if there is none."""
        if role not in self._references:
            self._references[role] = self._look_up(role)
        return self._references[role]

    def reference_ahead(self, role: str) -> Reference:
        """The same, but looked up at the nominal point while there are no readings to go by."""
        try:
            return self.reference(role)
        except Missing:
            nominal = self._look_up(role, float(self.nominal))
            if not units.convertible(self.unit, nominal.unit):
                raise
            return self._look_up(role, units.convert(nominal.value, self.unit, nominal.unit))

    def _look_up(self, name: str, value: float | None = None) -> Reference:
        role = next(role for role in self.run_values.method.roles if role.name == name)
        used = standards_chosen(self.run_values.facts, role, self.point, self.position)
        if value is None:
            lookup = next(lookup for lookup in self.test.standards if lookup.role == name)
            value = float(self.formulas.number(lookup.at))
        return Reference(self.run_values, self.point, role, used, value)
