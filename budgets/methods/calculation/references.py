"""A role's standard at one point, as equipment.analysis answers for it."""

from dataclasses import dataclass
from functools import cached_property

from budgets.methods.calculation.run_values import RunValues
from budgets.methods.facts import ChosenPoint, Facts, Used
from budgets.methods.format.names import PIECES
from budgets.methods.format.setup_schema import Role
from budgets.methods.format.values import Absent, Missing, Value, decimal
from equipment.analysis.drift import Track
from equipment.analysis.history import Correction, NotRecomputed, Spread
from equipment.analysis.ranges import RangeKey
from equipment.analysis.selection import units_of_function
from equipment.analysis.specified import Specified
from equipment.analysis.standard import property_at, resolution_of, use_of
from equipment.analysis.weights import Load, load_of
from labcal.errors import Refusal
from labcal.units import convertible


@dataclass(frozen=True)
class Reference:
    """`value` is where the standard is looked up: its indication, or the nominal load."""

    run_values: RunValues
    point: ChosenPoint
    role: Role
    used: tuple[Used, ...]
    value: float

    @property
    def unit(self) -> str:
        return self.run_values.unit_of(self.role.unit)

    @cached_property
    def key(self) -> RangeKey:
        """The point's function is the standard's too, unless that measures something else."""
        used, point = self.used[0], self.point
        own_units = units_of_function(used.standard, point.function) if point.function else []
        if point.function and any(
            convertible(each, self.unit) for each in (point.unit, *own_units)
        ):
            return RangeKey(point.function, conditions=point.conditions or used.conditions)
        shares_conditions = used.function or convertible(point.unit, self.unit)
        conditions = used.conditions or (point.conditions if shares_conditions else "")
        return RangeKey(used.function, conditions=conditions)

    @property
    def names(self) -> tuple[str, ...]:
        """What the technician is to use here."""
        if self.role.use == "sum":
            return tuple(piece.name for piece in self._load.pieces)
        return (self.used[0].name,)

    @cached_property
    def _load(self) -> Load:
        probes = {used.name for used in self.run_values.facts.standards if used not in self.used}
        return load_of(
            [used.standard for used in self.used],
            self.value,
            unit=self.unit,
            day=self.run_values.facts.day,
            names=[name for name in self.point.standards if name not in probes],
        )

    @cached_property
    def _use(self) -> Track | Load | Specified:
        if self.role.use == "sum":
            return self._load
        used, day = self.used[0], self.run_values.facts.day
        return use_of(
            used.standard, self.value, unit=self.unit, day=day, channel=used.channel, key=self.key
        )

    @cached_property
    def correction(self) -> Correction:
        return self._use.correction()

    @property
    def not_recomputed(self) -> tuple[NotRecomputed, ...]:
        """Empty unless the calculation has asked for the correction."""
        return self.correction.not_recomputed if "correction" in vars(self) else ()

    def spread(self, name: str) -> Spread:
        """Its drift, its resolution or a studied property."""
        standard, day = self.used[0].standard, self.run_values.facts.day
        if name == "resolution":
            return resolution_of(standard, unit=self.unit, value=self.value, key=self.key)
        if name == "drift":
            return self._use.drift()
        return property_at(standard, name, self.value, unit=self.unit, day=day)

    def named(self, name: str) -> Value:
        """What `role.name` stands for in a formula."""
        return decimal(self.figure(name))

    def figure(self, name: str) -> float:
        if name == "nominal":
            return self.value
        if name == PIECES and self.role.use == "sum":
            return len(self._load.pieces)
        if name == "tolerance" and self.role.use == "sum" and name not in self.role.studies:
            return self._load.tolerance()
        if name in ("value", "correction"):
            return self.correction.value + (self.value if name == "value" else 0.0)
        if name in ("U", "u", "k"):
            return float(getattr(self.correction, name))
        return self.spread(name).size * (2 if name == "resolution" else 1)


def standards_chosen(
    facts: Facts, role: Role, point: ChosenPoint, position: int
) -> tuple[Used, ...]:
    """Those in the role that serve a point, which has that position in its test."""
    candidates = facts.in_role(role.name)
    if not candidates:
        raise Missing(Absent(f"Choose a standard as “{role.title}”.", pending=not role.optional))
    if role.use == "sum":
        return tuple(candidates)
    if role.use == "one" and len(candidates) > 1:
        raise Refusal(f"Choose only one standard as “{role.title}”.")
    named = [used for used in candidates if used.name in point.standards]
    if len(named) == 1 or len(candidates) == 1:
        return ((named or candidates)[0],)
    points = facts.points_of(point.test)
    if len(candidates) == len(points) and not any(each.standards for each in points):
        return (candidates[position],)
    raise Refusal(f"Say which one of {', '.join(used.name for used in candidates)} is used here.")
