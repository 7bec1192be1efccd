"""One point of a test, with what its limits and its budget need to know."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from budgets.methods.calculation.curve_reference import CurveReference
from budgets.methods.calculation.item_figures import figure_of_range, ranges_in
from budgets.methods.calculation.references import Reference, standards_chosen
from budgets.methods.calculation.run_values import RunValues, typed
from budgets.methods.facts import ChosenPoint
from budgets.methods.format.formulas import Formulas
from budgets.methods.format.schema import Test
from budgets.methods.format.values import Absent, Missing, single
from equipment.analysis.history import NotRecomputed
from equipment.analysis.ranges import Range, RangeKey, range_at
from labcal import units
from labcal.errors import Refusal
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
        self.function = self.point.function or self.test.function
        self.relative_to = self.test.budget.relative_to if self.test.budget else ""

    @cached_property
    def title(self) -> str:
        amount = units.with_unit(written(self.nominal), self.unit)
        return ", ".join(filter(None, (*self.qualifiers, amount)))

    @property
    def qualifiers(self) -> tuple[str, ...]:
        """What tells the point from others of the same value."""
        return tuple(filter(None, (self.channel, str(self.point.range_key), self.point.label)))

    @cached_property
    def range(self) -> Range | None:
        """The item's range at this point. Refuses if it has ranges, but none that covers it."""
        item, key = (
            self.run_values.facts.item,
            replace(self.point.range_key, function=self.function),
        )
        if not self.test.by_function:
            on_scale = units.convertible(self.unit, self.run_values.unit)
            if len(rows := ranges_in(item, self.unit) if on_scale else []) < 2:
                return next(iter(rows), None)
        elif not item.ranges:
            # The register's one range has no name, whatever the datasheet calls it.
            key = replace(key, range="")
        ranges = item.all_ranges
        return range_at(ranges, self.nominal, self.unit, key) if ranges else None

    @cached_property
    def range_key(self) -> RangeKey:
        """Under which the result is printed and recorded, completed from the item's range."""
        row = (self.range if self.has_listed_range else None) or Range()
        point = self.point
        return RangeKey(self.function or row.function, point.range or row.name, point.conditions)

    @property
    def has_listed_range(self) -> bool:
        """Whether the item's figures come from its range here, and not from the run."""
        on_scale = units.convertible(self.unit, self.run_values.unit)
        return self.test.by_function or (on_scale and bool(self.run_values.facts.item.ranges))

    @property
    def item_unit(self) -> str:
        return self.unit if self.test.by_function else self.run_values.unit

    def of_item(self, name: str) -> Decimal | Absent:
        if name == "channels" or not self.has_listed_range:
            return self.run_values.of_item(name)
        return figure_of_range(self.range, name, self.item_unit)

    @cached_property
    def to_result(self) -> Decimal:
        """What takes a difference in the point's unit to the result's. It has its basis's sign."""
        if not self.relative_to:
            return units.convert_difference(Decimal(1), self.unit, self.result_unit)
        if not (basis := self.basis):
            raise Refusal(f"A result cannot be relative to a {self.relative_to} value of zero.")
        return units.convert_difference(Decimal(100), "%", self.result_unit) / basis

    @property
    def basis(self) -> Decimal:
        """Of which a relative result is a share, in the point's unit."""
        if self.relative_to == "span":
            span = single(self.of_item("span"), "span")
            return units.convert_difference(span, self.item_unit, self.unit)
        return self.meaning(self.relative_to.replace("reading", "indication"))

    def in_result_unit(self, difference: Decimal) -> Decimal:
        if self.relative_to:
            return difference * self.to_result
        return units.convert_difference(difference, self.unit, self.result_unit)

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

    @property
    def not_recomputed(self) -> tuple[NotRecomputed, ...]:
        """Of the standards that have been looked up so far."""
        marks = (mark for each in self._references.values() for mark in each.not_recomputed)
        return tuple(dict.fromkeys(marks))

    def reference_ahead(self, role: str) -> Reference:
        """The same, but looked up at the nominal point while there are no readings to go by."""
        try:
            return self.reference(role)
        except Missing:
            nominal = self._at(role, float(self.nominal))
            if not units.convertible(self.unit, nominal.unit):
                raise
            ahead = replace(nominal, value=units.convert(nominal.value, self.unit, nominal.unit))
            return CurveReference.of(ahead, None) if ahead.role.signal_unit else ahead

    def _look_up(self, name: str) -> Reference:
        reference = self._at(name, float(self.nominal))
        at = next(lookup.at for lookup in self.test.standards if lookup.role == name)
        if reference.role.signal_unit:
            return CurveReference.of(reference, self.formulas.value(at))
        return replace(reference, value=float(self.formulas.number(at)))

    def _at(self, name: str, value: float) -> Reference:
        role = next(role for role in self.run_values.method.roles if role.name == name)
        if name in self.run_values.idle:
            raise Missing(Absent(f"This run has no use for “{role.title}”."))
        used = standards_chosen(self.run_values.facts, role, self.point, self.position)
        if self.test.by_function and not role.unit:
            role = role.model_copy(update={"unit": self.unit or "1"})
        # The range is the item's: the standard has ranges of its own.
        point = replace(self.point, function=self.function, range="", unit=self.unit)
        return Reference(self.run_values, point, role, used, value)
